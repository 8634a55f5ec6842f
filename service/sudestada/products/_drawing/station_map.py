"""Named stations on a map with its coast."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes

from sudestada_adapters.writers._grid_preview import _degrees
from sudestada_adapters.writers._station_maps import _SEA, _sea

_MOST_NAMED = 40


def draw_stations(
    axes: Axes, places: pd.DataFrame, texts: Sequence[str], around: Any = None, colours: Any = "k"
) -> Any:
    """`around` are more rows of latitude and longitude to show. Returns the stations' longitudes as they are drawn."""
    points = np.vstack([*([] if around is None else [around]), places[["lat", "lon"]].to_numpy(float)])
    points[:, 1] = (points[:, 1] - points[0, 1] + 180) % 360 - 180 + points[0, 1]
    margin = 0.12 * np.ptp(points, axis=0).max() + 0.01
    (south, west), (north, east) = points.min(axis=0) - margin, points.max(axis=0) + margin
    x, y, sea = _sea(south, north, west, east)
    if sea.any():
        axes.contourf(x, y, sea, [0.5, 1.5], colors=[_SEA], zorder=0)
        axes.contour(x, y, sea, [0.5], colors="#777777", linewidths=0.6, zorder=0)
    lat, lon = points[-len(places) :].T
    axes.scatter(lon, lat, 22, colours, zorder=4)
    for text, *at in zip(texts, lon, lat, strict=True) if len(places) <= _MOST_NAMED else ():
        axes.annotate(text, (at[0], at[1]), (3, 3), textcoords="offset points", size=7.5, parse_math=False, zorder=5)
    axes.set(xlim=(west, east), ylim=(south, north), aspect=1 / np.cos(np.radians(min(abs(lat.mean()), 70))))
    axes.xaxis.set_major_formatter(ticker.FuncFormatter(lambda x, _: _degrees((x + 180) % 360 - 180, "WE")))
    axes.yaxis.set_major_formatter(ticker.FuncFormatter(lambda y, _: _degrees(y, "SN")))
    axes.locator_params(nbins=4)
    axes.grid(False)
    return lon
