"""The states of a smoothing model, one above the other."""

from typing import Any

import pandas as pd

from tsmodels.plotting import _canvas as canvas


def states_figure(observed: pd.Series, states: pd.DataFrame, neutral: float, heading: str) -> Any:
    """Draw the level over `observed`, then each other state. `neutral` is no seasonal effect."""
    plt, heights = canvas.pyplot(), [2.0] + [1.0] * (states.shape[1] - 1)
    figure, grid = plt.subplots(
        len(heights),
        squeeze=False,
        sharex=True,
        height_ratios=heights,
        figsize=(9, 1 + 1.5 * sum(heights)),
        layout="constrained",
    )
    figure.suptitle(heading, parse_math=False)
    top = grid[0, 0]
    canvas.draw_series(top, observed, color=plt.rcParams["text.color"], alpha=0.5, label="observed")
    for ax, (name, state) in zip(map(canvas.tidy, grid.flat), states.items(), strict=True):
        if ax is not top:
            ax.axhline(neutral if name == "season" else 0, color=canvas.GUIDE, linewidth=0.8)
        canvas.draw_series(ax, state, linewidth=1.4, label=name)
        canvas.title(ax, name.capitalize())
    top.legend(frameon=False, fontsize="small")
    return figure
