"""The default fit finds the highest peak, inside the admissible region."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

import tsmodels as tsm
from tests import oracles
from tests.simulate import arma


def profile_loglik(y, ar, ma):
    cov = oracles.arma_cov(ar, ma, len(y))
    return oracles.normal_loglik(y, cov * (y @ np.linalg.solve(cov, y)) / len(y))


@pytest.mark.parametrize("seed", range(8))
def test_no_point_of_a_grid_beats_the_fit(seed):
    # White noise under ARMA(1,1) has a ridge with peaks at both of its ends.
    y = arma(n=30, seed=seed)
    grid = np.sin(np.linspace(-1.55, 1.55, 25))
    best = max(profile_loglik(y, [a], [m]) for a in grid for m in grid)
    assert tsm.ARMA(y, order=(1, 1), trend="n").fit().llf >= best - 1e-6


@pytest.mark.parametrize("seed", range(5))
def test_a_hidden_cycle_is_found(seed):
    y = np.cos(2.1 * np.arange(120)) + arma(n=120, seed=seed)
    res = tsm.ARMA(y, order=(2, 2)).fit()
    assert_allclose(np.abs(np.angle(res.arroots)), 2.1, atol=0.03)


def test_co2_reaches_the_best_known_value():
    res = tsm.fit("co2 ~ arima(2,1,1) + sarima(1,1,1)", tsm.datasets.load("co2"))
    assert_allclose(res.llf, -83.7175, atol=1e-3)


def test_a_peak_on_the_unit_circle_is_reached_and_noted():
    res = tsm.ARIMA(arma(n=100), order=(0, 1, 1)).fit()
    assert res.converged
    assert 1 < abs(res.maroots[0]) < 1 + 1e-4
    assert "over-differenced" in " ".join(res.summary().as_text().split())


@pytest.mark.parametrize("n", [5_000, 50_000])
def test_long_series_end_at_a_maximum_of_all_their_rows(n):
    model = tsm.ARMA(arma([0.6, -0.3], [0.4], n), order=(2, 1))
    res = model.fit()
    assert (np.abs(res.params - [0, 0.6, -0.3, 0.4, 1]) < 4 * res.bse).all()
    for name in ["ar.L1", "ar.L2", "ma.L1"]:
        for move in (-0.05, 0.05):
            assert model.fit(fixed={name: res.params[name] + move * res.bse[name]}).llf < res.llf


def test_a_long_series_that_ends_flat_still_fits():
    y = np.r_[arma([0.5], [0.4], 3000), np.zeros(1500)]
    assert_allclose(tsm.ARMA(y, order=(1, 1)).fit().params.iloc[1:3], [0.5, 0.4], atol=0.06)


def test_chosen_ma_lags_slide_along_the_edge_of_invertibility():
    y = np.diff(arma(n=61, seed=3))
    res = tsm.MA(y, order=[1, 3], trend="n").fit()
    # On this edge the coefficients sum to -1.
    edge = optimize.minimize_scalar(lambda m: -profile_loglik(y, [], [m, 0, -1 - m]), (-1.1, -0.9))
    assert res.llf >= -edge.fun - 1e-5
    assert (np.abs(res.maroots) > 1).all()


def test_a_fixed_value_that_zeros_cannot_complete():
    y = arma([1.4, -0.6], n=80)
    res = tsm.AR(y, order=2, trend="n").fit(fixed={"ar.L1": 1.4})
    best = optimize.minimize_scalar(
        lambda a: -profile_loglik(y, [1.4, a], []), bounds=(-0.99, -0.41)
    )
    assert_allclose([res.params["ar.L2"], res.llf], [best.x, -best.fun], atol=1e-4)


@pytest.mark.parametrize(
    ("fixed", "message"),
    [
        ({"ar.L1": 2.5}, "ar.L1=2.5.*stationary"),
        ({"ar.L1": 0.5, "ar.L2": 0.5}, "difference for a unit root"),
        ({"ma.L1": 1.5}, "invertible"),
        ({"sigma2": 0}, "positive"),
    ],
)
def test_inadmissible_fixed_values_are_refused(huron, fixed, message):
    with pytest.raises(tsm.SpecificationError, match=message):
        tsm.ARMA(huron, order=(2, 1)).fit(fixed=fixed)


def test_large_seasonal_models_on_growing_windows(air):
    y = np.log(air.passengers)
    for n in range(30, 145, 6):
        res = tsm.SARIMA(y[:n], order=(2, 1, 2), seasonal_order=(2, 1, 2)).fit()
        forecast = res.forecast(13)
        assert np.isfinite(forecast.mean).all()
        assert (forecast.se > 0).all()
        assert not (res.bse <= 0).any()
        assert np.abs(np.r_[res.arroots, res.maroots]).min() >= 1


@pytest.mark.parametrize("n", range(12, 21))
def test_a_large_model_on_few_values(n):
    for seed in range(5):
        res = tsm.SARIMA(
            arma([0.5], n=n, seed=seed), order=(2, 0, 2), seasonal_order=(0, 0, 0)
        ).fit()
        assert_allclose(res.llf, oracles.dense_loglik_of(res), atol=1e-3)
        assert (res.forecast(5).se > 0).all()
        assert "sigma2" in res.summary().as_text()


@pytest.mark.parametrize("gaps", [[], [400, 500]])
def test_a_yearly_difference_of_daily_data_takes_little_memory(gaps):
    y = np.tile(arma(n=365, seed=1), 3)[:800] + arma([0.5], n=800)
    y[gaps] = np.nan
    tracemalloc.start()
    res = tsm.SARIMA(y, order=(1, 0, 1), seasonal_order=(0, 1, 0, 365)).fit()
    forecast, errors = res.forecast(10), res.bse
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 6e6
    assert abs(res.params["ar.L1"] - 0.5) < 3 * errors["ar.L1"]
    assert np.isfinite(forecast.mean).all()
