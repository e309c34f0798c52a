"""Compile the kernels. The rest of the build is declared in pyproject.toml."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# Without fused multiply-adds, processors that have them round as the others do.
FLAGS = [] if sys.platform == "win32" else ["-O3", "-g0", "-ffp-contract=off"]
# For tests: an index outside its array then raises, at some cost in speed.
CHECKED = os.environ.get("TSMODELS_CHECKED") == "1"

# Cython's own support code, compiled once for all kernels instead of into each.
SUPPORT = "tsmodels._kernels._support"
SOURCES = {
    f"tsmodels._kernels.{path.stem}": path for path in Path("tsmodels/_kernels").glob("*.pyx")
}
SOURCES[SUPPORT] = Path("build/cython/_support.c")

setup(
    ext_modules=cythonize(
        [
            Extension(name, [path.as_posix()], extra_compile_args=FLAGS)
            for name, path in sorted(SOURCES.items())
        ],
        build_dir="build/cython",
        shared_utility_qualified_name=SUPPORT,
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
