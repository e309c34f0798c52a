"""Slow, plain formulas that share no code with the package."""

from fractions import Fraction

import numpy as np
from scipy import linalg


def arma_acov(ar, ma, nlags):
    """Autocovariances for unit shocks, from the linear equations solved in exact fractions."""
    phi, theta = [Fraction(v) for v in ar], [Fraction(1), *map(Fraction, ma)]
    p, q = len(phi), len(theta) - 1
    psi = []
    for k in range(q + 1):
        psi.append(theta[k] + sum(phi[j] * psi[k - 1 - j] for j in range(min(k, p))))
    right = [sum(theta[j] * psi[j - k] for j in range(k, q + 1)) for k in range(max(p, q) + 1)]
    rows = [[Fraction(int(i == k)) for i in range(p + 1)] + [right[k]] for k in range(p + 1)]
    for k, row in enumerate(rows):
        for j in range(p):
            row[abs(k - 1 - j)] -= phi[j]
    for k in range(p + 1):
        pivot = next(i for i in range(k, p + 1) if rows[i][k])
        rows[k], rows[pivot] = rows[pivot], rows[k]
        rows[k] = [value / rows[k][k] for value in rows[k]]
        for i in range(p + 1):
            if i != k and rows[i][k]:
                rows[i] = [a - rows[i][k] * b for a, b in zip(rows[i], rows[k], strict=True)]
    gamma = [
        np.longdouble(float(row[-1])) + float(row[-1] - Fraction(float(row[-1]))) for row in rows
    ]
    for k in range(p + 1, nlags + 1):
        extra = float(right[k]) if k <= q else 0.0
        gamma.append(extra + sum(np.longdouble(ar[j]) * gamma[k - 1 - j] for j in range(p)))
    return np.array(gamma[: nlags + 1], float)


def arma_cov(ar, ma, n):
    return linalg.toeplitz(arma_acov(ar, ma, n - 1))


def normal_loglik(x, cov):
    factor = linalg.cholesky(cov, lower=True)
    z = linalg.solve_triangular(factor, x, lower=True)
    return -0.5 * (len(x) * np.log(2 * np.pi) + z @ z) - np.log(factor.diagonal()).sum()


def difference_polynomial(d, D=0, period=1):
    out = np.ones(1)
    for lag in [1] * d + [period] * D:
        out = np.convolve(out, np.r_[1, np.zeros(lag - 1), -1])
    return out


def polynomials(params):
    """Multiply out named coefficients. Returns the AR and MA coefficients from lag 1."""
    sides = []
    for side, sign in (("ar", -1), ("ma", 1)):
        whole = np.ones(1)
        for prefix in (f"{side}.L", f"{side}.S.L"):
            terms = {int(k[len(prefix) :]): v for k, v in params.items() if k.startswith(prefix)}
            factor = np.array([sign * terms.get(lag, 0) for lag in range(1, max([0, *terms]) + 1)])
            whole = np.convolve(whole, np.r_[1, factor])
        sides.append(sign * whole[1:])
    return sides


def levels_model(ar, ma, differences, n):
    """Write n levels as loadings on unknown start values, plus noise with a known covariance."""
    d = len(differences) - 1
    integrate = linalg.inv(linalg.toeplitz(np.r_[differences, np.zeros(n)][:n], np.zeros(n)))
    return integrate[:, :d], integrate @ arma_cov(ar, ma, n) @ integrate.T


def dense_loglik(y, ar, ma, sigma2, differences=(1.0,)):
    """The exact log-likelihood, given the first observations that pin down the start values."""
    seen = ~np.isnan(y)
    if seen.all():
        w = np.convolve(y, differences, "valid")
        return normal_loglik(w, sigma2 * arma_cov(ar, ma, len(w)))
    contrasts, _, cov = _contrasts(y, ar, ma, differences)
    contrasts = contrasts[seen[_others(y, differences)]]
    return normal_loglik(contrasts @ np.nan_to_num(y), sigma2 * contrasts @ cov @ contrasts.T)


def _anchors(y, differences):
    loadings = levels_model([], [], differences, len(y))[0]
    rows = []
    for t in np.flatnonzero(~np.isnan(y)):
        if len(rows) < loadings.shape[1] and np.linalg.matrix_rank(loadings[[*rows, t]]) > len(
            rows
        ):
            rows.append(t)
    return rows


def _others(y, differences):
    return np.setdiff1d(np.arange(len(y)), _anchors(y, differences))


def _contrasts(y, ar, ma, differences):
    """Each other value less the combination of the anchors that cancels the start values."""
    loadings, cov = levels_model(ar, ma, differences, len(y))
    anchors, others = _anchors(y, differences), _others(y, differences)
    contrasts = np.eye(len(y))[others]
    if anchors:
        contrasts[:, anchors] = -linalg.solve(loadings[anchors].T, loadings[others].T).T
    return contrasts, others, cov


def dense_conditional(y, ar, ma, sigma2, differences=(1.0,)):
    """The mean and covariance of the NaN values of `y`, given all the others."""
    contrasts, others, cov = _contrasts(y, ar, ma, differences)
    values, cov = contrasts @ np.nan_to_num(y), sigma2 * contrasts @ cov @ contrasts.T
    hidden = np.isnan(y)[others]
    weights = linalg.solve(cov[np.ix_(~hidden, ~hidden)], cov[np.ix_(~hidden, hidden)]).T
    spread = cov[np.ix_(hidden, hidden)] - weights @ cov[np.ix_(~hidden, hidden)]
    return weights @ values[~hidden] - values[hidden], spread


def dense_loglik_of(res):
    """The log-likelihood of a fitted SARIMA model that has no regressors but a constant."""
    params, (_, D, _, period) = res.params, res.model.seasonal_order
    y = res.model.endog.to_numpy() - params.get("const", 0)
    differences = difference_polynomial(res.model.order[1], D, period)
    return dense_loglik(y, *polynomials(params), params["sigma2"], differences)


def numeric_hessian(function, x, steps):
    moves = np.diag(steps)
    return np.array(
        [
            [
                (
                    function(x + a + b)
                    - function(x + a - b)
                    - function(x - a + b)
                    + function(x - a - b)
                )
                / (4 * a.sum() * b.sum())
                for b in moves
            ]
            for a in moves
        ]
    )
