"""The basin's last year and its outlook, its map, and a calibration's check."""

import numpy as np
import pandas as pd
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from .._drawing.charts import BLUE, ORANGE, RED, SKY, figure_of, heading, legend_above, panels_of, say, time_axis
from .._seam import Inputs, Result
from .layout import Layout
from .report import recent_totals
from .words import LABELS

_MOST_NAMED = 16


def overview(result: Result, inputs: Inputs, language: str) -> Figure:
    has_forecast = "forecast_totals" in result.table_names
    past = recent_totals(result.table("totals"), result.job, inputs, 60 if has_forecast else 365)
    table = pd.concat([past, result.table("forecast_totals")]) if has_forecast else past
    figure, time, guessed = figure_of(LABELS["totals"].text(language), 7.5), table["time"], table["rain_estimated"]
    panels = dict(
        zip(("rain", "discharge", "flood_km2", "drought_km2"), panels_of(figure, 4, sharex=True), strict=True)
    )
    panels["rain"].bar(time[~guessed], table["rain"][~guessed], 1, color=BLUE)
    if guessed.any():
        label = say(language, "Estimated", "Estimada")
        panels["rain"].plot(time[guessed], table["rain"][guessed], "x", color=RED, ms=4, label=label)
    panels["discharge"].plot(time, table["discharge"], color=BLUE, label=say(language, "Modelled", "Simulado"))
    if table["observed"].notna().any():
        panels["discharge"].plot(time, table["observed"], "k.", ms=2, label=say(language, "Measured", "Medido"))
    panels["flood_km2"].fill_between(time, table["flood_km2"], color=SKY)
    panels["drought_km2"].fill_between(time, table["drought_km2"], color=ORANGE)
    for name, axes in panels.items():
        if has_forecast:
            label = say(language, "Forecast", "Pronóstico") if name == "rain" else ""
            axes.axvspan(past["time"].max() + pd.Timedelta(hours=12), time.max(), color="#0002", lw=0, label=label)
        axes.set_ylim(0, max(axes.get_ylim()[1], 1))
        heading(axes, LABELS[name].text(language))
        legend_above(axes)
    time_axis(panels["drought_km2"], time.min(), time.max(), language)
    return figure


def share_maps(result: Result, layout: Layout, language: str) -> Figure:
    days = result.table()
    today = days[days["time"] == days["time"].max()].set_index("subbasin")
    areas = pd.Series(layout.network.areas, layout.network.names)
    parts = [(name, rings[0][:, ::-1]) for name, own in layout.outlines.items() if name in today.index for rings in own]
    names, rings = [name for name, _ in parts], [ring for _, ring in parts]
    figure = figure_of(f"{LABELS['map'].text(language)}, {days['time'].max():%Y-%m-%d}", 4.8)
    for axes, column, colours in zip(
        panels_of(figure, 1, 2), ("flood_km2", "drought_km2"), ("Blues", "Oranges"), strict=True
    ):
        shapes = PolyCollection(rings, cmap=colours, edgecolors="#555555", linewidths=0.5, clim=(0, 100))
        shapes.set_array(100 * (today[column] / areas)[names].to_numpy())
        axes.add_collection(shapes)
        for name, ring in parts if len(parts) <= _MOST_NAMED else ():
            words = f"{name[:12]}\n{100 * today[column][name] / areas[name]:.0f} %"
            lon, lat = (ring.min(axis=0) + ring.max(axis=0)) / 2
            backing = {"color": "#ffffffaa", "lw": 0, "pad": 1}
            axes.text(lon, lat, words, size=8, ha="center", va="center", parse_math=False, bbox=backing)
        axes.autoscale()
        axes.locator_params(nbins=5)
        axes.set_aspect(1 / np.cos(np.radians(rings[0][0, 1])))
        axes.set(
            xlabel=say(language, "Longitude (°)", "Longitud (°)"), ylabel=say(language, "Latitude (°)", "Latitud (°)")
        )
        figure.colorbar(shapes, location="bottom", label=say(language, "% of the sub-basin", "% de la subcuenca"))
        heading(axes, say(language, LABELS[column].en, LABELS[column].es))
    return figure


def calibration(result: Result, name: str, language: str) -> Figure:
    """Only days that were not fitted: the half year around their highest flow, and the duration curve of all."""
    flows, scores = (result.table(table).query("period == 'check'") for table in ("comparison", "scores"))
    flows, kge = (
        flows[flows["subbasin"] == name].set_index("time"),
        scores[scores["subbasin"] == name].set_index("model")["kge"],
    )
    peak, half = flows.index[int(flows["observed"].argmax())], pd.Timedelta(days=90)
    shown = flows[abs(flows.index - peak) <= half].asfreq("D")
    figure = figure_of(f"{name}: {say(language, 'days not used for fitting', 'días no usados en el ajuste')}", 6.5)
    top, bottom = panels_of(figure, 2)
    lines = [("observed", "black", "-", say(language, "Measured", "Medido"))]
    for column, model, colour, style in (("discharge", "basin", BLUE, "-"), ("gr4j", "gr4j", RED, "--")):
        lines.append((column, colour, style, f"{LABELS[f'model.{model}'].text(language)}, KGE {kge[model]:.2f}"))
    for column, colour, style, label in lines:
        top.plot(shown.index, shown[column], color=colour, ls=style, lw=1, label=label)
        bottom.plot(np.linspace(100, 0, len(flows)), np.sort(flows[column]), color=colour, ls=style)
    heading(top, say(language, "Highest flow", "Mayor crecida"))
    legend_above(top)
    time_axis(top, shown.index[0], shown.index[-1], language)
    heading(bottom, say(language, "Flow duration", "Duración de caudales"))
    bottom.set_yscale("symlog", linthresh=0.1)
    bottom.yaxis.set_major_formatter("{x:g}")
    bottom.set_xlabel(say(language, "Days with more (%)", "Días con más caudal (%)"), size=9)
    for axes in (top, bottom):
        axes.set_ylim(0)
        axes.set_ylabel(LABELS["discharge"].text(language), size=9)
    return figure
