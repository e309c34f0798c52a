"""Time and peak memory against length, for every family (Linux or macOS).

Each case runs in a process of its own. The time is the best of three fits, each with standard
errors and a forecast; the memory is the peak beyond the interpreter's own, data included.
"""

import resource
import subprocess
import sys
import time

import numpy as np
from scipy.signal import lfilter

import tsmodels as tsm

LENGTHS = 10**4, 10**5, 10**6


def noise(count):
    return lfilter([1, 0.4], [1, -0.6, 0.3], np.random.default_rng(0).standard_normal(count))


def seasonal(count):
    return 20 + 3 * np.sin(np.pi * np.arange(count) / 6) + noise(count)


def returns(count):
    """Shocks whose log variance is an AR(1)."""
    z, news = np.random.default_rng(0).standard_normal((2, count))
    return z * np.exp(lfilter([0.1], [1, -0.97], news))


MODELS = {
    "ARMA(2,1)": (noise, lambda y: tsm.ARMA(y, order=(2, 1))),
    "A trend with ARMA(1,1) errors": (noise, lambda y: tsm.RegARMA(y, order=(1, 1), trend="ct")),
    "GARCH(1,1)": (returns, tsm.GARCH),
    "ETS(A,N,A)": (seasonal, lambda y: tsm.ETS(y, seasonal="add", period=12)),
    "Decomposition, AR(1) errors": (
        seasonal,
        lambda y: tsm.Decomposition(y, period=12, errors=(1, 0)),
    ),
    "One cycle, AR(2) errors": (seasonal, lambda y: tsm.SpectralModel(y, harmonics=1, ar=2)),
}


def peak_megabytes():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def measure(name, length):
    series, model = MODELS[name]

    def seconds(y):
        start = time.perf_counter()
        res = model(y).fit()
        _ = res.bse, res.llf, res.forecast(12).conf_int()
        return time.perf_counter() - start

    seconds(series(200))  # Loads the libraries, which belong to the interpreter's share.
    before, y = peak_megabytes(), series(length)
    first, memory = seconds(y), peak_megabytes() - before
    return f"{1e3 * min(first, seconds(y), seconds(y)):,.0f} ms, {memory:.0f} MB"


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(measure(sys.argv[1], int(sys.argv[2])), end="")
    else:
        print("| Model |", " | ".join(f"{n:,}" for n in LENGTHS), "|\n|---|--:|--:|--:|")
        for name in MODELS:
            commands = ([sys.executable, __file__, name, str(length)] for length in LENGTHS)
            cells = [subprocess.check_output(command, text=True) for command in commands]
            print("|", " | ".join([name, *cells]), "|", flush=True)
