"""A job's time is the first day of its month."""

from collections.abc import Iterable
from datetime import timedelta
from typing import ClassVar

import numpy as np
import pandas as pd

from .._gridded import SECOND
from .._months import months_after, months_of
from .._seam import Change, Inputs, Job, Output, Plot, Product, RefusalError, Result, Trigger, Wait, Workspace
from .._station_record import REACH, are_monthly
from . import bulletins
from .analysis import add_analysis, is_latest
from .history import NAME, History
from .labels import LABELS, TITLE
from .month import month_tables, problems, some
from .plots import plots_of
from .settings import SoilSettings

_KEY = ["platform", "time"]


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
        single, monthly = _single_and_monthly(rows[~rows["daily"]], inputs)
        times = single["time"]
        own = months_of(rows.loc[rows["daily"], "time"]) | months_of(rain_dates(self.settings, single))
        own |= months_of(monthly["time"])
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


def _single_and_monthly(rows: pd.DataFrame, inputs: Inputs) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Of changes that are not daily: the single reports, and the months with rain. A climate index is neither.

    A change does not tell a month's report from one at its first midnight, so the store is asked.
    """
    times = rows["time"].to_numpy()
    starts = np.unique(times[times == times.astype("datetime64[M]")]).astype("datetime64[us]").tolist()
    if not starts:
        return rows, rows[:0]
    parts = [inputs.observations("station", start, start + SECOND, daily=False) for start in starts]
    found = pd.concat(parts, ignore_index=True).reindex(columns=[*_KEY, "period_h", "rain"])
    changed, stored = (pd.MultiIndex.from_frame(table[_KEY]) for table in (rows, found))
    is_long = (found["period_h"] > 24).to_numpy()
    single = rows[~changed.isin(stored[is_long]) | changed.isin(stored[~is_long])]
    return single, found[are_monthly(found) & found["rain"].notna() & stored.isin(changed)]


def rain_dates(settings: SoilSettings, reports: pd.DataFrame) -> "pd.Series[pd.Timestamp]":
    """The rain day that each report falls in, or closes."""
    hours = {platform: settings.of(platform).rain_day_start_utc for platform in reports["platform"].unique()}
    seconds = 3600 * reports["platform"].map(hours).astype(float) + 1
    return (reports["time"] - pd.to_timedelta(seconds, "s")).dt.floor("D")
