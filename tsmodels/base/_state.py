"""Pickling through a versioned, plain state, so that pickles outlive changes to the internals.

Existing pickles name `restore_model` and `restore_results` in this module: they must stay here.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from tsmodels.base._estimate import Covariance, Estimate, FitOptions
from tsmodels.data._model_data import ModelData
from tsmodels.exceptions import DataError

if TYPE_CHECKING:
    from tsmodels.base._model import Model
    from tsmodels.base._results import Results

VERSION = 1
_CLASSES: dict[str, type] = {}


def register(cls: type) -> None:
    """Let the package's own model classes be stored by name, wherever they are defined."""
    if cls.__module__.startswith("tsmodels."):
        _CLASSES[cls.__name__] = cls


def reduce_model(model: "Model[Any]") -> tuple[Any, ...]:
    """Return the value of `__reduce__` for a model."""
    cls = type(model)
    state = {
        "version": VERSION,
        "class": cls.__name__ if _CLASSES.get(cls.__name__) is cls else cls,
        "options": model._options,
        "data": model._data.state(),
    }
    return restore_model, (state,)


def restore_model(state: Mapping[str, Any]) -> Any:
    """Undo `reduce_model`."""
    cls = _CLASSES.get(state["class"], state["class"])
    if state["version"] > VERSION or isinstance(cls, str):
        raise DataError("This model was pickled by a newer tsmodels. Upgrade to open it.")
    return cls(ModelData.from_state(state["data"]), **state["options"])


def reduce_results(results: "Results") -> tuple[Any, ...]:
    """Return the value of `__reduce__` for results."""
    options, estimate, covariance = results._options, results._estimate, results._covariance
    state = {
        "method": options.method,
        "fixed": dict(options.fixed),
        "cov_type": options.cov_type,
        "extra": dict(options.extra),
        "params": estimate.params.tolist(),
        "covariance": covariance.matrix.tolist(),
        "covariance_note": covariance.note,
        "converged": estimate.converged,
        "notes": list(estimate.notes),
        "details": dict(estimate.details),
        "fitted_rows": results._fitted_rows,
    }
    return restore_results, (results.model, state)


def restore_results(model: "Model[Any]", state: Mapping[str, Any]) -> Any:
    """Undo `reduce_results`."""
    size = len(state["covariance"])
    covariance = Covariance(np.reshape(state["covariance"], (size, size)), state["covariance_note"])
    options = FitOptions(state["method"], state["fixed"], state["cov_type"], state["extra"])
    estimate = Estimate(
        np.array(state["params"]),
        lambda: covariance,
        state["converged"],
        tuple(state["notes"]),
        state["details"],
    )
    return model._results_class(model, options, estimate, state["fitted_rows"])
