"""The whole daily and monthly record of all stations, and the monthly job of a product that studies it."""

from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from importlib import import_module
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import pandas as pd
from pydantic import Field

from sudestada_adapters import Settings
from sudestada_models import gauges, soil

from ._long_records import LatestOnly, Platforms
from ._seam import Change, Inputs, Job, Label, Plot, Result, Trigger, Wait

REACH = timedelta(days=2)
"""Reports this far outside a month may count towards its first or last day."""
_KEPT = ["platform", "time", "lat", "lon", "rain", "temperature", "tmax", "tmin", "dewpoint", "humidity"]
_FIRST_HOURLY_YEAR = 1960


class StationRecord(NamedTuple):
    """Rows of `platform` and `time`. The months and years are those that stations stated as such."""

    days: pd.DataFrame
    months: pd.DataFrame
    years: pd.DataFrame

    def of(self, platforms: Iterable[str]) -> "StationRecord":
        """None given means all."""
        wanted = set(platforms)
        return StationRecord(*(rows[rows["platform"].isin(wanted)] for rows in self)) if wanted else self

    def places(self) -> pd.DataFrame:
        return pd.concat(rows.groupby("platform")[["lat", "lon"]].last() for rows in self).groupby(level=0).first()

    def network(self, **options: float) -> gauges.Network | None:
        """None without rain."""
        days, months = rain_by(self.days, "D"), rain_by(self.months, "M")
        last = self.days.groupby("platform")["time"].max()
        return None if days.empty and months.empty else gauges.Network(days.to_timestamp(), months, last, **options)


def are_monthly(reports: pd.DataFrame) -> "pd.Series[bool]":
    return reports.reindex(columns=["period_h"])["period_h"].between(28 * 24, 31 * 24)


def rain_by(rows: pd.DataFrame, period: str) -> pd.DataFrame:
    """A column for each platform."""
    rows = rows.dropna(subset="rain")
    return rows["rain"].groupby([rows["time"].dt.to_period(period), rows["platform"]]).last().unstack()


def read_record(inputs: Inputs, end: datetime, rain_day_start: Callable[[str], float]) -> StationRecord:
    """Other reports than daily ones are read two years at a time, as decades of them would not fit in memory."""
    built, stated = [], []
    edges = [None, *(datetime(year, 1, 1) for year in range(_FIRST_HOURLY_YEAR, end.year, 2)), end]
    for start, stop in pairwise(edges):
        reports = inputs.observations("station", start and start - REACH, stop and stop + REACH, daily=False)
        is_long = reports.reindex(columns=["period_h"])["period_h"] > 24
        stated += [reports[is_long & (reports["time"] < end)]] if is_long.any() else []
        if not is_long.all():
            days = soil.daily_values(
                reports[~is_long], {platform: rain_day_start(platform) for platform in reports["platform"].unique()}
            )
            built.append(days[days["time"].between(start or datetime.min, stop or end, "left")])
    days = inputs.observations("station", end=end, daily=True)
    long = pd.concat(stated or [days[:0]]).reindex(columns=[*_KEPT, "period_h"])
    long = long.dropna(subset=_KEPT[4:], how="all")  # a climate index is no station
    days = soil.merged_days(days, pd.concat(built).assign(has_gauge=True) if built else days[:0].assign(rain=0.0))
    parts = days, long[are_monthly(long)], long[long["period_h"].between(365 * 24, 366 * 24)]
    numbers = dict.fromkeys(_KEPT[2:], float)
    return StationRecord(*(part.reindex(columns=_KEPT).astype(numbers).reset_index(drop=True) for part in parts))


def names_of(inputs: Inputs) -> dict[str, str]:
    return dict(inputs.platforms().set_index("platform")["name"].dropna())


def records(table: pd.DataFrame) -> list[dict[Any, Any]]:
    return table.to_dict("records")


class NetworkSettings(Settings):
    platforms: Platforms = ()
    """None given means all."""
    rain_day_start_utc: float = Field(default=12.0, ge=-12, lt=24)
    wait_days: float = Field(default=3.0, ge=0, le=25)
    """After a month's end, for late reports."""


_Settings = TypeVar("_Settings", bound=NetworkSettings)


class NetworkProduct(LatestOnly[_Settings]):
    """A job's time is the end of a month with data."""

    trigger = Trigger(on=("station", "platforms"))

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        if change.kind == "platforms":
            return [job for job in inputs.jobs(self.name) if job.time <= inputs.now][-1:]
        rows, wanted = change.rows, self.settings.platforms
        return self.month_end_jobs(rows["time"][rows["platform"].isin(wanted)] if wanted else rows["time"], inputs)

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        due = job.time + timedelta(days=self.settings.wait_days)
        return Wait("the end of the month and its late reports", due, "study the record") if inputs.now < due else None

    def plot(self, kind: str, title: Label, result: Result, *subject: str) -> Plot:
        """Drawn by the function `draw_<kind>` of the module `plots` beside the product's, which is loaded only then."""

        def draw(language: str) -> Any:
            plots = import_module("..plots", type(self).__module__)
            return getattr(plots, f"draw_{kind}")(result, *subject, title.text(language), language)

        return Plot("-".join([kind, *subject]), title, draw)

    def record(self, job: Job, inputs: Inputs) -> StationRecord:
        return read_record(inputs, job.time, lambda _: self.settings.rain_day_start_utc).of(self.settings.platforms)
