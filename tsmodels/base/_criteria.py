"""Information criteria."""

import math

CRITERIA = ("aic", "aicc", "bic", "hqic")


def penalty(criterion: str, k: int, n: int) -> float:
    """Return what `criterion` adds to -2 llf, for `k` parameters and `n` observations."""
    if criterion == "aicc":
        return 2 * k * n / (n - k - 1) if n > k + 1 else math.inf
    weights = {"aic": 2, "bic": math.log(n), "hqic": 2 * math.log(math.log(max(n, 2)))}
    return k * weights[criterion]
