"""A sounding as it was reported, with what quality control did to it."""

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.figure import Figure

from sudestada_models.sounding._air import numbers, standard_height

from .._drawing import charts
from .._seam import Label
from .words import LABELS, WORDS

_MARKS = {"corrected": ("x", "black"), "removed": ("X", charts.PINK), "doubtful": ("s", charts.ORANGE)}
_NAMES = {
    "corrected": Label("Wrong", "Erróneo"),
    "removed": Label("Removed", "Eliminado"),
    "doubtful": Label("Doubtful", "Dudoso"),
}


def draw_corrections(title: str, reported: pd.DataFrame, findings: pd.DataFrame, language: str) -> Figure:
    figure = charts.figure_of(title, 5.8)
    air, heights = charts.panels_of(figure, 1, 2, sharey=True)
    order = np.argsort(-numbers(reported, "pressure"), kind="stable")
    pressure = np.where(numbers(reported, "pressure") > 0, numbers(reported, "pressure"), np.nan)[order]
    lines = (("temperature", air, charts.RED), ("dewpoint", air, charts.GREEN), ("height", heights, charts.BLUE))
    for variable, axes, colour in lines:
        values = numbers(reported, variable)[order] - (standard_height(pressure) if axes is heights else 0)
        known, name = np.isfinite(values + pressure), WORDS["variable"][variable].text(language)
        axes.plot(values[known], pressure[known], color=colour, lw=1.2)
        air.plot([], [], color=colour, label=name.capitalize().replace("°c", "°C"))
        rows = findings[(findings["variable"] == variable) & (findings["pressure"] > 0)]
        p = rows["pressure"].to_numpy()
        was, now = (rows[name] - (standard_height(p) if axes is heights else 0) for name in ("original", "corrected"))
        axes.hlines(p, was, now.fillna(was), color="#777777", lw=0.7)
        axes.plot(now, p, "o", color="black", mfc="white", ms=5)
        for action, (marker, tint) in _MARKS.items():
            chosen = (rows["action"] == action).to_numpy()
            axes.plot(was[chosen], p[chosen], marker, color=tint, ms=6)
    for level in findings["pressure"][findings["variable"].isin(["pressure", "level"])]:
        air.axhline(level, color="#777777", ls=":", lw=1)
    for action, (marker, tint) in _MARKS.items():
        air.plot([], [], marker, color=tint, label=_NAMES[action].text(language))
    air.plot([], [], "o", color="black", mfc="white", ms=5, label=LABELS["corrected"].text(language))
    air.set(yscale="log", xlabel="°C", ylabel=charts.say(language, "Pressure (hPa)", "Presión (hPa)"))
    air.invert_yaxis()
    air.yaxis.set_major_locator(ticker.FixedLocator([1000, 850, 700, 500, 300, 200, 100, 50, 20, 10, 5]))
    air.yaxis.set(major_formatter=ticker.ScalarFormatter(), minor_locator=ticker.NullLocator())
    heights.set_xlabel(charts.say(language, "Height less the standard one (m)", "Altura menos la estándar (m)"))
    charts.legend_below(figure, air, 4)
    return figure
