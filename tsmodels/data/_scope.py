"""What the names in a formula refer to."""

import builtins
import copy
import importlib
from collections.abc import Collection, Mapping
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from tsmodels._checks import suggest
from tsmodels.data import _patsy, _terms
from tsmodels.data._formula import Expression, Formula, find_column
from tsmodels.data._table import Table
from tsmodels.data._terms import TimeTerms
from tsmodels.data._transforms import TRANSFORMS
from tsmodels.exceptions import DataError, SpecificationError

MATHS = {
    name: getattr(np, name)
    for name in ("log", "log1p", "log2", "log10", "sqrt", "exp", "sin", "cos", "abs")
}


class Scope:
    """Resolves a formula's names: to columns first, then to the library's, then the caller's."""

    def __init__(
        self, formula: Formula, columns: Collection[str], caller: Mapping[str, Any]
    ) -> None:
        self._formula = formula
        self.columns: dict[str, str] = {}
        self.variables: dict[str, Any] = {}  # Only those of the caller's that the formula uses.
        self._library = {**_patsy.builtins(), **MATHS, "np": np, "numpy": np, "pi": np.pi}
        self._bound: dict[str, Any] = {}
        for expression in (formula.response, *(item for term in formula.terms for item in term)):
            for name in expression.functions:
                self._bind_function(name, caller, expression is formula.response)
            for placeholder, name in expression.names:
                if (column := find_column(name, columns)) is not None:
                    self.columns[placeholder] = column
                else:
                    self._bind_value(placeholder, name, expression, columns, caller)

    def __reduce__(self) -> tuple[Any, ...]:
        return rebuild_scope, (self._formula, list(self.columns.values()), *self.caller_state())

    def caller_state(self) -> tuple[dict[str, Any], dict[str, str]]:
        """Return the caller's variables that the formula uses, and apart its modules by name."""
        modules = {k: v.__name__ for k, v in self.variables.items() if isinstance(v, ModuleType)}
        return {k: v for k, v in self.variables.items() if k not in modules}, modules

    def _bind_function(self, name: str, caller: Mapping[str, Any], in_response: bool) -> None:
        if name in _terms.NAMES or (name == "boxcox" and in_response):
            return
        if name in self._library:
            self._bound[name] = self._library[name]
        elif callable(caller.get(name)):
            self._bound[name] = self.variables[name] = caller[name]
        elif not hasattr(builtins, name):
            raise UnknownFunctionError(name, [*_terms.NAMES, *TRANSFORMS, "C", "I", "center"])

    def _bind_value(
        self,
        placeholder: str,
        name: str,
        expression: Expression,
        columns: Collection[str],
        caller: Mapping[str, Any],
    ) -> None:
        # The caller may supply settings, but not data, which would not follow the dates.
        is_data = expression.code == placeholder or isinstance(
            caller.get(name), pd.Series | pd.DataFrame
        )
        if name in caller and not is_data and caller[name] is not np:
            self._bound[placeholder] = self.variables[name] = _snapshot(caller[name])
        elif not is_data and (name in self._library or hasattr(builtins, name) or name in caller):
            self._bound[placeholder] = self._library.get(name, getattr(builtins, name, np))
        elif name in _terms.NAMES:
            raise SpecificationError(f"There is no column {name!r}. For the term, write {name}().")
        else:
            raise DataError(f"There is no column {name!r} in data. {suggest(name, columns)}")

    def inputs(self, *expressions: Expression) -> tuple[str, ...]:
        """Return the columns that `expressions` use."""
        keys = (key for expression in expressions for key, _ in expression.names)
        return tuple(dict.fromkeys(self.columns[key] for key in keys if key in self.columns))

    def namespace(self, table: Table, terms: TimeTerms) -> dict[str, Any]:
        """Return the value of every name. A name that is not in `table` is its time column."""
        values, rows = {**self._bound, **terms.functions()}, pd.RangeIndex(len(table.timeline))
        for key, name in self.columns.items():
            values[key] = pd.Series(table.columns.get(name, table.timeline.index), rows)
        return values


def rebuild_scope(
    formula: Formula,
    columns: Collection[str],
    variables: Mapping[str, Any],
    modules: Mapping[str, str],
) -> Scope:
    """Build a scope from the parts that `Scope.caller_state` returns."""
    imported = {name: importlib.import_module(path) for name, path in modules.items()}
    return Scope(formula, columns, {**variables, **imported})


class UnknownFunctionError(SpecificationError):
    """A formula calls something that is neither a term nor one of the caller's functions."""

    def __init__(self, name: str, known: Collection[str]) -> None:
        super().__init__(name, known)
        self.name, self.known = name, known

    def __str__(self) -> str:
        text = f"The formula has an unknown term {self.name}(). {suggest(self.name, self.known)}"
        return text if "arima" in self.known else f"{text} Model terms like arima() need tsm.fit."


def _snapshot(value: Any) -> Any:
    return copy.copy(value) if isinstance(value, list | dict | set | np.ndarray) else value
