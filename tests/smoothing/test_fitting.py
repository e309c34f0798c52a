"""Start values, estimates, their errors, and the automatic choice."""

import itertools
import tracemalloc

import numpy as np
import pytest
import scipy
from numpy.testing import assert_allclose

import tsmodels as tsm
from tests.smoothing.series import ets, quarterly
from tsmodels.base._inference import differentiate


def test_the_regression_start_is_least_squares_on_three_seasons():
    y = quarterly()
    design = np.c_[np.arange(1, 13), np.tile(np.eye(4), (3, 1))]
    expected = design @ np.linalg.lstsq(design, y[:12], rcond=None)[0]
    model = tsm.HoltWinters(y, trend="add", seasonal="add", period=4, initial="regression")
    still = model.fit(fixed=dict.fromkeys(model.param_names[:3], 0.0))
    assert_allclose(still.fittedvalues[:12], expected)
    assert still.nobs == len(y)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_brown_s_starts(order):
    y, time = quarterly(), np.arange(14)
    for initial, rows, skip in (("regression", 10, 0), ("classical", order, order)):
        res = tsm.Brown(y, order=order, initial=initial).fit(fixed={"smoothing_level": 0})
        expected = np.polyval(np.polyfit(time[:rows], y[:rows], order - 1), time)
        assert_allclose(res.fittedvalues[skip:14], expected[skip:])
        assert res.nobs == len(y) - skip


def test_estimated_starts_fit_best_and_count_as_parameters():
    options = {"trend": "add", "seasonal": "add", "period": 4}
    y = quarterly()
    estimated, regression = (
        tsm.HoltWinters(y, initial=how, **options).fit() for how in ("estimated", "regression")
    )
    assert estimated.sse < regression.sse
    assert len(estimated.params) == len(regression.params) + 5
    # With additive parts it is ETS under other names.
    twin = tsm.ETS(y, **options).fit()
    alpha, beta, gamma = estimated.params.iloc[:3]
    assert_allclose(twin.params.iloc[:3], [alpha, alpha * beta, (1 - alpha) * gamma], atol=1e-5)
    assert_allclose(twin.llf, estimated.llf)


@pytest.mark.parametrize("seed", range(4))
def test_no_point_of_a_grid_has_a_lower_sse(seed):
    model = tsm.HoltWinters(quarterly(24, seed), trend="add", seasonal="mul", period=4)
    grid = itertools.product(np.linspace(0, 1, 7), repeat=3)
    lowest = min(model.fit(fixed=dict(zip(model.param_names, w, strict=False))).sse for w in grid)
    assert model.fit().sse <= lowest * (1 + 1e-9)


@pytest.mark.parametrize("code", ["ANA", "MAM"])
def test_standard_errors_are_the_likelihood_s_curvature(code):
    model = ets(quarterly(200, 1), code)
    res = model.fit()
    centre, errors = res.params.to_numpy(), res.bse.to_numpy()
    inside = np.isfinite(errors)

    def llf(z):
        point = centre.copy()
        point[inside] += z * errors[inside]
        return np.array([model.fit(fixed=dict(zip(model.param_names, point, strict=True))).llf])

    def gradient(z):
        return differentiate(llf, z, 1e-3)[0]

    origin = np.zeros(inside.sum())
    assert_allclose(gradient(origin), 0, atol=1e-4)
    assert_allclose(np.linalg.inv(-differentiate(gradient, origin, 1e-3)).diagonal(), 1, rtol=1e-3)
    for cov_type in ("opg", "robust"):
        other = model.fit(cov_type=cov_type).bse
        assert_allclose(other.iloc[[0, -1]], errors[[0, -1]], rtol=0.4)


def test_a_profile_interval_drops_the_likelihood_as_stated():
    model = ets(tsm.datasets.load("nile").flow, "ANN")
    res = model.fit()
    for name, bounds in res.conf_int(method="profile").iterrows():
        for bound in bounds:
            drop = res.llf - model.fit(fixed={name: bound}).llf
            assert_allclose(2 * drop, scipy.special.chdtri(1, 0.05), atol=1e-3)


def test_a_weight_on_a_bound_has_no_error_and_is_noted(air):
    res = ets(air, "MAM", 12).fit()
    assert res.params["smoothing_seasonal"] == 0
    assert res.bse.index[res.bse.isna()].tolist() == ["smoothing_trend", "smoothing_seasonal"]
    assert "The seasonal pattern is fixed" in " ".join(str(res.summary()).split())


