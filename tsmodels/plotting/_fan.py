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
    x, kind = canvas.times(mean.index), "backcast" if heading.startswith("Backcast") else "forecast"
    if len(history):
        ink = canvas.pyplot().rcParams["text.color"]
        canvas.draw_series(ax, history, color=ink, alpha=0.8, label="observed")
    canvas.draw_series(ax, mean, linewidth=1.6, label=kind)
    stacked, clear = {}, 1.0
    for rank, level in enumerate(sorted(bands, reverse=True), 1):
        low, high = bands[level]["lower"].to_numpy(), bands[level]["upper"].to_numpy()
        opacity = max(canvas.shade(ax, 0.16), 0.08 + 0.24 * rank / len(bands))
        style, label = {"color": canvas.MAIN, "alpha": opacity}, f"{100 * level:.4g}% interval"
        clear *= 1 - opacity
        stacked[label] = 1 - clear
        if len(mean) > 1:
            ax.fill_between(x, low, high, linewidth=0, label=label, **style)
        else:
            ax.vlines(x, low, high, linewidth=8, label=label, **style)
    canvas.title(ax, heading)
    # A band lies on top of all the wider ones, and its key must show the colour that results.
    legend = ax.legend(frameon=False, fontsize="small")
    for key, text in zip(legend.legend_handles, legend.get_texts(), strict=True):
        if text.get_text() in stacked:
            key.set_alpha(stacked[text.get_text()])
    return ax
