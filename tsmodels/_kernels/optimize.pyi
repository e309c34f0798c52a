from tsmodels._typing import Array

class Objective:
    @property
    def size(self) -> int: ...
    def __call__(self, x: Array) -> float: ...
    def at(self, points: Array) -> Array: ...

def minimize(
    objective: Objective,
    x: Array,
    inverse_hessian: Array,
    tolerance: float,
    max_iterations: int,
    precise: bool,
    known: Array | None = None,
) -> tuple[float, bool]: ...
