"""Input rules of the residual tests. Their values are checked against R with the ARIMA family."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tsmodels as tsm
from tests.simulate import arma

TESTS = [tsm.stats.ljung_box, tsm.stats.jarque_bera, tsm.stats.shapiro_wilk, tsm.stats.lm_arch]


@pytest.mark.parametrize("test", TESTS)
def test_input_rules(test):
    x = arma(n=60)
    expected = test(x)
    assert "Null: " in repr(expected)
    dated = pd.Series(x, pd.bdate_range("2020-01-01", periods=60))
    for same in (list(x), dated[::-1], np.r_[np.nan, x, np.nan], x * 1e-8, x * 1e8):
        assert_allclose(test(same).pvalue, expected.pvalue)
    with pytest.raises(tsm.DataError, match="no variation"):
        test([7] * 20)
    with pytest.raises(tsm.DataError, match="at least"):
        test([1.0])
    with pytest.raises(tsm.DataError, match="infinite at 2020-01-03"):
        test(dated.mask(dated.index.day == 3, np.inf))


def test_lm_arch_on_a_long_series_with_gaps_equals_its_regression():
    x = arma(n=20_000)
    x[[100, 8192]] = np.nan
    squares = pd.concat({lag: pd.Series(x**2).shift(lag) for lag in range(4)}, axis=1).dropna()
    design = np.c_[np.ones(len(squares)), squares[[1, 2, 3]]]
    unexplained = np.linalg.lstsq(design, squares[0], rcond=None)[1][0]
    expected = len(squares) - unexplained / squares[0].var(ddof=0)
    assert_allclose(tsm.stats.lm_arch(x, 3).statistic, expected, rtol=1e-6)
