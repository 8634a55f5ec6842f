"""The parts of a return-level plot."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes

from .charts import OBSERVED, heading, legend_above, say


def period_axis(axes: Axes, language: str) -> None:
    axes.set_xscale("log")
    axes.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_locator(ticker.NullLocator())
    axes.set_xlim(left=0.95)
    axes.set_xlabel(say(language, "Return period (years)", "Período de retorno (años)"), size=9)


def ranked_maxima(axes: Axes, maxima: pd.DataFrame, language: str) -> None:
    """The complete years, at Gringorten's positions."""
    values = np.sort(maxima.loc[maxima["complete"], "value"].to_numpy())[::-1]
    periods = (len(values) + 0.12) / (np.arange(len(values)) + 0.56)
    axes.plot(periods, values, label=say(language, "Annual maxima", "Máximos anuales"), **OBSERVED)


def band(axes: Axes, levels: pd.DataFrame, colour: str, language: str) -> None:
    label = say(language, "Its confidence limits", "Sus límites de confianza")
    axes.fill_between(
        levels["return_period_y"], levels["low"], levels["high"], color=colour, alpha=0.15, lw=0, label=label
    )


def maxima_by_year(axes: Axes, maxima: pd.DataFrame, language: str) -> None:
    hollow: dict[str, Any] = OBSERVED | {"mfc": "none", "ms": 4}
    for complete, style, label in (
        (True, OBSERVED, ("Used", "Usados")),
        (False, hollow, ("Incomplete", "Incompletos")),
    ):
        if len(rows := maxima[maxima["complete"] == complete]):
            axes.plot(rows["year"], rows["value"], label=say(language, *label), **style)
    axes.set_xlim(maxima["year"].min() - 1, maxima["year"].max() + 1)
    axes.xaxis.set_major_locator(ticker.MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    heading(axes, say(language, "Maximum of each year", "Máximo de cada año"))
    legend_above(axes)
