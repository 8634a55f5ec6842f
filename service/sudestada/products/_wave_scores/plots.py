"""The plots of the wave scores of some days."""

from datetime import datetime, timedelta
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from sudestada_models._wave_feedback.pairs import error_scores

from .._seam import Inputs, Label, Plot, Result
from .sums import stored_sums

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DAY = timedelta(days=1)


class PeriodPlots:
    """Of the days from `start` up to but not including `end`."""

    def __init__(self, start: datetime, end: datetime, inputs: Inputs, fewest_pairs: int = 1) -> None:
        self._start, self._end, self._inputs, self._fewest_pairs = start, end, inputs, fewest_pairs

    def by_lead(self, scores: pd.DataFrame, variable: str, name: Label) -> Plot:
        """`scores` are by `kind`, `lead_h` and `assimilated`."""
        title = Label(f"{name.en}: error by lead", f"{name.es}: error por plazo")
        return Plot(f"lead-{variable}", title, partial(self._lead, scores, title, name.unit))

    def map(self, variable: str, name: Label) -> Plot:
        title = Label(f"{name.en}: error map", f"{name.es}: mapa de errores")
        return Plot(f"map-{variable}", title, partial(self._map, variable, title, name.unit))

    def scatter(self) -> Plot:
        title = Label("Hs: forecast against observed", "Hs: pronóstico contra observación")
        return Plot("scatter-hs", title, partial(self._scatter, title))

    def _days(self) -> list[Result]:
        return self._inputs.results("wave-scores", self._start, self._end)

    def _heading(self, title: Label, days: list[Result], language: str) -> str:
        times = [day.job.time for day in days] or [self._start, self._end - _DAY]
        return f"{title.text(language)}\n{' – '.join(dict.fromkeys(f'{times[at]:%Y-%m-%d}' for at in (0, -1)))} UTC"

    def _lead(self, scores: pd.DataFrame, title: Label, unit: str, language: str) -> "Figure":
        from .charts import draw_by_lead

        return draw_by_lead(scores, unit, self._heading(title, self._days(), language), language)

    def _scatter(self, title: Label, language: str) -> "Figure":
        from .charts import draw_scatter

        days = [day for day in self._days() if day.has_file("scatter.nc")]  # an earlier release did not write it
        return draw_scatter(stored_sums(days, "scatter"), self._heading(title, days, language), language)

    def _map(self, variable: str, title: Label, unit: str, language: str) -> "Figure":
        from .charts import MAPPED_LEAD, draw_map

        days = self._days()
        boxes, buoys = (
            sums[sums["variable"] == variable] for sums in (stored_sums(days, n) for n in ("boxes", "buoys"))
        )
        boxes = error_scores(boxes, ["variable", "south", "west"])
        buoys = error_scores(buoys[buoys["lead_h"] <= MAPPED_LEAD], ["variable", "platform"])
        places = [boxes.assign(lat=boxes["south"] + 0.5, lon=boxes["west"] + 0.5, box=True)]
        if len(buoys):
            places.append(buoys.merge(self._positions(days[-1].job.time)).assign(box=False))
        shown = pd.concat([table for table in places if len(table)] or places[:1])
        shown = shown[shown["n"] >= self._fewest_pairs]
        return draw_map(shown, variable, unit, self._fewest_pairs, self._heading(title, days, language), language)

    def _positions(self, day: datetime) -> pd.DataFrame:
        """Where each buoy last reported from on that day, or else where it is listed."""
        tables = (self._inputs.platforms(), self._inputs.observations("buoy", day, day + _DAY))
        places = pd.concat([table[["platform", "lat", "lon"]] for table in tables]).dropna()
        return places.drop_duplicates("platform", keep="last").astype({"lat": float, "lon": float})
