"""What passes between the base and a family: the request to fit, and the answer."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from tsmodels._typing import Array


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
        errors = y - prediction
        used = np.isfinite(errors)
        errors, variances = errors[used], variance[used]
        if not variances.all():
            is_exact = np.abs(errors).max() <= 1e-10 * np.abs(y[used]).max()
            return cls(prediction, variance, np.inf if is_exact else -np.inf, len(errors))
        terms = np.log(2 * np.pi * variances).sum() + (errors * errors / variances).sum()
        return cls(prediction, variance, float(-terms / 2), len(errors))
