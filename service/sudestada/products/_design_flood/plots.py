"""The plots of a gauge's rain and of a basin's flood."""

from collections.abc import Callable

import pandas as pd
from matplotlib.figure import Figure

from .._drawing.charts import (
    BLUE,
    GREEN,
    ORANGE,
    RED,
    SKY,
    figure_of,
    heading,
    legend_above,
    legend_below,
    panels_of,
    say,
)
from .._drawing.return_chart import band, maxima_by_year, period_axis, ranked_maxima
from .words import LABELS, STORMS


def draw_rain(table: Callable[[str], pd.DataFrame], title: str, language: str) -> Figure:
    figure, maxima, storm = figure_of(title, 8), table("maxima"), table("storm")
    top, middle, bottom = panels_of(figure, 3, height_ratios=[2, 1, 1])
    levels = table("levels").query("duration_h == 24")
    top.plot(levels["return_period_y"], levels["value"], color=BLUE, label="Gumbel")
    band(top, levels, BLUE, language)
    ranked_maxima(top, maxima, language)
    envelope = say(language, "Probable maximum (no return period)", "Máxima probable (sin período de retorno)")
    top.axhline(table("rain")["pmp"].iloc[0], color=RED, ls="--", label=envelope)
    top.set_ylim(bottom=0)
    period_axis(top, language)
    maxima_by_year(middle, maxima, language)
    for axes in (top, middle):
        axes.set_ylabel(say(language, "Rain in 24 h (mm)", "Lluvia en 24 h (mm)"), size=9)
    hours = storm["end_h"] - storm["start_h"]
    for part, base, colour in (("loss", 0 * hours, ORANGE), ("effective", storm["loss"], SKY)):
        label = say(language, LABELS[part].en, LABELS[part].es)
        bottom.bar(storm["start_h"], storm[part] / hours, hours, base / hours, align="edge", color=colour, label=label)
    bottom.set_xticks(range(0, int(storm["end_h"].max()) + 1, 6))
    bottom.set_xlabel(LABELS["hour"].text(language), size=9)
    bottom.set_ylabel("mm/h", size=9)
    heading(bottom, LABELS["storm."].text(language))
    legend_above(bottom)
    legend_below(figure, top, 2)
    return figure


def draw_flood(table: Callable[[str], pd.DataFrame], title: str, language: str) -> Figure:
    figure, flows, flood = figure_of(title, 4.5), table("hydrographs"), table("floods").iloc[0]
    (axes,) = panels_of(figure, 1)
    for (storm, label), colour in zip(STORMS.items(), (RED, BLUE), strict=True):
        rows = flows[flows["storm"] == storm]
        axes.plot(rows["hour"], rows["flow"], color=colour, label=label.text(language))
    for capacity, style in (("channel", "--"), ("orifice", ":")) if flood["verdict"] else ():
        axes.axhline(flood[capacity], color=GREEN, ls=style, label=LABELS[capacity].text(language))
    axes.set(xlim=(0, flows["hour"].max()), ylim=(0, None))
    axes.set_xlabel(LABELS["hour"].text(language), size=9)
    axes.set_ylabel(LABELS["flow"].text(language), size=9)
    heading(axes, f"{say(language, 'Rain of', 'Lluvia de')} {flood['platform']}, {flood['duration_h']} h")
    legend_below(figure, axes, 2)
    return figure
