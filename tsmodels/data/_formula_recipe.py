"""Evaluating a formula on a table, with patsy."""

import ast
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from tsmodels._checks import listing, number
from tsmodels._typing import Array
from tsmodels.data._formula import Expression, Formula, parse
from tsmodels.data._patsy import require_few_levels, row_keeper
from tsmodels.data._recipe import Design
from tsmodels.data._scope import Scope, rebuild_scope
from tsmodels.data._table import Table, as_column, as_numbers
from tsmodels.data._terms import TimeTerms
from tsmodels.data._transforms import TRANSFORMS, Transform, guerrero
from tsmodels.exceptions import DataError, SpecificationError, TsModelsError


class FormulaRecipe:
    """Applies a formula. Centring, categories and the like are learnt from `training` alone."""

    def __init__(
        self, formula: Formula, scope: Scope, training: Table, lam: float | None = None
    ) -> None:
        self._formula, self._scope, self._rows = formula, scope, len(training.timeline)
        self.intercept = formula.intercept
        factors = [factor for term in formula.terms for factor in term]
        self.response_inputs, self.regressor_inputs = (
            tuple(name for name in scope.inputs(*side) if name in training.columns)
            for side in ([formula.response], factors)
        )
        if not self.response_inputs:
            raise SpecificationError(f"The response {formula.response.label} uses no data column.")
        if set(self.response_inputs) <= set(self.regressor_inputs):
            raise SpecificationError(
                f"{listing(map(repr, self.response_inputs))} is on both sides of the formula, so "
                "its future values would be needed to forecast it. Use ar(p) for lags of the "
                "response."
            )
        self._column, self.transform = self._read_response(training, lam)
        self.name = self._column or formula.response.label
        self.label = self.transform.label(self.name) if self.transform else self.name
        self._training: Table | None = training
        self._design_info: Any = None

    def _read_response(
        self, table: Table, lam: float | None
    ) -> tuple[str | None, Transform | None]:
        """Recognise a column, or a known transform of one."""
        response, columns = self._formula.response, self._scope.columns
        tree = response.tree
        if isinstance(tree, ast.Name):
            return columns[tree.id], None
        if isinstance(tree, ast.Call) and tree.args:
            name = re.sub(r"^(np|numpy)\.", "", response.label.partition("(")[0])
            column = columns.get(ast.unparse(tree.args[0]))
            rest = [*tree.args[1:], *(k.value for k in tree.keywords if k.arg == "lam")]
            tidy = len(rest) == len(tree.args) + len(tree.keywords) - 1 <= (name == "boxcox")
            if column is not None and name in TRANSFORMS and tidy:
                if name == "boxcox" and lam is None:
                    lam = self._power(table, column, rest)
                return column, Transform(name, lam or 0.0)
        if "boxcox" in response.functions:
            raise SpecificationError("Write the response as boxcox(y) or boxcox(y, lam).")
        return None, None

    def _power(self, table: Table, column: str, given: list[ast.expr]) -> float:
        if given:
            return number("lam in boxcox()", self._evaluate(ast.unparse(given[0]), table))
        y = table.numbers(column)
        Transform("boxcox").check(y, column, table.timeline)
        return guerrero(y, table.timeline.spacing.period or 2)

    def _evaluate(self, code: str, table: Table) -> Any:
        names = self._scope.namespace(table, TimeTerms(table.timeline, 0))
        try:
            with np.errstate(divide="ignore", over="ignore", invalid="raise"):
                return eval(code, names)
        except TsModelsError:
            raise
        except Exception as error:
            label = self._formula.response.label
            raise DataError(f"The response {label} cannot be computed: {error}.") from error

    def response(self, table: Table) -> Array:
        if self._column is None:
            values = self._evaluate(self._formula.response.code, table)
            if np.shape(values) != (len(table.timeline),):
                raise SpecificationError(f"The response {self.label} must give one value a row.")
            return as_numbers(as_column(values), self.label, table.timeline)
        y = table.numbers(self._column)
        if self.transform is None:
            return y
        self.transform.check(y, self._column, table.timeline)
        return self.transform.apply(y)

    def regressors(self, table: Table, origin: int) -> Design:
        if not self._formula.terms:
            return Design((), np.empty((len(table.timeline), 0)), {})
        import patsy

        try:
            with np.errstate(all="ignore"):
                if self._design_info is None:
                    self._learn(origin)
                names = self._scope.namespace(table, TimeTerms(table.timeline, origin))
                for key, value in names.items():
                    # By value, patsy can name a category that it has not seen.
                    if isinstance(getattr(value, "dtype", None), pd.CategoricalDtype):
                        names[key] = value.astype(object) if not value.cat.ordered else value
                keeper = row_keeper()
                (built,) = patsy.build_design_matrices([self._design_info], names, keeper)
        except patsy.PatsyError as error:
            raise self._explain(error) from None
        except TsModelsError:
            raise
        except (TypeError, ValueError) as error:
            raise SpecificationError(
                f"The formula's regressors cannot be computed: {error}."
            ) from error
        if len(built) != len(table.timeline):
            raise SpecificationError("Every regressor term must give one value a row.")
        matrix = np.asarray(built)[:, self._order]
        matrix[keeper.uncategorised] = np.nan
        return Design(self._names, matrix, self._lags)

    def _learn(self, origin: int) -> None:
        import patsy

        table = self._training
        assert table is not None
        for name in self.regressor_inputs:
            _refuse_stray_text(table, name)
        names = self._scope.namespace(table, TimeTerms(table.timeline, origin))
        terms = [
            patsy.Term([patsy.EvalFactor(factor.code) for factor in term])
            for term in self._formula.terms
        ]
        # Patsy finds its stateful transforms in the environment, and all else in the data.
        functions = {k: v for k, v in names.items() if not isinstance(v, pd.Series)}
        (info,) = patsy.design_matrix_builders(
            [[patsy.INTERCEPT] * self.intercept + terms],
            lambda: iter([names]),
            patsy.EvalEnvironment([functions]),
        )
        columns: dict[int, str] = {}
        for ours, theirs in zip(self._formula.terms, terms, strict=True):
            for i in range(len(info.column_names))[info.term_slices[theirs]]:
                columns[i] = _tidy(info.column_names[i], ours, names)
        self._order = sorted(columns, key=lambda i: not re.fullmatch(r"trend(\^\d+)?", columns[i]))
        self._names = tuple(columns[i] for i in self._order)
        self._lags: dict[str, set[int]] = {name: set() for name in self.regressor_inputs}
        for factor in (factor for term in self._formula.terms for factor in term):
            self._find_lags(factor.tree, {0}, names)
        self._design_info, self._training = info, None

    def _find_lags(self, node: ast.AST, lags: set[int], names: dict[str, Any]) -> None:
        """Record how far back each column is read. NaN does not show it: NaN > 0 is just False."""
        if isinstance(node, ast.Name) and self._scope.columns.get(node.id) in self._lags:
            self._lags[self._scope.columns[node.id]] |= lags
        elif isinstance(node, ast.Call) and (callee := ast.unparse(node.func)) in ("lag", "diff"):
            given = [*node.args[1:], *(word.value for word in node.keywords if word.arg == "k")]
            k = eval(ast.unparse(given[0]), dict(names)) if given else 1
            lags = {lag + k for lag in lags} | (lags if callee == "diff" else set())
        for child in ast.iter_child_nodes(node):
            self._find_lags(child, lags, names)

    def _explain(self, error: Any) -> Exception:
        """Put one of patsy's errors in the user's terms."""
        if isinstance(error.__cause__, TsModelsError):
            return error.__cause__
        message = str(error.message)
        for factor in (factor for term in self._formula.terms for factor in term):
            message = message.replace(factor.code, factor.label)
            for key, name in factor.names:
                message = message.replace(key, name)
        message = message.replace("TimeTerms.", "")
        if found := re.search(r"with value (.*) does not match.*expected: (.*)\)", message):
            inputs = listing(map(repr, self.regressor_inputs)) or "the formula"
            value = re.sub(r"^np\.\w+\((.*)\)$", r"\1", found[1])
            return DataError(
                f"The category {value} (in {inputs}) was not seen in fitting, so it has no "
                f"coefficient. The known ones are {found[2]}."
            )
        return SpecificationError(f"The formula's regressors cannot be computed. {message}")

    def retrained(self, table: Table) -> "FormulaRecipe":
        return FormulaRecipe(self._formula, self._scope, table)

    def state(self) -> dict[str, Any]:
        variables, modules = self._scope.caller_state()
        kept = {factor.callee for term in self._formula.terms for factor in term}
        called = {term[0].callee for term in parse(self._formula.text).terms}
        return {
            "formula": self._formula.text,
            "model_terms": sorted(name for name in called - kept if name),
            "names": list(dict.fromkeys(self._scope.columns.values())),
            "variables": variables,
            "modules": modules,
            "training_rows": self._rows,
            "lam": self.transform.lam if self.transform else None,
        }

    @classmethod
    def from_state(cls, state: Mapping[str, Any], table: Table) -> "FormulaRecipe":
        """Undo `state`. Patsy's objects cannot be stored, so they are learnt again."""
        formula, _ = parse(state["formula"]).split(state["model_terms"])
        scope = rebuild_scope(formula, state["names"], state["variables"], state["modules"])
        return cls(formula, scope, table.rows(0, state["training_rows"]), state["lam"])


def _refuse_stray_text(table: Table, name: str) -> None:
    """Keep a numeric column with a stray "n/a" from passing as categories."""
    column = table.columns[name]
    if column.dtype == object:
        numeric = pd.to_numeric(column.dropna().astype(str), errors="coerce").notna()
        if 0.5 < numeric.mean() < 1 and column.nunique() > len(column) / 4:
            table.numbers(name)
    if not isinstance(column, np.ndarray):
        require_few_levels(column, repr(name))


def _tidy(label: str, term: tuple[Expression, ...], names: dict[str, Any]) -> str:
    """Rewrite one of patsy's column labels with the user's names."""
    for factor in sorted(term, key=lambda factor: -len(factor.code)):
        if factor.callee in ("trend", "fourier"):
            for i, heading in enumerate(eval(factor.code, dict(names)).columns):
                label = label.replace(f"{factor.code}[{i}]", heading)
            label = label.replace(factor.code, heading)
        elif factor.callee == "season":
            plain = "season" if factor.code == "season()" else factor.label
            label = label.replace(f"{factor.code}[T.", f"{plain}[").replace(factor.code, plain)
        else:
            label = label.replace(factor.code, factor.label)
    return re.sub(r"(?<=\d)\.0\]", "]", label)
