"""Statistics and hypothesis tests for a single series."""

from tsmodels.stats._residual_tests import jarque_bera, ljung_box, lm_arch, shapiro_wilk
from tsmodels.stats._result import TestResult

__all__ = ["TestResult", "jarque_bera", "ljung_box", "lm_arch", "shapiro_wilk"]
