"""The classical trend and seasonal indices, on plain arrays in which NaN is missing."""

from __future__ import annotations

import numpy as np

from tsmodels._typing import Array


def centred_weights(length: int) -> Array:
    """Weights of a centred average; an even length takes half of each end point."""
    weights = np.ones(length + 1 - length % 2)
    if length % 2 == 0:
        weights[[0, -1]] = 0.5
    return weights / length


def centred_average(y: Array, period: int) -> Array:
    """The average over one period; NaN where the window meets an end or a gap."""
    weights = centred_weights(period)
    half = len(weights) // 2
    average = np.full(len(y), np.nan)
    if len(y) >= len(weights):
        average[half : len(y) - half] = np.convolve(y, weights, mode="valid")
    return average


def seasonal_means(values: Array, period: int) -> Array:
    """The mean of each season's observed values; NaN for a season that has none."""
    rows = np.flatnonzero(~np.isnan(values))
    counts = np.bincount(rows % period, minlength=period)
    totals = np.bincount(rows % period, values[rows], minlength=period)
    return np.where(counts > 0, totals / np.maximum(counts, 1), np.nan)


def seasonal_indices(y: Array, period: int, multiplicative: bool) -> Array:
    """Mean departures from the centred average, normalised to average 0 (or 1).

    Element ``i`` belongs to the rows equal to ``i`` modulo the period. A season that
    never meets a complete window gets the neutral index.
    """
    trend = centred_average(y, period)
    means = seasonal_means(y / trend if multiplicative else y - trend, period)
    known = ~np.isnan(means)
    indices = np.full(period, float(multiplicative))
    if known.any():
        centre = means[known].mean()
        indices[known] = means[known] / centre if multiplicative else means[known] - centre
    return indices
