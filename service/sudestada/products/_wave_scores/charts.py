"""Drawing the wave scores."""

from typing import Any

import pandas as pd
from matplotlib import colors, ticker
from matplotlib.figure import Figure

from sudestada_models.verification import scores

from .._drawing import charts
from .._drawing.charts import say
from .._drawing.error_charts import against_observed, empty_figure, error_maps, lead_axis, line_style, scores_in_corner
from .._labels import KINDS
from .sums import BIN

MAPPED_LEAD = 12
"""As for altimeters, whose boxes hold only the freshest forecasts."""
_ENDS = {"hs": (0.8, 1.2), "wind_speed": (3.0, 4.0)}
"""Of bias and RMSE. They are fixed, so that periods can be compared."""


def draw_by_lead(table: pd.DataFrame, unit: str, title: str, language: str) -> Figure:
    figure = charts.figure_of(title, 6.4)
    panels = charts.panels_of(figure, 2, 2, sharex=True)
    table = table.assign(scatter_index=100 * table["scatter_index"], assimilated=table.get("assimilated", False))
    headings = {
        "rmse": say(language, f"RMSE ({unit})", f"RECM ({unit})"),
        "bias": say(
            language, f"Bias: forecast less observed ({unit})", f"Sesgo: pronóstico menos observación ({unit})"
        ),
        "scatter_index": say(language, "Scatter index (%)", "Índice de dispersión (%)"),
        "n": say(language, "Pairs", "Pares"),
    }
    for axes, (score, heading) in zip(panels, headings.items(), strict=True):
        for (kind, assimilated), own in table.sort_values("lead_h").groupby(["kind", "assimilated"]):
            how = ("assimilated", "con asimilación") if assimilated else ("independent", "independientes")
            style: dict[str, Any] = line_style(int(kind != "buoy")) | (
                {"ls": "--", "mfc": "white"} if assimilated else {}
            )
            label = f"{KINDS[f'kind.{kind}'].text(language)}, {say(language, *how)}"
            axes.plot(own["lead_h"], own[score], label=label, **style)
        charts.heading(axes, heading)
        if score == "bias":
            axes.axhline(0, color="#555555", lw=0.8)
        elif table[score].isna().all():
            charts.nothing(axes, say(language, "Not defined", "No definido"))
        else:
            charts.from_zero(axes, [table[score]], 0.1)
    for axes in panels[2:]:
        lead_axis(axes, language)
    charts.legend_below(figure, panels[0], 2)
    return figure


def draw_scatter(sums: pd.DataFrame, title: str, language: str) -> Figure:
    """For each kind, the first and the last day of the forecasts."""
    if sums.empty:
        return empty_figure(
            title, say(language, "No pairs are kept for these days", "No hay pares guardados de estos días")
        )
    sums = sums.assign(observed=(sums["observed_bin"] + 0.5) * BIN, forecast=(sums["forecast_bin"] + 0.5) * BIN)
    sets = [
        (kind, day, own[own["lead_day"] == day])
        for kind, own in sums.groupby("kind")
        for day in sorted({own["lead_day"].min(), own["lead_day"].max()})
    ]
    rows = (len(sets) + 1) // 2
    figure = charts.figure_of(title, 1.0 + 3.2 * rows + 1.6 * (len(sets) == 1))
    panels = charts.panels_of(figure, rows, min(len(sets), 2))
    cells = [own.groupby(["observed", "forecast"], as_index=False)[["n"]].sum().sort_values("n") for *_, own in sets]
    norm = colors.LogNorm(1, max(10, *(cell["n"].max() for cell in cells)))
    highest = sums[["observed", "forecast"]].to_numpy().max()
    for axes, (kind, day, own), cell in zip(panels, sets, cells, strict=False):
        size = min(max(170 * BIN / highest, 2), 7) ** 2
        dots = axes.scatter(
            cell["observed"], cell["forecast"], size, cell["n"], marker="s", norm=norm, cmap="viridis", lw=0
        )
        against_observed(axes, 0, highest, "m", language)
        total, taken_in = scores(own, ["kind"]).iloc[0], own.loc[own["assimilated"], "n"].sum()
        scores_in_corner(axes, total["n"], total["bias"], total["rmse"], language)
        heading = f"{KINDS[f'kind.{kind}'].text(language)}, {24 * day}–{24 * day + 24} h"
        share = say(language, "assimilated", "con asimilación")
        charts.heading(axes, heading + (f"; {taken_in / total['n']:.0%} {share}" if taken_in else ""))
    for axes in panels[len(sets) :]:
        axes.set_axis_off()
    label = say(language, f"Pairs in a cell of {BIN:g} m", f"Pares en una celda de {BIN:g} m")
    figure.colorbar(dots, ax=panels, label=label, shrink=0.7, format=ticker.StrMethodFormatter("{x:g}"))
    return figure


def draw_map(places: pd.DataFrame, variable: str, unit: str, fewest_pairs: int, title: str, language: str) -> Figure:
    if places.empty:
        words = (f"No place has {fewest_pairs} or more pairs", f"Ningún lugar tiene {fewest_pairs} o más pares")
        return empty_figure(title, say(language, *words))
    key = say(
        language, "Squares: altimeters. Dots: buoys. Leads to", "Cuadrados: altímetros. Puntos: boyas. Plazos hasta"
    )
    return error_maps(f"{title}\n{key} {MAPPED_LEAD} h", {"": places}, unit, language, _ENDS[variable])
