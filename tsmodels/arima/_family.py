"""The family's formula terms."""

from collections.abc import Callable
from typing import Any

from tsmodels.arima._classes import AR, ARIMA, ARMA, MA, SARIMA
from tsmodels.base._family import Choice, Family, Terms
from tsmodels.exceptions import SpecificationError

TERMS: dict[str, Callable[..., dict[str, Any]]] = {
    "ar": lambda p="auto": {"p": p},
    "ma": lambda q="auto": {"q": q},
    "arma": lambda p="auto", q="auto": {"p": p, "q": q},
    "arima": lambda p, d, q: {"p": p, "d": d, "q": q},
    "sarima": lambda P, D, Q, period=None: {"seasonal": (P, D, Q, period)},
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
    if seasonal is not None:
        return SARIMA, {"order": (p, d, q), "seasonal_order": seasonal}
    if "arima" in terms:
        return ARIMA, {"order": (p, d, q)}
    if terms.keys() == {"ar"}:
        return AR, {"order": p}
    if terms.keys() == {"ma"}:
        return MA, {"order": q}
    return ARMA, {"order": (p, q)}


FAMILY = Family(TERMS, _choose)
