"""Fits share labels and work space, which must never show."""

import gc
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import tsmodels as tsm
from tests.simulate import arma


def labels(y):
    res = tsm.AR(y, order=1).fit()
    found = res.params, res.forecast(2).mean, res.simulate(2), tsm.decompose(y, 4).indices
    if isinstance(y, np.ndarray):
        found += res.resid, res.predict(), tsm.decomposition.local_polynomial(y, 5)
    return [labelled.index for labelled in found]


@pytest.mark.parametrize("is_dated", [False, True])
def test_changing_returned_labels_leaves_later_fits_alone(is_dated):
    def series():
        y = arma(n=31)
        return pd.Series(y, pd.date_range("2020", periods=31, freq="MS")) if is_dated else y

    before = [(index.name, index.to_numpy().tolist()) for index in labels(series())]
    for index in labels(series()):
        index.name, values = "mine", index.to_numpy()
        if values.flags.writeable:
            values[0] = values[1]
    assert [(index.name, index.to_numpy().tolist()) for index in labels(series())] == before


def test_a_calendar_that_cannot_be_hashed():
    dates = pd.date_range("2020", periods=62, freq=pd.offsets.CDay(weekmask=[1] * 6 + [0]))
    res = tsm.AR(pd.Series(arma(n=60), dates[:60]), order=1).fit()
    assert res.forecast(2).index.equals(dates[60:])


def test_threads_agree_though_collecting_garbage_switches_them():
    class Garbage:
        def __init__(self):
            self.cycle = self

        def __del__(self):
            time.sleep(0)

    def fit(y):
        Garbage()
        return tsm.ARMA(y, order=(1, 1)).fit().llf

    series = [arma([phi], [0.3], 80) for phi in np.linspace(-0.9, 0.9, 20)]
    expected, thresholds = list(map(fit, series)), gc.get_threshold()
    gc.set_threshold(20)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(fit, series * 100)) == expected * 100
    finally:
        gc.set_threshold(*thresholds)
