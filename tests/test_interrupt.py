"""Ctrl-C stops a fit while it is inside a kernel."""

import signal
import sys
import traceback

import numpy as np
import pytest

import tsmodels as tsm
from tests.simulate import arma
from tsmodels.arima import _surface as arima
from tsmodels.garch import _surface as garch

WAVE = 2 + np.sin(np.arange(100_000) / 9)


@pytest.mark.skipif(sys.platform == "win32", reason="needs interval timers")
@pytest.mark.parametrize(
    ("module", "kernel", "model"),
    [
        (arima, "minimize", lambda: tsm.AR(arma([0.99], [0.9], 200_000), order=300)),
        (garch, "minimize_within", lambda: tsm.GARCH(arma(n=100_000) * WAVE, order=(150, 150))),
    ],
    ids=["ARIMA", "GARCH"],
)
def test_a_long_descent_can_be_interrupted(monkeypatch, module, kernel, model):
    descend = getattr(module, kernel)

    def descend_with_alarm(*arguments):
        signal.setitimer(signal.ITIMER_REAL, 0.3)  # A descent that ends sooner calls it off.
        outcome = descend(*arguments)
        signal.setitimer(signal.ITIMER_REAL, 0)
        return outcome

    monkeypatch.setattr(module, kernel, descend_with_alarm)
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            model().fit()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
    assert "allow_interrupt" in "".join(traceback.format_tb(caught.tb))
