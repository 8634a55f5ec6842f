"""A picture of the errors in 1° boxes."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from .._sea_floor import shipped_sea_floor
from ._grid_preview import _LAND, _degrees

_MARGIN = 4
_PANELS = {
    "bias": ("Sesgo / Bias", "RdBu_r"),
    "rmse": ("RECM / RMSE", "viridis"),
    "scatter_index": ("Índice de dispersión / Scatter index", "viridis"),
}
# The ends of each scale are fixed, so that months can be compared.
_SCALES: dict[str, tuple[str, str, dict[str, float]]] = {
    "hs": ("Hs", "m", {"bias": 0.8, "rmse": 1.2, "scatter_index": 40}),
    "wind_speed": ("Viento / Wind", "m/s", {"bias": 3, "rmse": 4, "scatter_index": 40}),
}


def draw_score_maps(maps: xr.Dataset, title: str, fewest_pairs: int, path: Path) -> None:
    """Bias, RMSE and scatter index of Hs and wind, over the area that has pairs, as PNG."""
    from matplotlib import colors, ticker
    from matplotlib.figure import Figure

    maps = _around_the_pairs(maps)
    lat, lon = maps["lat"].to_numpy(), maps["lon"].to_numpy()
    step = max(0.1, len(lon) / 720)
    coast_lat, coast_lon = (np.arange(axis[0] - 0.5, axis[-1] + 0.5, step) for axis in (lat, lon))
    floor = shipped_sea_floor()
    west = float(floor["lon"][0])
    land = floor.sel(lat=coast_lat, lon=(coast_lon - west) % 360 + west, method="nearest").to_numpy() >= 0
    stretch = 1 / np.cos(np.radians(min(abs(lat.mean()), 60)))
    figure = Figure(figsize=(14, 1.6 + 16 * np.clip(stretch * len(lat) / len(lon), 0.2, 0.8)), layout="constrained")
    extent = (lon[0] - 0.5, lon[-1] + 0.5, lat[0] - 0.5, lat[-1] + 0.5)
    common: dict[str, Any] = {"extent": extent, "origin": "lower", "interpolation": "nearest", "aspect": stretch}
    for row, (score, (label, palette)) in zip(figure.subplots(3, 2), _PANELS.items(), strict=True):
        for axes, (variable, (name, unit, ends)) in zip(row, _SCALES.items(), strict=True):
            values = maps[f"{variable}_{score}"].where(maps[f"{variable}_n"] >= fewest_pairs)
            share, signed = score == "scatter_index", score == "bias"
            axes.imshow(land, cmap=colors.ListedColormap(["#9aa3a8", _LAND]), vmin=0, vmax=1, **common)
            shading = axes.imshow(
                values * (100 if share else 1), cmap=palette, vmin=-ends[score] * signed, vmax=ends[score], **common
            )
            figure.colorbar(shading, label="%" if share else unit, shrink=0.85, extend="both" if signed else "max")
            axes.set_title(f"{name}: {label}")
            axes.xaxis.set_major_formatter(ticker.FuncFormatter(lambda x, _: _degrees((x + 180) % 360 - 180, "WE")))
            axes.yaxis.set_major_formatter(ticker.FuncFormatter(lambda y, _: _degrees(y, "SN")))
    figure.suptitle(title, parse_math=False)
    figure.savefig(path, format="png", dpi=100, metadata={"Software": None})


def _around_the_pairs(maps: xr.Dataset) -> xr.Dataset:
    """Cut at the widest stretch of longitudes that has none, so that an area across the date line stays whole."""
    rows, columns = (np.flatnonzero(maps["hs_n"].sum(other)) for other in ("lon", "lat"))
    gaps = np.diff(columns, prepend=columns[-1] - 360)
    maps = maps.isel(lat=slice(max(rows[0] - _MARGIN, 0), rows[-1] + 1 + _MARGIN))
    if gaps.max() <= 2 * _MARGIN:
        return maps
    kept = columns[gaps.argmax()] + np.arange(-_MARGIN, 361 - gaps.max() + _MARGIN)
    return maps.isel(lon=kept % 360).assign_coords(lon=kept + float(maps["lon"][0]))
