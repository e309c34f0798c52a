from tsmodels._kernels.density import Density
from tsmodels._kernels.factors import Factors
from tsmodels._kernels.optimize import Objective
from tsmodels._kernels.volatility import Volatility
from tsmodels._typing import Array

class GarchLikelihood(Objective):
    direct: bool
    nobs: int
    def __init__(
        self,
        rows: Array,
        factors: Factors,
        aside: int,
        zeros: int,
        volatility: Volatility,
        density: Density,
        values: Array,
        free: Array,
        later: int = 0,
    ) -> None: ...
    def gradients(self, points: Array) -> Array: ...
    def filter(self, x: Array) -> tuple[float, Array, Array]: ...
    def terms(self, x: Array) -> Array: ...
    def information(self, x: Array, count: int) -> Array: ...
