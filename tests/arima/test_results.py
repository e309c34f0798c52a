"""What the family's results add to the contract, against dense formulas."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import tsmodels as tsm
from tests import oracles
from tests.simulate import arma


def text(res):
    return " ".join(res.summary().as_text().split())


@pytest.mark.parametrize("d", [0, 1])
def test_forecasts_and_backcasts_are_exact_in_a_short_sample(d):
    y = arma([0.5], n=14).cumsum()
    y[[4, 13]] = np.nan
    fixed = {"trend": 0.2, "ar.L1": 0.4, "ma.L1": -0.95, "sigma2": 2.0}
    res = tsm.ARIMA(y, order=(1, d, 1), trend="t").fit(fixed=fixed)
    padded, line = np.r_[[np.nan] * 3, y, [np.nan] * 3], 0.2 * np.arange(-2, 18)
    differences = oracles.difference_polynomial(d)
    mean, cov = oracles.dense_conditional(padded - line, [0.4], [-0.95], 2.0, differences)
    se = np.sqrt(cov.diagonal())
    forecast, backcast = res.forecast(3), res.backcast(3)
    assert_allclose([forecast.mean, forecast.se], [mean[-3:] + line[-3:], se[-3:]])
    assert_allclose([backcast.mean, backcast.se], [mean[:3] + line[:3], se[:3]])
    assert backcast.index.tolist() == [-3, -2, -1]

    paths = res.simulate(3, paths=100_000, seed=0).to_numpy()
    assert_allclose(np.cov(paths), cov[-3:, -3:], atol=0.04)


def test_backcasts_take_earlier_regressors_and_continue_the_dates(seatbelts):
    res = tsm.fit("drivers ~ season() + lag(kms, 1) + ar(1)", seatbelts[12:])
    backcast, p = res.backcast(3, seatbelts), res.params
    assert backcast.index.equals(seatbelts.index[10:13])
    regression = p["const"] + p["lag(kms, 1)"] * seatbelts.kms.to_numpy()[9:13]
    regression += [p["season[Nov]"], p["season[Dec]"], 0, p["season[Feb]"]]
    error = seatbelts.drivers.iloc[13] - regression[-1]
    assert_allclose(backcast.mean, regression[:3] + error * p["ar.L1"] ** np.array([3, 2, 1]))
    assert backcast.plot().get_title("left").startswith("Backcast")
    with pytest.raises(tsm.DataError, match="earlier values of 'kms'"):
        res.backcast(3)


def test_the_textbook_ar1_forecast():
    fixed = {"const": 8.053 / (1 - 0.834), "ar.L1": 0.834, "sigma2": 1}
    res = tsm.AR([45, 40], order=1).fit(fixed=fixed)
    assert_allclose(res.forecast(3).mean, [41.413, 42.59144, 43.57426], atol=1e-5)
    assert_allclose(res.intercept, 8.053)


def test_the_intercept_under_a_difference_comes_from_the_drift():
    res = tsm.ARIMA(tsm.datasets.load("gnp"), order=(1, 1, 0), trend="t").fit()
    assert_allclose(res.intercept, res.params["trend"] * (1 - res.params["ar.L1"]))


def test_roots(air):
    res = tsm.AR(arma(), order=3).fit(fixed={"ar.L1": 1.2, "ar.L2": -0.4, "ar.L3": -0.1})
    assert_allclose(res.arroots, [1.0984 + 0.6381j, 1.0984 - 0.6381j, -6.1969], atol=1e-4)
    assert not len(res.maroots)
    res = tsm.fit("log(passengers) ~ arima(0,1,1) + sarima(0,1,1)", air)
    ma = oracles.polynomials(res.params)[1]
    assert len(np.unique(res.maroots.round(6))) == 13
    assert_allclose(np.polyval(np.r_[ma[::-1], 1], res.maroots), 0, atol=1e-9)


def test_info_criteria(huron):
    res = tsm.ARMA(huron, order=(1, 1)).fit()
    s, n = res.sigma2, 98
    expected = {
        "aic": 214.4905,
        "aicc": 214.4905 + 40 / 93,
        "bic": 206.4905 + 4 * np.log(n),
        "hqic": 206.4905 + 8 * np.log(np.log(n)),
        "fpe": s * 101 / 95,
        "aic_per_obs": np.log(s) + 6 / n,
        "bic_per_obs": np.log(s) + 3 * np.log(n) / n,
        "hqic_per_obs": np.log(s) + 6 * np.log(np.log(n)) / n,
    }
    assert res.info_criteria().to_dict() == pytest.approx(expected, rel=1e-6)


def test_profile_bounds_are_where_the_likelihood_ratio_test_rejects():
    model = tsm.ARMA(np.log(tsm.datasets.load("lynx")), order=(2, 1))
    res = model.fit()
    for name, bounds in res.conf_int(0.1, method="profile").iterrows():
        assert bounds["lower"] < res.params[name] < bounds["upper"]
        for bound in bounds:
            ratio = 2 * (res.llf - model.fit(fixed={name: bound}).llf)
            assert_allclose(ratio, stats.chi2.ppf(0.9, 1), atol=1e-3)


def test_profile_interval_of_a_mean_has_a_closed_form():
    y = arma(n=20)
    half = y.std() * np.sqrt(np.expm1(stats.chi2.ppf(0.95, 1) / 20))
    bounds = tsm.AR(y, order=0).fit().conf_int(method="profile").loc["const"]
    assert_allclose(bounds, y.mean() + np.array([-half, half]), atol=1e-6)


def test_profile_interval_stops_at_the_edge_and_needs_a_maximum():
    model = tsm.ARIMA(arma(n=60), order=(0, 1, 1))
    lower, upper = model.fit().conf_int(method="profile").loc["ma.L1"]
    assert_allclose(lower, -1, atol=1e-4)
    assert -1 < upper < -0.7
    with pytest.raises(tsm.SpecificationError, match="maximum-likelihood"):
        model.fit("css").conf_int(method="profile")


def test_differencing_leaves_no_first_residual():
    res = tsm.ARIMA(1000 + arma(seed=1).cumsum(), order=(0, 1, 1)).fit()
    assert res.resid.isna().tolist() == [True] + [False] * 199
    assert res.nobs == 199
    assert res.diagnostics().pvalue.min() > 0.01


def test_ljung_box_degrees_of_freedom_count_free_arma_coefficients(huron):
    model = tsm.ARMA(huron, order=(1, 1))
    res = model.fit()
    alone = tsm.stats.ljung_box(res.std_resid, 10, model_df=2)
    assert alone.df == res.diagnostics(10).at["ljung_box", "df"] == 8
    assert f"Ljung-Box {alone.statistic:.4f} 10 8 {alone.pvalue:.3f}" in text(res)
    assert model.fit(fixed={"ma.L1": 0.3}).diagnostics(10).at["ljung_box", "df"] == 9
    with pytest.raises(tsm.SpecificationError, match="at least 3 lags"):
        res.diagnostics(2)


def test_an_exact_line_is_forecast():
    line = 3 + 0.1 * np.arange(20)
    for model in (
        tsm.ARMA(line, order=(1, 1), trend="ct"),
        tsm.ARIMA(line, order=(1, 1, 1), trend="t"),
        tsm.ARIMA(line, order=(0, 2, 1)),
    ):
        res = model.fit()
        assert_allclose(res.forecast(2).upper, [5.0, 5.1])
        assert "zero variance" in text(res)


@pytest.mark.parametrize(
    ("formula", "equation"),
    [
        ("level ~ arma(1,1)", "(1 - 0.7449 B)(level - 579.055) = (1 + 0.3206 B) e"),
        ("level ~ arima(0,2,0)", "(1 - B)^2 level = e"),
        ("level ~ ma(1)", "level = 578.998 + (1 + 0.8302 B) e"),
        ("level ~ trend() + arima(0,1,0)", "level = -0.00433 trend + u (1 - B) u = e"),
    ],
)
def test_the_summary_states_the_equation(huron, formula, equation):
    assert equation in text(tsm.fit(formula, huron))


@pytest.mark.parametrize(
    ("y", "order", "fixed", "note"),
    [
        (arma([0.8]), (0, 0), None, "residuals are correlated"),
        (arma(n=400) * np.tile(np.repeat([1, 4], 50), 4), (0, 0), None, "ARCH effects"),
        (arma() ** 3, (0, 0), None, "not normal"),
        (arma(n=2000).cumsum(), (1, 0), None, "may need a difference"),
        (arma(n=2000), (1, 1), {"ar.L1": 0.5}, "nearly cancel"),
    ],
)
def test_the_summary_notes_what_needs_attention(y, order, fixed, note):
    assert note in text(tsm.ARMA(y, order=order).fit(fixed=fixed))


def test_a_good_fit_has_no_notes(huron):
    assert "Notes" not in text(tsm.ARMA(huron, order=(1, 1)).fit())


def test_three_spellings_run_one_estimator(air):
    orders = {"order": (0, 1, 1), "seasonal_order": (0, 1, 1, 12)}
    whole = tsm.fit("log(passengers) ~ arima(0,1,1) + sarima(0,1,1)", air)
    for model in (
        tsm.SARIMA.from_formula("log(passengers) ~ 1", air, **orders),
        tsm.SARIMA(np.log(air.passengers), **orders),
        tsm.SARIMA(
            np.log(air.passengers.to_numpy()), order=(0, 1, 1), seasonal_order=(0, 1, 1), period=12
        ),
    ):
        pd.testing.assert_series_equal(model.fit().params, whole.params)


@pytest.mark.parametrize(
    ("cls", "options", "message"),
    [
        (tsm.AR, {"order": -1}, "order p must be a whole number"),
        (tsm.AR, {"order": 1.5}, "list of lags"),
        (tsm.AR, {"order": 10**12}, "1,000"),
        (tsm.MA, {"order": [1, 1]}, "once"),
        (tsm.MA, {"order": [0]}, "lag in q"),
        (tsm.ARMA, {"order": (1, 1, 1)}, r"\(p, q\)"),
        (tsm.ARIMA, {"order": (1, 1)}, r"\(p, d, q\)"),
        (tsm.ARIMA, {"order": (1, 1, 0), "trend": "c"}, "drift"),
        (tsm.ARIMA, {"order": (1, 0, 0), "trend": "linear"}, "'ct'"),
        (tsm.SARIMA, {"seasonal_order": (0, 1, 1)}, "implies none"),
        (tsm.SARIMA, {"seasonal_order": (0, 1, 1, 1)}, "seasonal period"),
        (tsm.SARIMA, {"seasonal_order": (0, 1, 1, 4), "period": 12}, "contradicts"),
    ],
)
def test_bad_specifications(cls, options, message):
    with pytest.raises(tsm.SpecificationError, match=message):
        cls(arma(), **options)


def test_regressors_that_differencing_removes_are_named(air):
    with pytest.raises(tsm.DataError, match=r"season\[Feb\].*after differencing"):
        tsm.fit("passengers ~ season() + sarima(0,1,1)", air)
    with pytest.raises(tsm.DataError, match=r"'trend'.*after differencing"):
        tsm.ARIMA(air, order=(0, 2, 1), trend="t").fit()


def test_a_season_that_is_never_observed(air):
    with pytest.raises(tsm.DataError, match="season has too few"):
        tsm.fit("passengers ~ sarima(0,1,1)", air.mask((air.index.month == 3)[:, None]))
