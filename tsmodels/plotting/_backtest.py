"""The figure of a backtest."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from tsmodels.plotting import _canvas as canvas


def backtest_figure(
    observed: pd.Series,
    forecasts: pd.DataFrame,
    metrics: Mapping[str, pd.DataFrame],
    level: float,
    heading: str,
) -> Any:
    """Draw forecasts that do not overlap on the data, and the metrics by horizon."""
    plt = canvas.pyplot()
    layout = [["paths", "paths"], ["mae", "coverage"]]
    figure, panels = plt.subplot_mosaic(layout, figsize=(10, 6.5), layout="constrained")
    paths, errors, coverage = (canvas.tidy(panels[name]) for name in ("paths", "mae", "coverage"))

    start = observed.index.get_loc(forecasts["time"].iloc[0])
    shown = observed.iloc[max(start - (len(observed) - start) // 2, 0) :]
    canvas.draw_series(paths, shown, color=plt.rcParams["text.color"], alpha=0.8, label="observed")
    is_one_step, drawn_to = forecasts["horizon"].max() == 1, None
    for _, path in [(None, forecasts)] if is_one_step else forecasts.groupby("origin"):
        if drawn_to is None or path["time"].iloc[0] > drawn_to:
            path = path.set_index("time")
            canvas.draw_series(
                paths, path["mean"], linewidth=1.5, label="forecasts" if drawn_to is None else None
            )
            x = canvas.times(path.index)
            paths.fill_between(
                x, path["lower"], path["upper"], color=canvas.MAIN, alpha=0.2, linewidth=0
            )
            drawn_to = path.index[-1]
    canvas.title(paths, f"Backtest of {heading}")
    paths.legend(frameon=False, fontsize="small")

    for (name, table), colour in zip(metrics.items(), (canvas.MAIN, canvas.GUIDE), strict=True):
        for ax, column in ((errors, "mae"), (coverage, "coverage")):
            ax.plot(table.index, table[column], "o-", color=colour, markersize=3.5, label=name)
            ax.set_xlabel("horizon")
            canvas.time_axis(ax, table.index)
    canvas.title(errors, "Mean absolute error")
    errors.set_ylim(bottom=0)
    errors.legend(frameon=False, fontsize="small")
    canvas.title(coverage, f"Coverage of the {100 * level:.4g}% intervals")
    coverage.axhline(level, color=canvas.ACCENT, linewidth=0.9, linestyle="--")
    coverage.set_ylim(0, 1.03)
    return figure
