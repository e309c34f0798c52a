"""RegARMA's estimators against R, certified values and dense formulas."""

import tracemalloc
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tsmodels as tsm
from tests import oracles
from tests.reference import FOLDER, answers
from tests.simulate import arma

R = answers("toolbox")
MODEL = "log(drivers) ~ log(kms) + petrol_price + law"


def table(res, rows=4):
    return pd.concat([res.params, res.bse, res.tvalues, res.pvalues], axis=1)[:rows].to_numpy()


def test_the_gls_example():
    data = pd.read_csv(FOLDER / "gls_example.csv")  # Simulated in R; values from nlme::gls.
    full = tsm.fit("x ~ z1 + z2 + z3 + z4 + arma(2,2)", data)
    restricted = tsm.RegARMA(data.x, data[["z1", "z3"]], order=(2, 2)).fit()
    assert isinstance(full.model, tsm.RegARMA)
    assert_allclose([full.llf, full.aic, full.bic], [-422.0961, 864.1921, 890.2438], atol=1e-4)
    assert_allclose(
        [restricted.llf, restricted.aic, restricted.bic], [-423.9687, 863.9374, 884.7788], atol=1e-4
    )
    test = tsm.lr_test(full, restricted)
    assert_allclose([test.statistic, test.df, test.pvalue], [3.745328, 2, 0.1537], atol=5e-5)


def exact_least_squares(x, y):
    """Coefficients and the inverse cross-products' diagonal, in rational arithmetic."""
    x, y = (np.vectorize(lambda v: Fraction(str(v)), otypes="O")(a) for a in (x, y))
    k = x.shape[1]
    rows = np.c_[x.T @ x, x.T @ y, np.eye(k, dtype=int).astype(object)]
    for i in range(k):
        rows[i] /= rows[i, i]
        rows -= np.outer(rows[:, i] * (np.arange(k) != i), rows[i])
    residuals = y - x @ rows[:, k]
    variances = rows[:, k + 1 :].diagonal() * (residuals @ residuals) / (len(y) - k)
    return rows[:, k].astype(float), np.sqrt(variances.astype(float))


@pytest.mark.parametrize("method", ["ols", "gls", "reml", "mle"])
def test_longley_to_ten_digits(method):
    data = pd.read_csv(FOLDER / "longley.csv")  # Longley (1967); certified values from NIST.
    res = tsm.fit("y ~ x1 + x2 + x3 + x4 + x5 + x6", data, method=method)
    assert_allclose(
        [res.params["const"], res.rsquared], [-3482258.63459582, 0.995479004577296], rtol=1e-10
    )
    coefficients, errors = exact_least_squares(
        np.c_[np.ones(16), data.iloc[:, 1:]], data.y.to_numpy()
    )
    assert_allclose(res.params[:-1], coefficients, rtol=1e-10)
    assert_allclose(res.bse[:-1], errors * (np.sqrt(9 / 16) if method == "mle" else 1), rtol=1e-10)


def test_ols_equals_lm(seatbelts):
    res, expected = tsm.fit(MODEL, seatbelts[:180], method="ols"), R["regression"]
    assert_allclose(table(res), expected["table"], rtol=1e-8)
    assert_allclose(res.conf_int()[:4], expected["conf_int"], rtol=1e-8)
    assert_allclose(res.sigma2, expected["sigma"] ** 2)
    assert_allclose([res.llf, res.aic, res.bic], [expected[k] for k in ("loglik", "aic", "bic")])
    assert_allclose([res.rsquared, res.rsquared_adj], expected["rsquared"])
    assert_allclose(
        tsm.fit(MODEL + " - 1", seatbelts[:180]).rsquared, expected["rsquared_no_constant"]
    )
    forecast = res.forecast(3, seatbelts, coefficient_uncertainty=True).to_frame()
    assert_allclose(np.log(forecast[["median", "lower", "upper"]]), expected["prediction"])


def test_newey_west(seatbelts):
    model = tsm.RegARMA.from_formula(MODEL, seatbelts[:180])
    res = model.fit("ols", cov_type="newey-west")
    assert_allclose(res.cov_params().iloc[:4, :4], R["regression"]["newey_west"])
    assert "Bartlett, 4 lags" in res.summary().as_text()
    assert not model.fit("ols", cov_type="newey-west", lags=8).bse.equals(res.bse)
    with pytest.raises(tsm.SpecificationError, match="lags needs"):
        model.fit(lags=4)


def test_ols_with_an_order_fits_the_residuals_afterwards(seatbelts):
    plain, res = (tsm.fit(MODEL + term, seatbelts, method="ols") for term in ("", " + ar(1)"))
    assert_allclose(table(res), table(plain))
    second = tsm.AR(plain.resid, order=1, trend="n").fit()
    assert_allclose(
        [res.params["ar.L1"], res.bse["ar.L1"]],
        [second.params.iloc[0], second.bse.iloc[0]],
        rtol=1e-4,
    )
    assert "ignore the autocorrelation" in " ".join(str(res.summary()).split())


@pytest.mark.parametrize(
    ("name", "term", "options"),
    [
        ("reml", "arma(1,1)", {"method": "reml"}),
        ("reml_with_gaps", "ar(1)", {"method": "reml"}),
        ("gls", "ar(2)", {"method": "gls"}),
        ("gls_fixed", "ar(1)", {"method": "gls", "fixed": {"ar.L1": 0.6}}),
    ],
)
def test_against_nlme(seatbelts, name, term, options):
    data, expected = seatbelts.astype(float), R["generalised"][name]
    if "gaps" in name:
        data.iloc[[19, 20, 99], 0] = np.nan
    res = tsm.fit(f"{MODEL} + {term}", data, **options)
    assert res.converged
    assert_allclose(res.params[4:-1], expected["arma"], atol=1e-4)
    assert_allclose(table(res)[:, :3], np.array(expected["table"])[:, :3], rtol=2e-3)
    assert_allclose(
        [res.llf, res.aic, res.bic], [expected[k] for k in ("loglik", "aic", "bic")], atol=1e-5
    )


