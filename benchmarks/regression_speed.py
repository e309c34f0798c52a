"""Time regressions with ARMA errors, with standard errors and a 12-step forecast.

The first rows are simulated: 4,000 rows, four regressors and ARMA(3,3) errors. In the last two,
`Decomposition` and `SpectralModel` race the same models spelt out as regressions for the peers.
Each library reports its own exact log-likelihood.
"""

import numpy as np
from scipy.signal import lfilter
from statsforecast.models import ARIMA as ForecastARIMA
from statsmodels.tsa.arima.model import ARIMA as ModelsARIMA
from timing import in_r, print_table, race, setting

import tsmodels as tsm

STEPS = 12
ERRORS = [
    ([0.5, -0.3, 0.2], [0.4, 0.2, 0.1]),
    ([1.2, -0.7, 0.2], [-0.3, 0.4, 0.3]),
    ([0.3, 0.2, -0.4], [0.5, -0.2, 0.2]),
    ([0.6, 0, 0], [0.3, 0, 0]),
]


def finish(model, *future):
    res = model.fit()
    _ = res.bse, res.forecast(STEPS, *future).conf_int()
    return res.llf


def run(ours, y, x, p, q):
    """Race `ours` against regressions on `x`, which runs on into the future."""
    past, future = x[:-STEPS], x[-STEPS:]

    def statsforecast():
        model = ForecastARIMA(order=(p, 0, q)).fit(y, past)
        model.predict(STEPS, future, level=[95])
        return model.model_["loglik"]

    def statsmodels():
        res = ModelsARIMA(y, past, order=(p, 0, q)).fit()
        _ = res.bse, res.get_forecast(STEPS, exog=future).conf_int()
        return res.llf

    code = f"""n <- {len(y)}; x <- matrix(y[-(1:n)], ncol = {x.shape[1]}, byrow = TRUE)
    m <- arima(y[1:n], c({p}, 0, {q}), xreg = x[1:n, ])
    predict(m, {STEPS}, x[-(1:n), ]); m$loglik"""
    field = {"tsmodels": ours, "statsforecast": statsforecast, "statsmodels": statsmodels}
    return race(field, budget=2) | in_r(code, np.r_[y, x.ravel()])


def simulated(ar, ma, seed):
    rng = np.random.default_rng(seed)
    x = rng.standard_normal((4000 + STEPS, 4))
    noise = lfilter([1, *ma], [1, *-np.array(ar)], rng.standard_normal(4000))
    y = 5 + x[:4000] @ [1, -2, 0.5, 0] + noise
    return run(lambda: finish(tsm.RegARMA(y, x[:4000], order=(3, 3)), x[4000:]), y, x, 3, 3)


def decomposition():
    y = np.log(tsm.datasets.load("air_passengers").passengers.to_numpy(float))
    time = np.arange(len(y) + STEPS)
    x = np.c_[time, np.eye(12)[time % 12, 1:]]
    return run(lambda: finish(tsm.Decomposition(y, period=12, errors=(1, 1))), y, x, 1, 1)


def spectral():
    y = np.log(tsm.datasets.load("lynx").lynx.to_numpy(float))
    angle = 2 * np.pi * np.arange(len(y) + STEPS) / 9.6
    x = np.c_[np.cos(angle), np.sin(angle)]
    return run(lambda: finish(tsm.SpectralModel(y, periods=[9.6], ar=2)), y, x, 2, 0)


def rows():
    for seed, (ar, ma) in enumerate(ERRORS):
        yield f"ar {ar}, ma {ma}", simulated(ar, ma, seed)
    yield "Decomposition of log AirPassengers, ARMA(1,1) errors", decomposition()
    yield "One cycle in log lynx, AR(2) errors", spectral()


if __name__ == "__main__":
    print(setting("statsforecast", "statsmodels"), end="\n\n")
    print_table(rows())
