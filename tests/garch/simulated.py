"""GARCH series by plain loops, and a slow, readable twin of the likelihood kernel."""

import math
from typing import NamedTuple

import numpy as np
from scipy import stats

import tsmodels as tsm
from tsmodels.garch._distributions import DISTRIBUTIONS


def lagged(params, key):
    return [value for name, value in params.items() if name.startswith(key + "[")]


def next_variance(params, vol, e, h, start):
    """The variance that follows the lists of shocks `e` and variances `h`."""
    level = params["omega"]
    for lag, beta in enumerate(lagged(params, "beta"), 1):
        past = h[-lag] if lag <= len(h) else start
        level += beta * (math.log(past) if vol == "egarch" else past)
    for lag, alpha in enumerate(lagged(params, "alpha"), 1):
        gamma = params.get(f"gamma[{lag}]", 0)
        if lag > len(e):
            level += 0 if vol == "egarch" else (alpha + gamma / 2) * start
        elif vol == "egarch":
            z = e[-lag] / math.sqrt(h[-lag])
            level += alpha * (abs(z) - math.sqrt(2 / math.pi)) + gamma * z
        else:
            level += (alpha + gamma * (e[-lag] < 0)) * e[-lag] ** 2
    return math.exp(level) if vol == "egarch" else level


def shocks(params, vol, z, start=1.0, e=(), h=()):
    """Scale the standard draws `z`, after the history `e` and `h`."""
    e, h = list(e), list(h)
    for draw in z:
        h.append(next_variance(params, vol, e, h, start))
        e.append(draw * math.sqrt(h[-1]))
    return np.array(e[-len(z) :])


def log_density(z, params, dist):
    if dist == "normal":
        return stats.norm.logpdf(z)
    nu, skew = params["nu"], params.get("skew", 0)
    if dist == "ged":
        return stats.gennorm.logpdf(z, nu, scale=1 / stats.gennorm.std(nu))
    t = stats.t(nu, scale=math.sqrt(1 - 2 / nu))
    a = 4 * skew * t.pdf(0) * (nu - 2) / (nu - 1)
    b = math.sqrt(1 + 3 * skew**2 - a**2)
    return math.log(b) + t.logpdf((b * z + a) / (1 + skew * np.sign(b * z + a)))


def twin(u, params, vol="garch", dist="normal", ar=(), ma=(), aside=0, zeros=0):
    """Return the log-likelihood terms, shocks and variances of the differenced errors `u`."""
    e, h = [0.0] * zeros, []
    for t in range(aside + zeros, len(u)):
        past = sum(a * u[t - j] for j, a in enumerate(ar, 1))
        e.append(u[t] - past - sum(m * e[-j] for j, m in enumerate(ma, 1) if j <= len(e)))
    start = np.mean(np.square(e))
    for t in range(len(e)):
        h.append(next_variance(params, vol, e[:t], h, start))
    e, h = np.array(e), np.array(h)
    return log_density(e / np.sqrt(h), params, dist) - np.log(h) / 2, e, h


class Simulated(NamedTuple):
    y: np.ndarray
    options: dict
    params: dict


def random_case(seed):
    """A series of random length, scale, persistence, order, recursion and distribution."""
    rng = np.random.default_rng(seed)
    p, q = [(1, 1), (1, 1), (1, 1), (1, 0), (3, 0), (2, 1), (1, 2), (2, 2)][rng.integers(8)]
    vol = ["garch", "garch", "gjr", "egarch"][rng.integers(4)]
    dist = ["normal", "normal", "t", "skewt", "ged"][rng.integers(5)]
    scale, persistence = 10 ** rng.uniform(-4, 4), rng.choice([0.3, 0.6, 0.9, 0.97, 0.995])
    news = persistence * rng.uniform(0.02, 0.25) if q else min(persistence, 0.8)
    alpha = news * rng.dirichlet(np.ones(p))
    beta = (persistence - news * (vol != "egarch")) * rng.dirichlet(np.ones(q))
    gamma, omega = [], scale**2 * (1 - news - beta.sum())
    if vol == "gjr":
        alpha, gamma = alpha * 0.4, alpha
    elif vol == "egarch":
        alpha = alpha + 0.1 / p
        gamma, omega = -0.3 * alpha, (1 - beta.sum()) * np.log(scale**2)
    params = {"const": 0.1 * scale, "omega": omega}
    for key, values in (("alpha", alpha), ("gamma", gamma), ("beta", beta)):
        params |= {f"{key}[{i}]": value for i, value in enumerate(values, 1)}
    shape = {"nu": rng.uniform(1.1, 2) if dist == "ged" else rng.uniform(4.5, 12), "skew": -0.2}
    shape = {item.name: shape[item.name] for item in DISTRIBUTIONS[dist].shapes}
    z = DISTRIBUTIONS[dist](**shape).draw((rng.choice([250, 500, 1000, 2500]) + 200, 1), rng)
    y = params["const"] + shocks(params, vol, z[:, 0].tolist(), scale**2)[200:]
    return Simulated(y, {"order": (p, q), "vol": vol, "dist": dist}, params | shape)


def score(model, params):
    """Return our log-likelihood, after removing any slight breach of the constraints."""
    params = dict(params)
    if model.vol != "egarch":
        for name, value in params.items():
            if name.startswith(("alpha", "beta")):
                params[name] = max(value, 0)
            elif name.startswith("gamma"):
                params[name] = max(value, -params[name.replace("gamma", "alpha")])
    for shrink in (0, 1e-8, 1e-6, 1e-4, 1e-3, 1e-2, 1e-1):
        held = {k: v * (1 - shrink * ("[" in k)) for k, v in params.items()}
        try:
            return model.fit(fixed=held).llf
        except tsm.TsModelsError:
            continue
    return -np.inf
