"""How often a station has ducts, and their angles and heights."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sudestada_models.sounding._climatology import exponential_counts

from .._drawing import charts
from .._ducts.labels import LABELS as DUCT_LABELS
from .._seam import Result
from .words import LABELS

_HOURS_DRAWN = 4
"""Those with most soundings."""


def draw_climatology(title: str, result: Result, language: str) -> Figure:
    record, angles, heights = (result.table(name) for name in ("record", "angles", "heights"))
    period = " - ".join(dict.fromkeys(angles[["since", "until"]].iloc[0]))
    figure = charts.figure_of(f"{title}: {result.job.subject}, {period}", 6.4)
    any_layer, significant, by_angle, by_height = charts.panels_of(figure, 2, 2)
    for axes, column in ((any_layer, "layer_percent"), (significant, "duct_percent")):
        _by_month(axes, record, column, language)
    for axes, table, width in ((by_angle, angles, 0.1), (by_height, heights, 200)):
        for column, colour in (("layers", "#bbbbbb"), ("ducts", charts.ORANGE)):
            axes.bar(table["lower"], table[column], 0.94 * width, align="edge", color=colour,
                     label=LABELS[column].text(language))  # fmt: skip
        axes.set_ylim(0, 1.45 * max(table["layers"].max(), 4))
    mean, expected = exponential_counts(angles)
    if angles["layers"].any():
        name = charts.say(language, f"Exponential, mean {mean:.2f}°", f"Exponencial, media {mean:.2f}°")
        by_angle.plot(angles["lower"] + 0.05, expected, "k.-", lw=1, label=name)
    by_angle.set(xlabel=DUCT_LABELS["max_angle_deg"].text(language), ylabel=charts.say(language, "Layers", "Capas"))
    by_angle.legend(frameon=False, fontsize=8.5, loc="upper right")
    by_height.set_xlabel(charts.say(language, "Layer base above ground (m)", "Base de la capa sobre el suelo (m)"))
    return figure


def _by_month(axes: Axes, record: pd.DataFrame, column: str, language: str) -> None:
    hours = record.groupby("hour")["answered"].sum().nlargest(_HOURS_DRAWN).index
    for hour, colour, marker in zip(sorted(hours), charts.COLOURS, "os^D", strict=False):
        share = record[record["hour"] == hour].set_index("month")[column].reindex(range(1, 13))
        axes.plot(share, marker=marker, ms=4, color=colour, label=f"{hour:02d} UTC", clip_on=False)
    axes.set(xlim=(0.5, 12.5), xticks=range(1, 13), xlabel=LABELS["month"].text(language), ylim=(0, 100))
    charts.heading(axes, LABELS[column].text(language))
    if len(hours):
        axes.legend(frameon=False, fontsize=8.5, ncols=2)
