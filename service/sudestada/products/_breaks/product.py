"""The search in the reports of stations or buoys."""

from collections.abc import Iterable
from typing import ClassVar

import pandas as pd
from pydantic import field_validator

from sudestada_adapters._settings import unknown
from sudestada_models.breaks import monthly_values

from .._months import months_after, months_of
from .._seam import Bulletin, Change, Inputs, Job, Label, Output, RefusalError, Trigger, Workspace
from .record import RecordProduct, RecordSettings
from .search import search_notes, search_tables, search_values
from .words import LABELS, SEARCH, VARIABLES


class BreakSettings(RecordSettings):
    variables: tuple[str, ...] = tuple(VARIABLES)
    platforms: tuple[str, ...] | None = None
    """None for all."""

    @field_validator("variables", "platforms", mode="before")
    @classmethod
    def _one_or_several(cls, names: object) -> object:
        names = str(names).split(",") if isinstance(names, str | int) else names
        return [str(name).strip() for name in names] if isinstance(names, list) else names

    @field_validator("variables")
    @classmethod
    def _must_be_known(cls, variables: tuple[str, ...]) -> tuple[str, ...]:
        for name in set(variables) - set(VARIABLES):
            raise ValueError(unknown("variable", name, VARIABLES))
        return variables


class Breaks(RecordProduct[BreakSettings]):
    name = "breaks"
    settings_type = BreakSettings
    trigger = Trigger(on=("station", "buoy"))
    title = Label("Breaks in monthly series", "Saltos en series mensuales")
    labels = LABELS
    templates: ClassVar = {
        "en": 'BREAKS IN MONTHLY SERIES, up to {{ month.strftime("%Y-%m") }}\n\n' + SEARCH["en"],
        "es": 'SALTOS EN SERIES MENSUALES, hasta {{ month.strftime("%Y-%m") }}\n\n' + SEARCH["es"],
    }
    long_running = True

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        wanted = self.settings.platforms
        months = sorted(
            months_of(change.rows["time"][change.rows["platform"].isin(wanted)] if wanted else change.rows["time"])
        )
        due = [month for month in months if self.is_due(month, inputs)]
        latest = (self.latest_after(due[-1], inputs) or [Job(due[-1])]) if due else []
        return [*latest, *map(Job, months[len(due) :])]

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        if not self.searches(job, inputs):
            return Output({"breaks": search_tables({}, self.settings)["breaks"]})
        series = self._series(job, inputs)
        if not series:
            raise RefusalError(
                f"no station has a monthly value of {', '.join(self.settings.variables)}: a month needs a summary, or "
                "80 % of its days (90 % for rain, in daily totals)"
            )
        tables = search_tables(series, self.settings)
        notes = search_notes(tables)
        if tables["critical"].empty:
            raise RefusalError(notes[0])
        values = {"month": job.time} | search_values(tables, self.labels, self.settings)
        return Output(tables, [Bulletin("stations", values)], notes=notes)

    def _series(self, job: Job, inputs: Inputs) -> dict[tuple[str, str], pd.Series]:
        series: dict[tuple[str, str], pd.Series] = {}
        for kind in self.trigger.on:
            for wanted in self.settings.platforms or [None]:
                reports = inputs.observations(kind, end=months_after(job.time), platform=wanted)
                for platform, own in reports.groupby("platform"):
                    # A buoy may share its number with a land station.
                    name = f"{platform} ({kind})" if any(key[0] == platform for key in series) else str(platform)
                    series |= {
                        (name, each): monthly_values(own, each) for each in self.settings.variables if each in own
                    }
        return {key: values for key, values in series.items() if values.count()}