def test_ets_stays_forecastable_where_holt_winters_does_not():
    known = {"smoothing_level": 0.2, "smoothing_trend": 0.2, "smoothing_seasonal": 0.6}
    source = ets(quarterly(), "AAA", 12).fit(fixed=known)
    assert "outside the forecastable region" in " ".join(str(source.summary()).split())
    differed = 0
    for y in source.simulate(150, paths=6, seed=0).T.to_numpy():
        options = {"trend": "add", "seasonal": "add", "period": 12}
        free, res = (
            tsm.HoltWinters(y, initial="estimated", **options).fit(),
            tsm.ETS(y, **options).fit(),
        )
        alpha, beta, gamma = res.params.iloc[:3]
        ma = [1, alpha + beta - 1, *[beta] * 10, beta + gamma - 1, 1 - alpha - gamma]
        assert np.abs(np.roots(ma)).max() < 1 + 2e-6
        assert res.llf >= ets(y, "AAA", 12).fit(fixed={"smoothing_trend": 0.02}).llf - 1e-3
        differed += free.llf > res.llf + 0.01 and "on the edge" in str(res.summary())
    assert differed


def test_the_search_finds_the_lowest_aicc(air):
    res = tsm.fit("passengers ~ ets()", air)
    codes = map("".join, itertools.product("AM", ["N", "A", "Ad"], "NAM"))
    assert res.aicc <= min(ets(air, code, 12).fit().aicc for code in codes)
    assert (res.model.error, res.model.trend, res.model.seasonal) == ("mul", "add", "mul")
    assert res.candidates.index[0] == "ETS(M,A,M) with a constant slope"
    assert_allclose(res.candidates.iloc[0], res.aicc, atol=1e-2)
    assert res.candidates.is_monotonic_increasing
    assert "chosen by AICc" in str(res.summary())
    assert ets(air, "ANN").fit().candidates.empty


@pytest.mark.parametrize("code", ["ANN", "AAN", "ANA", "MNM"])
def test_the_search_recovers_the_trend_and_season(code):
    model = ets(quarterly(), code)
    known = {"smoothing_level": 0.5, "smoothing_trend": 0.2, "smoothing_seasonal": 0.1}
    source = model.fit(fixed={k: v for k, v in known.items() if k in model.param_names})
    paths = source.simulate(120, paths=10, seed=0).T.to_numpy()
    found = [tsm.ETS(y, period=4).fit().model for y in paths]
    assert sum((m.trend, m.seasonal) == (model.trend, model.seasonal) for m in found) >= 7


def test_only_what_is_auto_is_searched(air):
    assert tsm.ETS(air, trend="auto").fit().model.seasonal is None
    assert tsm.ETS(air, seasonal="auto").fit().model.error == "add"
    assert tsm.ETS(air.to_numpy(), seasonal="auto").fit().model.seasonal is None
    assert tsm.ETS(air, damped=True).fit().model.damped is True
    assert "M" not in tsm.ETS(air - 104).fit().candidates.index.str.cat()
    assert tsm.ETS(air).fit(fixed={"damping_trend": 0.9}).params["damping_trend"] == 0.9
    res = tsm.HoltWinters(air, trend="auto", seasonal="auto").fit()
    assert_allclose(res.sse, tsm.HoltWinters(air, trend="add", seasonal="mul").fit().sse)
    parabola = np.arange(50) ** 2 + np.random.default_rng(0).normal(size=50)
    assert tsm.Brown(parabola, order="auto").fit().model.order == 3


def test_the_search_keeps_a_positive_series_from_falling_through_zero():
    y = 100 - 2.0 * np.arange(40) + np.random.default_rng(0).normal(size=40)
    res = tsm.ETS(y).fit()
    assert res.model.damped
    assert "passed over" in " ".join(str(res.summary()).split())
    assert not tsm.ETS(y + 1000).fit().model.damped
    assert not tsm.ETS(y - 1000).fit().model.damped


def test_theta_is_the_mean_of_its_two_lines():
    y, time = quarterly(200), np.arange(206)
    line = np.polyval(np.polyfit(time[:200], y, 1), time)
    for theta in (2, 3.5):
        res = tsm.Theta(y, theta=theta).fit()
        bent = theta * y + (1 - theta) * line[:200]
        smoothed = tsm.HoltWinters(bent).fit(fixed=res.params.iloc[:1]).level.iloc[-1]
        assert_allclose(res.forecast(6).mean, smoothed / theta + (1 - 1 / theta) * line[200:])


