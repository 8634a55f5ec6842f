"""The figures of the climate watch."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure

from sudestada_adapters.writers._plot_text import literal
from sudestada_models import climate

from .._drawing import charts
from .._drawing.station_map import draw_stations
from .._long_records import rows_of
from .._seam import Result
from .._station_record import records
from .words import LABELS


def draw_watch(result: Result, platform: str, title: str, language: str) -> Figure:
    own, say = rows_of(result, platform), partial(charts.say, language)
    pairs, differences = own("watch"), own("differences")
    figure = charts.figure_of(title, 1.3 + 2 * len(pairs))
    panels = charts.panels_of(figure, len(pairs), sharex=True)
    for axes, pair in zip(panels, records(pairs), strict=True):
        rows, label = differences[differences["variable"] == pair["variable"]], LABELS[f"variable.{pair['variable']}"]
        times, baseline = pd.to_datetime(rows["month"]), rows["baseline"].astype(bool)
        outside = (rows["side"].abs() > 0) & ~baseline
        axes.fill_between(times, rows["low"], rows["high"], color="#cfe3f0", lw=0, label=say("Band", "Banda"))
        axes.plot(times, rows["difference"].where(baseline), color="#666666", lw=0.7, label=say("Baseline", "Base"))
        axes.plot(times, rows["difference"].mask(baseline), color=charts.BLUE, lw=0.7, label=say("Watched", "Vigilado"))
        axes.plot(
            times[outside], rows["difference"][outside], "o", ms=3, color=charts.RED, label=say("Outside", "Fuera")
        )
        axes.set_ylabel(f"Δ ({label.unit})")
        counts = say(
            "{outside} months outside, {by_chance:.0f} by chance", "{outside} meses fuera, {by_chance:.0f} por azar"
        )
        charts.heading(
            axes, f"{say(label.en, label.es)}, {say('less', 'menos')} {pair['reference']}: {counts.format(**pair)}"
        )
    panels[-1].set_xlabel(LABELS["month"].text(language))
    charts.legend_below(figure, panels[0], 4)
    return figure


def draw_seasons(result: Result, platform: str, title: str, language: str) -> Figure:
    own, say, figure = rows_of(result, platform), partial(charts.say, language), charts.figure_of(title, 5.6)
    rows, tests = own("seasons").set_index("year"), own("noise").iloc[0]
    rain, score = charts.panels_of(figure, 2, sharex=True)
    filled = rows[rows["filled_months"] > 0]
    rain.bar(rows.index, rows["rain"], color=charts.SKY, label=say("Season", "Temporada"))
    if len(filled):
        rain.bar(
            filled.index, filled["rain"], color=charts.ORANGE, label=say("With filled months", "Con meses estimados")
        )
    rain.plot(rows["low_pass"], color="black", label=say("Filtered", "Filtrada"))
    rain.set_ylabel(LABELS["rain"].text(language))
    charts.legend_above(rain)
    values = rows["standardised"]
    score.plot(values, ":", color="black", label=LABELS["provisional"].text(language))
    score.plot(values.mask(rows["provisional"].astype(bool)), color="black")
    for state, sign, colour in (("wet", 1, charts.BLUE), ("dry", -1, charts.RED)):
        limit, name = sign * climate.LIMIT, LABELS[f"state.{state}"].text(language)
        score.axhline(limit, color=colour, lw=0.6)
        beyond = (rows["state"] == state).tolist()
        score.fill_between(
            rows.index, limit, values, where=beyond, interpolate=True, color=colour, alpha=0.6, label=name
        )
    score.set(xlabel=LABELS["year"].text(language), ylabel=say("Filtered (σ)", "Filtrada (σ)"))
    charts.heading(score, f"{say('Against noise', 'Frente al ruido')}: p = {tests['p_slow']:.3f}")
    charts.legend_above(score)
    return figure


def draw_periods(result: Result, title: str, language: str) -> Figure:
    table = result.table("seasons").pivot(index="platform", columns="year", values="standardised")
    table = table.reindex(columns=range(int(table.columns.min()), int(table.columns.max()) + 1))
    figure = charts.figure_of(title, min(2.2 + 0.22 * len(table), 24))
    (axes,) = charts.panels_of(figure, 1)
    axes.grid(False)
    colours = ListedColormap([charts.RED, "#f2c29c", "#eeeeee", "#a6cee8", charts.BLUE])
    scale = BoundaryNorm([-3, -1.5, -climate.LIMIT, climate.LIMIT, 1.5, 3], 5, clip=True)
    years = int(table.columns[0]) + np.arange(table.shape[1] + 1) - 0.5
    cells = axes.pcolormesh(years, np.arange(len(table) + 1) - 0.5, table, cmap=colours, norm=scale)
    axes.set_yticks(range(len(table)), map(literal, table.index))
    axes.set(xlabel=LABELS["year"].text(language), ylim=(len(table) - 0.5, -0.5))
    figure.colorbar(cells, ax=axes, location="bottom", aspect=40, label=LABELS["variable.season_rain"].text(language))
    return figure


def draw_groups(result: Result, title: str, language: str) -> Figure:
    groups, figure = result.table("groups").dropna(subset=["lat", "lon"]), charts.figure_of(title, 8.2)
    panels = charts.panels_of(figure, 2, 2)
    for axes in panels:
        axes.set_axis_off()
    for axes, (band, rows) in zip(panels, groups.groupby("band", sort=False), strict=False):
        axes.set_axis_on()
        places = rows.set_index("platform")
        colours = np.take(charts.COLOURS, places["group"] - 1, mode="wrap")
        places["lon"] = draw_stations(axes, places, list(places.index), colours=colours)
        for (name, row), colour in zip(places.iterrows(), colours, strict=True):
            ends = places.reindex([name, row["linked_to"]])
            axes.plot(ends["lon"], ends["lat"], "-" if row["p_value"] <= 0.05 else ":", color=colour)
        charts.heading(axes, LABELS[f"band.{band}"].text(language))
    key = charts.say(
        language,
        "Each station is joined to the one\nmost correlated with it.\nDotted: no closer than noise (p > 0.05).",
        "Cada estación se une a la más\ncorrelacionada con ella.\nPunteado: no supera al ruido (p > 0.05).",
    )
    panels[-1].text(0, 0.5, key, size=9)
    return figure
