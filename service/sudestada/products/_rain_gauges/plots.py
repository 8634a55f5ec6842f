"""The figures of a network's study."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sudestada_models import gauges

from .._drawing import charts
from .._drawing.station_map import draw_stations
from .._long_records import rows_of
from .._seam import Result
from .words import LABELS


def _words(language: str) -> dict[str, str]:
    return {name: label.text(language) for name, label in LABELS.items()}


def draw_gauge(result: Result, platform: str, title: str, language: str) -> Figure:
    words, own, monthly = _words(language), rows_of(result, platform), "series" in result.table_names
    years, breaks = own("double_mass").set_index("year"), own("breaks")
    figure = charts.figure_of(title, 8 if monthly else 6)
    curve, ratio, *rest = charts.panels_of(figure, 2 + monthly, height_ratios=[1.7, 1, 1][: 2 + monthly])
    sums, regime = (
        years[["reference", "rain"]].cumsum() / 1000,
        np.searchsorted(breaks["break_year"], years.index, "right"),
    )
    totals = years[["reference", "rain"]].groupby(regime).transform("sum")
    slopes = totals["rain"] / totals["reference"]
    first = charts.say(language, "At the first slope", "Con la pendiente inicial")
    curve.plot(sums["reference"], sums["reference"] * slopes.iloc[0], color=charts.RED, lw=1, label=first)
    curve.plot(sums["reference"], sums["rain"], ".", color=charts.BLUE, label=words["year"])
    curve.set_xlabel(charts.say(language, "Neighbours' accumulated rain (m)", "Lluvia acumulada de los vecinos (m)"))
    curve.set_ylabel(charts.say(language, "Accumulated rain (m)", "Lluvia acumulada (m)"))
    for year, factor in zip(breaks["break_year"], breaks["factor"], strict=True):
        x, y = sums.loc[: year - 1].iloc[-1]
        curve.annotate(
            f"{year}: ×{factor:.2f}", (x, y), (25, -25), textcoords="offset points", arrowprops={"arrowstyle": "->"}
        )
    curve.legend(frameon=False, fontsize=9)
    ratio.plot(years["rain"] / years["reference"], "o", ms=3, color=charts.BLUE)
    ratio.step(years.index, slopes, where="mid", color=charts.RED)
    ratio.set(xlabel=words["year"], ylabel=charts.say(language, "Gauge / neighbours", "Estación / vecinos"))
    ratio.locator_params(axis="x", integer=True)
    for axes in rest:
        series = own("series")
        _monthly(axes, series, series["source"].str.startswith("filled"), language)
        doubtful = series[series["outlier"].astype(bool)]
        axes.plot(pd.to_datetime(doubtful["month"]), doubtful["rain"], "x", color="black", label=words["outlier"])
        charts.legend_above(axes)
    return figure


def _monthly(axes: Axes, months: pd.DataFrame, filled: pd.Series, language: str) -> None:
    times, words = pd.to_datetime(months["month"]), _words(language)
    axes.plot(times, months["rain"], color=charts.BLUE, lw=0.6)
    name = charts.say(language, "With filled values", "Con valores estimados")
    axes.plot(times[filled], months["rain"][filled], "o", ms=3, color=charts.ORANGE, label=name)
    axes.set(xlabel=words["month"], ylabel=words["rain"], ylim=(0, None))


def draw_area(result: Result, name: str, title: str, language: str) -> Figure:
    own, figure = rows_of(result, name, "area"), charts.figure_of(title, 8.5)
    places, months = own("weights").set_index("platform"), own("area_months")
    cells = gauges.Thiessen(own("outlines")[["lat", "lon"]], places)
    chart, series = charts.panels_of(figure, 2, height_ratios=[3, 1])
    owner = np.full(cells.inside.shape, np.nan)
    owner[cells.inside] = cells.nearest
    for gauge in np.unique(cells.nearest):
        chart.contour(
            cells.lon,
            cells.lat,
            np.where(cells.inside, owner == gauge, np.nan),
            [0.5],
            colors=charts.BLUE,
            linewidths=0.8,
        )
    chart.fill(*cells.outline.T[::-1], facecolor=(charts.SKY, 0.15), edgecolor=charts.BLUE, zorder=2)
    texts = [f"{platform}\n{100 * weight:.1f} %" for platform, weight in places["weight"].items()]
    draw_stations(chart, places, texts, around=cells.outline)
    charts.heading(chart, charts.say(language, "Thiessen polygons and weights", "Polígonos de Thiessen y pesos"))
    _monthly(series, months, months["filled_pct"] > 0, language)
    charts.legend_above(series)
    return figure


def draw_withheld(result: Result, title: str, language: str) -> Figure:
    words, scores = _words(language), result.table("withheld")
    scores, names = scores[scores["platform"].fillna("") == ""], ["rmse", "wet_rmse", "dry_rmse"]
    figure = charts.figure_of(title, 1 + 2.2 * scores["step"].nunique())
    panels = charts.panels_of(figure, scores["step"].nunique())
    for axes, (step, rows) in zip(panels, scores.groupby("step", sort=False), strict=True):
        for at, row in enumerate(rows.to_dict("records")):
            style: dict[str, Any] = {"color": charts.COLOURS[at], "label": words[f"method.{row['method']}"]}
            axes.bar_label(axes.barh(np.arange(3) + 0.4 * at - 0.2, [row[n] for n in names], 0.4, **style), fmt=" %.1f")
        axes.set_yticks(range(3), [words[name] for name in names])
        axes.invert_yaxis()
        axes.margins(x=0.1)
        charts.heading(axes, f"{words['step']} {words[f'step.{step}']}" if language == "es" else f"By {step}")
    charts.legend_below(figure, panels[0])
    return figure


def draw_spells(result: Result, title: str, language: str) -> Figure:
    words, figure = _words(language), charts.figure_of(title, 4)
    lengths = result.table("spell_lengths") if "spell_lengths" in result.table_names else pd.DataFrame(columns=["kind"])
    panels = charts.panels_of(figure, 1, 2, sharey=True)
    for axes, kind, colour in zip(panels, ("dry", "wet"), (charts.RED, charts.BLUE), strict=True):
        own = lengths[lengths["kind"] == kind]
        for _, rows in own.groupby("platform") if len(own) else ():
            axes.semilogy(
                rows["days"], 100 * rows["count"][::-1].cumsum()[::-1] / rows["count"].sum(), color=colour, lw=0.7
            )
        charts.heading(axes, f"{words['kind']}: {words[f'kind.{kind}']}")
        axes.set_xlabel(words["days"])
        axes.locator_params(axis="x", integer=True)
    panels[0].set_ylabel(charts.say(language, "At least so long, by gauge (%)", "Igual o más largas, por estación (%)"))
    return figure
