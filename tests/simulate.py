"""Simulated series for the tests, made without the package."""

import numpy as np
from scipy.signal import lfilter


def arma(ar=(), ma=(), n=200, seed=0):
    shocks = np.random.default_rng(seed).standard_normal(n + 300)
    return lfilter(np.r_[1, ma], np.r_[1, -np.array(ar)], shocks)[300:]
