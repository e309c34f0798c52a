"""Linear filters."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tsmodels as tsm
from tests.simulate import arma
from tsmodels.spectral import LinearFilter, periodogram

FILTERS = pytest.mark.parametrize(
    "linear",
    [
        LinearFilter.difference(12),
        LinearFilter.moving_average(4),
        LinearFilter([0.3], ar=[0.7]),
        LinearFilter([1, 2, -0.5], lead=1, ar=[0.2, -0.3]) * LinearFilter.moving_average(3),
    ],
    ids=repr,
)


@FILTERS
def test_a_cycle_is_scaled_by_the_gain_and_shifted_by_the_phase(linear):
    angle = 2 * np.pi * 0.07 * np.arange(200)
    expected = np.sqrt(linear.squared_gain(0.07)) * np.cos(angle + linear.phase(0.07))
    assert_allclose(linear.apply(np.cos(angle))[100:190], expected[100:190], atol=1e-12)


@FILTERS
def test_filtering_data_and_filtering_a_spectrum_agree(linear):
    y = arma([0.5], n=100_000)
    model = tsm.AR(y[:50], order=1).fit(fixed={"ar.L1": 0.5, "sigma2": 1}).spectrum()
    assert_allclose(
        linear.apply(model).density,
        model.density * linear.squared_gain(model.frequency),
        atol=1e-12,
    )
    for spectrum in (model, periodogram(y)):
        assert_allclose(linear.apply(spectrum).distribution[-1], linear.apply(y).var(), rtol=0.03)


def test_known_responses():
    f = np.linspace(0.01, 0.5, 30)
    assert_allclose(LinearFilter.difference().squared_gain(f), 4 * np.sin(np.pi * f) ** 2)
    assert_allclose(LinearFilter.difference().phase(f), np.pi / 2 - np.pi * f, atol=1e-12)
    yearly = LinearFilter.moving_average(12)
    assert_allclose(yearly.transfer(np.arange(7) / 12), [1, 0, 0, 0, 0, 0, 0], atol=1e-12)
    assert set(yearly.phase(f[:-1])) == {0, np.pi}
    assert len(yearly.plot().axes) == 2


def test_labels_are_kept(air):
    both = LinearFilter.difference() * LinearFilter.difference(12)
    assert both.apply(air).equals(air.passengers.diff().diff(12))


def test_refusals():
    for options in ({"ar": [1]}, {"lead": 2}, {"weights": []}, {"weights": ["a"]}):
        with pytest.raises(tsm.SpecificationError, match=next(iter(options))):
            LinearFilter(**{"weights": [1, 1], **options})
    with pytest.raises(tsm.DataError, match="missing at row 1"):
        LinearFilter([1], ar=[0.5]).apply([1, np.nan, 2])
    with pytest.raises(tsm.DataError, match="at least 13"):
        LinearFilter.difference(12).apply([1, 2])
