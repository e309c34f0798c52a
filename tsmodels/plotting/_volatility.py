"""Figures for models of a changing variance."""

from typing import Any

import pandas as pd

from tsmodels._typing import Array
from tsmodels.plotting import _canvas as canvas


def volatility_chart(
    resid: pd.Series,
    volatility: pd.Series,
    forecast: pd.Series | None,
    long_run: float,
    heading: str,
    ax: Any,
) -> Any:
    """Draw `volatility` and any `forecast` of it over the sizes of the residuals."""
    ax = canvas.axes(ax)
    sizes = resid.abs()
    style = {"color": canvas.GUIDE, "alpha": 0.45, "linewidth": 0.6 if len(sizes) > 400 else 1.2}
    ax.vlines(canvas.times(sizes.index), 0, sizes.to_numpy(), label="size of residual", **style)
    canvas.draw_series(ax, volatility, linewidth=1.3, label="conditional volatility")
    if forecast is not None:
        canvas.draw_series(ax, forecast, color=canvas.ACCENT, linewidth=1.6, label="forecast")
    if long_run < 1.5 * sizes.max():  # Near a unit root it would flatten everything else.
        ink = canvas.pyplot().rcParams["text.color"]
        ax.axhline(long_run, color=ink, linewidth=0.8, linestyle="--", label="long-run level")
    columns = 4 if canvas.width(ax) > 480 else 2 if canvas.width(ax) > 235 else 1
    ax.set_ylim(0, (1 + 0.1 * 4 / columns) * ax.get_ylim()[1])
    canvas.title(ax, heading)
    ax.legend(frameon=False, fontsize="small", ncols=columns, loc="upper left")
    return ax


def redraw_quantiles(ax: Any, expected: Array, name: str) -> None:
    """Move the points of a normal Q-Q plot to the `expected` quantiles of another distribution."""
    ax.lines[-1].set_xdata(expected)
    ax.set_xlabel(f"{name} quantile")
    canvas.title(ax, f"Q-Q plot against the fitted {name}")
    ax.relim()
    ax.autoscale_view()
