"""Maps of fields that were kriged from stations: `estimate` and `error`, with `station_lat` and `station_lon`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from .._sea_floor import shipped_sea_floor
from ._grid_preview import _degrees

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MONTHS = {
    "en": ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"],
    "es": ["ene", "feb", "mar", "abr", "may", "jun", "jul", "ago", "sep", "oct", "nov", "dic"],
}
_WORDS = {
    "en": (
        "Kriged estimate",
        "Standard error",
        "Dots are stations; grey land is too far from any.",
        "±: mean standard error.",
    ),
    "es": (
        "Estimación por kriging",
        "Error estándar",
        "Los puntos son estaciones; la tierra gris está lejos de todas.",
        "±: error estándar medio.",
    ),
}
_UNMAPPED, _SEA = "#d4d4d4", "#eef4f8"


def map_and_error(field: xr.Dataset, title: str, unit: str, top: float | None, language: str) -> Figure:
    """The scale runs from 0 to `top`; with None it is even about zero."""
    estimate, error, dots, _ = _WORDS[language]
    figure = _figure(title, dots, 2.1 + 3.2 * _height(field))
    left, right = figure.subplots(1, 2, sharey=True)
    reach = max(float(abs(field["estimate"]).max()), 1)
    panels = [
        (left, "estimate", estimate, _scale(0 if top else -reach, top or reach, "BrBG")),
        (right, "error", error, _scale(0, max(float(field["error"].max()), 1), "Purples")),
    ]
    for axes, name, heading, scale in panels:
        figure.colorbar(_draw(axes, field, name, scale), ax=axes, label=unit, location="bottom", shrink=0.9)
        axes.set_title(heading, fontsize=10)
    return figure


def maps_by_month(fields: Sequence[xr.Dataset | None], title: str, unit: str, language: str) -> Figure:
    """January to December on one scale; None leaves a month out."""
    drawn = [field for field in fields if field]
    low, high = min(float(f["estimate"].min()) for f in drawn), max(1, *(float(f["estimate"].max()) for f in drawn))
    reach = max(-low, high)
    scale = (
        _scale(0, 100, "BrBG")
        if unit == "%"
        else _scale(-reach, reach, "BrBG")
        if low < 0
        else _scale(0, high, "YlOrBr")
    )
    figure = _figure(title, " ".join(_WORDS[language][2:]), 2.2 + 4.8 * _height(drawn[0]))
    panels = figure.subplots(3, 4, sharex=True, sharey=True)
    for axes, field, month in zip(panels.flat, fields, _MONTHS[language], strict=True):
        if field:
            shading = _draw(axes, field, "estimate", scale, ticks=2)
        axes.set_title(f"{month} (±{float(field['error'].mean()):.0f})" if field else f"{month}: –", fontsize=10)
    figure.colorbar(shading, ax=panels, label=unit, location="bottom", shrink=0.7, aspect=35)
    return figure


def _figure(title: str, footnote: str, height: float) -> Figure:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.2, height), layout="constrained")
    figure.suptitle(title, parse_math=False)
    figure.supxlabel(footnote, fontsize=9)
    return figure


def _stretch(field: xr.Dataset) -> float:
    return float(1 / np.cos(np.radians(min(abs(float(field["lat"].mean())), 70))))


def _height(field: xr.Dataset) -> float:
    """As a share of the width."""
    return float(np.clip(_stretch(field) * np.ptp(field["lat"].values) / np.ptp(field["lon"].values), 0.4, 2))


def _scale(low: float, high: float, palette: str) -> dict[str, Any]:
    from matplotlib.ticker import MaxNLocator

    return {
        "levels": MaxNLocator(10, steps=[1, 2, 2.5, 5, 10], symmetric=low < 0).tick_values(low, high),
        "cmap": palette,
    }


def _draw(axes: Axes, field: xr.Dataset, name: str, scale: dict[str, Any], ticks: int = 4) -> Any:
    from matplotlib import ticker

    lat, lon = field["lat"].to_numpy(), field["lon"].to_numpy()
    lowest, highest = scale["levels"][[0, -1]]
    inside = 1e-6 * (highest - lowest)  # a value at the very end of the scale would be left unshaded
    shading = axes.contourf(lon, lat, field[name].clip(lowest + inside, highest - inside), **scale)
    x, y, sea = _sea(lat[0], lat[-1], lon[0], lon[-1])
    if sea.any():
        axes.contourf(x, y, sea, [0.5, 1.5], colors=[_SEA])
        axes.contour(x, y, sea, [0.5], colors="#444444", linewidths=0.6)
    axes.plot(
        field["station_lon"],
        field["station_lat"],
        "o",
        color="black",
        markersize=ticks,
        markeredgecolor="white",
        markeredgewidth=0.4,
    )
    axes.set(facecolor=_UNMAPPED, aspect=_stretch(field), xlim=lon[[0, -1]], ylim=lat[[0, -1]])
    axes.xaxis.set_major_formatter(ticker.FuncFormatter(lambda x, _: _degrees((x + 180) % 360 - 180, "WE")))
    axes.yaxis.set_major_formatter(ticker.FuncFormatter(lambda y, _: _degrees(y, "SN")))
    axes.locator_params(nbins=ticks + 1)
    axes.tick_params(labelsize=8)
    return shading


@lru_cache(maxsize=4)
def _sea(south: float, north: float, west: float, east: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    step, floor = max(0.1, (east - west) / 400), shipped_sea_floor()
    lat, lon = np.arange(south - step, north + 2 * step, step), np.arange(west - step, east + 2 * step, step)
    first = float(floor["lon"][0])
    return lon, lat, (floor.sel(lat=lat, lon=(lon - first) % 360 + first, method="nearest").to_numpy() < 0) * 1.0
