"""Drawing a site's forecast: its height, its wave trains and its spectrum."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib import colors
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sudestada_adapters.writers._plot_text import literal

from .._drawing import charts
from .._drawing.charts import BLUE, ORANGE, RED, say

_SHARES = [0.01, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 0.85, 1.0001]
_PERIODS = (20, 10, 7, 5, 4, 3, 2)


def draw_height(
    totals: pd.DataFrame,
    earlier: Sequence[pd.DataFrame],
    reports: pd.DataFrame,
    thresholds: Sequence[float],
    title: str,
    language: str,
) -> Figure:
    """`earlier` are the same site's forecasts from earlier cycles."""
    figure = charts.figure_of(title, 7.2)
    height, period, wind = charts.panels_of(figure, 3, sharex=True, height_ratios=(2.3, 1, 1.2))
    reports = reports.reindex(columns=["platform", "time", "hs", "tp", "wind_speed"])
    start = min([totals["time"].min(), *reports["time"].head(1)])
    _guidance(height, totals, language)
    for number, rows in enumerate(earlier):
        label = None if number else say(language, "Earlier cycles", "Ciclos anteriores")
        height.plot(rows["time"], rows.get("hs_best", rows["hs"]), color="#aaaaaa", lw=0.8, label=label, zorder=1)
    for number, threshold in enumerate(thresholds):
        height.axhline(
            threshold, color=RED, lw=0.9, ls="-.", label=None if number else say(language, "Threshold", "Umbral")
        )
    period.plot(totals["time"], totals["tp"], color=BLUE, label=say(language, "Peak", "De pico"))
    period.plot(totals["time"], totals["tm02"], "--", color=ORANGE, label=say(language, "Mean", "Medio"))
    wind.plot(totals["time"], totals["wind_speed"], color=BLUE)
    for axes, name in ((height, "hs"), (period, "tp"), (wind, "wind_speed")):
        if reports[name].notna().any():
            label = f"{say(language, 'Buoy', 'Boya')} {literal(reports['platform'].iloc[0])}"
            axes.plot(reports["time"], reports[name], label=label if axes is height else None, **charts.OBSERVED)
    heights = [totals["hs"], totals["hs_best"], totals.get("hs_high", []), reports["hs"], thresholds]
    charts.from_zero(height, [*heights, *(rows["hs"] for rows in earlier)], 1, 1.25)
    charts.from_zero(period, [totals["tp"], reports["tp"]], 8)
    charts.from_zero(wind, [totals["wind_speed"], reports["wind_speed"]], 5, 1.35)
    charts.arrows(height, totals["time"], totals["wave_dir"], "#333333")
    charts.arrows(wind, totals["time"], totals["wind_dir"], "#333333")
    charts.heading(height, say(language, "Hs (m); arrows go with the waves", "Hs (m); las flechas van con las olas"))
    charts.heading(period, say(language, "Period (s)", "Período (s)"))
    charts.heading(wind, say(language, "Wind (m/s); arrows go with it", "Viento (m/s); las flechas van con él"))
    charts.legend_above(period)
    charts.legend_below(figure, height)
    charts.time_axis(wind, start, totals["time"].max(), language)
    return figure


def _guidance(axes: Axes, totals: pd.DataFrame, language: str) -> None:
    time, corrected = totals["time"], "corrected" in totals and totals["corrected"].any()
    name = ("Corrected forecast", "Pronóstico corregido") if corrected else ("Forecast", "Pronóstico")
    axes.plot(time, totals["hs_best"], ".-", ms=3, color=BLUE, lw=2, label=say(language, *name), zorder=3)
    if corrected:
        axes.plot(time, totals["hs"], "--", color=BLUE, lw=1, label=say(language, "Model", "Modelo"))
    if "hs_low" in totals and totals["hs_low"].notna().any():
        label = say(language, "80 % range", "Rango del 80 %")
        axes.fill_between(time, totals["hs_low"], totals["hs_high"], color="#c4e0f3", lw=0, label=label)
    else:
        text = say(language, "Too little history for a range", "Historial insuficiente para un rango")
        axes.set_title(text, loc="right", size=8.5, color="#555555", y=1, pad=5)
    if (iced := totals["hs"].isna()).any():
        axes.plot(
            time[iced], np.zeros(iced.sum()), "x", color="#555555", clip_on=False, label=say(language, "Ice", "Hielo")
        )


