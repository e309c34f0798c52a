"""Exponential smoothing: `HoltWinters`, `ETS`, `Brown` and `Theta`."""
