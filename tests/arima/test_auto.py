"""Automatic orders."""

import itertools
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tsmodels as tsm
from tests.simulate import arma

load = tsm.datasets.load


def test_the_airline_model_is_found(air):
    res = tsm.fit("log(passengers) ~ arima()", air)
    assert (res.model.order, res.model.seasonal_order) == ((0, 1, 1), (0, 1, 1, 12))
    chosen = res.search.iloc[0]
    assert chosen["status"] == "chosen"
    assert_allclose([chosen["llf"], chosen["aicc"]], [res.llf, res.aicc], atol=1e-6)
    assert f"least aicc of {len(res.search)} candidates" in res.summary().as_text()
    assert pickle.loads(pickle.dumps(res)).search.equals(res.search)
    assert tsm.fit("log(passengers) ~ arima(0,1,1)", air).search is None


@pytest.mark.parametrize("search", ["stepwise", "exhaustive"])
@pytest.mark.parametrize(
    "name", ["accidental_deaths", "gnp", "lynx", "nile", "presidents", "uk_gas"]
)
def test_the_table_is_consistent(name, search):
    res = tsm.SARIMA(load(name), order="auto", search=search, criterion="bic").fit()
    table = res.search.dropna(subset="llf").assign(drift=lambda t: t["trend"] == "t")
    sizes = table[["p", "q", "P", "Q", "drift"]].to_numpy(int)
    for (small, low), (large, high) in itertools.permutations(
        zip(sizes, table["llf"], strict=True), 2
    ):
        assert high >= low - 1e-6 or not (small <= large).all()
    admitted = table[table["status"].isin(["chosen", "higher bic"])]
    assert_allclose(res.bic, admitted["bic"].min(), atol=1e-5)
    assert np.abs(np.r_[res.arroots, res.maroots, 2]).min() > 1


def test_the_tables_likelihoods_are_those_of_real_fits():
    y = (
        load("air_passengers")
        .passengers.astype(float)
        .mask(lambda y: y.index.isin(y.index[[1, 50]]))
    )
    table = tsm.ARIMA(y, order=("auto", 2, 0)).fit().search
    for row in table.itertuples():
        assert_allclose(row.llf, tsm.ARIMA(y, order=(row.p, 2, 0)).fit().llf, atol=0.01)


@pytest.mark.parametrize(("ar", "d", "ma"), [([0.5, -0.5], 0, []), ([], 1, [0.6]), ([0.6], 1, [])])
def test_simulated_orders_are_recovered(ar, d, ma):
    draws = [arma(ar, ma, 400, seed) for seed in range(20)]
    found = [
        tsm.ARIMA(y.cumsum() if d else y, order="auto", criterion="bic").fit().model.order
        for y in draws
    ]
    assert found.count((len(ar), d, len(ma))) >= 15


def test_given_parts_stay_as_given(air):
    res = tsm.fit("log(passengers) ~ arima(2, 'auto', 0) + sarima('auto', 1, 1)", air)
    assert res.search[["p", "q", "D", "Q"]].drop_duplicates().to_numpy().tolist() == [[2, 0, 1, 1]]
    assert tsm.fit("log(lynx) ~ ar()", load("lynx"), method="burg").model.order == 11
    assert tsm.MA(arma(ma=[0.6, 0.5], n=500), order="auto", criterion="hqic").fit().model.order == 2


def test_regressors_and_drift(seatbelts):
    res = tsm.fit("log(drivers) ~ season() + law + arima()", seatbelts)
    assert res.model.seasonal_order[1] == 0
    assert res.params["law"] < 0
    assert "trend" in tsm.fit("log(gnp) ~ arima()", load("gnp")).params
    assert "trend" not in tsm.SARIMA(np.log(load("gnp")), order="auto", trend="n").fit().params


@pytest.mark.parametrize("change", [lambda y: y * 1e-8, lambda y: y * 1e8, lambda y: y + 1e6])
@pytest.mark.parametrize("name", ["accidental_deaths", "lake_huron", "lynx"])
def test_units_do_not_change_the_choice(name, change):
    plain, changed = (tsm.SARIMA(y, order="auto").fit() for y in (load(name), change(load(name))))
    assert changed.model.param_names == plain.model.param_names
    assert_allclose(changed.forecast(3).mean, change(plain.forecast(3).mean), rtol=1e-5)


def test_degenerate_and_short_series():
    assert_allclose(tsm.ARIMA(np.full(20, 7), order="auto").fit().forecast(2).mean, 7)
    assert_allclose(tsm.ARIMA(np.arange(20), order="auto").fit().forecast(2).mean, [20, 21])
    for n in range(3, 32):
        res = tsm.SARIMA(arma(n=n, seed=n).cumsum(), order="auto", period=12).fit()
        assert np.isfinite(res.forecast(13).to_frame()).all(axis=None)
    assert (
        "too few observations" in tsm.ARMA(arma(n=6), order="auto").fit().search["status"].tolist()
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"order": (1, 1, 1), "criterion": "bic"}, "need an order"),
        ({"order": "auto", "search": "all"}, "exhaustive"),
        ({"order": ([1, 3], "auto", 0)}, "Chosen lags"),
        ({"order": "automatic"}, "form"),
        ({"seasonal_order": ("auto", 1, 0)}, "period"),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(tsm.SpecificationError, match=message):
        tsm.SARIMA(arma(), **options)
