"""The plots of a period's point scores, for one quantity at a time."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from sudestada_adapters.writers._table_file import dataset_to_table

from .._gridded import SECOND
from .._labels import variable_at
from .._seam import Inputs, Label, Plot, Result
from .labels import SOURCES
from .period import PAIRS_FILE, WINDOW

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_KEYS = ["variable", "level", "source", "mask", "method", "units"]
_WINDOWS_SEARCHED, _WINDOWS_DRAWN, _MOST_PAIRS = 400, 60, 300_000


@dataclass(frozen=True)
class Quantity:
    """What models can be compared on."""

    variable: str
    level: str
    source: str
    mask: str
    method: str
    units: str

    @property
    def name(self) -> str:
        return "-".join(filter(None, vars(self).values()))

    @property
    def title(self) -> Label:
        what, source = variable_at(self.variable, self.level), SOURCES.get(f"source.{self.source}")
        source, area = source or Label(self.source, self.source), "" if self.mask == "FULL" else f", {self.mask}"
        return Label(f"{what.en}, against {source.en}{area}", f"{what.es}, contra {source.es}{area}")

    def rows(self, table: pd.DataFrame) -> pd.DataFrame:
        return table[(table[_KEYS].to_numpy(object) == list(vars(self).values())).all(axis=1)] if len(table) else table


def quantities_of(result: Result) -> list[Quantity]:
    """Those at the surface first."""
    scores = result.table("scores")
    found = [Quantity(*row) for row in scores[_KEYS].drop_duplicates().to_numpy()] if len(scores) else []
    return sorted(found, key=lambda quantity: (quantity.level.startswith("P"), quantity.mask != "FULL"))


def plots_of(quantity: Quantity, result: Result, inputs: Inputs) -> list[Plot]:
    kinds = {
        "lead": Label("Error by lead", "Error por plazo"),
        "map": Label("Error map", "Mapa de errores"),
        "scatter": Label("Forecast against observed", "Pronóstico contra observación"),
    }
    if len(quantity.rows(result.table("comparison"))):
        kinds["models"] = Label("Model against model", "Modelo contra modelo")
    plots = []
    for kind, words in kinds.items():
        title = Label(f"{words.en}: {quantity.title.en}", f"{words.es}: {quantity.title.es}")
        plots.append(Plot(f"{kind}-{quantity.name}", title, partial(_draw, kind, words, quantity, result, inputs)))
    return plots


def _draw(kind: str, words: Label, quantity: Quantity, result: Result, inputs: Inputs, language: str) -> "Figure":
    from .._drawing.error_charts import empty_figure
    from . import charts

    table = quantity.rows(result.table("comparison" if kind == "models" else "scores"))
    period = table.iloc[0][["start", "end"]].tolist()
    if kind in ("map", "scatter") and len(table := _latest_pairs(quantity, period[0], period[1], inputs)):
        period = [table["time"].min(), table["time"].max()]
    when = " – ".join(dict.fromkeys(f"{time:%Y-%m-%d %H:%M}" for time in period))
    title = f"{quantity.title.text(language)}\n{words.text(language)}, {when} UTC"
    if table.empty:
        return empty_figure(title, Label("The pairs are no longer kept", "Los pares ya no se guardan").text(language))
    draw = {"lead": charts.by_lead, "models": charts.models, "map": charts.error_map, "scatter": charts.scatter}[kind]
    return draw(table, quantity.units, title, language)


def _latest_pairs(quantity: Quantity, start: pd.Timestamp, end: pd.Timestamp, inputs: Inputs) -> pd.DataFrame:
    """A whole season's would take too long for someone who is waiting."""
    period, found = (start.to_pydatetime(), end.to_pydatetime() + SECOND), list[pd.DataFrame]()
    for window in reversed(inputs.results("point-scores", *period, last=_WINDOWS_SEARCHED, subject=WINDOW)):
        if len(quantity.rows(window.table("sums"))) and window.has_file(PAIRS_FILE):
            found.append(quantity.rows(dataset_to_table(window.dataset(PAIRS_FILE))))
        if len(found) == _WINDOWS_DRAWN or sum(map(len, found)) > _MOST_PAIRS:
            break
    return pd.concat(found) if found else pd.DataFrame()
