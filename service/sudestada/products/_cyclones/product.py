"""A job for each run of each weather model. Its subject is the model's feed."""

from collections.abc import Iterable
from datetime import timedelta
from functools import partial
from typing import Any, ClassVar

from .._gridded import HOUR
from .._seam import Change, Inputs, Job, Label, Output, Plot, Product, RefusalError, Result, Trigger, Wait, Workspace
from .model_run import FIELDS, FRESH_FOR, LOOK_BACK, own_rows
from .settings import CycloneSettings
from .templates import TEMPLATES
from .words import LABELS

_MOST_BUDGETS = 4


class Cyclones(Product[CycloneSettings]):
    name = "cyclones"
    settings_type = CycloneSettings
    trigger = Trigger(on=("grids",))
    templates: ClassVar = TEMPLATES
    title = Label("Cyclone watch", "Vigilancia de ciclones")
    labels: ClassVar = LABELS
    borrows: ClassVar = {"marine": "marine"}
    long_running = True

    def check(self) -> None:
        if self.settings.places and self.settings.ahead_hours > self.settings.forecast_hours:
            raise RefusalError("ahead_hours: it must not exceed forecast_hours")

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        rows = change.rows.assign(lead=change.rows["time"] - change.rows["reference_time"])
        rows = rows[rows["variable"].isin(FIELDS) & rows["feed"].isin(self.settings.feeds or rows["feed"])]
        for feed, own in rows[rows["lead"] <= self.settings.forecast_hours * HOUR].groupby("feed"):
            # A lone temperature, say, can complete a run but not make one.
            can_start = own["variable"].str.match("slp|height|u|v").any()
            runs = sorted(own["reference_time"].drop_duplicates().dt.to_pydatetime())
            if can_start:
                yield from (Job(run, str(feed)) for run in (runs if own["lead"].any() else runs[:1]))
            last = runs[-1] + LOOK_BACK * bool((own["lead"] < FRESH_FOR).any())
            yield from (job for job in inputs.jobs(self.name, runs[0]) if job.subject == feed and job.time <= last)

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        rows, quiet = own_rows(job, self.settings, inputs), timedelta(minutes=self.settings.quiet_minutes)
        if rows.empty or inputs.now >= (deadline := rows["received_at"].max().to_pydatetime() + quiet):
            return None
        return Wait("the rest of the run", deadline, f"follow it to {(rows['time'].max() - job.time) / HOUR:g} h")

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        from .watch import watch

        return watch(job, self.settings, inputs, workspace)

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        if result.has_file("pressure.nc") or len(result.table()):
            yield Plot("tracks", LABELS["tracks"], partial(_draw, "tracks", result, self.settings))
        for system in sorted(set(result.table("terms")["system"]))[:_MOST_BUDGETS]:
            title = Label(f"What drives low {system}", f"Procesos en la depresión {system}")
            yield Plot(f"budget-{system}", title, partial(_draw, "budget", result, system, title))
        for level in result.dataset("terms.nc", ["level"])["level"].values[::-1] if result.has_file("terms.nc") else ():
            title = Label(f"Terms at {level} hPa", f"Términos en {level} hPa")
            yield Plot(f"terms-{level}", title, partial(_draw, "terms", result, level, title))
        if result.table("isallobaric")["wind_speed"].notna().any():
            yield Plot("isallobaric", LABELS["isallobaric"], partial(_draw, "isallobaric", result))


def _draw(what: str, *arguments: Any) -> Any:
    from . import plots

    return getattr(plots, f"draw_{what}")(*arguments)
