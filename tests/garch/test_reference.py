"""Published benchmarks, and the answers of other software."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tsmodels as tsm
from tests.garch.simulated import random_case, score
from tests.reference import answers

ARCH = answers("garch_arch")

# Fiorentini, Calzolari and Panattoni (1996).
ESTIMATES = [-0.00619041, 0.0107613, 0.153134, 0.805974]
ERRORS = {
    None: [0.00846212, 0.00285271, 0.0265228, 0.0335527],
    "opg": [0.00843359, 0.00132298, 0.0139737, 0.0165604],
    "robust": [0.00918935, 0.00649319, 0.0535317, 0.0724614],
}


@pytest.mark.parametrize("cov_type", ERRORS)
@pytest.mark.parametrize("unit", [1, 0.01])
def test_the_dem_gbp_benchmark_in_percentages_and_decimals(returns, cov_type, unit):
    res = tsm.GARCH(returns * unit).fit(cov_type=cov_type)
    units = np.array([unit, unit**2, 1, 1])
    assert res.params.index.tolist() == ["const", "omega", "alpha[1]", "beta[1]"]
    assert_allclose(res.params / units, ESTIMATES, rtol=1e-5)
    assert_allclose(res.bse / units, ERRORS[cov_type], rtol=1e-5)
    assert_allclose(res.llf + 1974 * np.log(unit), -1106.60788, atol=1e-5)


def test_gnp_as_fgarch_prints_it(gnp):
    res = tsm.fit("gnp ~ arma(1,1) + garch(1,1)", gnp.diff())
    assert_allclose(res.params, [34.134, 0.71845, -0.35507, 42.804, 0.10884, 0.87213], rtol=3e-5)
    assert_allclose([res.intercept, res.llf, res.nobs], [9.61047, -1112.803, 222], rtol=2e-6)
    tests = res.diagnostics(10)["statistic"]
    assert_allclose(tests[:4], [8.39251, 10.38932, 4.19694, 0.992826], rtol=2e-6)
    assert_allclose(res.diagnostics(12).at["lm_arch", "statistic"], 11.35133, rtol=2e-6)
    table = res.forecast(20).to_frame()[["mean", "se", "volatility"]].iloc[[0, 1, 19]]
    expected = [
        [57.88626, 53.63063, 53.63063],
        [51.19880, 56.95688, 53.51920],
        [34.17844, 58.49627, 51.81088],
    ]
    assert_allclose(table, expected, rtol=1e-6)


def test_gnp_in_levels_is_the_same_fit(gnp):
    changes = tsm.fit("gnp ~ arma(1,1) + garch(1,1)", gnp.diff())
    levels = tsm.fit("gnp ~ trend() + arima(1,1,1) + garch(1,1)", gnp)
    assert_allclose(levels.params, changes.params, rtol=1e-6)
    assert_allclose(levels.intercept, changes.intercept, rtol=1e-6)
    ahead, steps = levels.forecast(20), changes.forecast(20)
    assert_allclose(ahead.mean, gnp.gnp.iloc[-1] + steps.mean.cumsum())
    ar, ma = levels.params[["ar.L1", "ma.L1"]]
    psi = np.cumsum([1, *((ar + ma) * ar ** np.arange(19))])
    assert_allclose(ahead.se.iloc[-1] ** 2, psi**2 @ steps.volatility[::-1] ** 2, rtol=1e-6)


@pytest.mark.parametrize("case", ARCH["likelihoods"], ids=lambda case: str(case["options"]))
def test_likelihoods_and_quantiles_match_arch(returns, case):
    model = tsm.GARCH(returns, **case["options"])
    res = model.fit(fixed=dict(zip(model.param_names, case["params"], strict=True)))
    assert_allclose(res.llf, case["llf"], rtol=1e-11)
    step = res.forecast(1)
    assert_allclose((step.quantile(0.01) - step.mean) / step.se, case["quantile"])


def test_no_fit_fails_or_ends_below_the_truth_or_arch():
    assert len(ARCH["estimates"]) == 200
    for seed, estimates in enumerate(ARCH["estimates"]):
        case = random_case(seed)
        model = tsm.GARCH(case.y, **case.options)
        res = model.fit()
        assert res.converged, seed
        assert res.llf > model.fit(fixed=case.params).llf, seed
        assert res.llf > score(model, dict(zip(case.params, estimates, strict=True))) - 1e-4, seed
        assert res.persistence < 1
        assert np.isfinite(res.bse).all(), seed
