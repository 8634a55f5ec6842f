"""A meteogram: of a model's run, with a station's reports on top, or of a station or buoy alone."""

from typing import Any, NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._labels import SEA, WEATHER
from .._seam import Label
from . import charts

_LABELS = WEATHER | SEA
_EXTREMES = {"tmax": "^", "tmin": "v"}


class _Panel(NamedTuple):
    title: Label
    lines: dict[str, str]
    """The colour of each column."""
    least: float | None = None
    """If its axis starts at zero, the least that it goes up to."""
    direction: str | None = None
    always: bool = True
    """A forecast that lacks it says so."""


_PANELS = [
    _Panel(Label("Hs; arrows go with the waves", "Hs; las flechas van con las olas", "m"), {"hs": charts.BLUE}, 1,
           "wave_dir", False),
    _Panel(Label("Period", "Período", "s"), {"tp": charts.BLUE, "tm02": charts.ORANGE}, 8, always=False),
    _Panel(WEATHER["temperature"], {"temperature": charts.RED, "dewpoint": charts.GREEN, "sea_temperature": charts.BLUE,
                                    "tmax": charts.ORANGE, "tmin": charts.SKY}),
    _Panel(Label("Rain in each interval", "Lluvia en cada intervalo", "mm"), {"rain": charts.BLUE}, 2),
    _Panel(Label("Pressure", "Presión", "hPa"), {"slp": "#444444", "qnh": "#444444", "pressure": "#444444"}),
    _Panel(WEATHER["precipitable_water"], {"precipitable_water": charts.GREEN}, 10),
    _Panel(Label("Wind; arrows go with it", "Viento; las flechas van con él", "m/s"),
           {"wind_speed": charts.BLUE, "gust": charts.ORANGE}, 5, "wind_dir"),
    _Panel(WEATHER["cloud"], {"cloud": "#777777"}, 8),
]  # fmt: skip


def draw_weather(
    series: pd.DataFrame,
    reports: pd.DataFrame | None,
    title: str,
    language: str,
    *,
    forecast: bool = True,
    width: float = 7.5,
) -> Figure:
    """`series` has `time` and any of the columns of weather and sea, of which at least one has a value."""
    found = [(panel, [name for name in panel.lines if _has(series, name)]) for panel in _PANELS]
    found = [(panel, names) for panel, names in found if names or (forecast and panel.always)] or found[2:3]
    heights = [(1.25 if panel.direction else 1) if names else 0.25 for panel, names in found]
    figure = charts.figure_of(title, 1.2 + 0.3 * len(found) + 1.05 * sum(heights), width)
    panels = charts.panels_of(figure, len(found), sharex=True, height_ratios=heights)
    for axes, (panel, names) in zip(panels, found, strict=True):
        charts.heading(axes, panel.title.text(language))
        if not names:
            charts.nothing(axes, charts.say(language, "No values", "Sin datos"))
        elif names == ["rain"]:
            _rain(axes, series, language)
        else:
            _lines(axes, panel, names[:1] if "slp" in panel.lines else names, series, reports, language)
    first = series["time"] - pd.to_timedelta(series.get("rain_period_h", 0), unit="h")
    charts.time_axis(panels[-1], first.fillna(series["time"]).min(), series["time"].max(), language)
    return figure


def _has(table: pd.DataFrame | None, name: str) -> bool:
    return table is not None and name in table and bool(table[name].notna().any())


def _lines(
    axes: Axes, panel: _Panel, names: list[str], series: pd.DataFrame, reports: pd.DataFrame | None, language: str
) -> None:
    values = [series[name] for name in names]
    for name, dashes in zip(names, ("-", "--", ":", "-.", "-"), strict=False):
        label = Label(_LABELS[name].en, _LABELS[name].es).text(language) if len(panel.lines) > 1 else None
        line = charts.with_gaps(series, name)
        few = len(line[0]) < 200
        style: dict[str, Any] = {"ls": dashes, "lw": 1.5 if few else 0.8, "marker": ".", "ms": 4 if few else 1.5}
        style |= {"ls": "", "marker": _EXTREMES[name]} if name in _EXTREMES else {}
        axes.plot(*line, color=panel.lines[name], label=label, **style)
    if reports is not None and _has(reports, names[0]):
        label = charts.say(language, "Observed", "Observado")
        axes.plot(*charts.with_gaps(reports, names[0]), label=label, **charts.OBSERVED)
        values.append(reports[names[0]])
    if panel.direction and _has(series, panel.direction):
        charts.arrows(axes, series["time"], series[panel.direction], "#333333")
    if panel.least:
        charts.from_zero(axes, values, panel.least, 1.35 if panel.direction else 1.08)
    if names == ["cloud"]:
        axes.fill_between(*charts.with_gaps(series, "cloud"), color="#dddddd")
        axes.set_yticks([0, 4, 8])
    axes.ticklabel_format(axis="y", useOffset=False)
    charts.legend_above(axes)


def _rain(axes: Axes, series: pd.DataFrame, language: str) -> None:
    """A bar spans the hours in which its rain fell. A line marks those that have an amount, even of zero."""
    rows = series.reindex(columns=["time", "rain", "rain_period_h"]).dropna(subset="rain")
    ends, days = charts.days_of(rows["time"]), rows["rain_period_h"].fillna(0).to_numpy(float) / 24
    wet = rows["rain"].to_numpy() > 0
    axes.bar(ends[wet], rows["rain"][wet], -days[wet], align="edge", color=charts.SKY, ec=charts.BLUE, alpha=0.8)
    label = charts.say(language, "Hours with an amount", "Horas con dato")
    axes.hlines(0 * ends, ends - days, ends, color=charts.BLUE, lw=3, label=label, clip_on=False, zorder=5)
    charts.from_zero(axes, [rows["rain"]], 2)
    charts.legend_above(axes)
