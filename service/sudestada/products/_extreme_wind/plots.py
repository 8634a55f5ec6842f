"""The return-level plot."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from .._drawing.charts import COLOURS, OBSERVED, figure_of, legend_below, panels_of, say
from .._drawing.return_chart import band, maxima_by_year, period_axis, ranked_maxima
from .words import METHODS, VARIABLES

_LINES = {"gumbel": "-", "gev": "--", "pot": "-.", "storms": "-", "storms-paper": ":", "ewts-exact": "--"}
_LINES |= {"ewts-gust": ":", "iec": "D"}


def draw_levels(table: Callable[[str], pd.DataFrame], title: str, language: str) -> Figure:
    """Only the methods of the variable whose maxima are shown."""
    figure, maxima, levels = figure_of(title, 6.6), table("maxima"), table("levels")
    top, bottom = panels_of(figure, 2, height_ratios=[5, 2])
    variable = maxima["variable"].iloc[0]
    levels = levels[levels["variable"] == variable].replace({"method": {"iec-gust": "iec"}})
    for (method, style), colour in zip(_LINES.items(), COLOURS, strict=True):
        if len(rows := levels[levels["method"] == method]):
            leads = not top.lines
            top.plot(rows["return_period_y"], rows["value"], style if len(rows) > 1 else "D", color=colour,
                     lw=2 if leads else 1.4, label=METHODS[method].text(language))  # fmt: skip
            if leads:
                band(top, rows, colour, language)
    if (levels["method"] == "gumbel").any():
        ranked_maxima(top, maxima, language)
    elif len(peaks := table("peaks")):
        years = table("fits").set_index("method")["years"]["storms"]
        periods = -1 / np.expm1(-(np.arange(len(peaks)) + 0.56) / years)
        shown, label = periods > 1.005, say(language, "Highest storms", "Mayores tormentas")
        top.plot(periods[shown], np.sort(peaks["value"].to_numpy())[::-1][shown], label=label, **OBSERVED)
    period_axis(top, language)
    maxima_by_year(bottom, maxima, language)
    for axes in (top, bottom):
        axes.set_ylabel(VARIABLES[variable].text(language), size=9)
    legend_below(figure, top)
    return figure
