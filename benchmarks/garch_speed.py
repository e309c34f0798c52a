"""Time a GARCH(1,1) fit with standard errors and a 10-step forecast on DEM/GBP, beside the peers.

The peers' forecasts have no intervals, so the last row shows what ours add. Each library
reports its own log-likelihood, and they start the variance in different ways.
"""

import scivol
from arch import arch_model
from timing import in_r, print_table, race, setting

import tsmodels as tsm

RETURNS = tsm.datasets.load("dem_gbp").ret.to_numpy()


def ours(intervals=False, **options):
    res = tsm.GARCH(RETURNS, **options).fit()
    forecast = res.forecast(10)
    _ = res.bse, forecast.mean, forecast.volatility, intervals and forecast.conf_int()
    return res.llf


def arch(forecast="analytic", **options):
    res = arch_model(RETURNS, **options).fit(disp="off", cov_type="classic")
    ahead = res.forecast(horizon=10, method=forecast)
    _ = res.std_err, ahead.mean, ahead.variance
    return res.loglikelihood


def scivol_zero_mean():
    res = (scivol.GARCH(1, 1) + scivol.Normal()).fit(RETURNS)
    _ = res.std_errors, res.forecast(10)
    return res.loglikelihood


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


IN_R = {
    "Constant mean": "library(fGarch); m <- garchFit(data=y, trace=F); predict(m, 10); -m@fit$llh"
}


if __name__ == "__main__":
    print(setting("arch", "scivol"), end="\n\n")
    print_table(
        (case, race(field, budget=1.5) | (in_r(IN_R[case], RETURNS) if case in IN_R else {}))
        for case, field in CASES.items()
    )
