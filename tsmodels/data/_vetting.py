"""Which formulas may be evaluated when they come from a file.

A formula is Python code. One from a file may only do arithmetic on its columns and stored
constants, and call the library's terms, NumPy's elementwise functions and the caller's own.
"""

import ast
from collections.abc import Collection

import numpy as np

from tsmodels.data import _terms
from tsmodels.data._formula import Expression, Formula, find_column
from tsmodels.data._scope import MATHS
from tsmodels.data._transforms import TRANSFORMS

_PATSY = ("C", "I", "center", "standardize", "scale", "bs", "cr", "cc", "te")
_CONTRASTS = ("Treatment", "Sum", "Poly", "Helmert", "Diff")
_KNOWN = frozenset((*_terms.NAMES, *TRANSFORMS, *MATHS, *_PATSY, *_CONTRASTS))
_NUMPY = frozenset(
    [name for name, item in vars(np).items() if isinstance(item, np.ufunc)]
    + ["where", "clip", "round", "mean", "std", "pi", "e", "nan", "inf"]
)
_DATE_FIELDS = frozenset(
    "dt year quarter month day hour minute weekday dayofweek day_of_week dayofyear day_of_year "  # noqa: SIM905
    "days_in_month is_month_start is_month_end is_leap_year".split()
)
_PLAIN = (ast.Constant, ast.UnaryOp, ast.Compare, ast.BoolOp, ast.List, ast.Tuple, ast.BinOp)


def unknown_part(
    formula: Formula,
    columns: Collection[str],
    constants: Collection[str],
    supplied: Collection[str],
    numpy: Collection[str],
) -> str | None:
    """Return the first thing in `formula` that may not be evaluated, if there is one.

    `supplied` names the caller's own objects, and `numpy` whatever stands for that module.
    """
    for expression in (formula.response, *(factor for term in formula.terms for factor in term)):
        if not _Vetter(expression, columns, constants, supplied, numpy).accepts(expression.tree):
            return expression.label
    return None


class _Vetter:
    def __init__(
        self,
        expression: Expression,
        columns: Collection[str],
        constants: Collection[str],
        supplied: Collection[str],
        numpy: Collection[str],
    ) -> None:
        # Names must resolve exactly as in `Scope`, or one could fall through to Python's builtins.
        self._names, self._supplied = dict(expression.names), supplied
        self._columns = {key for key, name in expression.names if find_column(name, columns)}
        self._values = {*constants, *supplied, *_CONTRASTS, "pi"}
        self._numpy = {"np", "numpy", *numpy} - set(constants)

    def accepts(self, node: ast.AST) -> bool:
        if isinstance(node, ast.Name):
            return node.id in self._columns or self._names[node.id] in self._values
        if isinstance(node, ast.Call):
            arguments = [*node.args, *(keyword.value for keyword in node.keywords)]
            return self._is_callable(node.func) and all(map(self.accepts, arguments))
        if isinstance(node, ast.Attribute):
            return self._is_member(node) or (node.attr in _DATE_FIELDS and self.accepts(node.value))
        if isinstance(node, ast.BinOp) and not _is_bounded(node, self._columns):
            return False
        operands = (child for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr))
        return isinstance(node, _PLAIN) and all(map(self.accepts, operands))

    def _is_callable(self, node: ast.expr) -> bool:
        if isinstance(node, ast.Name):
            return node.id in _KNOWN or node.id in self._supplied
        return isinstance(node, ast.Attribute) and self._is_member(node)

    def _is_member(self, node: ast.Attribute) -> bool:
        """Whether this is a vetted member of NumPy, or a public one of a supplied module."""
        if not isinstance(node.value, ast.Name) or node.attr.startswith("_"):
            return False
        owner = self._names[node.value.id]
        if node.value.id in self._columns:
            return False
        return node.attr in _NUMPY if owner in self._numpy else owner in self._supplied


def _is_bounded(node: ast.BinOp, columns: Collection[str]) -> bool:
    """Refuse arithmetic on literals that could take forever, like 9**9**9 or [0] * 10**12."""
    sides = node.left, node.right
    if any(
        isinstance(s, ast.List | ast.Tuple) or isinstance(getattr(s, "value", 0), str | bytes)
        for s in sides
    ):
        return False
    has_column = any(getattr(part, "id", "") in columns for part in ast.walk(node))
    if isinstance(node.op, ast.Pow | ast.LShift) and not has_column:
        power = getattr(node.right, "value", None)
        is_small = isinstance(power, int | float) and power < 100
        return is_small and isinstance(node.left, ast.Name | ast.Constant)
    return True