@pytest.mark.parametrize("p", [1, 3])
@pytest.mark.parametrize("method", ["cochrane-orcutt", "prais-winsten"])
def test_iterated_transforms_against_their_dense_form(seatbelts, method, p):
    y, x = (
        seatbelts.drivers.to_numpy(float),
        np.c_[np.ones(192), seatbelts[["petrol_price", "law"]]],
    )
    beta = np.linalg.lstsq(x, y, rcond=None)[0]
    for _ in range(60):
        u = y - x @ beta
        lags = np.column_stack([u[p - k : -k] for k in range(1, p + 1)])
        rho, squares = np.linalg.lstsq(lags, u[p:], rcond=None)[:2]
        transform = np.linalg.inv(np.linalg.cholesky(oracles.arma_cov(rho, [], 192)))
        transform = transform[p:] if method == "cochrane-orcutt" else transform
        beta, rss = np.linalg.lstsq(transform @ x, transform @ y, rcond=None)[:2]
    sigma2 = rss[0] / (len(transform) - 3)
    errors = np.r_[
        np.sqrt(sigma2 * np.linalg.inv(x.T @ transform.T @ transform @ x).diagonal()),
        np.sqrt(squares[0] / len(lags) * np.linalg.inv(lags.T @ lags).diagonal()),
    ]
    res = tsm.RegARMA(y, x[:, 1:], order=(p, 0)).fit(method)
    assert res.converged
    assert_allclose(res.params, [*beta, *rho, sigma2], rtol=1e-7)
    assert_allclose(res.bse[:-1], errors, rtol=1e-5)
    assert res.wald_test("x1 = 0").df == (1, len(transform) - 3)


def test_iterated_transforms_need_ar_errors(seatbelts):
    with pytest.raises(tsm.SpecificationError, match="MA terms.*'gls'"):
        tsm.fit(MODEL + " + ma(1)", seatbelts, method="prais-winsten")


def test_reml_is_less_biased_than_ml_and_has_sound_errors():
    x = np.c_[np.arange(60), arma([0.8], n=60, seed=999)]
    models = [tsm.RegARMA(arma([0.5], n=60, seed=seed), x, order=(1, 0)) for seed in range(300)]
    ml, reml = ([model.fit(method) for model in models] for method in ("mle", "reml"))
    estimates = [[res.params["ar.L1"] for res in fits] for fits in (ml, reml)]
    assert abs(np.mean(estimates[1]) - 0.5) < 0.02 < 0.5 - np.mean(estimates[0])
    assert_allclose(np.median([res.bse["ar.L1"] for res in reml]), np.std(estimates[1]), rtol=0.15)


@pytest.mark.parametrize(
    "method", ["mle", "reml", "gls", "cochrane-orcutt", "prais-winsten", "ols"]
)
def test_no_method_forms_a_square_matrix(method):
    x = np.random.default_rng(0).standard_normal((4001, 2))
    model = tsm.RegARMA(x[:-1].sum(axis=1) + arma([0.5, 0.2], n=4000), x[:-1], order=(2, 0))
    model.fit(method).summary()  # Imports what it needs.
    tracemalloc.start()
    res = model.fit(method)
    res.summary(), res.breusch_godfrey(4), res.forecast(1, x[-1:], coefficient_uncertainty=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4e6  # One such matrix takes 128 MB.
    assert_allclose(res.params, [0, 1, 1, 0.5, 0.2, 1], atol=0.15)


@pytest.mark.parametrize(
    ("ar", "ma"), [([], []), ([0.7], []), ([], [0.7]), ([0.5, -0.6], []), ([0.8], [0.5])]
)
def test_an_automatic_order_finds_the_errors(ar, ma):
    x, hits = arma([0.5], n=500, seed=99), 0
    for seed in range(10):
        res = tsm.RegARMA(2 * x + arma(ar, ma, 500, seed), x, order="auto").fit()
        hits += res.model.order == (len(ar), len(ma))
        assert res.steps["step"].tolist()[:3] == ["OLS", "Identify", "Joint fit"]
        assert tuple(res.steps.iloc[-1][["p", "q"]]) == res.model.order
        assert_allclose(res.steps["llf"].iloc[-1], res.llf, atol=1e-5)
    assert hits >= 7


def test_an_automatic_order_widens_until_the_residuals_pass():
    data = {"x": arma(n=800, seed=1), "y": arma([0.3, 0, 0, 0.5], n=800)}
    res = tsm.fit("y ~ x + ar()", data, method="prais-winsten")
    assert res.model.order == (4, 0)
    assert res.method == "prais-winsten"
    assert res.steps["step"].iloc[-1] == "Widen"
    assert (res.steps["ljung_box_pvalue"].dropna() < 0.05).tolist()[-2:] == [True, False]
    assert "Widen: residuals look white" in res.summary().as_text()
    assert res.search["status"].iloc[0] == "chosen"


def test_an_automatic_order_says_when_nothing_passes(seatbelts):
    res = tsm.fit(MODEL + " + arma()", seatbelts)
    assert "none passed" in res.steps["outcome"].iloc[-1]
    assert_allclose(res.bic, res.steps["bic"][2:].min())


@pytest.mark.parametrize("rows", [4, 5, 7, 10])
def test_an_automatic_order_on_few_rows(rows):
    res = tsm.RegARMA(arma([0.5], n=rows), arma(n=rows, seed=1), order="auto").fit()
    assert "Choice of order" in res.summary().as_text()
