"""The family's formula term."""

from collections.abc import Callable
from typing import Any

from tsmodels.base._family import Choice, Family, Terms
from tsmodels.exceptions import SpecificationError
from tsmodels.spectral._model import SpectralModel

TERMS: dict[str, Callable[..., dict[str, Any]]] = {
    "spectral": lambda harmonics=None, *, periods=None, ar="auto", **search: {
        "harmonics": harmonics,
        "periods": periods,
        "ar": ar,
        **search,
    }
}


def _choose(terms: Terms, has_regressors: bool) -> Choice | None:
    if "spectral" not in terms or not terms.keys() <= {"spectral", "ar"}:
        return None
    options = dict(terms["spectral"])
    if "ar" in terms:
        if not isinstance(options["ar"], str):
            raise SpecificationError("ar() sets the order of the noise a second time. Keep one.")
        options["ar"] = terms["ar"]["p"]
    return SpectralModel, options


FAMILY = Family(TERMS, _choose)
