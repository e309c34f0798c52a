"""Each test's value against R or its definition, and its size under its null."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

import tsmodels as tsm
from tests.reference import answers
from tests.simulate import arma
from tsmodels import stats
from tsmodels.stats._stl import seasonal_strength
from tsmodels.stats._unit_root import _unit_root_result

R = answers("toolbox")
TESTS = R["tests"]
load = tsm.datasets.load
GNP, NILE = np.log(load("gnp").gnp), load("nile").flow


def outcome(test):
    return [test.statistic, test.pvalue]


NOISE = [
    stats.ljung_box, stats.box_pierce, stats.mcleod_li, stats.jarque_bera, stats.shapiro_wilk,
    stats.lm_arch, stats.difference_sign, stats.turning_points, stats.kendall_trend,
    stats.spearman_trend, stats.runs, stats.kpss, partial(stats.kpss, trend="ct"),
]  # fmt: skip
WALK = [
    partial(test, trend=t) for test in (stats.adf, stats.phillips_perron) for t in ("n", "c", "ct")
]


@pytest.mark.parametrize("test", NOISE + WALK)
def test_size_under_the_null(test):
    draws = np.random.default_rng(0).standard_normal((1500, 600))
    rejected = [test(x).pvalue < 0.05 for x in (draws.cumsum(axis=1) if test in WALK else draws)]
    assert abs(np.mean(rejected) - 0.05) < 0.017  # Three standard errors.


@pytest.mark.parametrize("test", NOISE + WALK)
def test_units_and_bad_input(test):
    x = arma([0.5], n=80)
    assert_allclose([test(x * factor).pvalue for factor in (1e-8, 1e8)], test(x).pvalue)
    assert max(map(len, repr(test(x)).splitlines())) <= 80
    with pytest.raises(tsm.DataError, match="no variation"):
        test([7] * 20)
    with pytest.raises(tsm.DataError, match="at least"):
        test([1])
    for n in range(2, 12):
        try:
            assert 0 <= test(x[:n]).pvalue <= 1
        except tsm.DataError as error:
            assert "at least" in str(error)  # noqa: PT017


def test_portmanteau_tests():
    changes = GNP.diff()
    assert_allclose(outcome(stats.box_pierce(changes, 8, 2)), TESTS["box_pierce"], atol=1e-12)
    assert_allclose(outcome(stats.mcleod_li(changes, 8)), TESTS["mcleod_li"], atol=1e-12)
    table = stats.portmanteau_table(changes, 8, model_df=2)
    assert table.index.tolist() == [3, 4, 5, 6, 7, 8]
    assert_allclose(
        table.loc[5],
        [3, *outcome(stats.ljung_box(changes, 5, 2)), *outcome(stats.box_pierce(changes, 5, 2))],
    )
    assert stats.portmanteau_table(changes, [4, 8], 2).equals(table.loc[[4, 8]])


def test_randomness_against_r():
    assert_allclose(outcome(stats.kendall_trend(NILE)), TESTS["kendall"])
    assert_allclose(outcome(stats.runs(NILE)), TESTS["runs"])
    rho = stats.spearman_trend(NILE)
    assert_allclose([rho.estimate, rho.statistic], np.array([1, np.sqrt(99)]) * TESTS["spearman"])


def test_counts_by_hand():
    x = [1, 3, 3, 2, 4, 5, 0]  # Six values once the repeat is merged.
    rises, turns = stats.difference_sign(x), stats.turning_points(x)
    assert (rises.estimate, turns.estimate) == (3, 3)
    assert_allclose(
        [rises.statistic, turns.statistic], [0.5 / np.sqrt(7 / 12), (1 / 3) / np.sqrt(67 / 90)]
    )
    assert_allclose(turns.pvalue, 2 * norm.sf(turns.statistic))
    assert stats.runs([0, 0, 1, 0, 0, 1, 0]).estimate == 5


def test_unit_root_statistics_against_r():
    for trend, expected in TESTS["adf"].items():
        assert_allclose(stats.adf(GNP, lags=3, trend=trend).statistic, expected)
    for criterion, expected in TESTS["adf_choice"].items():
        assert stats.adf(GNP, criterion, max_lags=8).lags == expected
    for trend, expected in TESTS["phillips_perron"].items():
        # urca writes the correction in a form that is equal only in the limit.
        assert_allclose(stats.phillips_perron(GNP, 4, trend).statistic, expected, atol=0.005)
    assert_allclose(outcome(stats.kpss(GNP.diff()[:101])), TESTS["kpss"]["c"])
    assert_allclose(outcome(stats.kpss(load("lake_huron"), trend="ct")), TESTS["kpss"]["ct"])


def test_phillips_perron_equals_hamiltons_formula():
    y = GNP.to_numpy()
    x, n = np.c_[y[:-1], np.ones(222)], 222
    beta = np.linalg.solve(x.T @ x, x.T @ y[1:])
    u = y[1:] - x @ beta
    s = np.sqrt(u @ u / (n - 2))
    se, gamma = s * np.sqrt(np.linalg.inv(x.T @ x)[0, 0]), np.correlate(u, u, "full")[n - 1 :] / n
    lam2 = gamma[0] + 2 * sum((1 - j / 5) * gamma[j] for j in range(1, 5))
    z = (
        np.sqrt(gamma[0] / lam2) * (beta[0] - 1) / se
        - (lam2 - gamma[0]) / (2 * np.sqrt(lam2)) * n * se / s
    )
    assert_allclose(stats.phillips_perron(y, 4).statistic, z)


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_mackinnon_pvalues_and_critical_values(trend):
    pvalues = [_unit_root_result("", tau, trend, 100, 0).pvalue for tau in (-4, -3, -2, -1, 0)]
    assert_allclose(pvalues, TESTS["unit_root_pvalues"][trend], atol=0.004)
    for level, value in _unit_root_result("", 0, trend, 10**6, 0).critical_values.items():
        assert_allclose(_unit_root_result("", value, trend, 100, 0).pvalue, level, rtol=0.02)


def test_a_clipped_pvalue_says_so():
    low, high, extreme = stats.kpss(GNP), stats.kpss(arma(seed=2)), stats.adf(arma(n=2000), 0)
    assert (low.pvalue, low.pvalue_bound, high.pvalue, high.pvalue_bound) == (
        0.01,
        "upper",
        0.1,
        "lower",
    )
    assert "p-value < 0.01" in repr(low)
    assert "p-value > 0.1" in repr(high)
    assert "clipped" in repr(extreme)
    assert stats.adf(GNP).pvalue_bound is None


@pytest.mark.parametrize(
    "test", [stats.adf, stats.phillips_perron, partial(stats.kpss, trend="ct")]
)
def test_unit_root_tests_refuse_gaps_and_exact_lines(test):
    with pytest.raises(tsm.DataError, match="missing at 1948-07-01"):
        test(load("presidents"))
    with pytest.raises(tsm.DataError, match="no variation"):
        test(3 + 0.1 * np.arange(40))


@pytest.mark.parametrize("name", R["choices"])
def test_differences_and_powers_against_r(name):
    y, expected = load(name).iloc[:, 0], R["choices"][name]
    assert stats.ndiffs(y) == expected["ndiffs"]
    assert_allclose(stats.boxcox_lambda(y), expected["guerrero"], atol=2e-4)
    assert_allclose(
        stats.boxcox_lambda(y, "likelihood"), expected["likelihood"], atol=0.026
    )  # R's grid.
    if expected["nsdiffs"] is not None:
        assert stats.nsdiffs(y) == expected["nsdiffs"]
        strength = seasonal_strength(y.to_numpy(float), 4 if name in ("gnp", "uk_gas") else 12)
        assert_allclose(strength, expected["strength"], atol=1e-6)


@pytest.mark.parametrize("test", ["kpss", "adf", "phillips-perron", "variance"])
def test_ndiffs_by_each_rule(test):
    noise = arma(n=400, seed=2)
    series = noise, noise.cumsum(), noise.cumsum().cumsum(), np.full(20, 7), 0.1 * np.arange(20)
    assert [stats.ndiffs(y, test) for y in series] == [0, 1, 2, 0, 1]


@pytest.mark.parametrize("test", ["strength", "variance"])
def test_nsdiffs_by_each_rule(test, air):
    assert stats.nsdiffs(np.log(air), test=test) == 1
    assert stats.nsdiffs(arma(n=400).cumsum(), 12, test) == 0
    assert stats.nsdiffs(0.1 * np.arange(40), 4, test) == 0
    with pytest.raises(tsm.SpecificationError, match="period"):
        stats.nsdiffs(arma(), test=test)


def test_rescaled_ranges_by_hand():
    table = stats.hurst([1, 3, 2, 6, 0, 4], sizes=[3, 6]).table
    by_block = [1 / np.sqrt(2 / 3), (10 / 3) / np.sqrt(56 / 9)]
    assert_allclose(table["rs"], [np.mean(by_block), (10 / 3) / np.sqrt(35 / 9)])


def test_the_hurst_correction_removes_the_bias():
    results = [stats.hurst(x) for x in np.random.default_rng(0).standard_normal((400, 256))]
    assert_allclose(
        np.mean([r.table["rs"] for r in results], 0), results[0].table["expected"], rtol=0.02
    )
    assert abs(np.mean([r.exponent for r in results]) - 0.5) < 0.01
    assert np.mean([r.uncorrected for r in results]) > 0.56
    nile = stats.hurst(NILE)
    assert nile.exponent > 0.65
    assert f"{nile.exponent:.2f}" in nile.plot().get_title("left")


@pytest.mark.parametrize("test", [stats.ljung_box, stats.box_pierce, stats.mcleod_li])
def test_size_with_gaps(test):
    rng = np.random.default_rng(0)
    draws = np.where(rng.random((1500, 500)) < 0.3, np.nan, rng.standard_normal((1500, 500)))
    assert abs(np.mean([test(x).pvalue < 0.05 for x in draws]) - 0.05) < 0.017


@pytest.mark.parametrize("test", [stats.turning_points, stats.difference_sign])
def test_size_with_many_ties(test):
    draws = np.random.default_rng(0).poisson(1, (300, 200))
    assert abs(np.mean([test(x).pvalue < 0.05 for x in draws]) - 0.05) < 0.038  # Three errors.
