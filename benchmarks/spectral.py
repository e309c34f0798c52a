"""How SpectralModel does on simulated series, and on M3."""

import numpy as np
import scipy.signal
from decomposition import report
from timing import setting

import tsmodels as tsm

RUNS = 1000


def noise(phi, length, rng):
    return scipy.signal.lfilter([1], [1, -phi], rng.standard_normal(length + 200))[200:]


def false_cycles(rng):
    for phi, length in ((0, 100), (-0.7, 100), (0.6, 200), (0.9, 200), (0.9, 50)):
        fits = (tsm.SpectralModel(noise(phi, length, rng)).fit() for _ in range(RUNS))
        share = np.mean([res.peak_tests.pvalue.iloc[0] < 0.05 for res in fits])
        print(f"AR(1) {phi}, {length} values: a false cycle in {share:.1%}", flush=True)


def recovery(rng, periods=(11.3, 4.7), steps=12):
    for length in (200, 500):
        t, counts, inside = np.arange(length + steps), [], []
        for _ in range(RUNS // 4):
            waves = np.cos(2 * np.pi * (t[:, None] / periods + rng.random(2)))
            y = waves @ [2, 1] + noise(0.6, len(t), rng)
            res = tsm.SpectralModel(y[:length]).fit()
            misses = np.abs(
                np.subtract.outer(res.cycles.frequency.to_numpy(), 1 / np.array(periods))
            )
            counts.append([(misses.min(axis=0, initial=1) < 0.5 / length).all(), len(misses) > 2])
            forecast = res.forecast(steps)
            inside.append((forecast.lower < y[length:]) & (y[length:] < forecast.upper))
        both, extra = np.mean(counts, axis=0)
        print(
            f"Two cycles, {length} values: both found in {both:.1%}, a third in {extra:.1%}; "
            f"95% intervals cover {np.mean(inside):.1%}",
            flush=True,
        )


if __name__ == "__main__":
    print(setting("scipy"))
    for part in (false_cycles, recovery):
        part(np.random.default_rng(0))
    for options in ({}, {"harmonics": 2}):
        report(options, lambda y, _, own=options: tsm.SpectralModel(y, **own))
