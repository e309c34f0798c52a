"""What passes between the base and a family: the request to fit, and the answer."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from tsmodels._kernels.series import gaussian_terms
from tsmodels._typing import Array
from tsmodels.exceptions import SpecificationError


@dataclass(frozen=True)
class Method:
    """An estimator, as a family offers it. The first of `cov_types` is the default."""

    title: str
    cov_types: tuple[str, ...]
    maximises_likelihood: bool = field(default=False, kw_only=True)


@dataclass(frozen=True)
class FitOptions:
    """The checked arguments of `fit`. `extra` holds those that only one family has."""

    method: str
    fixed: Mapping[str, float]
    cov_type: str
    extra: Mapping[str, Any] = field(default_factory=dict)


def fixed_variance(fixed: Mapping[str, float]) -> float | None:
    """Return the value at which sigma2 is held, if it is."""
    sigma2 = fixed.get("sigma2")
    if sigma2 is not None and sigma2 <= 0:
        raise SpecificationError(f"A fixed sigma2 must be positive, not {sigma2:g}.")
    return sigma2


class Covariance(NamedTuple):
    """The covariance of the free parameters, with a note for the summary if it needs one."""

    matrix: Array
    note: str | None = None


@dataclass(frozen=True)
class Estimate:
    """A value for every parameter. The covariance is computed only if somebody asks for it.

    `details` holds whatever else the family must remember, as lists, dicts, text and numbers.
    """

    params: Array
    covariance: Callable[[], Covariance]
    converged: bool = True
    notes: tuple[str, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)


class Filtered(NamedTuple):
    """One-step predictions and their variances for each modelled row; NaN where there is none."""

    prediction: Array
    variance: Array
    llf: float
    nobs: int

    @classmethod
    def gaussian(cls, y: Array, prediction: Array, variance: Array) -> "Filtered":
        """Add the normal log-likelihood of the rows that have a value and a prediction."""
        terms, count = gaussian_terms(y, prediction, variance)
        if terms == math.inf:  # A variance is zero.
            errors = np.abs(y - prediction)
            used = np.isfinite(errors)
            is_exact = errors[used].max() <= 1e-10 * np.abs(y[used]).max()
            return cls(prediction, variance, np.inf if is_exact else -np.inf, count)
        return cls(prediction, variance, -terms / 2, count)
