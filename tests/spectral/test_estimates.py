"""Periodograms, AR spectra and the spectra of fitted models."""

import pickle

import numpy as np
import pytest
import scipy
from numpy.testing import assert_allclose

import tsmodels as tsm
from tests.reference import answers
from tests.simulate import arma
from tsmodels.spectral import ar_spectrum, periodogram

R = answers("spectral")
load = tsm.datasets.load


@pytest.mark.parametrize("case", R["periodograms"], ids=lambda case: str(case["options"]))
def test_periodograms_equal_r(case):
    spectrum = periodogram(load(case["data"]), **case["options"])
    assert_allclose(spectrum.density, case["density"], rtol=1e-9)
    found = [spectrum.frequency[-1], spectrum.df, spectrum.bandwidth]
    assert_allclose(found, [case["last"], case["df"], case["bandwidth"]])
    band, padding = case["band"], round(1 / spectrum.frequency[0]) / len(load(case["data"]))
    if padding > 1 and case["options"]["spans"] is None:  # Here R's band is too wide.
        band = case["df"] * padding / scipy.stats.chi2.ppf([0.975, 0.025], case["df"] * padding)
    assert_allclose(spectrum.conf_int(), np.outer(case["density"], band))
    assert_allclose(spectrum.period * spectrum.frequency, 1)


@pytest.mark.parametrize("case", R["autoregressions"], ids=lambda case: case["data"])
def test_ar_spectra_equal_r(case):
    spectrum = ar_spectrum(load(case["data"]), case["given"] or "auto", points=40)
    assert spectrum.order == case["order"]
    assert_allclose(spectrum.density, case["density"])
    if case["aic"]:
        assert_allclose(spectrum.criteria["aic"], case["aic"], atol=1e-6)


def test_each_criterion_has_its_penalty():
    y, k = load("lynx"), np.arange(31) + 2
    table = ar_spectrum(y).criteria
    assert_allclose(np.diff(table.bic - table.aic), np.log(114) - 2)
    assert_allclose(np.diff(table.aicc - table.aic), np.diff(2 * k * (k + 1) / (114 - k - 1)))
    assert (ar_spectrum(y).order, ar_spectrum(y, criterion="bic").order) == (8, 2)
    assert ar_spectrum([1, 3, 2], criterion="aicc").order == 0


def test_lynx_has_a_cycle_of_about_ten_years():
    y = load("lynx").lynx
    fitted = tsm.AR(np.log(y), order=11).fit().spectrum()
    for spectrum in (periodogram(y), periodogram(y, 0.1, 3), ar_spectrum(y), fitted):
        assert 9.4 < spectrum.peaks().period[0] < 10.5


def test_white_noise_has_density_sigma2_within_the_band():
    spectrum = periodogram(3 * arma(n=200_000), taper=0.1, spans=(5, 5))
    assert_allclose(spectrum.density.mean(), 9, rtol=0.01)
    band = spectrum.conf_int(0.1)
    assert_allclose(np.mean((band.lower < 9) & (band.upper > 9)), 0.9, atol=0.015)


@pytest.mark.parametrize("n", [50, 51])
def test_the_distribution_ends_at_the_variance(n):
    y = arma([-0.5], n=n)
    assert_allclose(periodogram(y).distribution[-1], y.var())


@pytest.mark.parametrize("phi", [0.5, -0.9, 0.99999])
def test_an_ar1_has_its_known_density_and_distribution(phi):
    res = tsm.AR(arma(), order=1).fit(fixed={"ar.L1": phi, "sigma2": 2})
    spectrum = pickle.loads(pickle.dumps(res.spectrum(50)))
    w = 2 * np.pi * spectrum.frequency
    assert_allclose(spectrum.density, 2 / (1 - 2 * phi * np.cos(w) + phi**2), rtol=1e-5)
    share = 2 / np.pi * np.arctan((1 + phi) / (1 - phi) * np.tan(w / 2))
    assert_allclose(spectrum.distribution, share * 2 / (1 - phi**2))
    assert spectrum.peaks().period.tolist() == [np.inf if phi > 0 else 2]


