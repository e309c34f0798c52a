"""Time the classical decomposition and the estimates of a spectrum beside their peers."""

import numpy as np
from scipy.signal import periodogram
from statsmodels.tsa.seasonal import seasonal_decompose
from timing import in_r, print_table, race, setting, unscored

import tsmodels as tsm

AIR = tsm.datasets.load("air_passengers").passengers.astype(float)
NOISE = np.random.default_rng(0).standard_normal(1_000_000)


def decompose(y, period):
    return {
        "tsmodels": lambda: tsm.decompose(y, period),
        "statsmodels": lambda: seasonal_decompose(y, period=period),
    }


def rows():
    code = "decompose(ts(y, frequency = 12)); NULL"
    yield "decompose, dated AirPassengers", race(decompose(AIR, 12), 1) | in_r(code, AIR)
    yield "decompose, the same as an array", race(decompose(AIR.to_numpy(), 12), 1)
    yield "decompose, a million points at period 168", race(decompose(NOISE, 168), 2)
    field = {
        "tsmodels": lambda: tsm.spectral.periodogram(NOISE),
        "scipy": lambda: periodogram(NOISE),
    }
    code = "spec.pgram(y, taper = 0, demean = TRUE, detrend = FALSE, plot = FALSE); NULL"
    yield "Periodogram of a million points", race(field, 2) | in_r(code, NOISE)


if __name__ == "__main__":
    print(setting("statsmodels", "scipy"), end="\n\n")
    print_table((case, unscored(outcome)) for case, outcome in rows())
