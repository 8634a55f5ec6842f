"""The stations' record, from as few reports as will do."""

from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise

import numpy as np
import pandas as pd

from sudestada_models import soil
from sudestada_models.soil._months import with_stated_months

from .._months import months_after
from .._seam import Inputs
from .._station_record import REACH, are_monthly, read_record
from .settings import SoilSettings

NAME = "soil"
_RECENT_MONTHS = 6


class History:
    """Each result keeps its month's summaries, so a recent month needs no older reports.

    A month of long ago is one of many, as in a backfill: those share one reading of all reports.
    """

    def __init__(self, settings: SoilSettings, inputs: Inputs) -> None:
        self._settings, self._inputs = settings, inputs

    def days(self, start: datetime | None, end: datetime | None) -> pd.DataFrame:
        """Daily values, with each station's elevation."""
        return self._days_and_months(start, end)[0]

    def _days_and_months(self, start: datetime | None, end: datetime | None) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The months are those that stations stated as such."""
        summaries = self._inputs.observations("station", start, end, daily=True)
        reports = self._inputs.observations("station", start and start - REACH, end and end + REACH, daily=False)
        stated = reports[
            are_monthly(reports) & reports["time"].between(start or datetime.min, end or datetime.max, "left")
        ]
        if "period_h" in reports:  # a month's or a year's values
            reports = reports[~(reports["period_h"] > 24)]
        hours = {platform: self._settings.of(platform).rain_day_start_utc for platform in reports["platform"].unique()}
        built = soil.daily_values(reports, hours)
        days = soil.merged_days(
            summaries, built[built["time"].between(start or datetime.min, end or datetime.max, "left")]
        )
        days["elevation"] = days["platform"].map(self._register()["elevation"])
        return days, stated

    def names(self) -> dict[str, str]:
        return self._inputs.remembered("platforms", (NAME, "names"), lambda: dict(self._register()["name"].dropna()))

    def _register(self) -> pd.DataFrame:
        return self._inputs.remembered("platforms", NAME, lambda: self._inputs.platforms().set_index("platform"))

    def summaries_of(self, month: datetime) -> pd.DataFrame:
        if self._is_recent(month):
            return self._read(month, months_after(month))
        everything = self.all_summaries()
        return everything[everything["month"] == month]

    def all_summaries(self) -> pd.DataFrame:
        def read() -> pd.DataFrame:  # a few years at a time, as hourly reports of decades would not fit in memory
            years = sorted({job.time.year for job in self._inputs.jobs(NAME)})
            edges = [None, *(datetime(year, 1, 1) for year in years[2::2]), None]
            return self._joined([self._read(start, end) for start, end in pairwise(edges)])

        return self._inputs.remembered("station", (NAME, self._settings.model_dump_json()), read)

    def record(self, month: datetime) -> soil.Record:
        """It reaches at least to that month."""
        normals = self._inputs.remembered("normal", NAME, self._index_of_normals)
        if self._is_recent(month) and self._inputs.results(NAME, end=months_after(month, -12), last=1):
            return self._balanced(self._joined(list(self._kept_or_read(month))), normals, month)
        key = (NAME, self._settings.model_dump_json(), tuple(normals.items()))
        record = self._inputs.remembered("station", key, lambda: self._balanced(self.all_summaries(), normals, month))
        reaches = 0 <= record.index(month) < len(record.months)
        return record if reaches else self._balanced(self.all_summaries(), normals, month)

    def _is_recent(self, month: datetime) -> bool:
        return self._inputs.now < months_after(month, 1 + _RECENT_MONTHS)

    def _kept_or_read(self, month: datetime) -> Iterator[pd.DataFrame]:
        """Earlier months are up to date, since jobs run in order; later ones may not be."""
        covered = None
        for result in self._inputs.results(NAME, end=month):
            if "weather" in result.table_names:
                if result.job.time != covered:
                    yield self._read(covered, result.job.time)
                yield result.table("weather").assign(month=result.job.time)
                covered = months_after(result.job.time)
        yield self._read(covered, None)

    def _read(self, start: datetime | None, end: datetime | None) -> pd.DataFrame:
        days, stated = self._days_and_months(start, end)
        months = soil.monthly_summaries(days, max_missing_days=self._settings.max_missing_days)
        if len(stated):
            months, days = with_stated_months(months, stated), pd.concat([stated, days])
        places = days.groupby("platform")[["lat", "lon"]].last().astype(float)
        return months.join(places, on="platform").round(dict.fromkeys(months.select_dtypes(float), 4))

    def _joined(self, parts: list[pd.DataFrame]) -> pd.DataFrame:
        months = pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
        return months[months["month"] <= self._inputs.now + REACH]  # not those of a logger whose clock is wrong

    def _index_of_normals(self) -> dict[str, float]:
        """From published normals, such as SMN's."""
        normals = self._inputs.observations("normal")
        if not {"tmax", "tmin"} <= set(normals):
            return {}
        months = normals.assign(month=normals["time"], mean_temperature=(normals["tmax"] + normals["tmin"]) / 2)
        return {str(platform): index for platform, index in soil.station_heat_index(months).dropna().items()}

    def _balanced(self, summaries: pd.DataFrame, normals: dict[str, float], month: datetime) -> soil.Record:
        stations = summaries.groupby("platform")[["lat", "lon"]].last()
        own = [self._settings.of(platform) for platform in stations.index]
        stations["field_capacity"] = [each.field_capacity_mm for each in own]
        stations["start"] = np.array([each.initial_storage_mm for each in own], float)
        stations["normal_index"] = pd.Series(normals, dtype=float)
        filled = self._filled_months(summaries) if self._settings.fill_rain else None
        return soil.Record(summaries, stations, fao56=self._settings.pet_method == "fao56", until=month, filled=filled)

    def filled_rain(self) -> pd.DataFrame:
        """`platform`, `time`, `rain` and whether it is `filled`: each day of the months in which any was."""

        def read() -> pd.DataFrame:
            end = months_after(self._inputs.now)
            record = read_record(self._inputs, end, lambda platform: self._settings.of(platform).rain_day_start_utc)
            if network := record.network():
                return network.days_of_filled_months()
            return record.days[["platform", "time", "rain"]][:0].assign(filled=False)

        return self._inputs.remembered("station", (NAME, "filled", self._settings.model_dump_json()), read)

    def _filled_months(self, summaries: pd.DataFrame) -> pd.DataFrame:
        days = self.filled_rain()
        months = soil.monthly_summaries(days, max_missing_days=self._settings.max_missing_days)
        counts = days.groupby(["platform", days["time"].dt.to_period("M")])["filled"].sum().to_numpy()
        months = months[["platform", "month", "rain"]].assign(filled_days=counts).dropna()
        return months.astype(summaries[["platform", "month"]].dtypes)

    def storage_before(self, month: datetime, record: soil.Record) -> np.ndarray:
        """The storage that was published for the month before; else the record's, as for a new station."""
        before = record.values["before"][:, record.index(month)]
        for result in self._inputs.results(NAME, months_after(month, -1), month):
            carried = result.table("carried")
            published = dict(zip(carried["platform"].tolist(), carried["storage"].tolist(), strict=True))
            storage = np.array([published.get(platform, np.nan) for platform in record.stations.index], float)
            before = np.where(np.isnan(storage), before, np.minimum(storage, record.capacity))
        return np.asarray(before)
