"""The soil water of the month so far. A job's time is the last date that it covers."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import ClassVar

import numpy as np
import pandas as pd

from sudestada_adapters import Settings
from sudestada_models import soil

from ._months import months_after
from ._seam import Change, Inputs, Job, Label, Output, Plot, Product, RefusalError, Result, Trigger, Wait, Workspace
from ._soil import bulletins
from ._soil.history import NAME, History
from ._soil.labels import LABELS
from ._soil.month import balance_columns, problems
from ._soil.plots import station_maps
from ._soil.product import rain_dates
from ._soil.settings import SoilSettings

_DAY = timedelta(days=1)


class ToDateSettings(Settings):
    soil: SoilSettings = SoilSettings()
    """Taken from `[products.soil]`."""


class SoilToDate(Product[ToDateSettings]):
    name = "soil-to-date"
    settings_type = ToDateSettings
    trigger = Trigger(on=("station", NAME))
    templates: ClassVar = bulletins.TO_DATE
    title = Label("Soil water, month to date", "Agua del suelo en lo que va del mes")
    labels: ClassVar = LABELS
    needs = (NAME,)
    borrows: ClassVar = {"soil": NAME}

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        """New days make a job for the last of them. Late ones, and a new storage, revise only the latest estimate."""
        rows = change.rows
        if change.kind == NAME:
            month = months_after(rows["time"].iloc[0].to_pydatetime())
            return [job for job in self._latest(month, inputs) if job.time < months_after(month)]
        dates = pd.concat([rows.loc[rows["daily"], "time"], rain_dates(self.settings.soil, rows[~rows["daily"]])])
        if (dates := dates[dates <= inputs.now].dt.floor("D")).empty:
            return []
        last = dates.max().to_pydatetime()
        month = last.replace(day=1)
        latest = self._latest(max(dates.min().to_pydatetime(), month - _DAY), inputs)
        if latest and latest[-1].time > last:
            return [job for job in latest if job.time < months_after(month)]
        return [*latest, Job(last)]

    def _latest(self, start: datetime, inputs: Inputs) -> list[Job]:
        """Two, since the last may be for a day that has not ended."""
        return inputs.jobs(self.name, start)[-2:]

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        settings = self.settings.soil
        hours = max(own.rain_day_start_utc for own in (settings, *map(settings.of, settings.stations)))
        end = job.time + _DAY + timedelta(hours=hours)
        return Wait(f"the end of the rain day {job.time:%Y-%m-%d}", end, "run") if inputs.now < end else None

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        month, history = job.time.replace(day=1), History(self.settings.soil, inputs)
        days = history.days(month, job.time + _DAY)
        if self.settings.soil.fill_rain:
            estimates = history.filled_rain().query("filled").rename(columns={"rain": "estimate"})
            days = days.merge(estimates, "left", ["platform", "time"])
            days["rain"] = days["rain"].fillna(days["estimate"])
        so_far = soil.summaries_to_date(days, max_missing_days=self.settings.soil.max_missing_days)
        if so_far.empty:
            return Output(
                {"balance": pd.DataFrame({"platform": []})}, notes=["no station has a whole day of this month"]
            )
        record = history.record(month)
        table = _estimate(month, record, so_far, history.storage_before(month, record))
        table = table[table["platform"].isin(days["platform"])].assign(time=job.time)
        if self.settings.soil.fill_rain:
            used = days[days["time"].dt.day <= days["platform"].map(so_far.set_index("platform")["days"])]
            counts = used.groupby("platform")["estimate"].count()
            table["filled_days"] = counts.reindex(table["platform"], fill_value=0).to_numpy()
        notes, all_stuck = problems(table)
        if all_stuck:
            raise RefusalError("; ".join(notes))
        return Output({"balance": table}, [bulletins.of_stations(job.time, table, history.names())], notes=notes)

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        return station_maps(result.table(), f"{result.job.time:%Y-%m-%d}", self.settings.soil)


def _estimate(month: datetime, record: soil.Record, so_far: pd.DataFrame, before: np.ndarray) -> pd.DataFrame:
    stations, at = record.stations, record.index(month)
    own = so_far.set_index("platform").drop(columns="month").reindex(stations.index)
    now = {str(name): own[name].to_numpy(float) for name in own}
    now["pet"] = record.pet_to_date(month, now["effective_temperature"], now["pet_fao56"], now["days"])
    now["missing_days"] = np.nan_to_num(now["missing_days"])
    now["settled"] = record.values["settled"][:, at - 1] if at else stations["start"].notna().to_numpy()
    table = pd.DataFrame(balance_columns(month, record, now, before))
    return table.assign(
        days=np.nan_to_num(now["days"]).astype(int),
        storage_change=(table["storage"] - before).round(2),
        lat=stations["lat"].to_numpy(),
        lon=stations["lon"].to_numpy(),
    )


PRODUCT = SoilToDate
