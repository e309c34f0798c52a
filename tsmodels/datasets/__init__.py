"""Small classic series, bundled with the package."""

import textwrap
from importlib import resources
from typing import NamedTuple

import pandas as pd

from tsmodels._checks import choice

__all__ = ["describe", "load", "names"]


class _Entry(NamedTuple):
    freq: str | None
    description: str
    source: str


_VIA_R = " As distributed in R's datasets package."
_BROCKWELL = "Brockwell and Davis (1991), Time Series: Theory and Methods." + _VIA_R
_DURBIN = "Durbin and Koopman (2001), Time Series Analysis by State Space Methods." + _VIA_R
_CATALOGUE = {
    "accidental_deaths": _Entry("MS", "US deaths by accident, monthly, 1973-1978.", _BROCKWELL),
    "air_passengers": _Entry(
        "MS",
        "International airline passengers in thousands, monthly, 1949-1960.",
        "Box and Jenkins (1976), Time Series Analysis: Forecasting and Control, series G." + _VIA_R,
    ),
    "co2": _Entry(
        "MS",
        "Carbon dioxide in the air at Mauna Loa in parts per million, monthly, 1959-1997.",
        "Keeling and Whorf, Scripps Institution of Oceanography." + _VIA_R,
    ),
    "dem_gbp": _Entry(
        None,
        "1,974 daily percentage returns on the Deutsche Mark against the pound. The source gives "
        "no dates, so the trading days are numbered.",
        "Bollerslev and Ghysels (1996), Journal of Business and Economic Statistics.",
    ),
    "gnp": _Entry(
        "QS",
        "US real gross national product in billions of dollars, quarterly, 1947-2002.",
        "US Bureau of Economic Analysis, as in Shumway and Stoffer's astsa package.",
    ),
    "lake_huron": _Entry("YS", "The level of Lake Huron in feet, yearly, 1875-1972.", _BROCKWELL),
    "lynx": _Entry("YS", "Lynx trapped in Canada, yearly, 1821-1934.", _BROCKWELL),
    "nile": _Entry(
        "YS", "The Nile's flow at Aswan in 10^8 cubic metres, yearly, 1871-1970.", _DURBIN
    ),
    "presidents": _Entry(
        "QS",
        "Approval of the US president in percent, quarterly, 1945-1974, with six values missing.",
        "The Gallup Organisation." + _VIA_R,
    ),
    "seatbelts": _Entry(
        "MS",
        "Car drivers killed or seriously injured in Great Britain, monthly, 1969-1984, with three "
        "regressors: distance driven, the price of petrol, and whether seat belts were compulsory.",
        "Harvey (1989), Forecasting, Structural Time Series Models and the Kalman Filter." + _VIA_R,
    ),
    "sunspots": _Entry(
        "YS", "Sunspot numbers, yearly, 1700-1988.", "Tong, Non-Linear Time Series." + _VIA_R
    ),
    "uk_gas": _Entry("QS", "UK gas use in millions of therms, quarterly, 1960-1986.", _DURBIN),
}


def names() -> list[str]:
    """Return the names that `load` takes."""
    return list(_CATALOGUE)


def describe(name: str) -> str:
    """Say what a data set holds, and whom to credit for it.

    Parameters
    ----------
    name : str
        One of `names()`.

    Returns
    -------
    str
    """
    entry = _CATALOGUE[choice("name", name, _CATALOGUE)]
    return "\n".join(
        textwrap.fill(text, 80) for text in (entry.description, f"Source: {entry.source}")
    )


def load(name: str) -> pd.DataFrame:
    """Load a data set. No network is needed.

    Parameters
    ----------
    name : str
        One of `names()`.

    Returns
    -------
    DataFrame
        Indexed by date, with the series in its first column. Its ``attrs`` hold the
        ``description`` and the ``source``.
    """
    entry = _CATALOGUE[choice("name", name, _CATALOGUE)]
    with resources.files(__name__).joinpath(f"{name}.csv").open("rb") as file:
        frame = pd.read_csv(file)
    if entry.freq:
        frame.index = pd.DatetimeIndex(frame.pop("date"), freq=entry.freq)
    frame.attrs.update(description=entry.description, source=entry.source)
    return frame
