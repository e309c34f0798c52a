"""Which formulas mean a regression with ARMA errors."""

from tsmodels.arima._family import orders
from tsmodels.base._family import Choice, Family, Terms
from tsmodels.regression._model import RegARMA


def _choose(terms: Terms, has_regressors: bool) -> Choice | None:
    if not (has_regressors and terms.keys() <= {"ar", "ma", "arma"}):
        return None
    return RegARMA, {"order": orders(terms)[0][::2]}


FAMILY = Family({}, _choose)
