"""Agreement with R's `arima` and `ar`. The last 12 rows of each series are held out."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tsmodels as tsm
from tests.reference import answers

R = answers("arima")


def label(case):
    return f"{case['data']}{case['order']}{case['seasonal']}{'gaps' * bool(case['gaps'])}"


def fit_like_r(case, method):
    frame = tsm.datasets.load(case["data"]).astype(float)
    frame["y"] = frame.eval(case["response"], engine="python")
    frame.iloc[case["gaps"], -1] = np.nan
    terms = ["1", *["trend()"] * case["drift"], *case["regressors"]]
    order = [case["lags"] or case["order"][0], *case["order"][1:]]
    model = tsm.SARIMA.from_formula(
        f"y ~ {' + '.join(terms)}",
        frame[:-12],
        order=order,
        seasonal_order=(*case["seasonal"], case["period"]),
    )
    res = model.fit(method)
    in_r_order = sorted(res.params.index[:-1], key=lambda name: ".L" not in name)
    estimated = [se is not None for se in case["se"]]
    coef, se = (np.array(case[key], float)[estimated] for key in ("coef", "se"))
    forecast = res.forecast(12, frame[-12:] if case["regressors"] else None)
    return res, in_r_order, coef, se, forecast


@pytest.mark.parametrize("case", R["ml"], ids=label)
def test_maximum_likelihood(case):
    res, names, coef, se, forecast = fit_like_r(case, "mle")
    assert res.converged
    assert_allclose(res.llf, case["loglik"], atol=1e-3)
    assert_allclose(res.params[names], coef, atol=1e-3)
    assert_allclose(res.bse[names], se, rtol=0.02)
    assert_allclose(res.sigma2, case["sigma2"], rtol=1e-3)
    assert_allclose(forecast.mean, case["mean"], rtol=1e-3)
    assert_allclose(forecast.se, case["forecast_se"], rtol=1e-3)


@pytest.mark.parametrize("case", R["css"], ids=label)
def test_conditional_sum_of_squares(case):
    res, names, coef, se, _ = fit_like_r(case, "css")
    assert_allclose(res.params[names], coef, atol=1e-3)
    assert_allclose(res.sigma2, case["sigma2"], rtol=1e-5)
    # R scales its Hessian by all the rows, including those that it conditions on.
    conditioned = case["order"][0] + case["seasonal"][0] * case["period"]
    assert_allclose(res.bse[names], se * np.sqrt(res.nobs / (res.nobs - conditioned)), rtol=0.01)


@pytest.mark.parametrize("method", R["autoregressions"])
def test_autoregressions(method):
    expected = R["autoregressions"][method]
    res = tsm.AR(np.log(tsm.datasets.load("lynx")), order=3).fit(method)
    assert_allclose(res.params.iloc[1:4], expected["ar"], rtol=1e-8)
    assert_allclose(res.sigma2, expected["sigma2"], rtol=1e-8)
    assert_allclose(res.bse.iloc[1:4], expected["se"], rtol=1e-7)
    if method == "ols":
        assert_allclose(res.intercept, expected["intercept"], rtol=1e-8)


def test_diagnostics(huron):
    table = tsm.ARMA(huron, order=(1, 1)).fit().diagnostics(10)
    for name, expected in R["diagnostics"].items():
        assert_allclose(table.loc[name, ["statistic", "pvalue"]], expected, rtol=1e-3)
    assert table["df"].dropna().tolist() == [8, 10, 2, 10]


def test_published_airline_fit(air):
    res = tsm.SARIMA(np.log(air.passengers), order=(0, 1, 1), seasonal_order=(0, 1, 1, 12)).fit()
    assert_allclose(res.params, [-0.4018, -0.5569, 0.001348], rtol=2e-4)
    assert_allclose(res.bse.iloc[:2], [0.0896, 0.0731], atol=1e-4)
    assert_allclose(res.llf, 244.6965, atol=1e-4)
    ends = res.forecast(12).to_frame().iloc[[0, -1]]
    assert_allclose(ends["mean"], [6.110186, 6.168025], rtol=1e-6)
    assert_allclose(ends["se"], [0.036716, 0.081571], rtol=1e-4)
