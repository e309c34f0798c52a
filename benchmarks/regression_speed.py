"""Time a regression with ARMA(3,3) errors, with standard errors and a 12-step forecast.

Each row of the table is another simulated data set, of 4,000 rows and four regressors.
"""

import numpy as np
from scipy.signal import lfilter
from statsforecast.models import ARIMA
from timing import milliseconds, race, setting

import tsmodels as tsm

ERRORS = [
    ([0.5, -0.3, 0.2], [0.4, 0.2, 0.1]),
    ([1.2, -0.7, 0.2], [-0.3, 0.4, 0.3]),
    ([0.3, 0.2, -0.4], [0.5, -0.2, 0.2]),
    ([0.6, 0, 0], [0.3, 0, 0]),
]


def contestants(ar, ma, seed):
    rng = np.random.default_rng(seed)
    x = rng.standard_normal((4012, 4))
    noise = lfilter([1, *ma], [1, *-np.array(ar)], rng.standard_normal(4000))
    y = 5 + x[:4000] @ [1, -2, 0.5, 0] + noise

    def ours():
        res = tsm.RegARMA(y, x[:4000], order=(3, 3)).fit()
        _ = res.bse, res.forecast(12, x[4000:]).conf_int()
        return res.llf

    def statsforecast():
        model = ARIMA(order=(3, 0, 3)).fit(y, x[:4000])
        model.predict(12, x[4000:], level=[95])
        return model.model_["loglik"]

    return {"tsmodels": ours, "statsforecast": statsforecast}


if __name__ == "__main__":
    print(setting("statsforecast"), end="\n\n")
    print("| Errors | tsmodels | statsforecast | Gain in log-likelihood |\n|---|--:|--:|--:|")
    for seed, (ar, ma) in enumerate(ERRORS):
        (ours, llf), (theirs, peer) = race(contestants(ar, ma, seed)).values()
        print(
            f"| ar {ar}, ma {ma} | {milliseconds(ours)} | {theirs / ours:.0f}× | {llf - peer:.3f} |"
        )
