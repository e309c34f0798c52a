"""Time a GARCH(1,1) fit with standard errors and a 10-step forecast on DEM/GBP, beside the peers.

The peers' forecasts have no intervals, so the last row shows what ours add.
"""

import scivol
from arch import arch_model
from timing import milliseconds, race, setting

import tsmodels as tsm

RETURNS = tsm.datasets.load("dem_gbp").ret.to_numpy()


def ours(intervals=False, **options):
    res = tsm.GARCH(RETURNS, **options).fit()
    forecast = res.forecast(10)
    return res.bse, forecast.mean, forecast.volatility, intervals and forecast.conf_int()


def arch(forecast="analytic", **options):
    res = arch_model(RETURNS, **options).fit(disp="off", cov_type="classic")
    ahead = res.forecast(horizon=10, method=forecast)
    return res.std_err, ahead.mean, ahead.variance


def scivol_zero_mean():
    res = (scivol.GARCH(1, 1) + scivol.Normal()).fit(RETURNS)
    return res.std_errors, res.forecast(10)


CASES = {
    "Constant mean": {"tsmodels": ours, "arch": arch},
    "Zero mean": {
        "tsmodels": lambda: ours(trend="n"),
        "arch": lambda: arch(mean="Zero"),
        "scivol": scivol_zero_mean,
    },
    "GJR, Student t": {
        "tsmodels": lambda: ours(vol="gjr", dist="t"),
        "arch": lambda: arch(o=1, dist="t"),
    },
    "EGARCH": {
        "tsmodels": lambda: ours(vol="egarch"),
        "arch": lambda: arch("simulation", vol="EGARCH", o=1),
    },
    "Constant mean, with our intervals": {"tsmodels": lambda: ours(True), "arch": arch},
}


def main():
    print(setting("arch", "scivol"), end="\n\n")
    print("| Case | Library | Time | Ratio |\n|---|---|--:|--:|")
    for case, field in CASES.items():
        outcome = race(field, budget=1.5)
        for name, (seconds, _) in outcome.items():
            label, ratio = case * (name == "tsmodels"), seconds / outcome["tsmodels"][0]
            print(f"| {label} | {name} | {milliseconds(seconds)} | {ratio:.1f}× |")


if __name__ == "__main__":
    main()
