"""Wald tests on the parameters of any model."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy

from tsmodels._checks import listing
from tsmodels._typing import Array
from tsmodels.base._inference import invert
from tsmodels.exceptions import EstimationError, SpecificationError
from tsmodels.stats._residual_tests import chi_square_result
from tsmodels.stats._result import TestResult

if TYPE_CHECKING:
    from tsmodels.base._parameters import ParameterResults


def wald_test(results: "ParameterResults", hypothesis: Any) -> TestResult:
    """Do the work of `Results.wald_test`."""
    names, free = results._model._param_names, results._free
    weights, targets = _constraints(hypothesis, names)
    if weights[:, ~free].any():
        held = (name for name, used in zip(names, weights.any(0) & ~free, strict=True) if used)
        raise SpecificationError(
            f"{listing(held)} is fixed, so it cannot be tested. Fit it freely."
        )
    df = len(weights)
    if np.linalg.matrix_rank(weights / np.abs(weights).max(axis=1, keepdims=True)) < df:
        raise SpecificationError(
            f"The restrictions in {hypothesis!r} repeat or contradict each other."
        )
    used = np.count_nonzero(weights, axis=0) > 0
    covariance = results._covariance.matrix[np.ix_(used[free], used[free])]
    precision = invert(weights[:, used] @ covariance @ weights[:, used].T)
    if precision is None:
        raise EstimationError("These parameters have no usable standard errors. Try tsm.lr_test.")
    excess = weights @ results._estimate.params - targets
    statistic, df_resid = float(excess @ precision @ excess), results._df_resid
    if np.isinf(df_resid):
        return chi_square_result("Wald test", hypothesis, statistic, df, results.nobs)
    return TestResult(
        name="Wald F test",
        null=hypothesis,
        statistic=statistic / df,
        pvalue=float(scipy.special.fdtrc(df, df_resid, statistic / df)),
        nobs=results.nobs,
        df=(df, int(df_resid)),
    )


def _constraints(hypothesis: Any, names: Sequence[str]) -> tuple[Array, Array]:
    import patsy

    if not isinstance(hypothesis, str):
        raise SpecificationError('Write the hypothesis as text, like "z2 = 0, z4 = 0".')
    # Parameter names can hold any character, so patsy sees placeholders instead.
    spellings = {f"`{name}`": i for i, name in enumerate(names)}
    spellings |= {name: i for i, name in enumerate(names) if not re.fullmatch(r"[\d.]+", name)}
    either = "|".join(map(re.escape, sorted(spellings, key=len, reverse=True)))
    text = re.sub(
        rf"(?<![\w.])(?:{either})(?![\w.])", lambda m: f" _{spellings[m[0]]}_ ", hypothesis
    )
    try:
        constraint = patsy.DesignInfo([f"_{i}_" for i in range(len(names))]).linear_constraint(text)
    except patsy.PatsyError as error:
        raise SpecificationError(
            f"The hypothesis {hypothesis!r} cannot be read: {error.message}. It takes linear "
            f"equations, separated by commas, in: {listing(names, 20)}."
        ) from None
    return constraint.coefs, constraint.constants.ravel()
