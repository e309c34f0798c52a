"""Time Holt-Winters, Theta, decomposition and the periodogram beside their peers.

The measure of fit is the sum of squared one-step errors, from each library's own start-up.
"""

import numpy as np
from scipy.signal import periodogram
from statsforecast.models import Theta
from statsmodels.tsa.holtwinters import ExponentialSmoothing
from statsmodels.tsa.seasonal import seasonal_decompose
from timing import in_r, print_table, race, setting

import tsmodels as tsm

AIR = tsm.datasets.load("air_passengers").passengers.to_numpy(float)
NOISE = np.random.default_rng(0).standard_normal(1_000_000)


def sse(res):
    res.forecast(12)
    return res.sse


def unscored(function):
    def run():
        function()

    return run


def rows():
    form = {"trend": "add", "seasonal": "mul"}
    field = {
        "tsmodels": lambda: sse(tsm.HoltWinters(AIR, period=12, **form).fit()),
        "statsmodels": lambda: sse(ExponentialSmoothing(AIR, seasonal_periods=12, **form).fit()),
    }
    code = 'm <- HoltWinters(ts(y, frequency = 12), seasonal = "mult"); predict(m, 12); m$SSE'
    yield "Holt-Winters on AirPassengers", race(field, 1) | in_r(code, AIR)
    field = {
        "tsmodels": unscored(lambda: tsm.Theta(AIR, period=12).fit().forecast(12).conf_int()),
        "statsforecast": unscored(lambda: Theta(12).fit(AIR).predict(12, level=[95])),
    }
    yield "Theta on AirPassengers", race(field, 1)
    field = {
        "tsmodels": unscored(lambda: tsm.decompose(AIR, 12)),
        "statsmodels": unscored(lambda: seasonal_decompose(AIR, period=12)),
    }
    yield "decompose on AirPassengers", race(field, 1)
    field = {
        "tsmodels": unscored(lambda: tsm.spectral.periodogram(NOISE)),
        "scipy": unscored(lambda: periodogram(NOISE)),
    }
    yield "Periodogram of a million points", race(field, 2)


if __name__ == "__main__":
    print(setting("statsforecast", "statsmodels", "scipy"), end="\n\n")
    print_table(rows())
