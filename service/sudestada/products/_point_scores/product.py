"""Two sorts of job. One pairs the observations around a valid time; one a day adds up the period so far."""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from typing import ClassVar

import pandas as pd

from sudestada_adapters.writers import write_netcdf
from sudestada_adapters.writers._table_file import table_to_dataset
from sudestada_models.verification._series import with_masks

from .._gridded import DAY, SECOND, copy_out, gauges_of, main_first
from .._seam import Bulletin, Change, Gauge, Inputs, Job, Label, Output, Plot, Product, Result, Trigger, Wait, Workspace
from .bulletin import TEMPLATES, bulletin_values, totals_by_reason
from .files import draw_pictures, write_stat
from .labels import LABELS
from .pairing import KINDS, MADE_PAIRS, forecast_rows, pair_window, sums_of
from .period import PAIRS_FILE, WINDOW, WINDOW_FATES, gather
from .plots import plots_of, quantities_of
from .settings import PointScoreSettings

_NAME = "point-scores"
_WINDOW_STAT, _PERIOD_STAT = "pairs.stat", "scores.stat"
_LABELS = ["variable", "level", "mask", "model", "lead_h", "source"]
_GAUGES = {
    "n": ("point_score_pairs", "Pairs behind the point scores of the period so far"),
    "bias": ("point_score_bias", "Mean of forecast less observed, in the variable's unit"),
    "rmse": ("point_score_rmse", "Root-mean-square error, in the variable's unit"),
}
_REPAIRED_FOR_NEW_POSITIONS = timedelta(days=3)
_MOST_QUANTITIES_PLOTTED = 6
"""The dashboard's Skill page draws any."""


class PointScores(Product[PointScoreSettings]):
    name = _NAME
    settings_type = PointScoreSettings
    trigger = Trigger(cron="59 23 * * *", on=(*KINDS, MADE_PAIRS, "grids", "platforms", _NAME))
    templates: ClassVar = TEMPLATES
    title = Label("Model scores at points", "Verificación de modelos en puntos")
    labels: ClassVar = LABELS
    long_running = True
    in_order = True
    gives_scores = True

    def check(self) -> None:
        self.settings.polygons(self.base)

    def files_kept(self) -> Mapping[str, int]:
        return {_WINDOW_STAT: 1000}

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        settings = self.settings
        if change.kind == self.name:
            time, subject = change.rows.iloc[0][["time", "subject"]]
            return [self._latest_sum(time.to_pydatetime(), inputs)] if subject == WINDOW else []
        if change.kind == "platforms":
            return [job for job in inputs.jobs(self.name, inputs.now - _REPAIRED_FOR_NEW_POSITIONS) if job.subject]
        times = settings.slots(change.rows["time"])
        if change.kind != MADE_PAIRS:
            # Later amounts of rain may be worked out from this one.
            rain = change.kind == "grids" and any(change.rows["variable"].str.startswith("rain"))
            rows = forecast_rows(inputs, settings, min(times), max(times) + rain * DAY)
            times = [time for time in settings.slots(rows["time"]) if rain or time in times]
        if change.kind == "grids":
            past = [time for time in times if time - settings.window <= inputs.now]
            # With no observation at all, one job still shows that they were looked for.
            times = [time for time in past if self._was_observed(time, inputs)] or past[:1]
        return [Job(time, WINDOW) for time in times]

    def _was_observed(self, time: datetime, inputs: Inputs) -> bool:
        window = self.settings.window
        return any(len(inputs.observations(kind, time - window, time + window)) for kind in KINDS)

    def _latest_sum(self, time: datetime, inputs: Inputs) -> Job:
        """The job at the end of the period's latest day. Today's waits for its time, however much data comes."""
        end = self.settings.period_of(time)[1]
        latest = max([time, *(job.time for job in inputs.jobs(self.name, time) if job.time < min(end, inputs.now))])
        return Job(latest.replace(hour=23, minute=59))

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        deadline = job.time + self.settings.window + timedelta(minutes=self.settings.wait_minutes)
        return Wait("late observations", deadline, "pair what has come") if job.subject == WINDOW else None

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        for quantity in quantities_of(result)[:_MOST_QUANTITIES_PLOTTED] if self.settings.plots else ():
            yield from plots_of(quantity, result, inputs)

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        output = (self._pair if job.subject == WINDOW else self._add_up)(job, inputs, workspace)
        if self.settings.copy_to:
            shown = Output({}) if job.subject == WINDOW else output
            files = [path for path in output.files if path.name != PAIRS_FILE]
            copy_out(shown, self.base / self.settings.copy_to, f"{job.time:%Y%m%dT%H%M}", files)
        return output

    def _pair(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        """Its main table is empty, so that a period's scores are given once."""
        settings, files = self.settings, []
        pairs, fates = pair_window(job.time, inputs, settings)
        pairs = with_masks(pairs, settings.polygons(self.base), settings.stations)
        if len(pairs):
            files = [workspace.folder / PAIRS_FILE, workspace.folder / _WINDOW_STAT]
            write_netcdf(table_to_dataset(pairs).assign_attrs(workspace.file_attributes), files[0])
            write_stat(pairs, settings, files[1], of_one_time=True)
        tables = {"scores": pd.DataFrame()} | sums_of(pairs, settings) | {WINDOW_FATES: fates}
        return Output(tables, files=files, gauges=self._standing_gauges(job, inputs))

    def _standing_gauges(self, job: Job, inputs: Inputs) -> list[Gauge]:
        """Only the latest job's gauges are exported, so each repeats those of the evening before."""
        evening = job.time.replace(hour=23, minute=59) - DAY
        results = inputs.results(self.name, evening, evening + SECOND)
        return gauges_of(results[0].table("scores"), _LABELS, _GAUGES) if results else []

    def _add_up(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        settings, files = self.settings, []
        period = gather(self.name, job, inputs, settings)
        start, end = min(period.times, default=job.time.replace(hour=0, minute=0)), max(period.times, default=job.time)
        when = {"start": pd.Timestamp(start), "end": pd.Timestamp(end)}
        tables = {name: table.assign(**when) for name, table in period.tables(settings.alpha).items()}
        if len(period.pairs):
            files.append(write_stat(period.pairs, settings, workspace.folder / _PERIOD_STAT, of_one_time=False))
        if len(period.pairs) and settings.plots:
            title = f"{start:%Y-%m-%d} to {end:%Y-%m-%d}\n{workspace.file_attributes.get('comment', '')}"
            files += draw_pictures(period.pairs, tables["scores"], title.strip(), workspace.folder)
        fates = ", ".join(f"{n} {reason}" for reason, n in totals_by_reason(period.fates))
        return Output(
            main_first(tables, settings.table),
            [Bulletin("points", bulletin_values(tables, start, end))],
            files,
            gauges_of(tables["scores"], _LABELS, _GAUGES),
            [f"observed values: {fates or 'none in the period of the forecasts'}", *period.notes],
        )
