from tsmodels._kernels.optimize import Objective
from tsmodels._typing import Array

def minimize_within(
    objective: Objective,
    x: Array,
    inverse_hessian: Array,
    rows: Array,
    limits: Array,
    tolerance: float,
    max_iterations: int,
) -> tuple[float, bool]: ...
