"""Parsing a formula into its response, its regressor terms and its model terms."""

import ast
import functools
import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from tsmodels._checks import user_frame
from tsmodels.exceptions import SpecificationError

MAX_LENGTH, MAX_TERMS = 20_000, 400
_QUOTED = re.compile(r"""("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')|`([^`]+)`""")


@dataclass(frozen=True)
class Expression:
    """One Python expression in a formula.

    In `code`, each name that might be a column is replaced by the placeholder that `names`
    maps back to it. A column can then be called `class`, or `C` beside patsy's `C()`.
    """

    code: str
    label: str
    names: tuple[tuple[str, str], ...]
    functions: tuple[str, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return Expression, (self.code, self.label, self.names, self.functions)

    @functools.cached_property
    def compiled(self) -> Any:
        """The code, ready for `eval`."""
        return compile(self.code, "<formula>", "eval")

    @functools.cached_property
    def tree(self) -> ast.expr:
        """The syntax tree of `code`."""
        return ast.parse(self.code, mode="eval").body

    @functools.cached_property
    def callee(self) -> str | None:
        """The function's name, if the whole expression is a plain call."""
        match = re.match(r"(\w+)\(", self.code)
        tree = self.tree if match else None
        plain = isinstance(tree, ast.Call) and isinstance(tree.func, ast.Name)
        return match[1] if match and plain else None


@dataclass(frozen=True)
class Formula:
    """A parsed formula. A term is a product of expressions."""

    text: str
    response: Expression
    intercept: bool
    terms: tuple[tuple[Expression, ...], ...]

    def split(self, functions: Collection[str]) -> "tuple[Formula, list[Expression]]":
        """Take out the terms that are calls to one of `functions`."""
        kept, taken = [], []
        for term in self.terms:
            used = [name for factor in term for name in factor.functions if name in functions]
            if not used:
                kept.append(term)
            elif len(term) == 1 and used == [term[0].callee]:
                taken.append(term[0])
            else:
                raise SpecificationError(
                    f"{used[0]}() describes the model, so it must stand alone between + signs."
                )
        return Formula(self.text, self.response, self.intercept, tuple(kept)), taken


class _Renamer(ast.NodeTransformer):
    """Swaps names, and patsy's Q("...") quotes, for placeholders."""

    def __init__(self) -> None:
        self.names: dict[str, str] = {}
        self.functions: list[str] = []

    def _placeholder(self, name: str) -> ast.Name:
        # Spelt from the name, so that equal expressions get equal code.
        placeholder = f"_{name.encode().hex()}_"
        self.names[placeholder] = name
        return ast.Name(placeholder)

    def visit_Name(self, node: ast.Name) -> ast.Name:
        return self._placeholder(node.id)

    def visit_Call(self, node: ast.Call) -> ast.expr:
        function = node.func
        if not isinstance(function, ast.Name):
            self.generic_visit(node)
            return node
        if function.id == "Q" and len(node.args) == 1 and isinstance(node.args[0], ast.Constant):
            return self._placeholder(str(node.args[0].value))
        self.functions.append(function.id)
        node.func = ast.Constant(None)
        self.generic_visit(node)
        node.func = function
        return node


def _expression(source: str) -> Expression:
    renamer = _Renamer()
    code = ast.unparse(renamer.visit(ast.parse(source.strip(), mode="eval")))
    label = re.sub(r"_[0-9a-f]+_", lambda found: renamer.names.get(found[0], found[0]), code)
    return Expression(code, label, tuple(renamer.names.items()), tuple(renamer.functions))


def parse(text: Any) -> Formula:
    """Parse `text`, in patsy's syntax with backticks around awkward column names."""
    if not isinstance(text, str):
        raise SpecificationError(
            f'The formula must be text such as "y ~ arima(1,1,1)", not a {type(text).__name__}.'
        )
    if len(text) > MAX_LENGTH:
        raise SpecificationError(f"A formula may have at most {MAX_LENGTH:,} characters.")
    return _parse(text)


@functools.lru_cache(maxsize=256)
def _parse(text: str) -> Formula:
    import patsy  # Deferred: fits from arrays never need it.

    source = _QUOTED.sub(lambda found: found[1] or f"Q({found[2]!r})", text)
    try:
        if "`" in _QUOTED.sub("", text):
            raise SyntaxError("a backtick is not closed")
        if _most_terms(source) > MAX_TERMS:
            raise SpecificationError(f"A formula may expand to at most {MAX_TERMS} terms.")
        parsed = patsy.ModelDesc.from_formula(" ".join(source.splitlines()))
        left, right = (
            [tuple(_expression(factor.code) for factor in term.factors) for term in side]
            for side in (parsed.lhs_termlist, parsed.rhs_termlist)
        )
    except (patsy.PatsyError, SyntaxError, RecursionError) as error:
        reason = getattr(error, "message", None) or getattr(error, "msg", "it is too long")
        raise SpecificationError(
            f"The formula {text!r} cannot be read: {reason}. Put backticks around a column name "
            "that is not a Python name, as in `unit price`."
        ) from None
    if len(left) != 1 or len(left[0]) != 1:
        raise SpecificationError(
            f'The formula {text!r} needs one response left of the ~, as in "y ~ arima(1,1,1)". '
            "Write a sum as I(a + b), and a column named by a number as `2024`."
        )
    return Formula(text, left[0][0], () in right, tuple(dict.fromkeys(filter(None, right))))


def _most_terms(source: str) -> float:
    """Bound the number of terms before patsy multiplies them out, which could take forever."""
    text, before = _QUOTED.sub("x", source).rpartition("~")[2], ""
    while text != before:  # Calls are single factors. Other brackets are set aside as <>.
        before = text
        text = re.sub(r"[\w.]+\s*\([^()]*\)|\[[^][]*\]", "x", text)
        if text == before:
            text = re.sub(r"\(([^()]*)\)", r"<\1>", text, count=1)

    def size(node: ast.expr) -> float:
        total = 0.0
        while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
            total, node = total + size(node.right), node.left
        if not isinstance(node, ast.BinOp):
            return total + (size(node.operand) if isinstance(node, ast.UnaryOp) else 1)
        left, right = size(node.left), size(node.right)
        if isinstance(node.op, ast.Pow):
            power = getattr(node.right, "value", 1)
            return total + max(left, 2) ** min(power if isinstance(power, int) else 1, 20)
        return total + min(
            left * right + (0 if isinstance(node.op, ast.MatMult) else left + right), 1e9
        )

    try:
        return size(
            ast.parse(
                " ".join(text.translate(str.maketrans("<>:", "()@")).split()), mode="eval"
            ).body
        )
    except (SyntaxError, ValueError):  # Patsy has the better message, unless it would multiply.
        return (text.count("+") + 1.0) ** min(1 + len(re.findall(r"\*\*|[*:/]", text)), 20)


def find_column(name: str, columns: Collection[str]) -> str | None:
    """Return the column that `name` means, allowing for Python's normalising of names."""
    if name in columns:
        return name
    return next((item for item in columns if unicodedata.normalize("NFKC", item) == name), None)


def caller_scope() -> Mapping[str, Any]:
    """Return the variables of the code that called into this package."""
    frame = user_frame()[0]
    return {**frame.f_globals, **frame.f_locals}
