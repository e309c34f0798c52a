"""The strength of a season, from an STL decomposition (Cleveland and others, 1990)."""

import functools

import numpy as np

from tsmodels._typing import Array

_SEASONAL_SPAN = 11


def seasonal_strength(y: Array, period: int) -> float:
    """Return the share of the detrended variance that the season explains, from 0 to 1.

    Uses STL without robustness weights, so that every step is a fixed linear filter.
    """
    n, trend = len(y), np.zeros(len(y))
    trend_span = _odd(np.ceil(1.5 * period / (1 - 1.5 / _SEASONAL_SPAN)))
    whole, extra = divmod(n, period)
    for _ in range(2):
        # Smooth each season across the years, one year beyond both ends.
        years = np.resize(y - trend, (whole + 1, period))
        cycle = np.zeros((whole + 3, period))
        cycle[:, :extra] = _loess(years[:, :extra], _SEASONAL_SPAN, 0, 1)
        cycle[:-1, extra:] = _loess(years[:-1, extra:], _SEASONAL_SPAN, 0, 1)
        low = extended = cycle.ravel()[: n + 2 * period]
        for width in (period, period, 3):
            low = np.convolve(low, np.full(width, 1 / width), "valid")
        seasonal = extended[period:-period] - _loess(low[:, None], _odd(period), 1, 0)[:, 0]
        trend = _loess((y - seasonal)[:, None], trend_span, 1, 0)[:, 0]
    detrended = y - trend
    if detrended.std() <= 1e-12 * np.abs(y).max():
        return 0.0
    return float(max(0, 1 - (detrended - seasonal).var() / detrended.var()))


def _odd(value: float) -> int:
    return int(value) // 2 * 2 + 1


def _loess(columns: Array, span: int, degree: int, beyond: int) -> Array:
    """Smooth each column, and extrapolate it `beyond` steps at both ends."""
    size = min(span, len(columns))
    weights = _weights(size, span, degree, beyond)
    if size == len(columns):
        return weights @ columns
    middle = size // 2 + beyond
    windows = np.lib.stride_tricks.sliding_window_view(columns, size, axis=0)
    inside = np.einsum("ijk,k->ij", windows, weights[middle])
    return np.vstack(
        [weights[:middle] @ columns[:size], inside, weights[middle + 1 :] @ columns[-size:]]
    )


@functools.lru_cache(maxsize=64)
def _weights(size: int, span: int, degree: int, beyond: int) -> Array:
    """Return the local fit's weights on `size` points, with a row for each place of the fit."""
    offsets = np.arange(size) - np.arange(-beyond, size + beyond)[:, None]
    reach = np.abs(offsets).max(axis=1, keepdims=True) + (span - size) // 2
    weights = (1 - (np.abs(offsets) / reach) ** 3) ** 3
    weights /= weights.sum(axis=1, keepdims=True)
    if degree:
        centre = (weights * offsets).sum(axis=1, keepdims=True)
        spread = (weights * (offsets - centre) ** 2).sum(axis=1, keepdims=True)
        weights *= 1 - centre * (offsets - centre) / np.where(spread > 1e-9, spread, np.inf)
    return weights
