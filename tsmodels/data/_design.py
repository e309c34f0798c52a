"""A formula's regressor terms as a matrix. Patsy codes the categories and the interactions."""

import ast
import re
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from tsmodels._checks import listing
from tsmodels.data import _patsy
from tsmodels.data._formula import Expression, Formula
from tsmodels.data._recipe import Design
from tsmodels.data._scope import Scope
from tsmodels.data._table import Table
from tsmodels.data._terms import TimeTerms
from tsmodels.exceptions import DataError, SpecificationError, TsModelsError


class FormulaDesign:
    """Builds the regressors for any rows. Centring and categories are learnt from `training`."""

    def __init__(
        self, formula: Formula, scope: Scope, inputs: tuple[str, ...], training: Table
    ) -> None:
        self._formula, self._scope, self._inputs = formula, scope, inputs
        self._factors = {factor.code: factor for term in formula.terms for factor in term}
        self._training: Table | None = training

    def build(self, table: Table, origin: int) -> Design:
        """Return the regressors of `table`, on which time is 1 at row `origin`."""
        import patsy

        keeper = _patsy.row_keeper()()
        try:
            with np.errstate(all="ignore"):
                values = self._evaluate(table, origin)
                if self._training is not None:
                    same = self._training is table
                    self._learn(
                        self._training, values if same else self._evaluate(self._training, origin)
                    )
                (built,) = patsy.build_design_matrices(
                    [self._info], self._for_patsy(values, learnt=True), keeper
                )
        except patsy.PatsyError as error:
            raise self._explain(error) from None
        except TsModelsError:
            raise
        except (TypeError, ValueError) as error:
            raise SpecificationError(f"The regressors cannot be computed: {error}.") from error
        if len(built) != len(table.timeline):
            raise SpecificationError("Every regressor term must give one value a row.")
        matrix = np.asarray(built)[:, self._order]
        matrix[keeper.uncategorised] = np.nan
        return Design(self._names, matrix, self._lags)

    def _learns(self, factor: Expression, names: dict[str, Any]) -> bool:
        called = [names.get(name) for name in factor.functions]
        for node in ast.walk(factor.tree) if "." in factor.code else ():  # As in patsy.center(x).
            if isinstance(node, ast.Attribute) and isinstance(
                owner := names.get(getattr(node.value, "id", "")), ModuleType
            ):
                called.append(getattr(owner, node.attr, None))
        return any(hasattr(f, "__patsy_stateful_transform__") for f in called)

    def _evaluate(self, table: Table, origin: int) -> dict[str, Any]:
        """Return every name's value and, under its code, that of each factor that learns nothing.

        Patsy would evaluate them twice, after a parse that takes longer than most fits.
        """
        values = self._scope.namespace(table, TimeTerms(table.timeline, origin))
        for code, factor in self._factors.items():
            if not self._learns(factor, values):
                try:
                    values[f" {code}"] = eval(factor.compiled, dict(values))
                except TsModelsError:
                    raise
                except Exception as error:
                    reason = f"{type(error).__name__}: {error}".replace("TimeTerms.", "")
                    raise SpecificationError(
                        f"The term {factor.label} cannot be computed. {reason}."
                    ) from error
        return values

    def _for_patsy(self, values: dict[str, Any], learnt: bool) -> dict[str, Any]:
        plain = dict(values)
        for key, value in values.items():
            if isinstance(value, pd.DataFrame) and key.startswith(" "):
                plain[key] = value.to_numpy()
            elif isinstance(value, pd.Series):
                # By value, patsy can name a category that it has not seen.
                is_unordered = (
                    isinstance(value.dtype, pd.CategoricalDtype) and not value.cat.ordered
                )
                if learnt and is_unordered:
                    plain[key] = value.astype(object)
                elif key.startswith(" ") and value.dtype == np.float64:
                    plain[key] = value.to_numpy()
        return plain

    def _learn(self, table: Table, values: dict[str, Any]) -> None:
        import patsy

        for name in self._inputs:
            _refuse_stray_text(table, name)
        factors = {
            code: patsy.LookupFactor(f" {code}") if f" {code}" in values else patsy.EvalFactor(code)
            for code in self._factors
        }
        terms = [patsy.Term([factors[f.code] for f in term]) for term in self._formula.terms]
        # Patsy finds its stateful transforms in the environment, and all else in the data.
        data = self._for_patsy(values, learnt=False)
        environment = patsy.EvalEnvironment(
            [{k: v for k, v in values.items() if callable(v) or isinstance(v, ModuleType)}]
        )
        whole = [patsy.INTERCEPT] * self._formula.intercept + terms
        (info,) = patsy.design_matrix_builders([whole], lambda: iter([data]), environment)

        labels, columns = info.column_names, {}
        for ours, theirs in zip(self._formula.terms, terms, strict=True):
            for i in range(len(labels))[info.term_slices[theirs]]:
                columns[i] = _tidy(labels[i], ours, factors, values)
        self._order = sorted(columns, key=lambda i: not re.fullmatch(r"trend(\^\d+)?", columns[i]))
        self._names = tuple(columns[i] for i in self._order)
        self._lags: dict[str, set[int]] = {name: set() for name in self._inputs}
        for factor in self._factors.values():
            self._find_lags(factor.tree, {0}, values)
        self._info, self._training = info, None

    def _find_lags(self, node: ast.AST, lags: set[int], names: dict[str, Any]) -> None:
        """Record how far back each column is read. NaN does not show it: NaN > 0 is just False."""
        if isinstance(node, ast.Name) and self._scope.columns.get(node.id) in self._lags:
            self._lags[self._scope.columns[node.id]] |= lags
        elif isinstance(node, ast.Call) and (callee := getattr(node.func, "id", "")) in (
            "lag",
            "diff",
        ):
            given = [*node.args[1:], *(word.value for word in node.keywords if word.arg == "k")]
            k = eval(ast.unparse(given[0]), dict(names)) if given else 1
            lags = {lag + k for lag in lags} | (lags if callee == "diff" else set())
        for child in ast.iter_child_nodes(node):
            self._find_lags(child, lags, names)

    def _explain(self, error: Any) -> Exception:
        """Put one of patsy's errors in the user's terms."""
        if isinstance(error.__cause__, TsModelsError):
            return error.__cause__
        message = str(error.message).replace("TimeTerms.", "")
        for factor in self._factors.values():
            message = message.replace(factor.code, factor.label)
            for key, name in factor.names:
                message = message.replace(key, name)
        if found := re.search(r"with value (.*) does not match.*expected: (.*)\)", message):
            inputs = listing(map(repr, self._inputs)) or "the formula"
            value = re.sub(r"^np\.\w+\((.*)\)$", r"\1", found[1])
            return DataError(
                f"The category {value} (in {inputs}) was not seen in fitting, so it has no "
                f"coefficient. The known ones are {found[2]}."
            )
        return SpecificationError(f"The regressors cannot be computed. {message}")


