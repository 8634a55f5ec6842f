"""The temperature profile with its tropopauses."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from sudestada_models._ascent import Ascent

from .._drawing import charts
from .._seam import Result
from .words import LABELS, STATUS

_ISOBARS = (1000, 700, 500, 300, 200, 150, 100, 70, 50, 30, 20, 10, 5)


def draw_profile(result: Result, levels: pd.DataFrame, title: str, language: str) -> Figure:
    ascent, found = Ascent.of(levels), result.table()
    figure = charts.figure_of(f"{title}: {result.job.subject}, {result.job.time:%Y-%m-%d %H:%M} UTC", 5.5)
    (axes,) = charts.panels_of(figure, 1)
    axes.plot(ascent.temperature, ascent.pressure, color=charts.RED)
    for row in found.to_dict("records"):
        axes.axhline(row["pressure"], color=charts.BLUE, linestyle="--", linewidth=1)
        height = "" if pd.isna(row["height"]) else f"{row['height']:.0f} m, "
        text = f"{row['number']}: {row['pressure']:g} hPa, {height}{row['temperature']:g} °C"
        axes.text(0.99, row["pressure"], text, transform=axes.get_yaxis_transform(), ha="right", va="bottom")
    if found.empty:
        charts.heading(axes, STATUS[result.table("search")["status"].iloc[0]].text(language))
    axes.set(yscale="log", xlabel=LABELS["temperature"].text(language), ylabel=LABELS["pressure"].text(language))
    axes.set_yticks(_ISOBARS, map(str, _ISOBARS))
    axes.set_ylim(1060, 0.9 * np.min(ascent.pressure, initial=100))
    axes.minorticks_off()
    return figure
