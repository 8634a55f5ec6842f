"""A storm's map and energies, the size spectrum, and the counts over the record."""

from contextlib import suppress

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sudestada_models.hail._spectrum import cumulative

from .._drawing import charts
from .._seam import Result
from .words import LABELS


def draw_storm(result: Result, day: pd.Timestamp, title: str, language: str) -> Figure:
    pads, storms = result.table(), result.table("storms")
    pads, mean = pads[pads["day"] == day], storms["mean_energy"][storms["day"] == day].iloc[0]
    placed = pads.dropna(subset=["lat", "lon"])
    figure = charts.figure_of(title, 8 if len(placed) else 3.8)
    panels = charts.panels_of(figure, 2, height_ratios=(2, 1)) if len(placed) else charts.panels_of(figure, 1)
    if len(placed):
        _map(figure, panels[0], placed, language)
    axes, energy = panels[-1], np.sort(pads["energy_j_m2"][(pads["dents"] > 0) & ~pads["saturated"]])
    axes.plot(energy, np.arange(1, len(energy) + 1) / max(len(energy), 1), **charts.OBSERVED)
    if mean > 0:
        x, said = np.linspace(0, energy[-1], 200), charts.say(language, "exponential law", "ley exponencial")
        axes.plot(x, -np.expm1(-x / mean), color=charts.RED, label=said)
    charts.heading(axes, charts.say(language, "Share of the pads hit", "Fracción de los medidores golpeados"))
    charts.legend_above(axes)
    axes.set(xlabel=LABELS["energy_j_m2"].text(language), ylim=(0, 1.05))
    return figure


def _map(figure: Figure, axes: Axes, pads: pd.DataFrame, language: str) -> None:
    for name, colour, style in (("energy_j_m2", charts.RED, "-"), ("rain", charts.BLUE, "--")):
        known = pads.dropna(subset=name)
        if len(known) >= 3 and known[name].min() < 0.75 * known[name].max():
            with suppress(RuntimeError, ValueError):  # posts in a row enclose no area
                share, look = 100 * known[name] / known[name].max(), {"colors": colour, "linestyles": style}
                lines = axes.tricontour(known["lon"], known["lat"], share, levels=(25, 50, 75), linewidths=1, **look)
                axes.clabel(lines, fmt="%d", fontsize=8)
                axes.plot([], [], style, color=colour, label=getattr(LABELS[name], language))
    dots = axes.scatter(pads["lon"], pads["lat"], c=pads["energy_j_m2"], cmap="YlOrBr", vmin=0, ec="#555555", zorder=3)
    if len(full := pads[pads["saturated"]]):
        axes.plot(full["lon"], full["lat"], "x", color="black", zorder=4, label=LABELS["saturated"].text(language))
    figure.colorbar(dots, ax=axes, label=LABELS["energy_j_m2"].text(language))
    axes.set(xlabel=LABELS["lon"].text(language), ylabel=LABELS["lat"].text(language))
    axes.set_aspect(1 / np.cos(np.radians(pads["lat"].mean())), adjustable="datalim")
    charts.heading(axes, charts.say(language, "% of the maximum", "% del máximo"))
    charts.legend_above(axes)


def draw_spectrum(result: Result, _: None, title: str, language: str) -> Figure:
    """As the number of stones of each size or more, which needs no classes and shows the large ones."""
    counts, fits = result.table("spectrum").groupby("stone_mm")["count"].sum(), result.table("fits")
    figure, sizes = charts.figure_of(title, 4.8), counts.index.to_numpy(float)
    (axes,) = charts.panels_of(figure, 1)
    half = np.diff(sizes).min() / 2 if len(sizes) > 1 else 0
    axes.plot(sizes, counts[::-1].cumsum()[::-1], label=LABELS["of.stone"].text(language), **charts.OBSERVED)
    x = np.linspace(sizes[0], 1.1 * sizes[-1], 200)
    for fit, colour in zip(fits[fits["of"] == "stone"].to_dict("records"), charts.COLOURS, strict=False):
        below = cumulative(fit["law"], (fit["shape"], fit["second_shape"], fit["origin"], fit["scale"]), x - half)
        said = f"{LABELS['law.' + fit['law']].text(language)}, KS {fit['ks_distance']:.3f}"
        axes.plot(x, fit["n"] * (1 - below), color=colour, lw=1.2, label=said)
    axes.set(yscale="log", ylim=(0.5, 2 * counts.sum()), xlabel=LABELS["stone_mm"].text(language))
    charts.heading(axes, charts.say(language, "Stones of this size or more", "Piedras de este tamaño o mayores"))
    charts.legend_below(figure, axes)
    return figure


def draw_climatology(result: Result, _: None, title: str, language: str) -> Figure:
    figure = charts.figure_of(title, 6)
    hours, bands, stones, maxima = charts.panels_of(figure, 2, 2)
    for axes, name, edge, count, width in (
        (hours, "onsets", "hour", "storm_count", 1),
        (stones, "largest_stones", "from_mm", "pad_count", 5),
        (maxima, "storm_maxima", "from_j_m2", "storm_count", None),
    ):
        table = result.table(name)
        left = table[edge] if width else table[edge].replace(0, 10**-0.75)
        axes.bar(left, table[count], width or left * (10**0.25 - 1), align="edge", color=charts.BLUE, ec="white")
        axes.set(ylabel=LABELS[count].text(language), xlabel=LABELS[edge].unit or LABELS[edge].text(language))
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        charts.heading(axes, LABELS[name].text(language))
    maxima.set_xscale("log")
    table = result.table("hours_by_band")
    bands.scatter(table["from_km"] + 5, table["hour"], 100 * table["reports"] / table["reports"].max(), charts.BLUE)
    bands.set(xlabel=LABELS["from_km"].text(language), ylabel=LABELS["hour"].text(language), ylim=(-1, 24))
    charts.heading(bands, LABELS["hours_by_band"].text(language))
    return figure
