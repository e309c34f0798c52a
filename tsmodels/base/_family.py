"""How a family of models appears in formulas."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from tsmodels.base._model import Model

# The model terms found in a formula, by name, each with what its function returned.
Terms = Mapping[str, Any]
Choice = tuple[type[Model[Any]], dict[str, Any]]


class Family(NamedTuple):
    """A family's formula terms, and its answer to a formula.

    `terms` maps each name to a function with the signature that users see. `choose` gets all of a
    formula's model terms, and whether it has regressors. It returns a class with its options,
    or None to leave the formula to the next family.
    """

    terms: Mapping[str, Callable[..., Any]]
    choose: Callable[[Terms, bool], Choice | None]
