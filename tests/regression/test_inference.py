"""Residuals, tests and forecasts of a regression with ARMA errors."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tsmodels as tsm
from tests import oracles
from tests.regression.test_estimators import MODEL, R
from tests.simulate import arma


def outcome(test):
    return [test.statistic, test.pvalue]


def test_both_kinds_of_residual(seatbelts):
    res = tsm.fit("drivers ~ law + arma(1,1)", seatbelts)
    errors = seatbelts.drivers - res.params["const"] - res.params["law"] * seatbelts.law
    factor = np.linalg.cholesky(oracles.arma_cov(*oracles.polynomials(res.params), 192))
    assert_allclose(res.regression_errors, errors)
    assert_allclose(res.whitened_resid, np.linalg.solve(factor, errors))
    assert res.whitened_resid.index.equals(seatbelts.index)


def test_tests_against_r(seatbelts):
    res, expected = tsm.fit(MODEL, seatbelts[:180], method="ols"), R["regression"]
    assert_allclose(outcome(res.durbin_watson()), expected["durbin_watson"], rtol=1e-6)
    changes = tsm.fit("diff(log(drivers)) ~ diff(kms)", seatbelts)
    assert_allclose(outcome(changes.durbin_watson()), expected["durbin_watson_of_changes"])
    assert_allclose(outcome(res.breusch_godfrey(3)), expected["breusch_godfrey"])
    assert_allclose(outcome(res.wald_test("petrol_price = 0, law = 0")), expected["f_test"])
    small = tsm.fit("log(drivers) ~ log(kms)", seatbelts[:180], method="ols")
    assert_allclose(outcome(tsm.lr_test(res, small)), expected["lr_test"])


def test_the_tests_hold_their_size_under_arma_errors():
    x = np.c_[arma([0.7], n=250, seed=9998), arma(n=250, seed=9999)]
    rejections = []
    for seed in range(600):
        y = x[:, 0] + arma([0.7], n=250, seed=seed)
        full, restricted = (tsm.RegARMA(y, part, order=(1, 0)).fit() for part in (x, x[:, 0]))
        tests = full.durbin_watson(), full.breusch_godfrey(3), full.wald_test("x1 = 1, x2 = 0")
        rejections.append([test.pvalue < 0.05 for test in (*tests, tsm.lr_test(full, restricted))])
    durbin_watson, *others = np.mean(rejections, axis=0)
    assert_allclose(others, 0.05, atol=0.027)  # Three standard errors.
    assert durbin_watson < 0.05  # As documented, it is conservative here.


def test_durbin_watson_holds_its_size_after_ols():
    x = np.c_[np.arange(60), arma([0.9], n=60, seed=9999)]
    draws = np.random.default_rng(0).standard_normal((1500, 60))
    rejected = [tsm.RegARMA(y, x).fit("ols").durbin_watson().pvalue < 0.05 for y in draws]
    assert_allclose(np.mean(rejected), 0.05, atol=0.017)


def test_wald_test_reads_any_parameter_name(seatbelts):
    res = tsm.fit(
        "drivers ~ log(kms) + `2024` + arma(2,0)", seatbelts.rename(columns={"law": "2024"})
    )
    weights = np.array([[0, 2, -1, 0, 0, 0], [0, 0, 0, 1, 1, 0]])
    excess = weights @ res.params - [0, 0.5]
    expected = excess @ np.linalg.solve(weights @ res.cov_params() @ weights.T, excess)
    test = res.wald_test("2*log(kms) = `2024`, ar.L1 + ar.L2 = 0.5")
    assert_allclose([test.statistic, test.df], [expected, 2])


@pytest.mark.parametrize(
    ("hypothesis", "message"),
    [
        ("laws = 0", "cannot be read.*const, law"),
        ("law * const = 0", "cannot be read"),
        ("law = 0, 2*law = 1", "repeat or contradict"),
        ("ar.L1 = 0", "ar.L1 is fixed"),
        (["law"], "as text"),
    ],
)
def test_bad_hypotheses(seatbelts, hypothesis, message):
    with pytest.raises(tsm.SpecificationError, match=message):
        tsm.fit("drivers ~ law + ar(1)", seatbelts, fixed={"ar.L1": 0.5}).wald_test(hypothesis)


@pytest.mark.parametrize(
    ("full", "restricted", "options", "df"),
    [
        ("law + kms + ar(2)", "I(law + kms) + ar(1)", {}, 2),
        ("arima(1,1,1)", "arima(0,1,1)", {}, 1),
        ("ar([1, 12, 13])", "ar(1) + sarima(1,0,0)", {}, 1),
        ("law + ar(2)", "law + ar(1)", {"method": "reml"}, 1),
    ],
)
def test_lr_test_takes_nested_pairs(seatbelts, full, restricted, options, df):
    fits = [tsm.fit(f"drivers ~ {terms}", seatbelts, **options) for terms in (full, restricted)]
    test = tsm.lr_test(*fits)
    assert (test.statistic, test.df) == (2 * (fits[0].llf - fits[1].llf), df)


def test_lr_test_takes_a_fixed_value(seatbelts):
    model = tsm.AR(seatbelts.drivers, seatbelts.law, order=1)
    assert tsm.lr_test(model.fit(), model.fit(fixed={"ar.L1": 0.5, "law": -300})).df == 2


@pytest.mark.parametrize(
    ("full", "restricted", "options", "message"),
    [
        ("drivers ~ law + lag(kms, 1)", "drivers ~ law", {}, "different samples.*191 and 192"),
        ("drivers ~ arima(2,1,0)", "drivers ~ ar(0)", {}, "different samples"),
        ("kms ~ law", "drivers ~ 1", {}, "different values"),
        ("log(drivers) ~ law", "drivers ~ 1", {}, "transform"),
        ("drivers ~ law + kms + ar(1)", "drivers ~ law + ar(1)", {"method": "reml"}, "REML"),
        ("drivers ~ I(2 * law) + ar(2)", "drivers ~ law + ar(1)", {"method": "reml"}, "REML"),
        ("drivers ~ law", "drivers ~ law + kms", {}, "larger model first"),
        ("drivers ~ law + kms", "drivers ~ petrol_price", {}, "not a special case"),
        ("drivers ~ ar(3)", "drivers ~ ma(1)", {}, "not a special case"),
        ("drivers ~ ar(2)", "drivers ~ ar(1)", {"method": "burg"}, "maximum-likelihood"),
    ],
)
def test_lr_test_refuses(seatbelts, full, restricted, options, message):
    fits = [tsm.fit(formula, seatbelts, **options) for formula in (full, restricted)]
    with pytest.raises(tsm.SpecificationError, match=message):
        tsm.lr_test(*fits)


def test_forecasts_with_coefficient_uncertainty_are_universal_kriging():
    x = np.c_[np.ones(43), arma([0.5], n=43, seed=1)]
    y = x @ [3, 2] + arma([0.6], [0.3], 43)
    y[10] = np.nan
    fixed = {"ar.L1": 0.6, "ma.L1": 0.3, "sigma2": 1.2}
    res = tsm.RegARMA(y[:40], x[:40, 1], order=(1, 1)).fit("gls", fixed=fixed)

    cov, old, new = (
        1.2 * oracles.arma_cov([0.6], [0.3], 43),
        np.delete(np.arange(40), 10),
        np.arange(40, 43),
    )
    system = np.block([[cov[np.ix_(old, old)], x[old]], [x[old].T, np.zeros((2, 2))]])
    targets = np.r_[cov[np.ix_(old, new)], x[new].T]
    weights = np.linalg.solve(system, targets)
    forecast = res.forecast(3, x[new, 1], coefficient_uncertainty=True)
    assert_allclose(forecast.mean, y[old] @ weights[:-2])
    assert_allclose(forecast.se**2, cov[new, new] - (weights * targets).sum(axis=0))
    assert (forecast.se > res.forecast(3, x[new, 1]).se).all()
    with pytest.raises(tsm.SpecificationError, match="analytic"):
        res.forecast(3, x[new, 1], coefficient_uncertainty=True, interval="simulated")


def test_lr_test_compares_fixed_values(huron):
    small = tsm.AR(huron, order=1)
    for fixed in ({"ma.L1": 0.3}, {"sigma2": 0.5}):
        with pytest.raises(tsm.SpecificationError, match="not a special case"):
            tsm.lr_test(tsm.ARMA(huron, order=(2, 1)).fit(fixed=fixed), small.fit())
    seasonal = tsm.SARIMA(huron, order=(1, 0, 0), seasonal_order=(1, 0, 0, 4)).fit()
    assert tsm.lr_test(seasonal, tsm.AR(huron, order=[4]).fit()).df == 1


def test_reml_on_the_edge_still_has_a_summary():
    assert "unit circle" in str(
        tsm.RegARMA(tsm.datasets.load("gnp"), order=(1, 0)).fit("reml").summary()
    )


@pytest.mark.parametrize("method", ["css", "cochrane-orcutt"])
def test_a_conditional_method_with_nothing_left_to_explain(method):
    with pytest.raises(tsm.EstimationError, match="no variation"):
        tsm.RegARMA(np.r_[1.0, np.zeros(24)], order=(1, 0), trend="ct").fit(method)
