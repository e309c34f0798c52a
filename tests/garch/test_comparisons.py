"""Start-up conventions must not sway tests, rankings or risk figures."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import tsmodels as tsm


def clustered(seed, n=500):
    z, h, e = np.random.default_rng(seed).standard_normal(n), 1.0, np.empty(n)
    for t in range(n):
        e[t] = h**0.5 * z[t]
        h = 0.05 + 0.1 * e[t] ** 2 + 0.85 * h
    return e


@pytest.mark.parametrize("mean", [(3, 0, 0), (0, 0, 3), ([24], 0, 0), (0, 0, [24])], ids=str)
def test_useless_lags_are_seldom_significant(mean):
    pairs = [[tsm.GARCH(clustered(i), mean=m).fit() for m in (mean, (0, 0, 0))] for i in range(100)]
    assert sum(tsm.lr_test(*pair).pvalue < 0.05 for pair in pairs) <= 11
    winners = [tsm.compare(pair, criterion="bic").index[0] for pair in pairs[:10]]
    assert sum(name.startswith("GARCH") for name in winners) >= 9


def test_a_long_lag_leaves_the_variance_alone():
    y = clustered(1)
    res = tsm.GARCH(y, mean=([52], 0, 0)).fit(fixed={"ar.L52": 0})
    assert res.resid[:52].isna().all()
    assert_allclose(res.params.drop("ar.L52"), tsm.GARCH(y[52:]).fit().params, rtol=1e-5)


def test_value_at_risk_does_not_foresee_its_row():
    rng = np.random.default_rng(0)
    calm, wild = rng.standard_normal(250), 3 * rng.standard_normal(250)
    res = tsm.GARCH(calm).fit()
    longer = res.append(wild)
    risk = longer.value_at_risk(0.01)
    assert_allclose(risk[:250], res.value_at_risk(0.01))
    assert_allclose(risk[250], res.forecast(1).value_at_risk(0.01).iloc[0])
    table = longer.backtest_value_at_risk(0.01)
    assert table.at["kupiec", "exceedances"] == (wild < -risk[250:]).sum()
    assert table.equals(longer.backtest_value_at_risk(0.01, start=-250))
    assert tsm.GARCH(calm, mean=(2, 0, 0)).fit().value_at_risk()[:2].isna().all()


@pytest.mark.parametrize(
    ("full", "restricted", "is_nested"),
    [
        ({"vol": "gjr"}, {}, True),
        ({"dist": "skewt"}, {"dist": "t"}, True),
        ({"dist": "ged", "order": (1, 2)}, {}, True),
        ({"vol": "egarch"}, {}, False),
        ({"dist": "skewt", "order": (1, 2)}, {"dist": "ged"}, False),
        ({"dist": "t", "order": (1, 2)}, {"vol": "gjr"}, False),
    ],
    ids=str,
)
def test_only_nested_models_have_a_likelihood_ratio(returns, full, restricted, is_nested):
    fits = [tsm.GARCH(returns, **options).fit() for options in (full, restricted)]
    if is_nested:
        assert_allclose(tsm.lr_test(*fits).statistic, 2 * (fits[0].llf - fits[1].llf))
    else:
        with pytest.raises(tsm.SpecificationError, match="not a special case"):
            tsm.lr_test(*fits)


def test_a_constant_variance_is_a_special_case(returns):
    assert tsm.lr_test(tsm.GARCH(returns).fit(), tsm.AR(returns, order=0).fit()).df == 2


def test_far_tails_match_a_quadrature(returns):
    res = tsm.GARCH(returns, trend="n").fit()
    (omega, alpha, beta), forecast = res.params, res.forecast(2)
    h = forecast.volatility.iloc[0] ** 2
    z, weights = np.polynomial.hermite_e.hermegauss(200)
    sd = np.sqrt(omega + (alpha * z**2 + beta) * h)
    bound = -forecast.value_at_risk(0.001).iloc[1]
    assert_allclose(np.average(stats.norm.cdf(bound / sd), weights=weights), 0.001, rtol=0.07)
    shortfall = np.average(sd * stats.norm.pdf(bound / sd), weights=weights) / 0.001
    assert_allclose(forecast.expected_shortfall(0.001).iloc[1], shortfall, rtol=0.06)
    with pytest.warns(tsm.DataWarning, match="Fewer than 10 of 200,000"):
        forecast.value_at_risk(1e-8)


def test_expected_variances_that_the_far_tails_dominate_are_noted(returns):
    def notes(y):
        return " ".join(str(tsm.GARCH(y, vol="egarch", dist="t").fit().summary()).split())

    assert "rare paths dominate" in notes(returns[900:1150])
    assert "rare paths dominate" not in notes(clustered(0))


def test_risk_rises_as_the_tail_thins(returns):
    forecast = tsm.GARCH(returns).fit().forecast(12)
    for measure in (forecast.value_at_risk, forecast.expected_shortfall):
        losses = [measure(alpha) for alpha in (0.005, 0.004, 0.0039, 0.003)]
        assert (np.diff(losses, axis=0) >= 0).all()
    assert len(pickle.dumps(forecast)) < 100_000
