"""What the results of any curve with ARMA errors share."""

from abc import abstractmethod
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from tsmodels._typing import Array
from tsmodels.arima._classes import ARMA
from tsmodels.arima._report import equation, root_notes
from tsmodels.arima._results import ARIMAResults
from tsmodels.arima._spec import ArimaSpec
from tsmodels.base._estimate import Covariance, Estimate, Filtered
from tsmodels.base._predictive import Normal, Predictive
from tsmodels.base._results import Results
from tsmodels.data._new_rows import Horizon

# Parameters by name, each with its fixed value or None. One that is absent is zero.
Held = Mapping[str, float | None]


def admits(full: Held, restricted: Held) -> bool:
    """Whether `full` can take every value that `restricted` can."""
    return all(
        full.get(name, 0.0) in (None, restricted.get(name, 0.0)) for name in {*full, *restricted}
    )


class CurveResults(Results):
    """A fitted y = m + u or y = m (1 + u). The errors u are left to the results of an ARMA model.

    The parameters are the curve's, those of the model's `_spec`, and the variance.
    """

    _model: Any

    @abstractmethod
    def _curve(self, horizon: Horizon | None) -> Array:
        """Return m over the `horizon`, or else over the sample, with NaN during any start-up."""

    @property
    def sigma2(self) -> float:
        """The variance of the shocks."""
        return float(self._estimate.params[-1])

    @property
    def _is_relative(self) -> bool:
        return False

    @property
    def _spec(self) -> ArimaSpec:
        return self._model._spec

    @property
    def _theta(self) -> Array:
        return self._estimate.params[: -len(self._spec.names) - 1]

    @property
    def _coefficients(self) -> Array:
        return self._estimate.params[len(self._theta) : -1]

    def _unit(self, curve: Array) -> Array:
        return curve if self._is_relative else np.ones(len(curve))

    @cached_property
    def _fitted_curve(self) -> Array:
        return self._curve(None)

    @cached_property
    def _errors_fit(self) -> ARIMAResults:
        errors = (self._model._data.y - self._fitted_curve) / self._unit(self._fitted_curve)
        model = ARMA(errors, order=self._spec.order[::2], trend="n")
        own = self._estimate.params[len(self._theta) :]
        unknown = Covariance(np.full((len(own),) * 2, np.nan))
        return ARIMAResults(
            model, model._fit_options(None, None, None), Estimate(own, lambda: unknown)
        )

    def _filter(self) -> Filtered:
        curve, errors = self._fitted_curve, self._errors_fit._filtered
        unit, start_up = self._unit(curve), np.full(len(curve) - len(errors.prediction), np.nan)
        prediction = curve + unit * np.concatenate([start_up, errors.prediction])
        variance = unit**2 * np.concatenate([start_up, errors.variance])
        return Filtered.gaussian(self._model._data.y, prediction, variance)

    def _predict_errors(self, horizon: Horizon) -> Predictive:
        return self._errors_fit._predict(horizon._replace(exog=horizon.exog[:, :0]))

    def _simulate_errors(self, horizon: Horizon, shocks: Array, rng: np.random.Generator) -> Array:
        return self._errors_fit._simulate(horizon._replace(exog=horizon.exog[:, :0]), shocks, rng)

    def _predict(self, horizon: Horizon) -> Predictive:
        curve, errors = self._curve(horizon), self._predict_errors(horizon)
        unit = self._unit(curve)
        return Normal(curve + unit * errors.mean, np.abs(unit) * errors.sd)

    def _simulate(self, horizon: Horizon, shocks: Array, rng: np.random.Generator) -> Array:
        curve, errors = self._curve(horizon), self._simulate_errors(horizon, shocks, rng)
        return curve[:, None] + self._unit(curve)[:, None] * errors

    @property
    def _model_df(self) -> int:
        return int(self._free[len(self._theta) : -1].sum())

    def _dynamics_beside(self, prefix: str) -> Held:
        """Return the `_dynamics` but for a part whose names do not tell what it is."""
        return {key: value for key, value in self._dynamics().items() if not key.startswith(prefix)}

    @property
    def _error_symbol(self) -> str:
        return "u" if self._spec.factors else "e"

    def _error_equation(self) -> list[str]:
        closing = f"e is white noise with variance {self.sigma2:.4g}"
        if not self._spec.factors:
            return [f"where {closing}"]
        lines = equation("u", {}, self._spec, self._coefficients)
        return [*lines, f"where B is the lag operator and {closing}"]

    def _notes(self) -> list[str]:
        return root_notes(self._spec, self._coefficients)
