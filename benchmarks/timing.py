"""Timing rivals side by side."""

import platform
import time
import warnings
from importlib.metadata import version


def race(contestants, budget=4.0):
    """Return each function's median seconds and its last result.

    The functions take turns, so that a busy moment slows them all alike. Each gets about
    `budget` seconds. A first call warms up, and counts only if it uses the whole budget.
    """
    times, results = {name: [] for name in contestants}, {}

    def run(name):
        start = time.perf_counter()
        results[name] = contestants[name]()
        return time.perf_counter() - start

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for name in contestants:
            if (seconds := run(name)) > budget:
                times[name].append(seconds)
        for turn in range(1, 11):
            for name, spent in times.items():
                while sum(spent) < budget * turn / 10:
                    spent.append(run(name))
    return {name: (sorted(spent)[len(spent) // 2], results[name]) for name, spent in times.items()}


def setting(*packages):
    """Describe the run: Python, the processor's kind and the packages' versions."""
    found = ", ".join(f"{name} {version(name)}" for name in ("tsmodels", *packages, "numpy"))
    return f"Python {platform.python_version()} on {platform.machine()}; {found}"


def milliseconds(seconds):
    return f"{1e3 * seconds:,.{2 if seconds < 0.01 else 1 if seconds < 0.1 else 0}f} ms"
