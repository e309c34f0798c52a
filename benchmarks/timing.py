"""Timing rivals side by side."""

import platform
import shutil
import subprocess
import sys
import time
import warnings
from importlib.metadata import version

import numpy as np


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


_R_TIMER = """
y <- scan(file("stdin"), quiet = TRUE)
work <- function() {{ {code} }}
times <- c()
while (sum(times) < {budget}) {{
  start <- Sys.time()
  found <- suppressMessages(suppressWarnings(work()))
  times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
  if (length(times) == 1 && times < {budget}) times <- 0 * 1:2  # That was the warm-up.
}}
cat(format(c(median(times[times > 0]), found), digits = 15))
"""


def in_r(code, y, budget=2.0):
    """Time R `code` on the series `y`, inside R. It returns numbers. Empty if R cannot run it."""
    if not shutil.which("Rscript"):
        return {}
    command = ["Rscript", "-e", _R_TIMER.format(code=code, budget=budget)]
    run = subprocess.run(command, input=" ".join(map(str, y)), capture_output=True, text=True)
    if run.returncode:
        print(f"R is left out: {run.stderr.strip()}", file=sys.stderr)
        return {}
    seconds, *found = map(float, run.stdout.split())
    return {"R": (seconds, found)}


def unscored(outcome):
    """Keep only the times of a race, whose results have no measure of fit."""
    return {name: (seconds, None) for name, (seconds, _) in outcome.items()}


def print_table(rows):
    """Print races, given as (case, {library: (seconds, likelihood or other measure of fit)})."""
    print("| Case | Library | Time | Ratio | Fit |\n|---|---|--:|--:|--:|")
    for case, outcome in rows:
        for name, (seconds, fit) in outcome.items():
            label, ratio = case * (name == "tsmodels"), seconds / outcome["tsmodels"][0]
            reached = "" if fit is None else f"{np.ravel(fit)[0]:.3f}"
            print(
                f"| {label} | {name} | {milliseconds(seconds)} | {ratio:.1f}× | {reached} |",
                flush=True,
            )


def setting(*packages):
    """Describe the run: Python, the processor's kind and the packages' versions."""
    found = ", ".join(f"{name} {version(name)}" for name in ("tsmodels", *packages, "numpy"))
    return f"Python {platform.python_version()} on {platform.machine()}; {found}"


def milliseconds(seconds):
    return f"{1e3 * seconds:,.{2 if seconds < 0.01 else 1 if seconds < 0.1 else 0}f} ms"
