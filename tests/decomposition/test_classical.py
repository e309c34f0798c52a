"""The classical decomposition, trend checks and calendar adjustment."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tsmodels as tsm
from tests.reference import answers
from tsmodels.decomposition import calendar_adjust, trend_checks


@pytest.mark.parametrize(
    "case", answers("decomposition")["decompositions"], ids=lambda c: c["data"]
)
def test_decompose_equals_r(case):
    y = tsm.datasets.load(case["data"]).iloc[:, 0]
    parts = tsm.decompose(y, period=case["period"], seasonal=case["seasonal"])
    assert_allclose(parts.indices, case["indices"])
    assert_allclose(parts.trend, np.array(case["trend"], float))
    assert_allclose(parts.resid, np.array(case["resid"], float))
    join = np.multiply if parts.multiplicative else np.add
    assert_allclose(join(parts.adjusted, parts.seasonal), y)
    assert parts.to_frame().index.equals(y.index)
    assert len(parts.plot().axes) == 3


def test_seasons_follow_the_calendar(air):
    assert tsm.decompose(air[4:]).indices.idxmax() == "Jul"
    days = pd.bdate_range("2024-01-01", periods=200).delete([30, 91])
    fridays = tsm.decompose(pd.Series(5.0 * (days.day_of_week == 4), days))
    assert_allclose(fridays.indices, [-1, -1, -1, -1, 4], atol=0.1)


def test_what_decompose_refuses(air):
    with pytest.raises(tsm.DataError, match="at least 24"):
        tsm.decompose(air[:23])
    with pytest.raises(tsm.SpecificationError, match="needs a seasonal period"):
        tsm.decompose(air.to_numpy())
    with pytest.raises(tsm.DataError, match="is 0 at 1949-01-01"):
        tsm.decompose(air - 112, seasonal="mul")
    with pytest.raises(tsm.DataError, match="no complete window"):
        tsm.decompose(air.passengers.mask(air.index.month == 3))


T = np.arange(1.0, 21)


@pytest.mark.parametrize(
    ("trend", "y", "constant"),
    [
        ("constant", 0 * T + 4, 4),
        ("linear", 1 + 3 * T, 3),
        ("quadratic", 1 + T + 2 * T**2, 4),
        ("exponential", 2 * 1.1**T, 1.1),
        ("logistic", 9 / (1 + 20 * 0.7**T), 0.7),
        ("gompertz", 9 * np.exp(-4 * 0.8**T), 0.8),
    ],
)
def test_each_curve_passes_its_own_check_and_is_chosen(trend, y, constant):
    table = trend_checks(y)
    assert table.index[table.spread < 1e-9][0] == trend
    assert_allclose(table.loc[trend, ["median", "drift"]].tolist(), [constant, 0], atol=1e-9)
    res = tsm.Decomposition(y, trend="auto").fit()
    assert (res.model.trend, res.sigma2) == (trend, 0)
    assert trend in str(res.summary())


def test_checks_see_through_a_season_and_skip_what_is_undefined():
    table = trend_checks(np.resize([5, -5, 2, -2], 20) - T, period=4)
    assert table.loc["linear", ["median", "spread"]].tolist() == [-4, 0]
    assert np.isnan(table.at["gompertz", "median"])


MONTHS = pd.period_range("2024-01", periods=6, freq="M")


@pytest.mark.parametrize(
    "index", [MONTHS, MONTHS.to_timestamp(), MONTHS.to_timestamp(how="end").normalize()]
)
def test_calendar_and_working_days(index):
    totals = pd.Series([31, 29, 31, 30, 31, 30], index)
    assert_allclose(calendar_adjust(totals), 30.4375)
    worked = pd.Series([22, 21, 20, 22, 23, 20], index)
    holidays = ["2024-01-01", "2024-03-29", "2024-06-01"]  # The last is a Saturday.
    assert_allclose(calendar_adjust(worked, "working", holidays=holidays), worked.mean())
    sundays = calendar_adjust(0 * totals + 1, "working", weekmask="Sun", standard=1)
    assert_allclose(1 / sundays, [4, 4, 5, 4, 4, 5])


def test_quarters():
    quarters = pd.period_range("2023Q1", periods=5, freq="Q")
    for index in (quarters, quarters.to_timestamp(how="end").normalize()):
        assert_allclose(calendar_adjust(pd.Series([90, 91, 92, 92, 91], index), standard=1), 1)


def test_what_calendar_adjustment_refuses(air):
    with pytest.raises(tsm.DataError, match="monthly or quarterly"):
        calendar_adjust([1, 2, 3])
    with pytest.raises(tsm.SpecificationError, match='days="working"'):
        calendar_adjust(air, holidays=["1950-01-02"])
    with pytest.raises(tsm.SpecificationError, match="list of dates"):
        calendar_adjust(air, "working", holidays=["soon"])
    with pytest.raises(tsm.DataError, match="no working day.*1950-02"):
        calendar_adjust(air, "working", holidays=pd.date_range("1950-02-01", "1950-02-28"))


def test_missing_values_are_skipped():
    y = tsm.datasets.load("presidents").approval
    trend = y.rolling(4).mean().rolling(2).mean().shift(-2)
    means = (y - trend).groupby(y.index.quarter).mean()
    assert_allclose(tsm.decompose(y).trend, trend)
    assert_allclose(tsm.decompose(y).indices, means - means.mean())


@pytest.mark.parametrize(
    ("labels", "year_end"),
    [
        ("QS-FEB", "JAN"),
        ("BQS-NOV", "JAN"),
        ("QE-JAN", "JAN"),
        ("BQE-JAN", "JAN"),
        ("QE-FEB", "FEB"),
        ("QS-MAR", "DEC"),
        ("QS-JAN", "DEC"),
    ],
)
def test_fiscal_quarters(labels, year_end):
    dates = pd.date_range("2021-02-01", periods=16, freq=labels)
    quarters = dates.to_period(f"Q-{year_end}")
    days = (quarters.end_time - quarters.start_time).days + 1
    for index in (dates, pd.DatetimeIndex(dates.to_numpy()), quarters):
        assert_allclose(calendar_adjust(pd.Series(days, index), standard=1), 1)


def test_quarters_dated_by_their_middle_are_the_calendars():
    middles = pd.to_datetime(["2021-02-15", "2021-05-15", "2021-08-15", "2021-11-15"])
    assert_allclose(calendar_adjust(pd.Series([90, 91, 92, 92], middles), standard=1), 1)


def test_holidays_as_numbers(air):
    def december(holiday):
        return 432 / calendar_adjust(air, "working", holidays=[holiday], standard=1).iloc[-1]

    assert_allclose([december(19601226), december(pd.Timestamp("1960-12-26").value)], 21)
    with pytest.warns(tsm.DataWarning, match="22276 is not a date"):
        assert_allclose(december(22276), 22)


def test_checks_bridge_a_few_gaps(air):
    rows = np.arange(144)
    line = pd.Series(2.0 * rows + np.resize([9, -4, 0, -5], 144), air.index)
    for gaps in (rows % 25 == 3, rows % 12 == 3):
        assert_allclose(trend_checks(line.mask(gaps)).iloc[1, 1:].tolist(), [24, 0, 0], atol=1e-9)
    table = tsm.Decomposition(air.passengers.mask(rows % 25 == 3)).fit().trend_table()
    assert_allclose(
        table["median"].iloc[[0, 1, 3]], trend_checks(air)["median"].iloc[[0, 1, 3]], rtol=0.05
    )
