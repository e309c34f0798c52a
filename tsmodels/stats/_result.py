"""The one result type of every hypothesis test."""

import textwrap
from dataclasses import dataclass, field
from typing import ClassVar, Literal


@dataclass(frozen=True, repr=False, kw_only=True)
class TestResult:
    """The outcome of a hypothesis test.

    Attributes
    ----------
    name : str
        The test.
    null : str
        The null hypothesis, in words.
    statistic, pvalue : float
        The test statistic, and the probability under the null of one at least as extreme.
    nobs : int
        The number of observations that the test used.
    df : int, tuple of int or None
        The degrees of freedom of a chi-square statistic, or both those of an F statistic.
    lags : int or None
        The number of lags, for tests that have any.
    estimate : float or None
        The count or correlation behind a z statistic.
    critical_values : dict
        Critical values by significance level, for tests that use a table.
    pvalue_bound : {"upper", "lower"} or None
        Set if the statistic lies beyond its table, so that `pvalue` is only that kind of bound.
    """

    __test__: ClassVar[bool] = False  # Not a test class, whatever pytest makes of the name.

    name: str
    null: str
    statistic: float
    pvalue: float
    nobs: int
    df: int | tuple[int, int] | None = None
    lags: int | None = None
    estimate: float | None = None
    critical_values: dict[float, float] = field(default_factory=dict)
    pvalue_bound: Literal["upper", "lower"] | None = None

    def __repr__(self) -> str:
        facts = {"statistic": f"{self.statistic:.5g}", "df": self.df, "lags": self.lags}
        if self.estimate is not None:
            facts["estimate"] = f"{self.estimate:.5g}"
        figures = [f"{key} = {value}" for key, value in facts.items() if value is not None]
        sign = {None: "=", "upper": "<", "lower": ">"}[self.pvalue_bound]
        figures.append(f"p-value {sign} {self.pvalue:.4g}")
        verdict = "Rejected" if self.pvalue < 0.05 else "Not rejected"
        lines = [self.name, ", ".join(figures), f"Null: {self.null}. {verdict} at the 5% level."]
        if self.pvalue_bound:
            lines.append("The statistic lies beyond the table, so the p-value is clipped.")
        return "\n".join(textwrap.fill(line, 80) for line in lines)
