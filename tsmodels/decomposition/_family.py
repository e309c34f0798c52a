"""The family's formula term."""

from collections.abc import Callable
from typing import Any

from tsmodels.arima._family import orders
from tsmodels.base._family import Choice, Family, Terms
from tsmodels.decomposition._model import Decomposition
from tsmodels.exceptions import SpecificationError

TERMS: dict[str, Callable[..., dict[str, Any]]] = {
    "decompose": lambda trend="linear", seasonal="implied", period=None, errors=None, **average: {
        "trend": trend,
        "seasonal": seasonal,
        "period": period,
        "errors": errors,
        **average,
    }
}


def _choose(terms: Terms, has_regressors: bool) -> Choice | None:
    if "decompose" not in terms or not terms.keys() <= {"decompose", "ar", "ma", "arma"}:
        return None
    options = dict(terms["decompose"])
    if len(terms) > 1:
        if options["errors"] is not None:
            raise SpecificationError("The orders of the errors are set twice. Keep one setting.")
        options["errors"] = orders(terms)[0][::2]
    return Decomposition, options


FAMILY = Family(TERMS, _choose)
