"""Ticks at round periods on an axis of frequency. Importing this needs matplotlib."""

from typing import Any

from matplotlib.ticker import Locator

# In order of preference: the calendar's periods, then whatever else there is room for.
_PERIODS = (2, 4, 12, 3, 6, 24, 100, 8, 50, 5, 2.5, 16, 10, 7, 200, 500, 1000, 30, 2000, 5000)
_LETTER = 0.62  # The room for a digit, in font sizes.


class PeriodLocator(Locator):
    """As many periods as have room for their labels, at the axis' present size and zoom."""

    axis: Any

    def __call__(self) -> list[float]:
        low, high = sorted(self.axis.get_view_interval())
        points = 72 * self.axis.axes.bbox.width / self.axis.figure.dpi
        letter = _LETTER * self.axis.label.get_fontsize() * (high - low) / max(points, 1)
        kept: dict[float, float] = {}  # Half the room that the label at each frequency takes.
        for period in _PERIODS:
            at, half = 1 / period, letter * (len(f"{period:g}") + 1) / 2
            if low <= at <= high and all(abs(at - x) >= half + kept[x] for x in kept):
                kept[at] = half
        return sorted(kept)
