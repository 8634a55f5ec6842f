"""Each month's buoy scores and altimeter maps, from the daily sums alone. A job's time is the start of a month."""

from collections.abc import Iterable
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import ClassVar

import pandas as pd
from pydantic import Field

from sudestada_adapters import Settings
from sudestada_adapters.writers import write_netcdf
from sudestada_adapters.writers._score_maps import draw_score_maps
from sudestada_models._wave_feedback.pairs import box_maps, error_scores

from .. import __version__
from ._labels import VARIABLES
from ._seam import Bulletin, Change, Inputs, Job, Label, Output, Plot, Product, Result, Trigger, Wait, Workspace
from ._wave_scores.labels import MONTHLY
from ._wave_scores.pace import Pace
from ._wave_scores.plots import PeriodPlots
from ._wave_scores.sums import BY_BUOY, stored_sums

_TABLE = """\
{% for row in rows %}
{{ names[row.variable] | text(16) }} {{ row.get("lead_h") | number(5) }} {{ row.n | number(8) }} \
{{ row.bias | number(7, 2) }} {{ row.rmse | number(7, 2) }} {{ (100 * row.scatter_index) | number(7) }}  \
{{ yes if row.assimilated else "no" }}
{% else %}
{{ no_pairs }}
{% endfor %}
"""
_ENGLISH = (
    """\
{% set names = {"hs": "Hs, m", "tp": "Tp, s", "wave_dir": "Direction, deg", "wind_speed": "Wind, m/s"} %}
{% set no_pairs, yes = "No observation met a forecast.", "yes" %}
MONTHLY WAVE SCORES: {{ period }}. Days scored: {{ days }}.
{% for title, rows in [("Buoys", buoys), ("Altimeters", altimeters)] %}

{{ title | text(16) }}  Lead    Pairs    Bias    RMSE Scatter  Assimilated
                     h                                %
"""
    + _TABLE
    + """\
{% endfor %}

Bias is forecast less observed, and clockwise for a direction. Altimeters meet the freshest forecast only.
Assimilated: the forecast had taken in heights from the same buoy or satellite, so the score is not independent.
"""
)
_SPANISH = (
    """\
{% set names = {"hs": "Hs, m", "tp": "Tp, s", "wave_dir": "Dirección, grad", "wind_speed": "Viento, m/s"} %}
{% set no_pairs, yes = "Ninguna observación coincidió con un pronóstico.", "sí" %}
VERIFICACIÓN MENSUAL DE OLAS: {{ period }}. Días verificados: {{ days }}.
{% for title, rows in [("Boyas", buoys), ("Altímetros", altimeters)] %}

{{ title | text(16) }} Plazo    Pares   Sesgo    RECM   Disp.  Asimiladas
                     h                                %
"""
    + _TABLE
    + """\
{% endfor %}

El sesgo es pronóstico menos observación, y horario en la dirección. Con altímetros se usa el pronóstico más reciente.
Asimiladas: el pronóstico incorporó alturas de la misma boya o satélite, así que el resultado no es independiente.
"""
)


class WaveMonthSettings(Settings):
    months: int = Field(default=1, ge=1, le=120)
    """How many are added up, ending with the job's."""
    fewest_pairs: int = Field(default=5, ge=1)
    """For a box to be drawn."""
    pause_minutes: float = Field(default=360.0, ge=0, le=10_080)
    """The least time between two issues for one month."""


class WaveMonths(Product[WaveMonthSettings]):
    name = "wave-months"
    settings_type = WaveMonthSettings
    trigger = Trigger(on=("wave-scores",))
    templates: ClassVar = {"en": _ENGLISH, "es": _SPANISH}
    title = Label("Monthly wave scores", "Verificación mensual de olas")
    labels: ClassVar = MONTHLY
    needs = ("waves", "wave-scores")

    @cached_property
    def _pace(self) -> Pace:
        return Pace()

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        month = change.rows["time"].iloc[0].replace(day=1)
        later = inputs.jobs(self.name, month.to_pydatetime())
        last = month + pd.DateOffset(months=self.settings.months - 1)
        return [Job(month.to_pydatetime()), *(job for job in later if job.time <= last)]

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        return self._pace.wait(job)

    def _period(self, job: Job) -> tuple[datetime, datetime]:
        first, end = (job.time + pd.DateOffset(months=count) for count in (1 - self.settings.months, 1))
        return first.to_pydatetime(), end.to_pydatetime()

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        period = PeriodPlots(*self._period(result.job), inputs, self.settings.fewest_pairs)
        buoys = result.table("all_buoys").assign(kind="buoy")
        scored = {*buoys["variable"], *result.table("altimeters")["variable"]}
        yield from (period.map(name, VARIABLES[f"variable.{name}"]) for name in ("hs", "wind_speed") if name in scored)
        yield from [period.scatter()] if scored else ()
        for name, own in buoys.groupby("variable"):
            yield period.by_lead(own, str(name), VARIABLES[f"variable.{name}"])

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        first, end = self._period(job)
        days = inputs.results("wave-scores", first, end)
        buoys, boxes = stored_sums(days, "buoys"), stored_sums(days, "boxes")
        period = " - ".join(dict.fromkeys([f"{first:%Y-%m}", f"{job.time:%Y-%m}"]))
        groups = {
            "buoys": (buoys, BY_BUOY),
            "all_buoys": (buoys, ["variable", "lead_h", "assimilated"]),
            "altimeters": (boxes, ["variable", "assimilated"]),
        }
        tables = {name: error_scores(sums, by).round(4) for name, (sums, by) in groups.items()}
        for table in tables.values():
            table.insert(0, "month", pd.Timestamp(job.time))
        values = {
            "period": period,
            "days": len(days),
            "buoys": tables["all_buoys"].sort_values(["variable", "assimilated", "lead_h"]).to_dict("records"),
            "altimeters": tables["altimeters"].to_dict("records"),
        }
        files = self._maps(boxes, period, workspace) if len(boxes) else []
        self._pace.rest(job, inputs.now, self.settings.pause_minutes)
        return Output(tables, [Bulletin("month", values)], files)

    def _maps(self, boxes: pd.DataFrame, period: str, workspace: Workspace) -> list[Path]:
        maps, netcdf, picture = box_maps(boxes), workspace.folder / "maps.nc", workspace.folder / "maps.png"
        about = {"title": f"Wave forecasts less altimeters, {period}", "source": f"Sudestada {__version__}"}
        write_netcdf(maps.assign_attrs(about | workspace.file_attributes), netcdf)
        pairs, assimilated = int(maps["hs_n"].sum()), int(maps["hs_n_assimilated"].sum())
        title = [
            *workspace.file_attributes.values(),
            f"Pronóstico menos altímetros / Forecast less altimeters, {period}",
            f"Pares / pairs: {pairs}. De satélites asimilados / of assimilated satellites: {assimilated}",
        ]
        draw_score_maps(maps, "\n".join(title), self.settings.fewest_pairs, picture)
        return [netcdf, picture]


PRODUCT = WaveMonths
