"""The fan chart of a forecast."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from tsmodels.plotting import _canvas as canvas


def fan_chart(
    history: pd.Series, mean: pd.Series, bands: Mapping[float, pd.DataFrame], heading: str, ax: Any
) -> Any:
    """Draw `history`, then `mean` inside a band for each coverage in `bands`."""
    ax = canvas.axes(ax)
    x = canvas.times(mean.index)
    if len(history):
        ink = canvas.pyplot().rcParams["text.color"]
        canvas.draw_series(ax, history, color=ink, alpha=0.8, label="observed")
    canvas.draw_series(ax, mean, linewidth=1.6, label="forecast")
    for rank, level in enumerate(sorted(bands, reverse=True), 1):
        low, high = bands[level]["lower"].to_numpy(), bands[level]["upper"].to_numpy()
        style = {"color": canvas.MAIN, "alpha": 0.08 + 0.24 * rank / len(bands)}
        label = f"{100 * level:.4g}% interval"
        if len(mean) > 1:
            ax.fill_between(x, low, high, linewidth=0, label=label, **style)
        else:
            ax.vlines(x, low, high, linewidth=8, label=label, **style)
    canvas.title(ax, heading)
    ax.legend(frameon=False, fontsize="small")
    return ax
