"""`identify` on series whose models are known."""

import numpy as np
import pytest

import tsmodels as tsm
from tests.simulate import arma


def test_the_airline_series(air):
    found = tsm.identify(air)
    assert (found.transform, found.d, found.seasonal_d, found.period) == ("log", 1, 1, 12)
    np.testing.assert_allclose(
        found.stationary, np.log(air.passengers).diff().diff(12).dropna(), atol=1e-12
    )
    best = found.candidates.iloc[0]
    assert (best.order, best.seasonal_order) == ((0, 1, 1), (0, 1, 1, 12))
    assert tsm.fit(best.formula, air).aicc == best.aicc
    assert best.formula in repr(found)
    assert max(map(len, repr(found).splitlines())) <= 80
    assert len(found.plot().axes) == 4


@pytest.mark.parametrize(
    ("ar", "d", "ma", "cutoffs"),
    [
        ([0.5, -0.6], 0, [], ("pacf_cutoff", 2)),
        ([], 1, [0.7], ("acf_cutoff", 1)),
        ([], 0, [], ("acf_cutoff", 0)),
    ],
)
def test_textbook_patterns(ar, d, ma, cutoffs):
    hits = np.zeros(3)
    for seed in range(20):
        y = arma(ar, ma, 400, seed)
        found = tsm.identify(500 + (y.cumsum() if d else y))
        hits += [
            found.transform is None,
            getattr(found, cutoffs[0]) == cutoffs[1],
            (len(ar), d, len(ma)) in list(found.candidates.order),
        ]
    assert (hits >= 16).all()


@pytest.mark.parametrize("name", tsm.datasets.names())
def test_every_bundled_series_gets_a_model(name):
    data = tsm.datasets.load(name).iloc[:, 0].rename("unit price")
    assert np.isfinite(tsm.fit(tsm.identify(data).candidates.formula[0], data).llf)


def test_short_and_flat_series():
    for n in range(12, 20):
        assert "Candidate" in repr(tsm.identify(arma(n=n).cumsum()))
    with pytest.raises(tsm.DataError, match="at least 12"):
        tsm.identify(arma(n=5))
    for y in (np.full(30, 7), np.arange(30.0) - 9):
        with pytest.raises(tsm.DataError, match="no variation"):
            tsm.identify(y)
