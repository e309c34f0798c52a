"""Series and models that the family's tests share."""

import numpy as np

import tsmodels as tsm


def quarterly(n=60, seed=0):
    """A positive series whose level, slope and four seasons all wander."""
    rng = np.random.default_rng(seed)
    level = 100 + (0.8 + 0.1 * rng.normal(size=n).cumsum() + rng.normal(size=n)).cumsum()
    seasons = [1.2, 0.8, 0.9, 1.1] + 0.02 * rng.normal(size=(n // 4 + 1, 4)).cumsum(axis=0)
    return level * seasons.ravel()[:n] + rng.normal(size=n)


def ets(y, code, period=4):
    """Build a model from a code like "MAdM"."""
    kinds = {"N": None, "A": "add", "M": "mul"}
    error, trend, seasonal = (kinds[letter] for letter in code.replace("d", ""))
    return tsm.ETS(
        y, error=error, trend=trend, damped="d" in code, seasonal=seasonal, period=period
    )
