"""Wald and likelihood-ratio tests on the parameters of any model."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy

from tsmodels._checks import listing
from tsmodels._typing import Array
from tsmodels.base._inference import invert
from tsmodels.data._regression import independent_columns
from tsmodels.exceptions import EstimationError, SpecificationError
from tsmodels.stats._residual_tests import chi_square_result
from tsmodels.stats._result import TestResult

if TYPE_CHECKING:
    from tsmodels.base._parameters import ParameterResults
    from tsmodels.base._results import Results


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


def lr_test(full: "Results", restricted: "Results") -> TestResult:
    """Test a model against a special case of it, by the likelihood ratio.

    Parameters
    ----------
    full, restricted : Results
        Maximum-likelihood fits to the same response, rows and differences. Two REML fits must
        also have the same regressors.

    Returns
    -------
    TestResult
        Chi-square, with a degree of freedom for each restriction. It is conservative if a
        restriction lies on the edge of the admissible region, and unreliable if it drops an AR
        and an MA lag together.
    """
    require_results(full, restricted)
    if "reml" in (full.method, restricted.method) and not same_contrasts(full, restricted):
        raise SpecificationError(
            "REML likelihoods compare only with each other, and only for the same regressors. "
            'Refit both models with method="mle".'
        )
    for results in (full, restricted):
        results._require_maximum("A likelihood-ratio test", allowed=("reml",))
    require_same_sample(full, restricted)
    if full.model._data.recipe.transform != restricted.model._data.recipe.transform:
        raise SpecificationError(
            "The models transform the response differently. Use one transform."
        )
    df = full._n_estimated - restricted._n_estimated
    if df < 1:
        raise SpecificationError(
            f"full has {full._n_estimated} estimated parameters and restricted has "
            f"{restricted._n_estimated}. Pass the larger model first."
        )
    statistic = 2 * (full.llf - restricted.llf)
    if not (_spans(full, restricted) and full._nests(restricted)):
        raise SpecificationError(
            f"{restricted._heading} is not a special case of {full._heading}. Compare models that "
            "are not nested by an information criterion."
        )
    if not statistic > -1e-4:
        raise EstimationError(
            "The full model does not reach the restricted one's likelihood, so either they are not "
            "nested or its fit missed the maximum."
        )
    null = "the restricted model holds"
    return chi_square_result("Likelihood-ratio test", null, statistic, df, full.nobs)


def require_results(*candidates: Any) -> None:
    """Refuse anything that is not a fitted model."""
    for candidate in candidates:
        if not hasattr(candidate, "_estimate") or not hasattr(candidate, "llf"):
            raise SpecificationError(
                f"Expected the results of fit(), not a {type(candidate).__name__}."
            )


def require_same_sample(first: "Results", second: "Results") -> None:
    """Refuse two fits whose likelihoods are of different values."""
    a, b = (res.model._data.observed()[res.resid.notna().to_numpy()] for res in (first, second))
    if len(a) != len(b) or not np.allclose(a, b, rtol=1e-12, atol=0):
        counts = f"{len(a)} and {len(b)} observations" if len(a) != len(b) else "different values"
        raise SpecificationError(
            f"The fits use different samples ({counts}), so their likelihoods cannot be compared. "
            "Fit both to the same response and rows, with the same differences."
        )


def same_contrasts(first: "Results", second: "Results") -> bool:
    """Whether two fits are both by REML, with the same regressors."""
    if not first.method == second.method == "reml":
        return False
    (ours, _), (theirs, _) = first._mean_space(), second._mean_space()
    if ours.shape != theirs.shape or not _spans(first, second):
        return False
    # The restricted likelihood also depends on the regressors' units.
    volumes = (np.linalg.slogdet(np.linalg.qr(x, mode="r"))[1] for x in (ours, theirs))
    return not ours.size or abs(next(volumes) - next(volumes)) < 1e-6


def _spans(full: "Results", restricted: "Results") -> bool:
    """Whether every mean that `restricted` can have is open to `full`."""
    (ours, our_offset), (theirs, their_offset) = full._mean_space(), restricted._mean_space()
    if len(ours) != len(theirs):
        return False
    columns = np.c_[ours, theirs, their_offset - our_offset]
    kept = independent_columns(columns, 1e3 * np.linalg.norm(columns, axis=0))
    return all(j < ours.shape[1] for j in kept)