def test_a_peak_is_located_off_the_grid():
    res = tsm.AR(arma(), order=2).fit(fixed={"ar.L1": 1.4, "ar.L2": -0.85})
    expected = np.arccos(1.4 * 1.85 / (4 * 0.85)) / (2 * np.pi)
    assert_allclose(res.spectrum(20).peaks().frequency, [expected], rtol=1e-6)
    assert tsm.AR(arma(), order=0).fit().spectrum().peaks().empty


def test_an_integrated_model_gives_the_spectrum_of_its_differences(air):
    res = tsm.fit("log(passengers) ~ arima(0,1,1) + sarima(0,1,1)", air)
    theta, seasonal, sigma2 = res.params
    variance = sigma2 * (1 + theta**2) * (1 + seasonal**2)
    assert_allclose(res.spectrum().distribution[-1], variance)
    assert "differenced" in repr(res.spectrum())


def test_tables_and_figures():
    smooth, model = periodogram(load("lynx"), spans=5), ar_spectrum(load("lynx"))
    assert list(smooth.to_frame()) == ["period", "density", "distribution", "lower", "upper"]
    assert list(model.to_frame()) == ["period", "density", "distribution"]
    assert smooth.peaks(None).density.is_monotonic_decreasing
    ax = model.plot(smooth.plot())
    assert (len(ax.lines), len(ax.collections), ax.get_yscale()) == (2, 1, "log")
    assert_allclose(np.interp(model.frequency, *ax.lines[1].get_data()), model.density)
    assert_allclose(smooth.plot(cumulative=True).lines[0].get_ydata(), smooth.distribution)
    with pytest.raises(tsm.SpecificationError, match="no chi-square band"):
        model.conf_int()


@pytest.mark.parametrize(
    "options",
    [{"taper": 0.6}, {"spans": 0}, {"spans": 301}, {"detrend": True}, {"pad": -1}, {"span": 3}],
)
def test_bad_options_are_named(options):
    with pytest.raises(tsm.SpecificationError, match=next(iter(options))[:4]):
        periodogram(arma(), **options)


@pytest.mark.parametrize("estimate", [periodogram, ar_spectrum])
def test_unusable_series(estimate):
    with pytest.raises(tsm.DataError, match="missing at 1948-07-01"):
        estimate(load("presidents"))
    with pytest.raises(tsm.DataError, match="no variation"):
        estimate([7] * 20)
    with pytest.raises(tsm.DataError, match="at least 2"):
        estimate([])


@pytest.mark.parametrize("pad", [1, 3])
def test_padding_does_not_widen_the_band(pad):
    padded = periodogram(arma(n=4000), pad=pad)
    assert_allclose(padded.df, 2 / (1 + pad))
    band = padded.conf_int()
    assert_allclose(np.mean((band.lower < 1) & (band.upper > 1)), 0.95, atol=0.015)
    assert_allclose(tsm.spectral.LinearFilter([2]).apply(padded).conf_int(), 4 * band)
    plain, fine = (periodogram(arma(), taper=0.2, pad=p).conf_int() for p in (0, pad))
    assert_allclose(fine.iloc[pad :: pad + 1], plain)


def test_idle_options_are_pointed_out():
    y = arma()
    with pytest.warns(tsm.DataWarning, match="ignored without spans"):
        periodogram(y, kernel="daniell")
    for option in ({"max_order": 2}, {"criterion": "bic"}):
        with pytest.warns(tsm.DataWarning, match="ignored with order=5"):
            assert ar_spectrum(y, order=5, **option).order == 5
    assert periodogram(y, spans=np.array(3)).df == periodogram(y, spans=3).df


def test_an_absent_row_gets_advice_that_works(air):
    y = air.passengers.drop(air.index[5])
    with pytest.warns(tsm.DataWarning, match=r"1949-06.*to_numpy\(\)"):
        tsm.stats.acf(y, 3)
    with pytest.warns(tsm.DataWarning, match="to_numpy"), pytest.raises(tsm.DataError):
        periodogram(y)
    assert len(periodogram(y.to_numpy()).density) == 71