def draw_trains(totals: pd.DataFrame, trains: pd.DataFrame, title: str, language: str) -> Figure:
    figure = charts.figure_of(title, 7.2)
    height, period, direction = charts.panels_of(figure, 3, sharex=True, height_ratios=(1.6, 1, 1.2))
    height.plot(totals["time"], totals["hs"], color="#999999", lw=2.5, label=say(language, "Whole sea", "Mar total"))
    sizes = trains.groupby("train")["hs"].sum().sort_values(ascending=False)
    for rank, number in enumerate(sizes.index):
        own, colour = trains[trains["train"] == number], (*charts.COLOURS, "#777777")[min(rank, len(charts.COLOURS))]
        for axes, name in ((height, "hs"), (period, "tp"), (direction, "wave_dir")):
            axes.plot(own["time"], own[name], color=colour, lw=0 if axes is direction else 1.2)
            for wind_sea, rows in own.groupby("wind_sea"):
                axes.plot(rows["time"], rows[name], color=colour, clip_on=False, **_marker(bool(wind_sea)))
    height.plot([], [], color="#333333", label=say(language, "Wind sea", "Mar de viento"), **_marker(True))
    height.plot([], [], color="#333333", label=say(language, "Swell", "Mar de fondo"), **_marker(False))
    charts.from_zero(height, [totals["hs"]], 1)
    charts.from_zero(period, [trains["tp"]], 8)
    direction.set_yticks(
        range(0, 361, 90), say(language, "N 0|E 90|S 180|W 270|N 360", "N 0|E 90|S 180|O 270|N 360").split("|")
    )
    direction.set_ylim(0, 360)
    charts.heading(height, say(language, "Hs (m); a train keeps its colour", "Hs (m); cada tren conserva su color"))
    charts.heading(period, say(language, "Peak period (s)", "Período de pico (s)"))
    charts.heading(direction, say(language, "Comes from (°)", "Viene desde (°)"))
    charts.legend_below(figure, height)
    charts.time_axis(direction, totals["time"].min(), totals["time"].max(), language)
    return figure


def _marker(wind_sea: bool) -> dict[str, Any]:
    return {"ls": "", "ms": 4} | ({"marker": "^"} if wind_sea else {"marker": "o", "mfc": "white"})


def draw_spectrum(efth: xr.DataArray, sea: "pd.Series[Any]", title: str, language: str) -> Figure:
    """`efth` is per degree, on `freq` and `dir`, where waves come from. `sea` is its row of the site's table."""
    figure = charts.figure_of(title, 7.2)
    axes: Any = figure.add_subplot(projection="polar", theta_offset=np.pi / 2, theta_direction=-1)
    efth = efth.sortby("dir").transpose("freq", "dir")
    values, frequency, angle = efth.to_numpy(), efth["freq"].to_numpy(), np.radians(efth["dir"].to_numpy())
    about, edge = f"{say(language, 'Valid', 'Válido')} {sea['time']:%Y-%m-%d %H:%M} UTC", 0.3
    if (peak := values.max()) > 0:
        edge = float(np.clip(2.2 * frequency[values.max(axis=1).argmax()], edge, frequency[-1]))
        closed = np.append(angle, angle[0] + 2 * np.pi), frequency, np.column_stack([values, values[:, 0]]) / peak
        shading = axes.contourf(*closed, _SHARES, cmap="YlGnBu", norm=colors.BoundaryNorm([0, *_SHARES], 256))
        label = say(language, "Share of the peak density, ", "Fracción de la densidad máxima, ") + f"{peak:.2g} m²/Hz/°"
        figure.colorbar(shading, label=label, shrink=0.7, pad=0.04, format=lambda share, _: f"{share:.0%}")
        about += f": Hs {sea['hs']:.1f} m, Tp {sea['tp']:.0f} s"
    else:
        about += say(language, ": no waves", ": sin olas")
    if sea["wind_speed"] > 0:
        label = say(language, "Wind: {:.0f} m/s from {:03.0f}°", "Viento: {:.0f} m/s desde {:03.0f}°")
        towards = np.radians(sea["wind_dir"])
        axes.annotate("", (towards, 0.8 * edge), (towards, edge), arrowprops={"color": RED, "width": 2, "headwidth": 9})
        axes.set_xlabel(label.format(sea["wind_speed"], sea["wind_dir"]), color=RED)
    periods = [period for period in _PERIODS if 1 / period < edge]
    axes.set_rgrids([1 / period for period in periods], [f"{period} s" for period in periods], size=8, color="#888888")
    axes.set_thetagrids(range(0, 360, 45), say(language, "N NE E SE S SW W NW", "N NE E SE S SO O NO").split())
    axes.set(ylim=(0, edge), rlabel_position=(np.nan_to_num(sea["wave_dir"]) + 180) // 45 * 45 + 22.5)
    axes.grid(color="#bbbbbb", lw=0.5)
    where = say(
        language,
        "Energy lies on the side that the waves come FROM",
        "La energía está del lado DESDE el que vienen las olas",
    )
    axes.set_title(f"{about}\n{where}", size=10)
    return figure
