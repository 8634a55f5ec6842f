"""The plots of one time's object scores."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from .._labels import variable_at
from .._seam import Label, Plot, Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_KINDS = {
    "lead": Label("Match by lead and model", "Coincidencia por plazo y modelo"),
    "map": Label("Displacement of matched objects", "Desplazamiento de los objetos con par"),
    "scatter": Label("Area and intensity of matched objects", "Área e intensidad de los objetos con par"),
}
_FIELD, _CLUSTER = ["variable", "level"], ["variable", "level", "model", "lead_h", "cluster"]


def plots_of(result: Result) -> Iterator[Plot]:
    if "cluster_objects" not in result.table_names:
        return
    for (variable, level), scores in result.table("scores").groupby(_FIELD, sort=False):
        field = variable_at(str(variable), str(level))
        for kind, words in _KINDS.items():
            if kind == "lead" or scores["clusters"].any():
                title = Label(f"{words.en}: {field.en}", f"{words.es}: {field.es}")
                yield Plot(f"{kind}-{variable}-{level}", title, partial(_draw, kind, field, scores, result))


def _draw(kind: str, field: Label, scores: pd.DataFrame, result: Result, language: str) -> "Figure":
    from . import charts

    first = scores.iloc[0]
    what = f"{field.text(language)} {first['threshold']} {first['units']}"
    title = f"{what}, {result.job.time:%Y-%m-%d %H:%M} UTC\n{_KINDS[kind].text(language)}"
    if kind == "lead":
        return charts.by_lead(scores, title, language)
    clusters = result.table("cluster_objects").merge(scores[_FIELD][:1])
    forecast, observed = (clusters[clusters["side"] == side] for side in ("forecast", "observed"))
    matches = forecast.merge(observed, on=_CLUSTER, suffixes=("", "_observed"))
    models = sorted(scores["model"].unique())
    if kind == "map":
        return charts.displacements(matches, models, title, language)
    return charts.scatter(matches, models, first["units"], title, language)
