from tsmodels._kernels.likelihood import Likelihood
from tsmodels._typing import Array

class Stencil:
    moves: Array
    def __init__(
        self, likelihood: Likelihood, centre: Array, regression: Array, sigma2: float
    ) -> None: ...
    def information(self) -> Array: ...
