"""Monthly series of the single tropopause, and their breaks. Each job keeps its month's tropopauses for later ones."""

from collections.abc import Iterable
from typing import ClassVar

import numpy as np
import pandas as pd
from pydantic import Field

from sudestada_models import tropopause

from ._breaks import words
from ._breaks.record import RecordProduct, RecordSettings
from ._breaks.search import search_notes, search_tables, search_values
from ._months import months_after, months_of
from ._seam import Bulletin, Change, Inputs, Job, Label, Output, RefusalError, Trigger, Workspace
from ._soundings import SoundingProduct, SoundingSettings
from ._tropopause.words import LABELS

_VARIABLES = ["pressure", "height", "temperature"]
_OF_THE_FIRST = tropopause.Tropopause._fields[1:]
_ROWS = """\
{% for row in rows %}
{{ row.platform | text(10) }}{{ row.pressure | number(9, 1) }}{{ row.height | number(8) }}\
{{ row.temperature | number(13, 1) }}{{ row.soundings | number(11) }}{{ row.single | number(8) }}\
{{ row.rejected | number(12) }}
{% endfor %}

"""
_ENGLISH = (
    """\
MONTHLY MEAN SINGLE TROPOPAUSE, {{ month.strftime("%Y-%m") }}

Station    Pressure  Height  Temperature  Soundings  Single    Rejected
                hPa       m           °C
"""
    + _ROWS
    + """\
A mean needs {{ least }} single tropopauses that pass the screen of two standard deviations.

BREAKS
"""
)
_SPANISH = (
    """\
TROPOPAUSA SIMPLE MEDIA MENSUAL, {{ month.strftime("%Y-%m") }}

Estación    Presión  Altura  Temperatura    Sondeos Simples  Rechazadas
                hPa       m           °C
"""
    + _ROWS
    + """\
Una media requiere {{ least }} tropopausas simples que pasen el filtro de dos desvíos estándar.

SALTOS
"""
)


class SeriesSettings(RecordSettings, SoundingSettings):
    fewest_soundings: int = Field(default=5, ge=1)
    """For a monthly mean: single tropopauses that pass the screen."""


class TropopauseSeries(RecordProduct[SeriesSettings], SoundingProduct[SeriesSettings]):
    name = "tropopause-series"
    settings_type = SeriesSettings
    trigger = Trigger(on=("sounding", "tropopause-series"))
    on_by_default = False
    long_running = True
    title = Label("Tropopause series", "Series de tropopausa")
    templates: ClassVar = {"en": _ENGLISH + words.SEARCH["en"], "es": _SPANISH + words.SEARCH["es"]}
    labels: ClassVar = {
        **words.LABELS,
        **LABELS,
        **{f"variable.{name}": LABELS[name] for name in _VARIABLES},
        "series": Label("Monthly means", "Medias mensuales"),
        "soundings": Label("Soundings", "Sondeos"),
        "with_tropopause": Label("With a tropopause", "Con tropopausa"),
        "single": Label("Single", "Simples"),
        "rejected": Label("Rejected", "Rechazadas"),
    }

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        months = sorted(months_of(change.rows["time"]))
        return map(Job, months) if change.kind == "sounding" else self.latest_after(months[0], inputs)

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        own, fewest = self._soundings(job, inputs), self.settings.fewest_soundings
        if not self.searches(job, inputs):
            return Output({"series": tropopause.monthly_series(own).iloc[:0], "soundings": own})
        earlier = [result.table("soundings") for result in inputs.results(self.name, end=job.time)]
        record = pd.concat([*earlier, own], ignore_index=True)
        monthly = tropopause.monthly_series(record, fewest).round(dict.fromkeys(_VARIABLES, 2))
        stations = monthly.set_index("month").groupby("platform")
        series = {(str(platform), name): months[name] for platform, months in stations for name in _VARIABLES}
        tables = search_tables(series, self.settings)
        monthly["month"] = monthly["month"].astype(str)
        rows = monthly[monthly["month"] == f"{job.time:%Y-%m}"].to_dict("records")
        values = {"month": job.time, "rows": rows, "least": fewest} | search_values(tables, self.labels, self.settings)
        return Output(
            {"series": monthly, "soundings": own} | tables, [Bulletin("stations", values)], notes=search_notes(tables)
        )

    def _soundings(self, job: Job, inputs: Inputs) -> pd.DataFrame:
        """For each of the month, how many tropopauses it has, and the first."""
        ascents = inputs.observations("sounding", job.time, months_after(job.time))[
            ["platform", "time"]
        ].drop_duplicates()
        if ascents.empty:
            raise RefusalError(f"the soundings of {job.time:%Y-%m} are no longer stored")
        counts, firsts = np.zeros(len(ascents), int), np.full((len(ascents), len(_OF_THE_FIRST)), np.nan)
        for row, (platform, time) in enumerate(ascents.itertuples(index=False)):
            if found := tropopause.find_tropopauses(self.levels(Job(time.to_pydatetime(), platform), inputs)).found:
                counts[row], firsts[row] = len(found), found[0][1:]
        return ascents.assign(tropopauses=counts, **dict(zip(_OF_THE_FIRST, firsts.round(1).T, strict=True)))


PRODUCT = TropopauseSeries
