"""Comparing fits across transforms and differences."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import tsmodels as tsm


def test_likelihoods_are_densities_of_the_same_values(air):
    y = air.passengers.to_numpy(float)
    formulas = {
        "log": "log(passengers) ~ 1",
        "root": "sqrt(passengers) ~ 1",
        "walk": "passengers ~ arima(0,1,0)",
    }
    table = tsm.compare({name: tsm.fit(formula, air) for name, formula in formulas.items()})
    logs, roots = np.log(y), np.sqrt(y)
    expected = {
        "log": stats.lognorm.logpdf(y[1:], logs.std(), scale=np.exp(logs.mean())).sum(),
        "root": (stats.norm.logpdf(roots, roots.mean(), roots.std()) - np.log(2 * roots))[1:].sum(),
        "walk": stats.norm.logpdf(np.diff(y), 0, np.sqrt(np.mean(np.diff(y) ** 2))).sum(),
    }
    assert table["llf"].to_dict() == pytest.approx(expected)
    assert (table["nobs"] == 143).all()
    assert table.index[0] == "walk"
    assert_allclose(table["delta"], table["aicc"] - table["aicc"].min())
    assert_allclose(table.at["walk", "rmse"], np.sqrt(np.mean(np.diff(y) ** 2)))


def test_the_ranking_does_not_depend_on_units(air):
    formulas = [
        "passengers ~ arma(2,1)",
        "boxcox(passengers, 0.3) ~ arima(0,1,1)",
        "log(passengers) ~ sarima(0,1,1)",
    ]
    tables = [tsm.compare([tsm.fit(f, air * k) for f in formulas]) for k in (1, 1000)]
    assert_allclose(tables[0]["delta"], tables[1]["delta"], atol=1e-3)


def test_like_fits_keep_their_own_criteria(huron):
    fits = [tsm.AR(huron, order=1).fit(method) for method in ("mle", "burg")]
    table = tsm.compare(fits, criterion="bic")
    assert table.index.tolist() == ["AR(1) for level #1", "AR(1) for level #2"]
    assert_allclose(table["bic"], [res.bic for res in fits])
    assert table["ljung_box"].iloc[0] == fits[0].diagnostics().at["ljung_box", "pvalue"]


def test_what_cannot_be_compared_is_refused(seatbelts):
    res = tsm.fit("drivers ~ law", seatbelts)
    for other, message in (
        (tsm.fit("drivers ~ law", seatbelts[1:]), "different sample"),
        (tsm.AR(np.log(seatbelts.drivers), order=1).fit(), "transform in the formula"),
        (tsm.fit("drivers ~ law", seatbelts, method="reml"), "REML"),
        (res.model, "results of fit"),
    ):
        with pytest.raises(tsm.SpecificationError, match=message):
            tsm.compare([res, other])
