"""A picture of a wave grid."""

from pathlib import Path

import numpy as np
import xarray as xr

_LAND, _BOUNDARY = "#d9d2c3", "#d55e00"


def draw_grid(grid: xr.Dataset, title: str, path: Path) -> None:
    """Depths, the open boundary and the cells that islands obstruct, as PNG."""
    from matplotlib import colors, lines, ticker
    from matplotlib.figure import Figure

    lat, lon, mask = grid["lat"].to_numpy(), grid["lon"].to_numpy(), grid["mask"].to_numpy()
    stretch = 1 / np.cos(np.radians(min(abs(lat.mean()), 70)))
    shape = np.clip(stretch * np.ptp(lat) / np.ptp(lon), 0.2, 1.4)
    figure = Figure(figsize=(11, 9 * shape + 1.6), layout="constrained")
    axes = figure.add_subplot(facecolor=_LAND, aspect=stretch)
    depth = np.where(mask > 0, grid["depth"], np.nan)
    deepest = max(float(np.nanmax(depth)), 20)
    shading = axes.pcolormesh(lon, lat, depth, cmap="Blues", norm=colors.PowerNorm(0.4, 0, deepest))
    ticks = [tick for tick in (0, 10, 50, 200, 500, 1000, 2000, 4000, 6000) if tick <= deepest]
    figure.colorbar(shading, label="Depth (m)", ticks=ticks, shrink=0.8)
    axes.pcolormesh(lon, lat, np.where(mask == 2, 1, np.nan), cmap=colors.ListedColormap([_BOUNDARY]))

    blocked = (mask > 0) * (1 - np.minimum(grid["transparency_x"].to_numpy(), grid["transparency_y"].to_numpy()))
    row, column = np.nonzero(blocked > 0.05)
    largest = np.clip(600 / len(lon), 2.5, 12) ** 2
    axes.scatter(lon[column], lat[row], largest * blocked[row, column], "#f0e442", edgecolors="black", linewidths=0.3)
    keys = {
        "Land or outside": (_LAND, "s"),
        "Open boundary": (_BOUNDARY, "s"),
        "Islands (size: share blocked)": ("#f0e442", "o"),
    }
    handles = [
        lines.Line2D([], [], ls="", marker=m, ms=9, mfc=c, mec="black", mew=0.3, label=k) for k, (c, m) in keys.items()
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False)
    axes.xaxis.set_major_formatter(ticker.FuncFormatter(lambda x, _: _degrees((x + 180) % 360 - 180, "WE")))
    axes.yaxis.set_major_formatter(ticker.FuncFormatter(lambda y, _: _degrees(y, "SN")))
    axes.set_title(title, parse_math=False)
    figure.savefig(path, format="png", dpi=110)


def _degrees(value: float, sides: str) -> str:
    return f"{abs(value):g}°{'' if abs(value) in (0, 180) else sides[int(value > 0)]}"
