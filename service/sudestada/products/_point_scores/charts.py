"""Drawing one quantity's point scores. Each function takes its table, the unit, the title and the language."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from sudestada_adapters.writers._plot_text import literal
from sudestada_models.verification import partial_sums, scores

from .._drawing import charts
from .._drawing.charts import say
from .._drawing.error_charts import against_observed, empty_figure, error_maps, lead_axis, line_style, scores_in_corner

_MOST_MODELS, _MOST_DOTS = 6, 3000


def by_lead(table: pd.DataFrame, unit: str, title: str, language: str) -> Figure:
    figure = charts.figure_of(title, 6.4)
    rmse, bias, count = charts.panels_of(figure, 3, sharex=True, height_ratios=(2, 2, 1))
    for number, (model, own) in enumerate(table.sort_values("lead_h").groupby("model")):
        for axes, score in ((rmse, "rmse"), (bias, "bias")):
            axes.vlines(
                own["lead_h"], own[f"{score}_low"], own[f"{score}_high"], line_style(number)["color"], alpha=0.4, lw=3
            )
            axes.plot(own["lead_h"], own[score], label=literal(model), **line_style(number))
        count.plot(own["lead_h"], own["n"], **line_style(number))
    rmse.set_ylim(bottom=0)
    bias.axhline(0, color="#555555", lw=0.8)
    charts.from_zero(count, [table["n"]], 1, 1.2)
    charts.heading(
        rmse, say(language, f"RMSE ({unit}), with confidence limits", f"RECM ({unit}), con límites de confianza")
    )
    charts.heading(
        bias, say(language, f"Bias: forecast less observed ({unit})", f"Sesgo: pronóstico menos observación ({unit})")
    )
    charts.heading(count, say(language, "Pairs", "Pares"))
    lead_axis(count, language)
    charts.legend_below(figure, rmse)
    return figure


def models(table: pd.DataFrame, unit: str, title: str, language: str) -> Figure:
    figure = charts.figure_of(title, 5.2)
    (axes,) = charts.panels_of(figure, 1)
    groups = table.sort_values("lead_h").groupby(["model", "other"])
    gap = np.diff(np.unique(table["lead_h"])).min(initial=6) / (2 * len(groups))
    for number, ((model, other), own) in enumerate(groups):
        style, lead = line_style(number, 6), own["lead_h"] + (number - (len(groups) - 1) / 2) * gap
        clear = own["better"] != ""
        axes.vlines(lead, own["difference_low"], own["difference_high"], style["color"], alpha=0.4, lw=3)
        axes.plot(lead, own["mae_difference"], mfc="white", label=f"{literal(model)} − {literal(other)}", **style)
        axes.plot(lead[clear], own["mae_difference"][clear], ls="", **style)
    axes.axhline(0, color="#555555", lw=0.8)
    axes.set_ylabel(
        say(language, "Difference of mean absolute error", "Diferencia de error absoluto medio")
        + f" ({literal(unit)})",
        size=9,
    )
    words = (
        "On the same cases. Below zero the first model is better; filled marks are significant.",
        "En los mismos casos. Bajo cero gana el primer modelo; las marcas llenas son significativas.",
    )
    charts.heading(axes, say(language, *words))
    lead_axis(axes, language)
    charts.legend_below(figure, axes, 2)
    return figure


def _by_model(pairs: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The first day of each model's forecasts, or as soon after as it has any. An analysis is no forecast."""
    sets = {}
    for model, own in list(pairs.groupby("model"))[:_MOST_MODELS]:
        own = own[own["lead_h"] > 0] if (own["lead_h"] > 0).any() else own
        own = own[own["lead_h"] <= max(24, own["lead_h"].min())]
        leads = "–".join(dict.fromkeys(f"{lead:g}" for lead in (own["lead_h"].min(), own["lead_h"].max())))
        sets[f"{model}, +{leads} h"] = own
    return sets


def error_map(pairs: pd.DataFrame, unit: str, title: str, language: str) -> Figure:
    places = ["lat", "lon"]
    sets = {name: scores(partial_sums(own, places), places).assign(box=False) for name, own in _by_model(pairs).items()}
    if not any(map(len, sets.values())):
        return empty_figure(title, say(language, "The pairs have no positions", "Los pares no tienen posición"))
    return error_maps(title, sets, unit, language)


def scatter(pairs: pd.DataFrame, unit: str, title: str, language: str) -> Figure:
    sets = _by_model(pairs)
    rows = (len(sets) + 1) // 2
    figure = charts.figure_of(title, 0.9 + 3.5 * rows + 1.6 * (len(sets) == 1))
    panels = charts.panels_of(figure, rows, min(len(sets), 2))
    values = pd.concat(sets.values())[["observed", "forecast"]].to_numpy()
    for number, (axes, (name, own)) in enumerate(zip(panels, sets.items(), strict=False)):
        dots, total = own.iloc[:: len(own) // _MOST_DOTS + 1], scores(partial_sums(own, ["model"]), ["model"]).iloc[0]
        axes.plot(dots["observed"], dots["forecast"], ".", color=line_style(number)["color"], alpha=0.5, mew=0, ms=7)
        against_observed(axes, values.min(), values.max(), unit, language)
        scores_in_corner(axes, total["n"], total["bias"], total["rmse"], language)
        charts.heading(axes, name)
    for axes in panels[len(sets) :]:
        axes.set_axis_off()
    return figure
