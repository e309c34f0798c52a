"""Forecast intervals from refitting: the bootstrap, and calibration on rolling origins."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from tsmodels._typing import Array
from tsmodels.base._predictive import Predictive, Rescaled
from tsmodels.data._new_rows import Horizon, inside
from tsmodels.exceptions import DataError, EstimationError, TsModelsError

if TYPE_CHECKING:
    from tsmodels.base._results import Results

REFITS, PATHS_PER_REFIT = 200, 25
_MOST_ORIGINS = 24
_PRIOR_WEIGHT = 4.0  # The model's own variance counts as this many forecast errors.


def bootstrap_paths(results: "Results", horizon: Horizon, rng: np.random.Generator) -> Array:
    """Draw paths that carry the parameters' uncertainty and the residuals' own shape.

    The fitted model, driven by resampled residuals, makes new histories. The estimates from each
    are run through the real data and then into the future (Pascual, Romo and Ruiz, 2004).
    """
    model, data = results._model, results._model._data
    pool = results._standardised()
    pool = pool[np.isfinite(pool)]
    if len(pool) < 2 or not pool.std():
        return results._simulate(horizon, np.zeros((horizon.steps, 2)), rng)
    pool = (pool - pool.mean()) / pool.std()

    for_history, for_shocks, for_states = rng.spawn(3)
    opening = _opening(results)
    known = opening._model._data.y
    rest = inside(data, len(known), len(data.y) - len(known))
    histories = opening._simulate(rest, for_history.choice(pool, (rest.steps, REFITS)), for_history)
    shocks = for_shocks.choice(pool, (horizon.steps, REFITS, PATHS_PER_REFIT))
    # Fitting shrinks residuals twice over: in the histories, and again in each refit to them.
    inflation = results.nobs / max(results.nobs - results._n_estimated + 1, 1)
    paths = []
    for i, history in enumerate(histories.T):
        y = np.where(np.isnan(data.y), np.nan, np.r_[known, history])
        if not (np.abs(history) < 1e100).all():
            continue
        try:
            refit = model._with_data(data.with_response(y))._fit(
                results._options, results._estimate.params
            )
            paths.append(refit._on(data)._simulate(horizon, inflation * shocks[:, i], for_states))
        except TsModelsError:  # A history on which this estimator has no solution.
            continue
    if len(paths) < REFITS / 4:
        raise EstimationError(
            f"Only {len(paths)} of {REFITS} bootstrap histories could be fitted. Use "
            'interval="calibrated", or a simpler model.'
        )
    return np.concatenate(paths, axis=1)


def _opening(results: "Results") -> "Results":
    """Return the results on the fewest first rows that start the model up."""
    data = results._model._data
    rows = max(int(np.isfinite(results._filtered.prediction).argmax()), results._opening_rows)
    while rows < len(data.y):
        try:
            opening = results._on(data.head(rows))
            if np.isfinite(opening._predict(inside(data, rows, 1)).sd).all():
                return opening
        except TsModelsError:
            pass
        rows += 1 + rows // 4
    raise DataError("The bootstrap needs rows beyond those that start the model up. Use more data.")


@dataclass(frozen=True)
class Calibration:
    """How far a model's real forecast errors exceeded those that it stated.

    The ratio of their variances is `level` at step 1, and grows by `growth` a step up to step
    `reach`. It is itself an estimate, with `df` degrees of freedom.
    """

    level: float
    growth: float
    reach: int
    df: float

    def apply(self, predictive: Predictive) -> Predictive:
        """Rescale each step's distribution."""
        steps = np.minimum(np.arange(len(predictive.mean)), self.reach - 1)
        return Rescaled(predictive, np.sqrt(self.level + self.growth * steps), self.df)


def rolling_errors(results: "Results") -> Array:
    """Refit at origins in the later half of the data, and return the standardised errors.

    There is a row for each origin and a column for each step, with NaN past the data's end.
    """
    model, data = results._model, results._model._data
    n = len(data.y)
    reach = max(min(max(2 * (results._period or 0), 8), n // 3), 1)
    origins = np.unique(np.linspace(n // 2, n - 1, _MOST_ORIGINS).round().astype(int))
    errors = np.full((len(origins), reach), np.nan)
    for row, origin in zip(errors, origins.tolist(), strict=True):
        steps = min(reach, n - origin)
        try:
            past = model._with_data(data.head(origin))._fit(
                results._options, results._estimate.params
            )
            stated = past._predict(inside(data, origin, steps))
        except TsModelsError:  # Too few rows yet, or a regressor that is still constant.
            continue
        sd = np.where(stated.sd > 0, stated.sd, np.nan)
        row[:steps] = (data.y[origin : origin + steps] - stated.mean) / sd
    return errors


def calibrate(errors: Array) -> Calibration:
    """Placeholder."""
    raise NotImplementedError
