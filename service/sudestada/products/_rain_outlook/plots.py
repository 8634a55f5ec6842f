"""The outlook, and the figures of Labraga et al. (2011) with persistence in the place of their global model."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from sudestada_adapters.writers._plot_text import literal

from .._drawing.charts import BLUE, GREEN, ORANGE, figure_of, heading, legend_below, panels_of, say
from .._drawing.station_map import draw_stations
from .._seam import Result
from .words import BASES, LABELS, SEASONS, SERIES

_THIRDS = {"p_below": "#d8b365", "p_normal": "#e5e5e5", "p_above": "#5ab4ac"}
_COLOURS = {"observed": "black", "forecast": BLUE, "persistence": ORANGE}
_PATTERNS = {"forecast": "pattern_correlation", "persistence": "persistence_pattern"}
_MOST_ROWS = 60


def _stations(result: Result) -> pd.DataFrame:
    rows = result.table().merge(result.table("stations")).set_index("platform")
    names = rows["name"].fillna("").astype(str)
    return rows.assign(label=[literal(f"{platform} {name}".strip()[:24]) for platform, name in names.items()])


def _listed(result: Result) -> pd.DataFrame:
    """Of a large network, those with skill first."""
    rows = _stations(result)
    return rows.loc[rows["basis"].ne("regression").sort_values(kind="stable").index[:_MOST_ROWS]].sort_index()


def _dated(title: str, result: Result, language: str) -> str:
    first = result.table().iloc[0]
    return f"{title}: {SEASONS[first['season']].text(language)} {first['time']:%Y}"


def draw_terciles(result: Result, title: str, language: str) -> Figure:
    rows = _listed(result)
    figure = figure_of(_dated(title, result, language), 1.8 + 0.26 * len(rows))
    (axes,), left, places = panels_of(figure, 1), np.zeros(len(rows)), np.arange(len(rows))
    for column, colour in _THIRDS.items():
        shares = 100 * rows[column].fillna(0).to_numpy()
        bars = axes.barh(places, shares, left=left, color=colour, label=LABELS[column].text(language))
        axes.bar_label(bars, [f"{share:.0f}" if share > 4 else "" for share in shares], label_type="center", size=8)
        left += shares
    for place, basis in enumerate(rows["basis"]):
        weight = "bold" if basis == "regression" else "normal"
        axes.text(101, place, BASES[basis].text(language), va="center", size=8, weight=weight)
    axes.set_yticks(places, rows["label"])
    axes.set(xlim=(0, 100), ylim=(len(rows) - 0.4, -0.6), xlabel=say(language, "Chance (%)", "Probabilidad (%)"))
    legend_below(figure, axes)
    return figure


def _maps(panels: list[Axes], rows: pd.DataFrame, values: dict[str, Any], scale: ScalarMappable, form: str) -> None:
    """A panel for each of `values`, by its heading, and their colour bar."""
    rows = rows.dropna(subset=["lat", "lon"])
    for axes, (name, column) in zip(panels, values.items(), strict=True):
        own = column.reindex(rows.index).to_numpy(float)
        texts = [format(value, form) if np.isfinite(value) else "–" for value in own]
        lon = draw_stations(axes, rows, texts)
        axes.scatter(lon, rows["lat"], 55, scale.to_rgba(np.ma.masked_invalid(own)), edgecolors="k", lw=0.5,
                     zorder=4.5)  # fmt: skip
        axes.tick_params(labelsize=8)
        heading(axes, name)
    panels[0].figure.colorbar(scale, ax=panels, shrink=0.7)


def _scale(low: float, high: float, palette: str) -> ScalarMappable:
    return ScalarMappable(Normalize(low, high), colormaps[palette].with_extremes(bad="white"))


def draw_map(result: Result, title: str, language: str) -> Figure:
    rows, figure = _stations(result), figure_of(_dated(title, result, language), 4.2)
    left, right = panels_of(figure, 1, 2)
    tilt = {
        say(language, "Wet less dry chance (%)", "Húmedo menos seco (%)"): 100 * (rows["p_above"] - rows["p_below"])
    }
    _maps([left], rows, tilt, _scale(-60, 60, "BrBG"), "z.0f")
    annual = {LABELS["annual_rain"].text(language): rows["annual_rain"]}
    _maps([right], rows, annual, _scale(0.9 * rows["annual_rain"].min(), rows["annual_rain"].max(), "Blues"), ".0f")
    return figure


def draw_skill(result: Result, title: str, language: str) -> Figure:
    rows, skill, figure = _stations(result), result.table("skill"), figure_of(_dated(title, result, language), 7.8)
    skill, panels = skill[skill["season"] == rows["season"].iloc[0]].set_index("platform"), panels_of(figure, 2, 2)
    for pair, names, scale in (
        (panels[:2], ("correlation", "persistence_correlation"), _scale(-0.8, 0.8, "PuOr")),
        (panels[2:], ("relative_error", "persistence_error"), _scale(0.5, 1.5, "PuOr_r")),
    ):
        _maps(pair, rows, {LABELS[name].text(language): skill[name] for name in names}, scale, "z.2f")
    return figure


def draw_seasons(result: Result, title: str, language: str) -> Figure:
    rows, skill = _listed(result), result.table("skill").set_index(["platform", "season"])
    r, passed = (skill[name].unstack().reindex(rows.index, columns=[*SEASONS]) for name in ("correlation", "has_skill"))
    figure = figure_of(title, 1.8 + 0.26 * len(rows))
    (axes,) = panels_of(figure, 1)
    axes.imshow(r.to_numpy(float), cmap="PuOr", vmin=-1.3, vmax=1.3, aspect="auto")
    for (row, column), value in np.ndenumerate(r.to_numpy(float)):
        mark = "*" if column < 12 and passed.eq(True).iat[row, column] else ""
        text = f"{value:z.2f}{mark}" if np.isfinite(value) else "–"
        axes.text(column, row, text, ha="center", va="center", size=7.5, weight="bold" if mark else "normal")
    axes.set_xticks(range(len(SEASONS)), [label.text(language) for label in SEASONS.values()], size=8)
    axes.set_yticks(range(len(rows)), rows["label"])
    axes.set_xlabel(say(language, "* has skill    – no regression", "* con destreza    – sin regresión"), size=9)
    axes.grid(False)
    return figure


def _by_month(result: Result) -> pd.DataFrame:
    return result.table("region").set_index("time").asfreq("MS")


def draw_region(result: Result, title: str, language: str) -> Figure:
    region, figure, indices = _by_month(result), figure_of(title, 6.4), result.table("phases")["predictor"]
    panels = panels_of(figure, 3)
    for axes, rows in zip(panels, np.array_split(np.arange(len(region)), 3), strict=True):
        for name, colour in _COLOURS.items():
            scaled = (region[name] / region[name].std()).iloc[rows]
            axes.plot(scaled, color=colour, lw=0.6 if name == "persistence" else 1.1,
                      label=f"{SERIES[name].text(language)} (σ = {region[name].std():.0f} mm)")  # fmt: skip
        for name in indices[:1]:
            axes.plot(region["first_index"].iloc[rows], color=GREEN, ls="--", lw=1, label=literal(name))
        axes.set_ylabel(say(language, "Anomaly (σ)", "Anomalía (σ)"), size=9)
    panels[-1].set_xlabel(LABELS["time"].text(language), size=9)
    legend_below(figure, panels[0], 2)
    return figure


def draw_patterns(result: Result, title: str, language: str) -> Figure:
    region, figure = _by_month(result), figure_of(title, 5.6)
    seasons, (top, bottom) = result.table("seasons").set_index("season").reindex([*SEASONS]), panels_of(figure, 2)
    for side, (name, column) in zip((-0.2, 0.2), _PATTERNS.items(), strict=True):
        top.plot(region[column], ".", ms=2, alpha=0.5, color=_COLOURS[name])
        top.plot(region[column].rolling(24, 8, center=True).mean(), color=_COLOURS[name])
        label = SERIES[name].text(language)
        bottom.bar(np.arange(len(seasons)) + side, seasons[column], 0.4, color=_COLOURS[name], label=label)
    top.set(ylim=(-1, 1), xlabel=LABELS["time"].text(language))
    heading(top, say(language, "Each season, and the mean of two years", "Cada trimestre, y la media de dos años"))
    heading(bottom, say(language, "Mean by season", "Media por trimestre"))
    bottom.set_xticks(range(len(SEASONS)), [label.text(language) for label in SEASONS.values()])
    legend_below(figure, bottom)
    return figure


def draw_components(result: Result, title: str, language: str) -> Figure:
    table, figure = result.table("components"), figure_of(title, 3.8)
    (axes,) = panels_of(figure, 1)
    for side, (name, colour) in zip((-0.27, 0, 0.27), _COLOURS.items(), strict=True):
        if len(own := table[table["series"] == name]):
            axes.bar(own["component"] + side, own["share"], 0.27, color=colour, label=SERIES[name].text(language))
    noise = table[table["series"] == "observed"]
    axes.plot(noise["component"], noise["noise_share"], "--", color=GREEN, label=LABELS["noise_share"].text(language))
    axes.set_xticks(noise["component"])
    axes.set(xlabel=LABELS["component"].text(language), ylabel=LABELS["share"].text(language))
    legend_below(figure, axes, 4)
    return figure


def draw_loadings(result: Result, title: str, language: str) -> Figure:
    rows, table, figure = _stations(result), result.table("loadings").set_index("platform"), figure_of(title, 6.0)
    values = {
        f"{label.text(language)}, {number}": table.loc[table["series"] == name, f"loading_{number}"]
        for number in (1, 2)
        for name, label in SERIES.items()
    }
    _maps(panels_of(figure, 2, 3, sharex=True, sharey=True), rows, values, _scale(-1, 1, "BrBG"), "z.1f")
    return figure
