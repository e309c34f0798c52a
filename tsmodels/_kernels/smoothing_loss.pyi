from collections.abc import Sequence

from tsmodels._kernels.optimize import Objective
from tsmodels._typing import Array

class SmoothingLoss(Objective):
    sigma2: float
    barrier: float
    @property
    def squares(self) -> float: ...
    def __init__(
        self,
        y: Array,
        origin: Array,
        units: Array,
        low: Sequence[float],
        span: Sequence[float],
        offsets: Sequence[float],
        multiplicative: bool,
        classical: bool,
        relative: bool,
        discount: int,
        floor: float,
    ) -> None: ...
    def parts(self, x: Array) -> tuple[list[float], tuple[float, ...], Array]: ...
    def is_forecastable(self, x: Array) -> bool: ...
    def slopes(self, x: Array) -> Array: ...
    def inverse_curvature(self, x: Array) -> Array: ...