def test_theta_tests_for_a_season(air):
    assert tsm.Theta(air).seasonal == "mul"
    assert tsm.Theta(air - 200).seasonal == "add"
    assert tsm.Theta(air, seasonal=None).seasonal is None
    assert tsm.Theta(air[:20]).seasonal is None
    assert tsm.Theta(np.random.default_rng(0).normal(size=99), period=12).seasonal is None


def test_theta_s_errors_match_the_spread_of_its_estimates():
    rng = np.random.default_rng(0)
    shocks = rng.normal(size=(300, 120))
    levels, effects = (
        200 + 0.6 * shocks.cumsum(axis=1) + 0.4 * shocks,
        np.resize([9, 0, -5, -4], 120),
    )
    for seasonal, paths in (("add", levels + effects), ("mul", levels * (1 + effects / 100))):
        fits = [tsm.Theta(y, seasonal=seasonal, period=4).fit() for y in paths]
        spread = np.std([res.params for res in fits], axis=0)
        stated = np.median([res.bse for res in fits[:20]], axis=0)
        assert_allclose(np.delete(stated, 1), np.delete(spread, 1), rtol=0.25)


def test_intervals_cover_as_stated():
    known = {"smoothing_level": 0.5, "smoothing_seasonal": 0.2}
    paths = ets(quarterly(), "MNM").fit(fixed=known).simulate(126, paths=400, seed=0).T.to_numpy()
    covered = []
    for y in paths:
        lower, upper = ets(y[:120], "MNM").fit().forecast(6).conf_int().T.to_numpy()
        covered.append((lower < y[120:]) & (y[120:] < upper))
    assert_allclose(np.mean(covered), 0.95, atol=0.02)


MODELS = {
    "simple": tsm.HoltWinters,
    "holt": lambda y: tsm.HoltWinters(y, trend="add"),
    "ets": tsm.ETS,
    "multiplicative": lambda y: ets(y, "MAN"),
    "brown": tsm.Brown,
    "theta": tsm.Theta,
}


@pytest.mark.parametrize("name", MODELS)
def test_wild_series_get_sane_forecasts(name):
    for rising in (np.geomspace(1, 11e6, 12), np.linspace(1, 11e6, 12)):
        ahead = MODELS[name](rising).fit().forecast(2).mean
        assert ahead.between(5e6, 3e8).all()
    outlier = np.r_[1000, 10 + np.random.default_rng(0).normal(size=60)]
    assert MODELS[name](outlier).fit().forecast(2).mean.between(0, 20).all()


@pytest.mark.parametrize("name", ["holt", "ets", "multiplicative", "brown"])
def test_a_straight_line_is_continued(name):
    res = MODELS[name](3 + 0.7 * np.arange(30)).fit()
    assert_allclose(res.forecast(2).conf_int(), [[24, 24], [24.7, 24.7]])
    assert "zero variance" in " ".join(str(res.summary()).split())


@pytest.mark.parametrize("period", [52, 168])
def test_long_seasons_take_little_memory(period):
    rng = np.random.default_rng(0)
    truth = np.resize(100 + 10 * rng.normal(size=period), 8 * period)
    y = truth[: 6 * period] + rng.normal(size=6 * period)
    for cls in (tsm.HoltWinters, tsm.ETS):
        tracemalloc.start()
        forecast = cls(y, seasonal="mul", period=period).fit().forecast(2 * period).to_frame()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 15e6
        assert np.abs(forecast["mean"] - truth[6 * period :]).mean() < 0.6


@pytest.mark.parametrize("cls", [tsm.HoltWinters, tsm.ETS, tsm.Theta])
@pytest.mark.parametrize("gaps", [[1, 2, 6], range(3, 60, 4), range(20, 30)], ids=str)
def test_gaps_leave_the_seasons_in_place(cls, gaps):
    truth = 100 + np.resize([30.0, -20, 0, -10], 63)
    y = truth[:60] + np.random.default_rng(0).normal(size=60)
    y[list(gaps)] = np.nan
    res = cls(y, seasonal="add", period=4).fit()
    assert_allclose(res.forecast(3).mean, truth[60:], atol=2)
    assert np.isfinite(res.fittedvalues[4:]).all()
    assert "missing" in str(res.summary())
