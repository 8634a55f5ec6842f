"""A station's forecasts against what followed."""

from collections.abc import Callable

import pandas as pd
from matplotlib.figure import Figure

from sudestada_models.frost import NIGHT

from .._drawing.charts import (
    BLUE,
    OBSERVED,
    ORANGE,
    RED,
    SKY,
    figure_of,
    heading,
    legend_below,
    panels_of,
    say,
    time_axis,
)
from .words import LABELS

_SHOWN = pd.Timedelta(days=60)


def draw_minima(table: Callable[[str], pd.DataFrame], title: str, language: str) -> Figure:
    """Those of the latest issue's hour: the last two months, and the errors of all."""
    nights = pd.concat([part for part in (table("verified"), table("forecasts")) if len(part)]).dropna(subset="tmin")
    latest = nights.sort_values("time").iloc[-1]
    nights = nights[nights["lead_h"] == latest["lead_h"]]
    recent = nights[nights["night"] > latest["night"] - _SHOWN].set_index("night").sort_index().asfreq("D")
    figure, dawn = figure_of(title, 6.6), recent.index + NIGHT
    top, bottom = panels_of(figure, 2, height_ratios=[3, 2])
    spread = say(language, "80 % range", "Rango del 80 %")
    top.vlines(dawn, recent["low"], recent["high"], color=SKY, lw=4, alpha=0.5, label=spread)
    top.plot(dawn, recent["tmin"], color=BLUE, marker=".", label=say(language, "Forecast", "Pronóstico"))
    top.plot(dawn, recent["observed"], label=say(language, "Observed", "Observada"), **OBSERVED)
    top.axhline(0, color=RED, lw=1, label=say(language, "Frost", "Helada"))
    top.axhline(3, color=RED, lw=1, ls=":", label=say(language, "Ground frost", "Helada de suelo"))
    top.set_ylabel(say(language, "Minimum (°C)", "Mínima (°C)"), size=9)
    time_axis(top, dawn[0] - NIGHT, dawn[-1] + NIGHT, language)
    heading(top, f"{say(language, 'Issues of', 'Emisiones de las')} {latest['time']:%H:%M} UTC")
    known = nights.dropna(subset=["observed", "persistence"])
    for method, colour, style in (("tmin", BLUE, "-"), ("persistence", ORANGE, "--")) if len(known) else ():
        errors = (known[method] - known["observed"]).abs().to_numpy()
        bottom.ecdf(errors, color=colour, ls=style, label=LABELS[f"method.{method}"].text(language))
        bottom.legend(loc="lower right", frameon=False, fontsize=9)
    bottom.set(xlim=(0, 8), ylim=(0, 1))
    bottom.set_xlabel(say(language, "Size of the error (°C)", "Magnitud del error (°C)"), size=9)
    bottom.set_ylabel(say(language, "Share within it", "Fracción acumulada"), size=9)
    heading(bottom, f"{say(language, 'Nights verified', 'Noches verificadas')}: {len(known)}")
    legend_below(figure, top, 5)
    return figure
