"""The family's formula terms."""

from typing import Any

from tsmodels._checks import is_auto
from tsmodels.arima._classes import AR, ARIMA, ARMA, MA, SARIMA
from tsmodels.base._family import Choice, Family, Terms
from tsmodels.exceptions import SpecificationError

TERMS: dict[str, Any] = {
    "ar": lambda p="auto": {"p": p},
    "ma": lambda q="auto": {"q": q},
    "arma": lambda p="auto", q="auto": {"p": p, "q": q},
    "arima": lambda p="auto", d="auto", q="auto", *, criterion=None, search=None: {
        "p": p,
        "d": d,
        "q": q,
        "criterion": criterion,
        "search": search,
    },
    "sarima": lambda P="auto", D="auto", Q="auto", period=None: {"seasonal": (P, D, Q, period)},
}


def orders(terms: Terms) -> tuple[tuple[Any, Any, Any], Any]:
    """Merge this family's `terms` into (p, d, q), and (P, D, Q, s) or None."""
    merged: dict[str, Any] = {}
    for name in (name for name in terms if name in TERMS):
        if clash := merged.keys() & terms[name].keys():
            raise SpecificationError(
                f"{name}() sets the order {min(clash)} a second time. Keep one term for it."
            )
        merged |= terms[name]
    return (merged.get("p", 0), merged.get("d", 0), merged.get("q", 0)), merged.get("seasonal")


def _choose(terms: Terms, has_regressors: bool) -> Choice | None:
    if not terms.keys() <= TERMS.keys():
        return None
    (p, d, q), seasonal = orders(terms)
    how = {key: terms.get("arima", {}).get(key) for key in ("criterion", "search")}
    if seasonal is not None:
        return SARIMA, {"order": (p, d, q), "seasonal_order": seasonal, **how}
    if all(map(is_auto, (p, d, q))):  # With nothing given, the season is searched too.
        return SARIMA, {"order": "auto", **how}
    if "arima" in terms:
        return ARIMA, {"order": (p, d, q), **how}
    if terms.keys() == {"ar"}:
        return AR, {"order": p}
    if terms.keys() == {"ma"}:
        return MA, {"order": q}
    return ARMA, {"order": (p, q)}


FAMILY = Family(TERMS, _choose)
