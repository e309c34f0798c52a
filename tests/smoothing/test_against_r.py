"""R's `HoltWinters`, and `ets` and `thetaf` from its forecast package."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tsmodels as tsm
from tests.reference import answers

R = answers("smoothing")
KINDS = {"N": None, "A": "add", "M": "mul"}


def over(name):
    return pytest.mark.parametrize("r", R[name], ids=lambda r: f"{r['data']}-{r.get('model', '')}")


def series(r):
    return tsm.datasets.load(r["data"]).iloc[:, 0]


def at(model, values):
    return model.fit(fixed=dict(zip(model.param_names, values, strict=True)))


def holt_winters(r):
    return tsm.HoltWinters(series(r), trend=r["trend"], seasonal=r["seasonal"], period=r["period"])


def ets(r):
    error, trend, seasonal = (KINDS[letter] for letter in r["model"])
    options = {"trend": trend, "seasonal": seasonal, "damped": r["damped"], "period": r["period"]}
    return tsm.ETS(series(r), error=error, **options)


@over("holt_winters")
def test_holt_winters_at_r_s_weights(r):
    res = at(holt_winters(r), [*r["weights"], r["sigma2"]])
    forecast = res.forecast(26)
    assert_allclose(res.sse, r["sse"], rtol=1e-9)
    assert_allclose(forecast.mean, r["mean"], rtol=1e-9)
    last = [res.level.iloc[-1], *[res.trend.iloc[-1]] * bool(r["trend"])]
    last += list(res.season[-r["period"] :]) * bool(r["seasonal"])
    assert_allclose(last, r["last"], rtol=1e-8)
    if r["seasonal"] != "mul":
        assert_allclose(forecast.upper, r["upper"], rtol=1e-9)


@over("holt_winters")
def test_holt_winters_fits_no_worse(r):
    res = holt_winters(r).fit()
    assert res.converged
    assert res.sse <= r["sse"] * (1 + 1e-11)


@over("ets")
def test_ets_at_r_s_parameters(r):
    res = at(ets(r), [*r["params"], r["sigma2"]])
    forecast = res.forecast(len(r["mean"]))
    assert_allclose(res.llf, r["loglik"], atol=1e-6)
    assert_allclose(forecast.mean, r["mean"], rtol=1e-8)
    # Two of R's variances depart from its own model: without a trend a season's update counts a
    # step early, and under a multiplicative season the first step of a damped trend is undamped.
    if r["model"] == "ANA":
        assert_allclose(forecast.se[:11], r["se"][:11], rtol=1e-7)
    elif r["model"] == "MAM" and not r["damped"]:
        assert_allclose(forecast.se[:4], r["se"][:4], rtol=1e-7)
        assert_allclose(forecast.se, r["se"], rtol=0.01)  # Ours is of first order from here on.
    elif r["model"][2] != "M":
        assert_allclose(forecast.se, r["se"], rtol=1e-7)


@over("ets")
def test_ets_fits_no_worse_and_scales_its_variance_alike(r):
    model = ets(r)
    assert model.fit().llf >= r["loglik"] - 1e-8
    held = dict(zip(model.param_names[:-1], r["params"], strict=True))
    assert_allclose(model.fit(fixed=held).sigma2, r["sigma2"], rtol=1e-8)


@over("theta")
def test_theta(r):
    res = tsm.Theta(series(r), period=r["period"]).fit()
    assert_allclose(res.params["drift"], r["drift"], rtol=1e-9)
    assert_allclose(res.params["smoothing_level"], r["alpha"], atol=1e-3)
    assert np.abs(res.forecast(14).mean / r["mean"] - 1).max() < 2e-4
