"""Charts of a verification: errors on a map, and forecast against observed."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colors, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sudestada_adapters._sea_floor import shipped_sea_floor
from sudestada_adapters.writers._grid_preview import _degrees
from sudestada_adapters.writers._plot_text import literal

from .._labels import SCORES
from . import charts

_SEA_AND_LAND = colors.ListedColormap(["#dfe5e9", "#b9b3a4"])


class Region:
    """The least box around some positions, whole also across the date line, with a margin."""

    def __init__(self, lat: "pd.Series[float]", lon: "pd.Series[float]") -> None:
        lons = np.unique(lon % 360)
        gaps = np.diff(lons, prepend=lons[-1] - 360)
        width, height = 360 - gaps.max(), lat.max() - lat.min()
        margin = max(3, 0.06 * width)
        self.south, self.north = max(lat.min() - margin, -90), min(lat.max() + margin, 90)
        self._stretch = 1 / np.cos(np.radians(min(abs(self.south + self.north) / 2, 60)))
        side = max(margin, (0.8 * self._stretch * (height + 2 * margin) - width) / 2)
        is_whole = width + 2 * side > 350
        self.west = -180.0 if is_whole else float(lons[gaps.argmax()] - side)
        self.width = 360.0 if is_whole else float(width + 2 * side)
        self.shape = self._stretch * (self.north - self.south) / self.width
        """Height over width, as drawn."""
        rows, columns = np.linspace(self.south, self.north, 400), self.west + np.linspace(0, self.width, 720)
        self._land = shipped_sea_floor().sel(lat=rows, lon=columns % 360, method="nearest").to_numpy() >= 0

    def x(self, lon: Any) -> Any:
        return (lon - self.west) % 360 + self.west

    def draw(self, axes: Axes) -> None:
        extent = (self.west, self.west + self.width, self.south, self.north)
        axes.imshow(self._land, _SEA_AND_LAND, vmin=0, vmax=1, extent=extent, origin="lower", aspect=self._stretch)
        axes.set(xlim=extent[:2], ylim=extent[2:])
        axes.locator_params(nbins=5, steps=[1, 2, 3, 5, 6, 10])
        axes.xaxis.set_major_formatter(ticker.FuncFormatter(lambda x, _: _degrees((x + 180) % 360 - 180, "WE")))
        axes.yaxis.set_major_formatter(ticker.FuncFormatter(lambda y, _: _degrees(y, "SN")))


def empty_figure(title: str, text: str) -> Figure:
    figure = charts.figure_of(title, 2.2)
    (axes,) = charts.panels_of(figure, 1)
    charts.nothing(axes, text)
    axes.set_axis_off()
    return figure


def error_maps(
    title: str,
    sets: dict[str, pd.DataFrame],
    unit: str,
    language: str,
    ends: tuple[float, float] | None = None,
) -> Figure:
    """Bias and RMSE for each named table of `lat`, `lon`, `bias`, `rmse` and `box`: a 1° box, or else a station."""
    every = pd.concat(sets.values())
    region = Region(every["lat"], every["lon"])
    columns = 1 if region.shape < 0.55 and len(sets) == 1 else 2
    rows = 2 * len(sets) // columns
    figure = charts.figure_of(title, 1.1 + (columns - 1) * 0.7 + rows * (0.6 + 6.2 / columns * region.shape))
    panels = charts.panels_of(figure, rows, columns)
    bias, rmse = ends or np.maximum(every[["bias", "rmse"]].abs().quantile(0.95).to_numpy(), 0.01)
    scales: dict[str, dict[str, Any]] = {
        "bias": {"cmap": "RdBu_r", "norm": colors.Normalize(-bias, bias)},
        "rmse": {"cmap": "viridis_r", "norm": colors.Normalize(0, rmse)},
    }
    names = {"bias": ("Forecast less observed", "Pronóstico menos observación"), "rmse": ("RMSE", "RECM")}
    for first, (score, scale) in enumerate(scales.items()):
        for axes, (name, table) in zip(panels[first::2], sets.items(), strict=True):
            region.draw(axes)
            charts.heading(axes, ": ".join(filter(None, (name, SCORES[score].text(language)))))
            _boxes(axes, region, table[table["box"]], score, scale)
            dots = table[~table["box"]]
            size = np.clip(3000 / max(len(dots), 1), 10, 60)
            shading = axes.scatter(region.x(dots["lon"]), dots["lat"], size, dots[score], ec="black", lw=0.5, **scale)
        figure.colorbar(
            shading,
            ax=panels[first::2],
            location="bottom" if columns == 2 else "right",
            extend="both" if score == "bias" else "max",
            label=f"{charts.say(language, *names[score])} ({literal(unit)})",
            ticks=ticker.MaxNLocator(5),
            pad=0.02,
        )
    return figure


def _boxes(axes: Axes, region: Region, boxes: pd.DataFrame, score: str, scale: dict[str, Any]) -> None:
    west = np.floor(region.west)
    values = np.full((180, 361), np.nan)
    values[(boxes["lat"] + 90).to_numpy(int), (region.x(boxes["lon"]) - west).to_numpy(int)] = boxes[score]
    extent = (west, west + 361, -90, 90)
    axes.imshow(values, extent=extent, origin="lower", interpolation="nearest", aspect=axes.get_aspect(), **scale)


def against_observed(axes: Axes, low: float, high: float, unit: str, language: str) -> None:
    """The frame of a scatter plot, with the line of no error."""
    margin = (high - low) / 25 or 1
    span = (low - margin if low else 0, high + margin)
    axes.plot(span, span, color="#555555", lw=0.8, ls="--")
    axes.set(xlim=span, ylim=span, aspect=1)
    axes.set_xlabel(f"{charts.say(language, 'Observed', 'Observado')} ({literal(unit)})", size=9)
    axes.set_ylabel(f"{charts.say(language, 'Forecast', 'Pronosticado')} ({literal(unit)})", size=9)


def scores_in_corner(axes: Axes, n: int, bias: float, rmse: float, language: str) -> None:
    names = charts.say(language, "Pairs Bias RMSE", "Pares Sesgo RECM").split()
    text = f"{names[0]} {n}\n{names[1]} {bias:+z.2f}\n{names[2]} {rmse:.2f}"
    axes.text(0.03, 0.97, text, transform=axes.transAxes, va="top", size=8.5)


def lead_axis(axes: Axes, language: str) -> None:
    axes.xaxis.set_major_locator(ticker.MaxNLocator(8, steps=[1, 1.2, 2.4, 3, 4.8, 6, 10], integer=True))
    axes.set_xlabel(charts.say(language, "Lead (h)", "Plazo (h)"), size=9)


def line_style(number: int, size: float = 4) -> dict[str, Any]:
    """Its marker tells a line from others too."""
    return {"color": charts.COLOURS[number % 8], "marker": "os^Dv<>p"[(number + number // 8) % 8], "ms": size}
