"""Saved files: what they hold, what they refuse, and that old ones still open."""

import datetime
import hashlib
import json
import os
import zoneinfo

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tsmodels as tsm
from tests.contract.cases import frame
from tests.simulate import arma

DATA = frame(124)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.json"


def rewrite(path, change):
    """Edit a file as its author could, checksum and all."""
    document = json.loads(path.read_text())
    change(document)
    content = json.dumps({key: document[key] for key in ("model", "results")}, sort_keys=True)
    path.write_text(
        json.dumps({**document, "sha256": hashlib.sha256(content.encode()).hexdigest()})
    )


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(5, 65, 2, name="t"),
        pd.Index(np.arange(1990, 2020)),
        pd.Index(2000 + np.arange(30) / 4),
        pd.period_range("1500Q1", periods=30, freq="Q-MAR"),
        pd.timedelta_range("0s", periods=30, freq="5s"),
        pd.date_range("2024-03-15", periods=30, tz="Europe/Prague"),
        pd.date_range(
            "2024-03-30", periods=30, freq="90min", tz=zoneinfo.ZoneInfo("Europe/Prague")
        ),
        pd.date_range(
            "2024-03-30", periods=30, freq="h", tz=datetime.timezone(datetime.timedelta(hours=5.5))
        ),
        pd.date_range("2024-01-01", periods=30, freq="W-WED", tz="UTC"),
        pd.date_range("2024-01-01", periods=30, freq="bh"),
        pd.date_range("2024-01-01", periods=30, freq=pd.offsets.CDay(holidays=["2024-02-13"])),
        pd.bdate_range("2024-01-01", periods=31).delete(7),
        pd.date_range("2001-01-01", periods=30, freq="MS") + pd.Timedelta(days=14),
    ],
    ids=lambda index: str(index[1]),
)
def test_every_kind_of_label_survives(path, index):
    res = tsm.AR(pd.Series(arma(n=30), index), order=1).fit()
    res.save(path)
    loaded = tsm.load(path)
    assert list(loaded.resid.index) == list(index)
    assert list(loaded.forecast(5).index) == list(res.forecast(5).index)
    assert loaded.resid.index.name == index.name


def test_constants_categories_and_gaps_are_stored_as_strict_json(path):
    levels, cut = ["c", "b", "a"], np.float64(10)  # noqa: F841
    data = DATA.assign(
        size=pd.cut(DATA.x, [0, 9, 11, 20], labels=["s", "m", "l"]), y=DATA.y.mask(DATA.x > 12)
    )
    formula = (
        "y ~ C(kind, Sum, levels=levels) + size + np.maximum(x, cut) + date.dt.is_leap_year + ar(1)"
    )
    res = tsm.fit(formula, data[:120].rename_axis("date"))
    res.save(path)
    json.loads(path.read_text(), parse_constant=pytest.fail)
    assert tsm.load(path).forecast(4, data).mean.equals(res.forecast(4, data).mean)


def halve(x):
    return x / 2


def test_the_callers_functions_must_be_supplied(path):
    res = tsm.fit("y ~ halve(x) + ar(1)", DATA[:120])
    res.save(path)
    with pytest.raises(tsm.SpecificationError, match="functions={'halve'"):
        tsm.load(path)
    assert_allclose(
        tsm.load(path, functions={"halve": halve}).forecast(2, DATA).mean,
        res.forecast(2, DATA).mean,
    )


def test_what_could_not_be_loaded_is_not_saved(path):
    with pytest.raises(tsm.SpecificationError, match=r"x\.clip\(9\).*function of your own"):
        tsm.fit("y ~ x.clip(9)", DATA).save(path)
    assert not list(path.parent.iterdir())


@pytest.mark.parametrize(
    "term",
    [
        "open(MARK, 'w')",
        "I(__import__('pathlib').Path(MARK).touch())",
        "x.to_csv(MARK)",
        "np.save(MARK, x)",
        "I([open(MARK, 'w') for _ in x])",
        "I((lambda: open(MARK, 'w'))())",
        "I(x.__class__)",
        "C(x, breakpoint)",
        "I(x + 9**9**9)",
        "I(x + k**k**k)",
        "I(f'{x}')",
    ],
)
def test_loading_runs_no_code(path, term):
    mark = path.with_name("mark.npy")
    tsm.fit("y ~ x + ar(1)", DATA).save(path)
    formula = "y ~ " + term.replace("MARK", repr(str(mark)))
    edit = {"formula": formula, "variables": {"k": 9, "\uff42reakpoint": 1}}  # A look-alike letter.
    rewrite(path, lambda document: document["model"]["data"]["recipe"].update(edit))
    with pytest.raises(tsm.SpecificationError, match="unknown term"):
        tsm.load(path)
    assert not mark.exists()


def test_damaged_and_newer_files(path):
    tsm.fit("y ~ ar(1)", DATA).save(path)
    good = path.read_text()
    for text, message in (
        (good[: len(good) // 2], "damaged.*JSON"),
        ("", "damaged"),
        ("[" * 100_000, "damaged"),
        ('{"a": 1}', "not a file of tsmodels"),
        (good.replace(str(DATA.y.iloc[3]), "1.5"), "checksum"),
        (good.replace('"version": 1', '"version": 99', 1), "version 99.*Upgrade"),
    ):
        path.write_text(text)
        with pytest.raises(tsm.DataError, match=message):
            tsm.load(path)
    for change in (
        lambda document: document["results"]["params"].pop(),
        lambda document: document["model"].pop("data"),
        lambda document: document["model"].update({"class": "os.system"}),
    ):
        path.write_text(good)
        rewrite(path, change)
        with pytest.raises(tsm.DataError, match="damaged"):
            tsm.load(path)


def test_a_failed_write_leaves_the_old_file(path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"No space.*model\.json"):
        tsm.fit("y ~ ar(1)", DATA).save(path)
    assert [(file, file.read_text()) for file in path.parent.iterdir()] == [(path, "old")]
