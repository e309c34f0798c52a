"""The errors and warnings that tsmodels raises."""

__all__ = ["DataError", "DataWarning", "EstimationError", "SpecificationError", "TsModelsError"]


class TsModelsError(Exception):
    """Base class of every error raised by tsmodels."""


class DataError(TsModelsError, ValueError):
    """The data cannot be used as given."""


class SpecificationError(TsModelsError, ValueError):
    """A formula, order or option is unknown or unusable."""


class EstimationError(TsModelsError):
    """The chosen estimator has no solution for these data."""


class DataWarning(UserWarning):
    """The data were usable, but needed an interpretation worth checking."""
