"""Compiled recursions and the optimiser's inner loop, on plain float64 arrays."""

from importlib.util import find_spec

if find_spec(f"{__name__}.optimize") is None:
    raise ImportError(
        "tsmodels' compiled kernels are not built for this Python. In the checkout, run "
        "`pip install -e .` (or `make install`); it needs a C compiler."
    )
