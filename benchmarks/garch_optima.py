"""Fit 200 simulated series, and compare each fit with the true parameters and with arch's.

All three are scored by our likelihood, because arch starts its recursion differently.
Usage: python benchmarks/garch_optima.py [first seed]
"""

import sys
import warnings
from pathlib import Path

import numpy as np
from arch import arch_model
from timing import setting

import tsmodels as tsm

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.garch.simulated import random_case, score

TOLERANCE = 1e-3


def arch_estimates(case):
    """Fit with arch on data of unit variance, where it works best, and convert the units."""
    (p, q), vol, scale = case.options["order"], case.options["vol"], case.y.std()
    model = arch_model(
        case.y / scale,
        vol="EGARCH" if vol == "egarch" else "GARCH",
        p=p,
        o=p * (vol != "garch"),
        q=q,
        dist=case.options["dist"],
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        values = model.fit(disp="off", show_warning=False).params.to_numpy()
    params = dict(zip(case.params, values.tolist(), strict=True))
    params["const"] *= scale
    if vol == "egarch":
        betas = sum(value for name, value in params.items() if "beta" in name)
        params["omega"] += (1 - betas) * np.log(scale**2)
    else:
        params["omega"] *= scale**2
    return params


def main(first):
    print(setting("arch"), end="\n\n")
    failed, gains = 0, []
    for seed in range(first, first + 200):
        case = random_case(seed)
        model = tsm.GARCH(case.y, **case.options)
        res = model.fit()
        failed += not res.converged
        gains.append([res.llf - score(model, p) for p in (case.params, arch_estimates(case))])
        if min(gains[-1]) < -TOLERANCE or not res.converged:
            print(f"Seed {seed}: {res!r}, {len(case.y)} values, gains {np.round(gains[-1], 3)}")
    print(f"Fits that did not converge: {failed}\n")
    print("| Against | Below | More than 0.1 above | Worst gain |\n|---|--:|--:|--:|")
    for name, gain in zip(("True parameters", "arch"), np.transpose(gains), strict=True):
        print(f"| {name} | {sum(gain < -TOLERANCE)} | {sum(gain > 0.1)} | {gain.min():.2g} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 0)
