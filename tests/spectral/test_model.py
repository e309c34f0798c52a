"""Sinusoids in AR noise."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tsmodels as tsm
from tests.reference import answers
from tests.simulate import arma


def cycles(n):
    t = np.arange(1, n + 1)
    return 10 + 3 * np.cos(2 * np.pi * t / 11.3 + 0.5) + 1.5 * np.cos(2 * np.pi * t / 4.7 - 2)


TRUTH = {"period": [11.3, 4.7], "amplitude": [3, 1.5], "phase": [0.5, -2]}


def z_scores(res):
    table = res.cycles
    return np.array([(table[name] - TRUTH[name]) / table[f"{name}_se"] for name in TRUTH])


def test_given_periods_equal_r():
    expected = answers("spectral")["cycle"]
    res = tsm.fit("log(lynx) ~ spectral(periods=[9.5], ar=2)", tsm.datasets.load("lynx"))
    assert_allclose(res.params[:-1], expected["params"], atol=1e-4)
    assert_allclose(res.bse[:-1], expected["bse"], rtol=1e-3)
    assert_allclose(res.llf, expected["llf"])
    forecast = tsm.SpectralModel(res.model.endog, periods=[9.5], ar=2).fit().forecast(10)
    assert_allclose([forecast.mean, forecast.se], [expected["mean"], expected["se"]], rtol=1e-4)
    assert res.cycles.period_se.isna().all()


@pytest.mark.parametrize("left", ["lynx", "log(lynx)"])
def test_lynx_has_one_cycle_of_about_ten_years(left):
    res = tsm.fit(f"{left} ~ spectral()", tsm.datasets.load("lynx"))
    assert_allclose(res.cycles.period, [9.63], atol=0.05)
    assert (res.peak_tests.pvalue < 0.05).tolist() == [True, False]
    assert str(pickle.loads(pickle.dumps(res)).summary()) == str(res.summary())


@pytest.mark.parametrize("options", [{}, {"harmonics": 2}, {"ar": 1}])
def test_two_cycles_off_the_grid_are_recovered(options):
    y = cycles(300) + arma([0.6], n=300, seed=1)
    y[[20, 21, 150]] = np.nan
    res = tsm.SpectralModel(y, **options).fit()
    assert (res.model.harmonics, res.model.ar) == (2, 1)
    assert (np.abs(z_scores(res)) < 3).all()
    assert (res.cycles.frequency_se < 0.1 / 300).all()


def test_standard_errors_and_forecast_intervals_cover():
    scores, inside = [], []
    for seed in range(200):
        y = cycles(412) + arma([0.6], n=412, seed=seed)
        res = tsm.SpectralModel(y[:400], harmonics=2, ar=1).fit()
        forecast = res.forecast(12)
        scores.append(z_scores(res))
        inside.append((forecast.lower < y[400:]) & (y[400:] < forecast.upper))
    assert_allclose(np.std(scores, axis=0), 1, atol=0.15)
    assert_allclose(np.mean(inside), 0.95, atol=0.02)


def test_ar1_noise_seldom_yields_a_cycle():
    noise = (arma([phi], n=120, seed=seed) for seed, phi in enumerate([0.3, 0.6, 0.9, -0.6] * 50))
    found = [tsm.SpectralModel(y).fit().model.harmonics > 0 for y in noise]
    assert 0.01 <= np.mean(found) <= 0.07


def test_cycles_without_noise_are_exact():
    res = tsm.SpectralModel(cycles(100)).fit()
    assert_allclose(res.cycles[list(TRUTH)].T, list(TRUTH.values()))
    assert_allclose(res.forecast(20).mean, cycles(120)[100:])
    assert tsm.SpectralModel(np.sin(np.arange(48) * 2 * np.pi / 7.3)).fit().model.ar == 0


def test_regressors_given_periods_and_found_ones_combine():
    x = arma(n=210, seed=9)
    data = {"y": (cycles(210) + 2 * x + arma([0.6], n=210))[:200], "x": x[:200]}
    res = tsm.fit("y ~ x + spectral('auto', periods=[11.3]) + ar(1)", data)
    assert_allclose(res.cycles.period, [11.3, 4.7], atol=0.02)
    assert_allclose(res.forecast(10, {"x": x[200:]}).mean, (cycles(210) + 2 * x)[200:], atol=1.5)
    assert_allclose(res.signal, (cycles(210) + 2 * x)[:200], atol=1)
    assert len(res.plot_components().axes) == 4
    assert_allclose(res.spectrum().density[0], res.sigma2 / (1 - res.params["ar.L1"]) ** 2)


def test_an_alternation_is_found_as_period_two():
    res = tsm.SpectralModel(np.resize([2, -2], 100) + arma(n=100)).fit()
    assert (res.model.periods, res.model.harmonics) == ([2], 0)


def test_a_fixed_frequency_leaves_the_other_to_be_found():
    y = cycles(200) + arma([0.6])
    for ar in (1, "auto"):
        res = tsm.SpectralModel(y, harmonics=2, ar=ar).fit(fixed={"cycle2.frequency": 1 / 11.3})
        assert_allclose(res.cycles.period, [4.7, 11.3], atol=0.02)
        assert res.cycles.period_se.isna().tolist() == [False, True]


def test_a_given_number_of_cycles_takes_the_dominant_ones():
    res = tsm.SpectralModel(tsm.datasets.load("sunspots"), harmonics=1).fit()
    assert_allclose(res.cycles.period, [11], atol=0.2)


def test_the_background_does_not_absorb_a_season(air):
    res = tsm.fit("log(passengers) ~ trend(2) + spectral()", air)
    assert_allclose(res.cycles.period[:2], [12, 6], atol=0.1)


def text(res):
    return " ".join(str(res.summary()).split())


def notes(y, **options):
    return text(tsm.SpectralModel(y, **options).fit())


def test_notes():
    assert "added no cycle" in notes(arma([0.5]))
    assert "may be a trend" in notes(np.arange(200) + arma(), harmonics=1, ar=0)
    assert "stopped at max_harmonics=1" in notes(cycles(200) + arma(), max_harmonics=1)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ("spectral(periods=[0.1])", "reciprocal"),
        ("spectral(periods=[12, 12])", "repeats"),
        ("spectral(-1)", "harmonics"),
        ("spectral(alpha=5)", "alpha"),
        ("spectral(period=12)", "Did you mean 'periods'. Choose from: 'harmonics'"),
        ("spectral(endog=3)", "no option 'endog'"),
        ("spectral(ar=1) + ar(2)", "second time"),
        ("spectral() + ma(1)", "do not combine"),
        ("fourier(1, period=12) + spectral(periods=[12])", "collinear"),
    ],
)
def test_refusals(terms, message):
    with pytest.raises(tsm.TsModelsError, match=message):
        tsm.fit(f"y ~ {terms}", {"y": arma()})


@pytest.mark.parametrize("options", [{}, {"harmonics": 2}])
def test_searches_cope_with_short_and_constant_series(options):
    for y in (*(arma(n=n, seed=n) for n in range(10, 20)), np.full(20, 7.0)):
        res = tsm.SpectralModel(y, **options).fit()
        assert "Log-likelihood" in str(res.summary())
        assert np.isfinite(res.forecast(3).to_frame()).all(axis=None)


@pytest.mark.parametrize(
    ("full", "restricted", "outcome"),
    [
        ("spectral(periods=[5, 9.6], ar=2)", "spectral(periods=[9.6], ar=1)", 3),
        ("spectral(periods=[9.6], ar=2)", "ar(2)", 2),
        ("spectral(1, ar=2)", "spectral(periods=[9.6], ar=2)", 1),
        ("spectral(1, periods=[5], ar=2)", "spectral(1, ar=2)", 2),
        ("spectral(periods=[9.6, 5], ar=2)", "spectral(periods=[7], ar=2)", "not a special case"),
        ("spectral(periods=[9.6, 5], ar=1)", "spectral(periods=[5], ar=2)", "not a special case"),
        ("spectral(2, ar=2)", "spectral(1, ar=2)", "peak_tests"),
        ("spectral(1, ar=2)", "ar(2)", "peak_tests"),
    ],
)
def test_the_likelihood_ratio_needs_nested_models(full, restricted, outcome):
    lynx = tsm.datasets.load("lynx")
    fits = [tsm.fit(f"log(lynx) ~ {terms}", lynx) for terms in (full, restricted)]
    if isinstance(outcome, int):
        assert tsm.lr_test(*fits).df == outcome
    else:
        with pytest.raises(tsm.SpecificationError, match=outcome):
            tsm.lr_test(*fits)


def test_coefficient_uncertainty_covers_with_estimated_frequencies():
    inside = []
    for seed in range(100):
        y = cycles(80) + arma(n=80, seed=seed)
        res = tsm.SpectralModel(y[:50], harmonics=2, ar=0).fit()
        both = (res.forecast(30, coefficient_uncertainty=wide) for wide in (False, True))
        inside.append([((f.lower < y[50:]) & (y[50:] < f.upper)).mean() for f in both])
    plain, widened = np.mean(inside, axis=0)
    assert plain < 0.9
    assert_allclose(widened, 0.95, atol=0.02)


def test_only_an_untested_search_is_noted():
    y, note = cycles(200) + arma(), "were searched for"
    given = tsm.SpectralModel(y, harmonics=1, ar=0)
    assert note in text(given.fit())
    assert note not in text(given.fit(fixed={"cycle1.frequency": 1 / 11.3}))
    refitted = tsm.SpectralModel(y[:190]).fit().append(y[190:195], refit=True)
    assert note not in text(refitted)
    assert note not in text(pickle.loads(pickle.dumps(refitted)).append(y[195:], refit=True))


def test_notes_on_a_trending_series_are_usable_and_not_repeated(air):
    found = notes(air)
    assert found.count("too near another") == 1
    assert "need a difference" not in found
    assert "compare arima()" in found
    assert "take the cycles as known and lasting" in found


def test_a_weekly_cycle_across_holidays_is_left_to_season():
    days = pd.bdate_range("2024-01-01", periods=250)
    y = pd.Series(3 * np.cos(2 * np.pi * days.day_of_week / 5) + 0.3 * arma(n=250), days)
    traded = y.drop(days[[20, 61, 90, 133, 170, 201, 230]])
    assert "use season()" in notes(traded, periods=[5], ar=0)
    assert "use season()" not in notes(y, periods=[5], ar=0) + notes(traded, periods=[21], ar=0)


def test_idle_options_are_pointed_out():
    y = cycles(100) + arma(n=100)
    for option in ({"alpha": 0.5}, {"max_harmonics": 3}):
        with pytest.warns(tsm.DataWarning, match='go with harmonics="auto"'):
            tsm.SpectralModel(y, periods=[10], **option).fit()
    with pytest.warns(tsm.DataWarning, match="'junk' is ignored"):
        tsm.fit("y ~ spectral(1, ar='junk') + ar(1)", {"y": y})
    searched = tsm.SpectralModel(y[:90], alpha=0.01).fit()
    assert searched.model.fit().model.harmonics == 2
    assert pickle.loads(pickle.dumps(searched)).append(y[90:], refit=True).nobs == 100


def test_one_parameter_is_singular():
    with pytest.raises(tsm.DataError, match=r"\(1 parameter\)"):
        tsm.SpectralModel([1.0], trend="n").fit()
