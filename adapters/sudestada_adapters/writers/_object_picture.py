"""A picture of a forecast field, an observed one, and their objects."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_MISSING, _UNMATCHED = "#e4e4e4", "#8c8c8c"
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#882255", "#999933")
_MOST_NUMBERED = 30


def draw_objects(
    fields: Mapping[str, NDArray[Any]],
    labels: Mapping[str, NDArray[Any]],
    objects: pd.DataFrame,
    positions: tuple[NDArray[Any], NDArray[Any]],
    title: str,
    units: str,
    path: Path,
) -> None:
    """Above, each side's field. Below, its objects in the colour of their cluster, and the other side's outlines."""
    from matplotlib import colors
    from matplotlib.figure import Figure

    known = np.isfinite(fields["forecast"])
    rows, columns = (np.flatnonzero(known.any(axis=axis)) for axis in (1, 0))
    figure = Figure(figsize=(12, 1.6 + 10 * np.clip((np.ptp(rows) + 1) / (np.ptp(columns) + 1), 0.3, 1.1)))
    panels = figure.subplots(2, 2, gridspec_kw={"left": 0.02, "right": 0.9, "wspace": 0.04, "hspace": 0.14})
    low, high = np.percentile([field[known] for field in fields.values()], [0.2, 99.8])
    palette = colors.to_rgba_array(["#ffffff00", _UNMATCHED, *_COLOURS])
    for (above, below), side, other in zip(panels.T, fields, reversed(list(fields)), strict=True):
        own = objects[objects["side"] == side]
        shading = above.imshow(fields[side], cmap="YlGnBu", vmin=low, vmax=max(high, low + 1e-6), origin="lower")
        shade = np.append(0, np.where(own["cluster"] > 0, (own["cluster"] - 1) % len(_COLOURS) + 2, 1))
        below.imshow(np.where(known, 0, np.nan), cmap="Greys", origin="lower", interpolation="nearest")
        below.imshow(palette[shade[labels[side]]], origin="lower", interpolation="nearest")
        if labels[other].any() and not labels[other].all():
            below.contour(labels[other] > 0, [0.5], colors="black", linewidths=0.8)
        for number, x, y in own.nlargest(_MOST_NUMBERED, "area")[["object", "x", "y"]].itertuples(index=False):
            box = {"boxstyle": "round,pad=0.1", "fc": "white", "ec": "none", "alpha": 0.7}
            below.annotate(str(number), (x, y), (3, 3), textcoords="offset points", size=8, bbox=box)
        above.set_title(side.capitalize())
        below.set_title(f"{len(own)} {side} objects; outlines: {other}")
    for axes in panels.flat:
        _graticule(axes, np.arange(rows[0], rows[-1] + 1), np.arange(columns[0], columns[-1] + 1), positions)
        axes.set(xticks=[], yticks=[], facecolor=_MISSING)
        axes.set(xlim=(columns[0] - 2, columns[-1] + 2), ylim=(rows[0] - 2, rows[-1] + 2))
    figure.colorbar(shading, figure.add_axes((0.915, 0.55, 0.015, 0.3)), label=units, extend="max")
    figure.suptitle(title, parse_math=False)
    figure.supxlabel("Matched objects share a colour; dark grey ones have no match. Light grey: no data.", size=10)
    figure.savefig(path, format="png", dpi=100)


def _graticule(axes: Any, rows: NDArray[Any], columns: NDArray[Any], positions: tuple[NDArray[Any], ...]) -> None:
    if min(len(rows), len(columns)) < 2:
        return
    rows, columns = rows[:: len(rows) // 100 + 1], columns[:: len(columns) // 100 + 1]
    lat, lon = (degrees[np.ix_(rows, columns)] for degrees in positions)
    lon = np.unwrap(lon, period=360, axis=1)
    lon = lon + (np.unwrap(lon[:, 0], period=360) - lon[:, 0])[:, None]
    for degrees, sides in ((lat, "SN"), (lon, "WE")):
        lines = axes.contour(columns, rows, degrees, 5, colors="#777777", linewidths=0.4, linestyles="dotted")
        signed = {level: (level + 180) % 360 - 180 for level in lines.levels}
        axes.clabel(lines, fmt={level: f"{abs(at):g}°{sides[int(at > 0)]}" for level, at in signed.items()}, fontsize=7)
