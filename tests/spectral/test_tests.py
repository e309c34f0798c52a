"""Fisher's g test and the cumulative periodogram test."""

from fractions import Fraction
from math import comb

import numpy as np
import pytest
import scipy.stats
from numpy.testing import assert_allclose

import tsmodels as tsm
from tests.simulate import arma
from tsmodels.spectral import cumulative_periodogram_test, fisher_g
from tsmodels.spectral._tests import _largest_share_tail

TESTS = pytest.mark.parametrize("test", [fisher_g, cumulative_periodogram_test])


def test_the_statistics_follow_their_definitions():
    y = arma([0.3], n=40)
    power = np.abs(np.exp(-2j * np.pi * np.outer(range(1, 20), range(40)) / 40) @ y) ** 2
    assert_allclose(fisher_g(y).statistic, power.max() / power.sum())
    expected = scipy.stats.kstest(power.cumsum()[:-1] / power.sum(), "uniform")
    found = cumulative_periodogram_test(y)
    assert_allclose([found.statistic, found.pvalue], expected[:2])


@pytest.mark.parametrize("m", [2, 10, 60, 400])
def test_fishers_pvalue_equals_exact_arithmetic(m):
    for g in (Fraction(k, 2 * m) for k in (3, 4, 6, 7, 8, 10, 16, 30) if k <= 2 * m):
        terms = (-((-1) ** j) * comb(m, j) * max(1 - j * g, 0) ** (m - 1) for j in range(1, m + 1))
        assert_allclose(_largest_share_tail(float(g), m), float(sum(terms)), rtol=2e-7)


@TESTS
def test_pvalues_are_uniform_for_white_noise(test):
    pvalues = [test(y).pvalue for y in np.random.default_rng(0).standard_normal((600, 30))]
    assert scipy.stats.kstest(pvalues, "uniform").pvalue > 0.01


@TESTS
def test_lynx_is_not_white(test):
    assert test(tsm.datasets.load("lynx")).pvalue < 1e-10


def test_the_peak_is_named():
    assert "period 9.5" in repr(fisher_g(tsm.datasets.load("lynx")))


@TESTS
def test_series_without_a_periodogram(test):
    with pytest.raises(tsm.DataError, match="only alternates"):
        test([1, -1] * 10)
    with pytest.raises(tsm.DataError, match="about its line"):
        test(np.arange(20) / 7, detrend="linear")
    with pytest.raises(tsm.DataError, match="at least 5"):
        test([1, 2, 4, 3])
