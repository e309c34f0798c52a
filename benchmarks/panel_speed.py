"""Fit the airline model to 10,000 monthly series of 120 points, and forecast each a year ahead.

Both libraries use two processes. statsforecast gets the first 1,000 series, and rates are compared.
Memory is the peak of the resident sets of this process and its workers, summed.
"""

import threading
import time
import warnings

import numpy as np
import pandas as pd
import psutil
from scipy.signal import lfilter
from timing import setting

import tsmodels as tsm

SERIES, PEER_SERIES, LENGTH = 10_000, 1_000, 120


def table():
    shocks = np.random.default_rng(0).standard_normal((SERIES, LENGTH))
    seasonal = [1, *[0] * 11]
    ma, ar = np.convolve([1, -0.4], [*seasonal, -0.6]), np.convolve([1, -1], [*seasonal, -1])
    return pd.DataFrame(
        {
            "unique_id": np.repeat([f"s{i:05}" for i in range(SERIES)], LENGTH),
            "ds": np.tile(pd.date_range("2010-01-01", periods=LENGTH, freq="MS"), SERIES),
            "y": 100 + lfilter(ma, ar, shocks).ravel(),
        }
    )


def measure(work):
    """Return the seconds that `work` takes, and the peak memory meanwhile in megabytes."""
    me, peak, finished = psutil.Process(), [0], threading.Event()

    def watch():
        while not finished.wait(0.2):
            peak.append(sum(p.memory_info().rss for p in (me, *me.children(recursive=True))))

    threading.Thread(target=watch, daemon=True).start()
    start = time.perf_counter()
    work()
    finished.set()
    return time.perf_counter() - start, max(peak) / 1e6


def ours(data):
    formula = "y ~ arima(0,1,1) + sarima(0,1,1)"
    fits = tsm.fit_many(formula, data, by="unique_id", time="ds", n_jobs=2, progress=False)
    assert len(fits.forecast(12)) == 12 * len(data) // LENGTH


def peer_seconds(data):
    from statsforecast import StatsForecast  # Late, so that it does not count in our memory.
    from statsforecast.models import ARIMA

    model = ARIMA(order=(0, 1, 1), seasonal_order=(0, 1, 1), season_length=12)
    warnings.simplefilter("ignore")
    start = time.perf_counter()
    StatsForecast([model], freq="MS", n_jobs=2).forecast(
        12, data[: PEER_SERIES * LENGTH], level=[95]
    )
    return time.perf_counter() - start


if __name__ == "__main__":
    data = table()
    seconds, megabytes = measure(lambda: ours(data))
    tenth = measure(lambda: ours(data[: len(data) // 10]))
    rate, peer_rate = SERIES / seconds, PEER_SERIES / peer_seconds(data)
    print(setting("statsforecast"), end="\n\n")
    print(f"tsmodels: {seconds:.1f} s, {megabytes:.0f} MB, {rate:,.0f} series a second")
    print(f"a tenth of the series: {tenth[0]:.1f} s, {tenth[1]:.0f} MB")
    print(f"statsforecast: {peer_rate:,.0f} series a second, so {rate / peer_rate:.1f}× fewer")