def _refuse_stray_text(table: Table, name: str) -> None:
    """Keep a numeric column with a stray "n/a" from passing as categories."""
    column = table.columns[name]
    if isinstance(column, np.ndarray):
        return
    distinct = column.dropna().unique()
    if column.dtype == object and len(distinct) > len(column) / 4:
        numeric = pd.to_numeric(column.dropna().astype(str), errors="coerce").notna()
        if 0.5 < numeric.mean() < 1:
            table.numbers(name)
    _patsy.require_few_levels(len(distinct), repr(name))


def _tidy(
    label: str, term: tuple[Expression, ...], factors: dict[str, Any], values: dict[str, Any]
) -> str:
    """Rewrite one of patsy's column labels with the user's names."""
    for factor in sorted(term, key=lambda factor: -len(factor.code)):
        name, shown = factors[factor.code].name(), factor.label
        if factor.callee in ("trend", "fourier"):
            value = values.get(name)
            for i, shown in enumerate(
                eval(factor.compiled, dict(values)) if value is None else value
            ):
                label = label.replace(f"{name}[{i}]", shown)
        elif factor.callee == "season":
            shown = "season" if factor.code == "season()" else shown
            label = label.replace(f"{name}[T.", f"{name}[")
        label = label.replace(name, shown)
    return re.sub(r"(?<=\d)\.0\]", "]", label)
