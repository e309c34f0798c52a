"""Moving averages."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.signal import savgol_filter

import tsmodels as tsm
from tests.simulate import arma
from tsmodels.decomposition import local_polynomial, moving_average, polynomial_weights


def test_simple_centred_and_weighted_averages(air):
    y = air.passengers
    assert_allclose(moving_average(y, 4, centred=False), y.rolling(4).mean())
    assert_allclose(moving_average(y, 5), y.rolling(5, center=True).mean())
    assert_allclose(moving_average(y, 12), y.rolling(12).mean().rolling(2).mean().shift(-6))
    weighted = moving_average(y, weights=[1, 2, 5], centred=False)
    assert_allclose(weighted, (y.shift(2) + 2 * y.shift() + 5 * y) / 8)
    assert weighted.index.equals(y.index)


def test_the_classical_cubic_weights():
    assert_allclose(35 * polynomial_weights(5, 3), [-3, 12, 17, 12, -3])
    assert_allclose(21 * polynomial_weights(7, 3), [-2, 3, 6, 7, 6, 3, -2])
    assert_allclose(70 * polynomial_weights(5, 3, at=2), [-1, 4, -6, 4, 69])
    assert_allclose(5 * polynomial_weights(5, 3, at=3), [-4, 11, -4, -14, 16])


def test_a_high_degree_stays_accurate():
    assert_allclose(polynomial_weights(61, 60, at=29), np.eye(61)[59], atol=1e-9)


@pytest.mark.parametrize(("length", "degree"), [(1, 0), (5, 3), (9, 1), (21, 4)])
def test_odd_windows_equal_savitzky_golay(length, degree):
    y = arma([0.9], n=40)
    assert_allclose(local_polynomial(y, length, degree), savgol_filter(y, length, degree))


@pytest.mark.parametrize("length", [6, 7])
def test_a_polynomial_is_reproduced_at_ends_in_gaps_and_ahead(length):
    truth = pd.Series(
        np.polyval([0.01, -0.3, 1, 5], range(33)), pd.period_range("2020-01", periods=33, freq="M")
    )
    y = truth[:30].copy()
    y.iloc[[0, 12, 13, 29]] = np.nan
    smooth = local_polynomial(y, length, steps=3)
    assert smooth.index.equals(truth.index)
    assert_allclose(smooth, [np.nan, *truth[1:]], atol=1e-9)


def test_an_even_window_of_degree_zero_is_the_centred_average():
    y = arma(n=30)
    assert_allclose(local_polynomial(y, 4, 0)[2:-2], moving_average(y, 4)[2:-2])


def test_refusals():
    for options in ({}, {"length": 3, "weights": [1]}, {"weights": [1, -1]}, {"length": 0}):
        with pytest.raises(tsm.SpecificationError, match="length|sum to zero"):
            moving_average(arma(), **options)
    with pytest.raises(tsm.SpecificationError, match="degree for length 3"):
        local_polynomial(arma(), 3)
    with pytest.raises(tsm.DataError, match="at least 7"):
        local_polynomial([1, 2, 3], 7)


@pytest.mark.parametrize("width", [2, 5, 7, 9])
def test_a_gap_is_filled_only_where_the_weights_are_modest(air, width):
    y = air.passengers.to_numpy(float, copy=True)
    y[51 : 51 + width] = np.nan
    smooth = local_polynomial(y, 13)
    for row in range(45, 66):
        offsets = np.flatnonzero(~np.isnan(y[row - 6 : row + 7])) - 6
        weights = np.linalg.pinv(np.vander(offsets, 4))[-1]
        expected = weights @ y[row + offsets] if weights @ weights <= 9 else np.nan
        assert_allclose(smooth[row], expected)
    assert smooth[51:60].max() < 1.5 * air.passengers[51:60].max()
