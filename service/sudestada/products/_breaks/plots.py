"""Monthly series with their breaks, and the count across stations."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._drawing import charts
from .._seam import Label, Result


def draw_series(result: Result, platform: str, title: str, labels: Mapping[str, Label], language: str) -> Figure:
    """Anomalies, or the values themselves where the record is too short for them."""
    words = {name: label.text(language) for name, label in labels.items()}
    months, found = (table[table["platform"] == platform] for table in map(result.table, ("anomalies", "breaks")))
    figure = charts.figure_of(title, 1.1 + 1.8 * months["variable"].nunique())
    for variable, axes, rows in _panels(figure, months, words):
        shown = "anomaly" if rows["anomaly"].notna().any() else "value"
        axes.plot(rows[shown], ".-", color=charts.BLUE, linewidth=0.6, markersize=3, label=words[shown])
        axes.set_ylabel(labels[variable].unit)
        if shown == "value":
            charts.heading(axes, f"{words[variable]}. {words['breaks']}: {words['outcome.too_short']}")
            continue
        own = found[found["variable"] == variable]
        regimes = list(pairwise([0, *rows["month"].searchsorted(own["month"]), len(rows)]))
        means = [mean for start, end in regimes for mean in [rows[shown].iloc[start:end].mean()] * (end - start)]
        name = charts.say(language, "Mean between breaks", "Media entre saltos")
        axes.step(rows.index, means, where="post", color=charts.RED, linewidth=2, label=name)
        low, high = axes.get_ylim()
        axes.set_ylim(low, high + 0.12 * min(len(own), 2) * (high - low))
        for number, (month, size) in enumerate(zip(own["month"], own["size"], strict=True)):
            axes.axvline(pd.Timestamp(month), color="black", linestyle="--", linewidth=1)
            place: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "ha": "right", "va": "top"}
            axes.text(pd.Timestamp(month), 1 - 0.11 * (number % 2), f"{month}: {size:+.3g} ", size=8.5, **place)
        charts.heading(axes, f"{words[variable]}. {words['breaks']}: {len(own)}")
    charts.legend_below(figure, max(figure.axes, key=lambda axes: len(axes.lines)))
    return figure


def draw_network(result: Result, title: str, labels: Mapping[str, Label], language: str) -> Figure:
    words, network = {name: label.text(language) for name, label in labels.items()}, result.table("network")
    figure = charts.figure_of(title, 1.1 + 1.8 * network["variable"].nunique())
    for variable, axes, rows in _panels(figure, network, words):
        charts.heading(axes, words[variable])
        axes.plot(rows["cases"], color="#777777", linewidth=0.8, label=words["cases"])
        axes.plot(rows["cases"].where(rows["rank"].notna()), "o", color=charts.BLUE, label=f"{words['rank']} 1-5")
        axes.fill_between([], [], color=charts.RED, alpha=0.4, lw=0, label=words["stations_with_break"])
        axes.set(ylabel=words["cases"], ylim=(0, None))
        stations = axes.twinx()
        stations.fill_between(rows.index, rows["stations_with_break"], step="mid", color=charts.RED, alpha=0.4, lw=0)
        stations.set(ylabel=charts.say(language, "Stations", "Estaciones"), ylim=(0, max(rows["examined"].max(), 1)))
        stations.locator_params(axis="y", integer=True, nbins=4)
    charts.legend_below(figure, figure.axes[0])
    return figure


def _panels(figure: Figure, table: pd.DataFrame, words: Mapping[str, str]) -> Iterator[tuple[str, Axes, pd.DataFrame]]:
    """One for each variable, with its rows by time."""
    variables = table["variable"].unique()
    panels = charts.panels_of(figure, len(variables), sharex=True)
    panels[-1].set_xlabel(f"{words['month']} (UTC)")
    for variable, axes in zip(variables, panels, strict=True):
        rows = table[table["variable"] == variable]
        yield variable, axes, rows.set_index(pd.to_datetime(rows["month"]).rename("time"))
