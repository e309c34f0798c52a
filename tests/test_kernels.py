"""The kernels that all families share, against plain NumPy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from tsmodels._kernels import series
from tsmodels._kernels.cholesky import invert_positive

with_gaps = st.lists(st.floats(-1e3, 1e3) | st.just(np.nan), max_size=40).map(np.array)


@given(with_gaps)
def test_a_scan(y):
    rows = np.flatnonzero(~np.isnan(y))
    expected = (0, len(y), len(y), np.inf, -np.inf)
    if len(rows):
        expected = len(rows), rows[0], rows[-1] + 1, np.nanmin(y), np.nanmax(y)
    assert series.scan(y) == expected


@given(with_gaps, st.integers(1, 9))
def test_centred_averages_and_seasonal_means(y, period):
    half, expected = period // 2, np.full(len(y), np.nan)
    weights = np.ones(period) if period % 2 else np.convolve(np.ones(period), [0.5, 0.5])
    for t in range(half, len(y) - half):
        expected[t] = y[t - half : t + half + 1] @ weights / period
    assert_allclose(series.centred_average(y, period), expected, atol=1e-10)
    groups = [y[i::period][~np.isnan(y[i::period])] for i in range(period)]
    means = [group.mean() if len(group) else np.nan for group in groups]
    assert_allclose(series.seasonal_means(y, period), means, atol=1e-10)
    assert_allclose(series.seasonal_means(y, period, np.arange(len(y)) % period), means, atol=1e-10)


def test_an_average_forgets_a_huge_value():
    assert (series.centred_average(np.r_[1e30, np.ones(20)], 4)[3:-2] == 1).all()


@given(with_gaps)
def test_gaussian_terms(y):
    variance, seen = 1 + np.arange(len(y)) // 3.0, ~np.isnan(y)
    total, count = series.gaussian_terms(y, np.ones(len(y)), variance)
    assert count == seen.sum()
    assert_allclose(total, -2 * stats.norm.logpdf(y, 1, variance**0.5)[seen].sum())


@pytest.mark.parametrize("size", [0, 1, 2, 9])
def test_an_inverse_in_any_units(size):
    rng = np.random.default_rng(size)
    x, units = rng.standard_normal((30, size)), 10.0 ** rng.integers(-8, 8, size)
    scale = np.outer(units, units)
    assert_allclose(invert_positive(x.T @ x * scale) * scale, np.linalg.inv(x.T @ x))


@pytest.mark.parametrize("corner", [1.0, 2.0, np.nan, 1 - 1e-13])
def test_what_is_not_safely_positive_has_no_inverse(corner):
    assert invert_positive(np.array([[1, corner], [corner, 1]]), 1e11) is None
