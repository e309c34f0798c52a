"""`ArmaProcess` against course examples, R and dense formulas."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tsmodels as tsm
from tests import oracles
from tests.reference import answers

SEASONAL = tsm.ArmaProcess(
    [0.5], [0.4], seasonal_ar=[0.3], seasonal_ma=[-0.6], period=4, intercept=7, sigma2=2
)


def test_course_examples():
    process = tsm.ArmaProcess(ar=[1.4, -0.85])
    assert_allclose(
        process.acf(20)[[1, 2, 3, 20]], [0.75675676, 0.20945946, -0.35, 0.01165188], atol=1e-8
    )
    assert_allclose(process.roots()["cycle"], 8.87, atol=0.005)
    roots = tsm.ArmaProcess(ar=[1.2, -0.4, -0.1]).roots()
    assert_allclose(roots["root"], [1.0984 + 0.6381j, 1.0984 - 0.6381j, -6.1969], atol=1e-4)
    assert_allclose(roots["modulus"], [1.2703, 1.2703, 6.1969], atol=1e-4)
    forecast = tsm.ArmaProcess(ar=0.834, intercept=8.053).forecast([40], 3)
    assert_allclose(forecast["mean"], [41.413, 42.59144, 43.57426], atol=1e-5)
    assert_allclose(forecast["mse"], np.cumsum(0.834 ** np.array([0, 2, 4])))


def test_a_seasonal_process_against_r():
    expected = answers("toolbox")["process"]
    assert_allclose(SEASONAL.acf(12), expected["acf"])
    assert_allclose(SEASONAL.pacf(12), [1, *expected["pacf"]])
    assert_allclose(SEASONAL.psi_weights(12), [1, *expected["psi"]])
    assert_allclose(
        np.convolve(SEASONAL.psi_weights(12), SEASONAL.pi_weights(12))[:13],
        np.eye(13)[0],
        atol=1e-12,
    )
    assert_allclose(
        [SEASONAL.mean, SEASONAL.variance], [20, 2 * np.sum(SEASONAL.psi_weights(400) ** 2)]
    )
    assert len(SEASONAL.roots()) == 10


def test_the_spectral_density_is_the_transform_of_the_autocovariances():
    frequency, gamma = np.linspace(0, 0.5, 11), SEASONAL.acovf(400).to_numpy()
    expected = 2 * np.cos(2 * np.pi * np.outer(frequency, np.arange(401))) @ gamma - gamma[0]
    assert_allclose(SEASONAL.spectral_density(frequency), expected)
    assert tsm.ArmaProcess(sigma2=3).spectral_density(0.2) == 3
    with pytest.raises(tsm.SpecificationError, match="radians"):
        SEASONAL.spectral_density(np.pi)


def test_the_invertible_twin():
    process = tsm.ArmaProcess([0.5], [2.5, 1.0], seasonal_ma=[-4], period=3)
    twin = process.invertible_twin()
    assert (process.is_invertible, twin.is_invertible) == (False, True)
    assert_allclose(twin.acovf(10), process.acovf(10))
    assert_allclose(twin.sigma2, 4 * 16)
    with pytest.raises(tsm.SpecificationError, match="invertible_twin"):
        process.pi_weights()


def test_common_roots():
    assert_allclose(tsm.ArmaProcess([0.4, 0.45], [1, 0.25]).common_roots(), [-2])
    assert not len(SEASONAL.common_roots())
    assert len(tsm.ArmaProcess([0.5], [-0.52]).common_roots(0.05)) == 1


@pytest.mark.parametrize("ar", [[1], [0.7, 0.3], [1.9, -0.9], [0.1] * 10, [0, -1], [1.2]])
def test_a_process_that_is_not_stationary(ar):
    process = tsm.ArmaProcess(ar, [0.3], intercept=2)
    assert not process.is_stationary
    for ask in (process.acf, process.pacf, lambda: process.mean, lambda: process.simulate(5)):
        with pytest.raises(tsm.SpecificationError, match="not stationary"):
            ask()
    assert process.psi_weights(1)[1] == ar[0] + 0.3
    history = np.arange(10.0)
    step = tsm.ArmaProcess(ar, intercept=2).forecast(history).iloc[0]
    assert_allclose(step, [2 + history[::-1][: len(ar)] @ ar, 1])


def test_too_short_a_history_for_a_unit_root():
    with pytest.raises(tsm.DataError, match="at least 2"):
        tsm.ArmaProcess([2, -1]).forecast([1.0])


def test_prediction_and_backcasting_are_dense_conditioning():
    history = pd.Series([21, 18, np.nan, 25, 19.5], range(2001, 2006))
    padded = np.r_[np.nan, np.nan, history - 20, np.nan, np.nan]
    mean, cov = oracles.dense_conditional(padded, SEASONAL.ar, SEASONAL.ma, 2)
    expected = np.c_[20 + mean, cov.diagonal()]
    forecast, backcast = SEASONAL.forecast(history, 2), SEASONAL.backcast(history, 2)
    assert_allclose(forecast, expected[-2:])
    assert_allclose(backcast, expected[:2])
    assert [*backcast.index, *forecast.index] == [1999, 2000, 2006, 2007]


def test_simulation_starts_in_the_stationary_distribution():
    paths = SEASONAL.simulate(6, paths=100_000, seed=0)
    assert_allclose(paths.mean(axis=1), 20, atol=0.03)
    assert_allclose(np.cov(paths), 2 * oracles.arma_cov(SEASONAL.ar, SEASONAL.ma, 6), atol=0.07)
    assert SEASONAL.simulate(9, seed=1)[:5].tolist() == SEASONAL.simulate(5, seed=1).tolist()


def test_the_process_of_a_fit(huron, air):
    res = tsm.ARMA(huron, order=(1, 1)).fit()
    assert_allclose([res.process.mean, res.process.intercept], [res.params["const"], res.intercept])
    assert_allclose(
        res.process.forecast(huron, 3), np.c_[res.forecast(3).mean, res.forecast(3).se ** 2]
    )
    res = tsm.fit("log(passengers) ~ trend() + ar([1, 3]) + sarima(0,1,1)", air)
    assert_allclose(res.process.mean, 12 * res.params["trend"])
    assert_allclose(res.process.maroots, res.maroots)
    assert_allclose(res.process.ar, oracles.polynomials(res.params)[0])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ar": "x"}, "ar must"),
        ({"ma": [np.nan]}, "ma must"),
        ({"sigma2": -1}, "variance"),
        ({"seasonal_ar": [0.5]}, "period"),
        ({"mean": 1}, "no option"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(tsm.SpecificationError, match=message):
        tsm.ArmaProcess(**options)
