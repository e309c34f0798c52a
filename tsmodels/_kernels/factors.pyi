from tsmodels._kernels.polynomial import Arma
from tsmodels._typing import Array

class Factors:
    arma: Arma
    size: int
    def __init__(self, table: Array, values: Array, free: Array) -> None: ...
    def coefficients(self, x: Array) -> Array | None: ...
