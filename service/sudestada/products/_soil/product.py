"""A job's time is the first day of its month."""

from collections.abc import Iterable
from datetime import timedelta
from typing import ClassVar

import pandas as pd

from .._gridded import SECOND
from .._months import months_after, months_of
from .._seam import Change, Inputs, Job, Output, Plot, Product, RefusalError, Result, Trigger, Wait, Workspace
from .._station_record import REACH
from . import bulletins
from .analysis import add_analysis, is_latest
from .history import NAME, History, are_monthly
from .labels import LABELS, TITLE
from .month import month_tables, problems, some
from .plots import plots_of
from .settings import SoilSettings

_OF_LONG_REPORTS = ["platform", "time", "period_h", "rain"]


class Soil(Product[SoilSettings]):
    name = NAME
    settings_type = SoilSettings
    trigger = Trigger(cron="0 0 1 * *", on=("station", "normal", "platforms", "soil"))
    templates: ClassVar = bulletins.MONTHLY
    title = TITLE
    labels: ClassVar = LABELS
    in_order = True

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        if change.kind == "station":
            return self._months_of(change.rows, inputs)
        if change.kind == NAME:  # a changed month is carried forward
            return inputs.jobs(NAME, start=months_after(change.rows["time"].iloc[0].to_pydatetime()), first=1)
        months = History(self.settings, inputs).all_summaries()
        return map(Job, months_of(months.loc[months["platform"].isin(change.rows["platform"]), "month"]))

    def _months_of(self, rows: pd.DataFrame, inputs: Inputs) -> list[Job]:
        """A report near the turn of a month may bear on the month beside it, but is no reason to begin that one."""
        long = _long_reports(rows, inputs)  # a climate index is such, and begins no month
        single = rows[~rows["daily"] & ~rows["platform"].isin(long["platform"])]
        times = single["time"]
        own = months_of(rows.loc[rows["daily"], "time"]) | months_of(rain_dates(self.settings, single))
        own |= months_of(long.loc[are_monthly(long) & long["rain"].notna(), "time"])
        beside = (months_of(times - REACH) | months_of(times + REACH / 2)) - own
        return [*map(Job, own), *(Job(month) for month in beside if inputs.jobs(NAME, month, first=1) == [Job(month)])]

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        end = months_after(job.time)
        if inputs.now < end:
            return Wait(f"the end of {job.time:%Y-%m}", end, "look for each station's last day")
        deadline = end + timedelta(days=self.settings.wait_days)
        stations = History(self.settings, inputs).summaries_of(job.time)
        if stations.empty:
            return Wait(f"daily station data of {job.time:%Y-%m}, or reports with rain", deadline)
        if stations["has_last_day"].all():
            return None
        late = some(stations.loc[~stations["has_last_day"], "platform"])
        return Wait(f"the month's last day from {late}", deadline, "use the days that have come")

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        history = History(self.settings, inputs)
        record = history.record(job.time)
        tables = month_tables(job.time, record, history.storage_before(job.time, record))
        notes, all_stuck = problems(tables["balance"])
        if all_stuck:
            raise RefusalError("; ".join(notes))
        names = history.names()
        output = Output(tables, [bulletins.of_stations(job.time, tables["balance"], names)], notes=notes)
        if is_latest(job.time, record, inputs.now):
            add_analysis(output, job.time, record, self.settings, names, workspace)
        return output

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        return plots_of(result, inputs, self.settings)


def _long_reports(rows: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    """A change does not tell a month's or a year's report from one at its first midnight, so the store is asked."""
    times = rows["time"].to_numpy()
    on_first = ~rows["daily"] & (times == times.astype("datetime64[M]"))
    rows = rows[~rows["platform"].isin(rows.loc[~on_first, "platform"])]
    if rows.empty:
        return rows.reindex(columns=_OF_LONG_REPORTS)
    first, last = (time.to_pydatetime() for time in rows["time"].agg(["min", "max"]))
    names = rows["platform"].unique() if last > first else [None]
    found = [inputs.observations("station", first, last + SECOND, platform=name, daily=False) for name in names]
    reports = pd.concat(found).reindex(columns=_OF_LONG_REPORTS)
    return reports.query("period_h > 24").merge(rows[["platform", "time"]].drop_duplicates())


def rain_dates(settings: SoilSettings, reports: pd.DataFrame) -> "pd.Series[pd.Timestamp]":
    """The rain day that each report falls in, or closes."""
    hours = {platform: settings.of(platform).rain_day_start_utc for platform in reports["platform"].unique()}
    seconds = 3600 * reports["platform"].map(hours).astype(float) + 1
    return (reports["time"] - pd.to_timedelta(seconds, "s")).dt.floor("D")
