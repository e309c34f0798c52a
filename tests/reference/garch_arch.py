"""Record the `arch` package's answers, by `python -m tests.reference.garch_arch`.

`likelihoods` are arch's on DEM/GBP at given parameters, started as tsmodels starts. `estimates`
are arch's fits to the simulated series.
"""

import itertools
import json
import sys

import numpy as np
from arch import arch_model

import tsmodels as tsm
from tests.garch.simulated import random_case
from tests.reference import FOLDER

sys.path.insert(0, str(FOLDER.parents[1] / "benchmarks"))
from garch_optima import arch_estimates

VARIANCES = [
    ("garch", 1, 1, [0.012, 0.14, 0.8]),
    ("garch", 3, 0, [0.1, 0.3, 0.15, 0.1]),
    ("gjr", 1, 1, [0.012, 0.1, 0.06, 0.8]),
    ("gjr", 2, 2, [0.012, 0.1, 0.03, 0.06, -0.02, 0.5, 0.3]),
    ("egarch", 1, 1, [-0.12, 0.3, -0.04, 0.91]),
    ("egarch", 2, 2, [-0.05, 0.4, -0.2, -0.05, 0.02, 1.1, -0.14]),
]
SHAPES = {"normal": [], "t": [4.5], "skewt": [5.0, -0.2], "ged": [1.2]}


def likelihoods():
    y = tsm.datasets.load("dem_gbp").ret.to_numpy()
    e = y + 0.01
    for (vol, p, q, theta), (dist, shape) in itertools.product(VARIANCES, SHAPES.items()):
        kind, o = "EGARCH" if vol == "egarch" else "GARCH", p * (vol != "garch")
        model = arch_model(y, vol=kind, p=p, o=o, q=q, dist=dist, rescale=False)
        start, h = np.mean(e**2), np.empty(len(e))
        bounds = np.tile([1e-12, 1e12], (len(e), 1))
        start = np.log(start) if vol == "egarch" else start
        model.volatility.compute_variance(np.array(theta), e, h, start, bounds)
        yield {
            "options": {"order": [p, q], "vol": vol, "dist": dist},
            "params": [-0.01, *theta, *shape],
            "llf": float(model.distribution.loglikelihood(shape, e, h)),
            "quantile": float(model.distribution.ppf(0.01, shape or None)),
        }


if __name__ == "__main__":
    fits = (arch_estimates(random_case(seed)).values() for seed in range(200))
    estimates = [[float(f"{value:.9g}") for value in fit] for fit in fits]
    parts = [
        f'"{name}": [\n' + ",\n".join(map(json.dumps, rows)) + "\n]"
        for name, rows in (("likelihoods", likelihoods()), ("estimates", estimates))
    ]
    (FOLDER / "garch_arch.json").write_text("{" + ",\n".join(parts) + "}\n")
