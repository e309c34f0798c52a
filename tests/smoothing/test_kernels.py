"""The compiled recursions, against the textbook's written out in Python."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tsmodels as tsm
from tests.smoothing.series import ets, quarterly
from tsmodels._kernels.smoothing import Smoother
from tsmodels.base._inference import differentiate
from tsmodels.smoothing._form import Form
from tsmodels.smoothing._problem import Problem
from tsmodels.smoothing._start import Sample

WEIGHTS = {
    "smoothing_level": 0.4,
    "smoothing_trend": 0.2,
    "smoothing_seasonal": 0.3,
    "damping_trend": 0.9,
}


def with_gaps():
    y = quarterly(41)
    y[[7, 20, 21]] = np.nan
    return y


@pytest.mark.parametrize("seasonal", ["add", "mul"])
def test_holt_winters_follows_the_weighted_averages(seasonal):
    y, (alpha, beta, gamma, phi) = with_gaps(), WEIGHTS.values()
    join, part = (np.add, np.subtract) if seasonal == "add" else (np.multiply, np.divide)
    level, slope, seasons = 99.0, 1.0, [1.3, 0.8, 0.9, 1.1]
    initial = {"level": level, "trend": slope, "seasonal": seasons}
    model = tsm.HoltWinters(
        y, trend="add", damped=True, seasonal=seasonal, period=4, initial=initial
    )
    rows = []
    for value in y:
        ahead, season = level + phi * slope, seasons[-4]
        value = join(ahead, season) if np.isnan(value) else value
        new = alpha * part(value, season) + (1 - alpha) * ahead
        level, slope = new, beta * (new - level) + (1 - beta) * phi * slope
        seasons.append(gamma * part(value, level) + (1 - gamma) * season)
        rows.append([join(ahead, season), level, slope, seasons[-1]])
    res = model.fit(fixed=WEIGHTS)
    assert_allclose(np.c_[res.fittedvalues, res.level, res.trend, res.season], rows)
    assert_allclose(res.states, np.array(rows)[:, 1:])
    assert_allclose(res.sse, np.nansum((y - np.array(rows)[:, 0]) ** 2))
    ahead = level + slope * np.cumsum(phi ** np.arange(1, 7))
    assert_allclose(res.forecast(6).mean, join(ahead, np.resize(seasons[-4:], 6)))


@pytest.mark.parametrize("order", [1, 2, 3])
def test_brown_is_discounted_least_squares(order):
    y, alpha = quarterly(300), 0.25
    res = tsm.Brown(y, order=order).fit(fixed={"smoothing_level": alpha})
    time = np.arange(1 - len(y), 1)
    curve = np.polyfit(time, y, order - 1, w=(1 - alpha) ** (-time / 2))
    assert_allclose(res.forecast(5).mean, np.polyval(curve, np.arange(1, 6)))
    # It is an ARIMA(0, order, order) with one repeated MA root.
    ma = np.poly([1 - alpha] * order)[1:]
    fixed = {f"ma.L{i}": value for i, value in enumerate(ma, 1)} | {"sigma2": res.sigma2}
    twin = tsm.ARIMA(y, order=(0, order, order)).fit(fixed=fixed)
    assert_allclose(res.forecast(9).to_frame(), twin.forecast(9).to_frame(), rtol=1e-6)


FORMS = [
    *(Form("discount", degree) for degree in range(3)),
    *(Form("classical", 1, True, season, 4) for season in ("add", "mul")),
    *(Form("innovations", 1, True, s, 4, e) for s in ("add", "mul") for e in ("add", "mul")),
]


@pytest.mark.parametrize("form", FORMS, ids=str)
@pytest.mark.parametrize("fixed", [{}, {"sigma2": 2.0, "initial_level": 95.0}])
def test_the_gradient_and_the_value(form, fixed):
    y = with_gaps()
    problem = Problem(Sample(y), form, "estimated", fixed)
    loss = problem.loss
    x = problem.points(((0.4, 0.2, 0.3, 0.5),))[0] + 0.01 * np.sin(np.arange(loss.size))
    numerical = differentiate(lambda z: np.array([loss(z)]), x)[0]
    assert_allclose(loss.slopes(x), numerical, rtol=1e-5, atol=1e-5)
    values = problem.values(x)
    assert_allclose(form.gains(values), loss.parts(x)[1])
    mean, scale = form.smoother(form.gains(values)).run(y, form.state(values))[1][:2]
    loss(x)
    assert_allclose(loss.squares, np.nansum(((y - mean) / scale) ** 2))


@pytest.mark.parametrize("period", [2, 5, 12])
def test_forecastability_agrees_with_eigenvalues(period):
    problem = Problem(
        Sample(quarterly()), Form("innovations", 1, True, "add", period), "estimated", {}
    )
    verdicts = set()
    for shares in np.random.default_rng(0).random((200, 4)):
        x = problem.points((tuple(shares),))[0]
        alpha, beta, _, gamma, phi = problem.loss.parts(x)[1]
        move = np.zeros((period + 2,) * 2)
        move[:2, :2], move[2:, 2:] = [[1, phi], [0, phi]], np.roll(np.eye(period), 1, axis=0)
        gain = np.r_[alpha, beta, gamma, np.zeros(period - 1)]
        reading = np.r_[1, phi, np.zeros(period - 1), 1]
        radius = np.abs(np.linalg.eigvals(move - np.outer(gain, reading))).max()
        verdicts.add(radius < 1 + 1e-6)
        assert problem.loss.is_forecastable(x) == (radius < 1 + 1e-6)
    assert False in verdicts or period < 12


def test_the_moments_of_multiplicative_errors_are_exact():
    # Three Gauss-Hermite nodes for each shock integrate a cubic in it exactly.
    nodes, weights = np.polynomial.hermite_e.hermegauss(3)
    picks = np.indices([3] * 6).reshape(6, -1)
    mass = (weights / weights.sum())[picks].prod(axis=0)
    for seasons, gamma in (([0.0], 0.0), ([20.0, -20.0], 0.3)):
        smoother = Smoother((0.6, 0.2, 0, gamma, 0.9), False, False, "mul")
        state = np.array([100, 3, 0, *seasons], float)
        paths = smoother.simulate(state, 0.2 * nodes[picks])
        mean, variance, third = smoother.moments(state, 0.04, 6)
        assert_allclose(mean, paths @ mass)
        assert_allclose(variance, (paths - mean[:, None]) ** 2 @ mass)
        if not gamma:
            assert_allclose(third, (paths - mean[:, None]) ** 3 @ mass, atol=1e-6)


@pytest.mark.parametrize("code", ["ANA", "MNN", "MAdN", "MAA", "MAdM", "AAM"])
def test_intervals_agree_with_paths_when_errors_are_large(code):
    model = ets(quarterly(), code)
    fixed = {name: value / 2 for name, value in WEIGHTS.items() if name in model.param_names}
    res = model.fit(
        fixed=fixed | {"smoothing_level": 0.7, "sigma2": 0.01 if "M" in code[0] else 200}
    )
    forecast, paths = res.forecast(10), res.simulate(10, paths=60_000, seed=0)
    assert_allclose(paths.std(axis=1), forecast.se, rtol=0.03)
    assert_allclose(paths.lt(forecast.lower, axis=0).mean(axis=1), 0.025, atol=0.005)
    assert_allclose(paths.gt(forecast.upper, axis=0).mean(axis=1), 0.025, atol=0.005)
    assert res.forecast(10).to_frame().equals(forecast.to_frame())
