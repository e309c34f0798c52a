"""Time and peak memory against length. Each fit runs in a process of its own (Linux or macOS)."""

import resource
import subprocess
import sys
import time

import numpy as np
from scipy.signal import lfilter

import tsmodels as tsm

MODELS = {
    "Simple smoothing": lambda y: tsm.HoltWinters(y),
    "ARMA(2,1)": lambda y: tsm.ARMA(y, order=(2, 1)),
    "GARCH(1,1)": tsm.GARCH,
}


def peak_megabytes():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def measure(name, length):
    def work(y):
        res = MODELS[name](y).fit()
        return res.bse, res.llf, res.forecast(12).conf_int()

    def series(count):
        return lfilter([1, 0.4], [1, -0.6, 0.3], np.random.default_rng(0).standard_normal(count))

    work(series(200))  # Loads the libraries, which belong to the interpreter's share.
    before = peak_megabytes()
    y = series(length)
    start = time.perf_counter()
    work(y)
    seconds, memory = time.perf_counter() - start, peak_megabytes() - before
    print(f"| {name} | {length:,} | {1e3 * seconds:,.0f} ms | {memory:.0f} MB |")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        measure(sys.argv[1], int(sys.argv[2]))
    else:
        print(
            "| Model | Length | Time | Peak memory, data included |\n|---|--:|--:|--:|", flush=True
        )
        for name in MODELS:
            for length in (10**4, 10**5, 10**6):
                subprocess.run([sys.executable, __file__, name, str(length)], check=True)
