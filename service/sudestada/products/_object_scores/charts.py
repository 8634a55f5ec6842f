"""Drawing the object scores. `matches` have a row for each cluster, with the observed side's columns suffixed."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from sudestada_adapters.writers._plot_text import literal

from .._drawing import charts
from .._drawing.charts import say
from .._drawing.error_charts import Region, against_observed, lead_axis, line_style
from .labels import LABELS


def by_lead(scores: pd.DataFrame, title: str, language: str) -> Figure:
    figure = charts.figure_of(title, 4.2)
    panels = charts.panels_of(figure, 1, 3, sharey=True)
    for axes, score in zip(panels, ("median_interest", "matched_area", "csi"), strict=True):
        for number, (model, own) in enumerate(scores.sort_values("lead_h").groupby("model")):
            axes.plot(own["lead_h"], own[score], label=literal(model), clip_on=False, **line_style(number))
        if scores[score].isna().all():
            charts.nothing(axes, say(language, "No objects", "Sin objetos"))
        charts.heading(axes, LABELS[score].text(language))
        lead_axis(axes, language)
        axes.set(ylim=(0, 1), xlim=(0, 1.1 * max(scores["lead_h"].max(), 1)))
    panels[0].set_ylabel(say(language, "1 is a perfect match", "1 es coincidencia perfecta"), size=9)
    charts.legend_below(figure, panels[0])
    return figure


def displacements(matches: pd.DataFrame, models: list[str], title: str, language: str) -> Figure:
    region = Region(*(pd.concat([matches[axis], matches[f"{axis}_observed"]]) for axis in ("lat", "lon")))
    figure = charts.figure_of(title, 1.7 + min(6.6 * region.shape, 5.5))
    (axes,) = charts.panels_of(figure, 1)
    region.draw(axes)
    for model, own in matches.groupby("model"):
        style = line_style(models.index(str(model)), 6)
        x, y = (np.stack([own[f"{axis}_observed"], own[axis]]) for axis in ("lon", "lat"))
        axes.plot(region.x(x), y, color=style["color"], lw=1)
        axes.plot(region.x(x[1]), y[1], ls="", label=literal(model), **style)
    observed = region.x(matches["lon_observed"]), matches["lat_observed"]
    axes.plot(*observed, label=say(language, "Observed", "Observado"), **charts.OBSERVED)
    charts.heading(axes, say(language, "Centroids, at every lead", "Centroides, en todos los plazos"))
    charts.legend_below(figure, axes)
    return figure


def scatter(matches: pd.DataFrame, models: list[str], unit: str, title: str, language: str) -> Figure:
    figure = charts.figure_of(title, 4.8)
    panels = charts.panels_of(figure, 1, 2)
    shown = {
        "area": (say(language, "Area", "Área"), say(language, "grid points", "puntos de grilla")),
        "intensity_90": (LABELS["intensity_90"].text(language), unit),
    }
    for axes, (name, (heading, its_unit)) in zip(panels, shown.items(), strict=True):
        for model, own in matches.groupby("model"):
            style = line_style(models.index(str(model)), 6)
            axes.plot(own[f"{name}_observed"], own[name], ls="", label=literal(model), **style)
        values = np.nan_to_num(matches[[name, f"{name}_observed"]].to_numpy(float))
        against_observed(axes, 0 if name == "area" else values.min(), values.max(), its_unit, language)
        charts.heading(axes, heading)
    charts.legend_below(figure, panels[0])
    return figure
