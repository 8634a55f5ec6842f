"""The soil water balance of every station, each month. A job's time is the first day of its month."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, fields
from datetime import datetime, timedelta
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd
from pydantic import Field

from sudestada_adapters import Settings
from sudestada_models import soil

from ._seam import Bulletin, Change, Inputs, Job, Output, Product, RefusalError, Trigger, Wait, Workspace

_ROWS = """\
{% for row in rows %}
{{ row.label | text(24) }}{% for name in columns %}{{ row[name] | number(8, 1) }}{% endfor %}  \
{{ remarks[row.status] }}{{ " (%d %s)" % (row.missing_days, days_missing) if row.missing_days }}
{% endfor %}
"""
_ENGLISH = (
    """\
{% set days_missing = "d missing" %}
{% set remarks = {"ok": "", "provisional": "provisional", "missing_days": "NO BALANCE: too few days",
                  "no_position": "NO BALANCE: position unknown", "no_normals": "NO BALANCE: under a year of data"} %}
SOIL WATER BALANCE, {{ month.strftime("%Y-%m") }}
In millimetres, for a field capacity of {{ capacity | number }} mm. The balance is the excess less the deficit.

Station                     Rain     PET Storage     AET  Excess Deficit Balance
"""
    + _ROWS
    + """\
{% if provisional %}

Provisional: the storage rests on an assumed value, until rain next fills the soil.
{% endif %}
"""
)
_SPANISH = (
    """\
{% set days_missing = "d sin dato" %}
{% set remarks = {"ok": "", "provisional": "provisorio", "missing_days": "SIN BALANCE: faltan días",
                  "no_position": "SIN BALANCE: posición desconocida",
                  "no_normals": "SIN BALANCE: menos de un año de datos"} %}
BALANCE HÍDRICO DEL SUELO, {{ month.strftime("%Y-%m") }}
En milímetros, para una capacidad de campo de {{ capacity | number }} mm. El balance es el exceso menos el déficit.

Estación                  Lluvia     ETP  Almac.     ETR  Exceso Déficit Balance
"""
    + _ROWS
    + """\
{% if provisional %}

Provisorio: el almacenaje parte de un valor supuesto, hasta que la lluvia vuelva a llenar el suelo.
{% endif %}
"""
)
_AMOUNTS = ["rain", "pet", "storage", "aet", "excess", "deficit", "balance"]
_FORGOTTEN_AFTER_MONTHS = 12
_PROBLEMS = {
    "no_position": "no position is known; add a station list",
    "no_normals": "the heat index needs temperatures for each of the twelve calendar months",
}


class SoilSettings(Settings):
    field_capacity_mm: float = Field(default=200.0, gt=0, le=2000)
    max_missing_days: int = Field(default=3, ge=0, le=15)
    wait_days: float = Field(default=3.0, ge=0, le=25)
    """How long after a month's end to wait for stations whose last day has not come."""


def _next_month(month: datetime) -> datetime:
    return (month + timedelta(days=32)).replace(day=1)


@dataclass(frozen=True)
class _StationMonth:
    """What is known of a station in a month; the defaults are for one that sent nothing."""

    rain: float = math.nan
    pet: float = math.nan
    missing_days: int | None = None
    has_last_day: bool = False
    obstacle: str = "missing_days"
    """Why there can be no balance, or ""."""


class _Carried(NamedTuple):
    """What a station takes from one month to the next."""

    platform: str
    storage: float
    settled: bool
    """Whether the soil has filled since the start or the last gap, so that no assumed value is left in it."""
    silent_months: int


class Soil(Product[SoilSettings]):
    name = "soil"
    settings_type = SoilSettings
    trigger = Trigger(cron="0 0 1 * *", on=("station", "platforms", "soil"))
    templates: ClassVar = {"en": _ENGLISH, "es": _SPANISH}
    in_order = True

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        if change.kind == "station":
            months = np.unique(change.rows.loc[change.rows["daily"], "time"].to_numpy().astype("datetime64[M]"))
            return [Job(month) for month in months.astype("datetime64[us]").tolist()]
        if change.kind == "soil":  # a changed month is carried forward
            return inputs.jobs(self.name, start=_next_month(change.rows["time"].iloc[0].to_pydatetime()), first=1)
        listed = set(change.rows["platform"])
        return [Job(month) for month, stations in self._record(inputs).items() if listed & stations.keys()]

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        end = _next_month(job.time)
        if inputs.now < end:
            return Wait(f"the end of {job.time:%Y-%m}", end, "look for each station's last day")
        deadline, stations = end + timedelta(days=self.settings.wait_days), self._record(inputs).get(job.time)
        if not stations:
            return Wait(f"daily station data of {job.time:%Y-%m}", deadline)
        late = [platform for platform, month in stations.items() if not month.has_last_day]
        return (
            Wait(f"the month's last day from {_some(late)}", deadline, "use the days that have come") if late else None
        )

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        capacity, stations = self.settings.field_capacity_mm, self._record(inputs).get(job.time, {})
        carried, rows = self._carried(job, inputs), []
        for platform in sorted({*stations, *carried}):
            before = carried.get(platform, _Carried(platform, capacity, False, 0))
            row, carried[platform] = self._balance(job.time, stations.get(platform, _StationMonth()), before)
            rows.append(row)
        stuck = {why: [row["platform"] for row in rows if row["status"] == status] for status, why in _PROBLEMS.items()}
        problems = [f"{_some(platforms)}: {why}" for why, platforms in stuck.items() if platforms]
        if sum(map(len, stuck.values())) == len(rows):
            raise RefusalError("; ".join(problems))

        names = inputs.remembered(
            "station", "names", lambda: inputs.platforms().set_index("platform")["name"].to_dict()
        )
        values = {
            "month": job.time,
            "capacity": capacity,
            "columns": _AMOUNTS,
            "rows": [row | {"label": f"{row['platform']} {names.get(row['platform'], '')}"} for row in rows],
            "provisional": any(row["status"] == "provisional" for row in rows),
        }
        tables = {"balance": pd.DataFrame(rows), "carried": pd.DataFrame(sorted(carried.values()))}
        return Output(tables, [Bulletin("stations", values)], notes=problems)

    def _balance(self, month: datetime, known: _StationMonth, before: _Carried) -> tuple[dict[str, Any], _Carried]:
        capacity = self.settings.field_capacity_mm
        start = min(before.storage, capacity)
        amounts = {"rain": known.rain, "pet": known.pet} | soil.balance_month(start, known.rain, known.pet, capacity)
        rounded = {name: round(float(amounts[name]), 2) for name in _AMOUNTS}
        settled = not known.obstacle and (before.settled or rounded["excess"] > 0)
        silent = known.missing_days is None
        row = {"platform": before.platform, "month": f"{month:%Y-%m}", **rounded}
        row["missing_days"] = (_next_month(month) - month).days if silent else known.missing_days
        row["status"] = known.obstacle or ("ok" if settled else "provisional")
        storage = start if known.obstacle else rounded["storage"]
        return row, _Carried(before.platform, storage, settled, before.silent_months + 1 if silent else 0)

    def _carried(self, job: Job, inputs: Inputs) -> dict[str, _Carried]:
        carried = {}
        for earlier in inputs.results(self.name, end=job.time, last=1):
            adjoining = _next_month(earlier.job.time) == job.time
            for station in map(_Carried._make, earlier.table("carried").to_numpy()):
                if station.silent_months < _FORGOTTEN_AFTER_MONTHS:
                    carried[station.platform] = station._replace(settled=station.settled and adjoining)
        return carried

    def _record(self, inputs: Inputs) -> dict[datetime, dict[str, _StationMonth]]:
        """All months of all stations at once, since the heat index needs each station's whole record anyway."""

        def compute() -> dict[datetime, dict[str, _StationMonth]]:
            days = inputs.observations("station", daily=True)
            months = soil.monthly_summaries(days, max_missing_days=self.settings.max_missing_days)
            lat = months["platform"].map(days.groupby("platform")["lat"].last())
            index = months["platform"].map(soil.station_heat_index(months))
            pet = soil.potential_evapotranspiration(months["effective_temperature"], index, lat, months["month"])
            lacking = [months[["rain", "effective_temperature"]].isna().any(axis=1), lat.isna(), index.isna()]
            months["pet"] = np.where(index.isna(), np.nan, pet)
            months["obstacle"] = np.select(lacking, ["missing_days", "no_position", "no_normals"], "")
            record: dict[datetime, dict[str, _StationMonth]] = {}
            for row in months.to_dict("records"):
                known = _StationMonth(**{field.name: row[field.name] for field in fields(_StationMonth)})
                record.setdefault(row["month"].to_pydatetime(), {})[row["platform"]] = known
            return record

        return inputs.remembered("station", ("soil", self.settings.max_missing_days), compute)


def _some(names: Iterable[str], most: int = 5) -> str:
    listed = sorted(names)
    return ", ".join(listed[:most]) + (f" and {len(listed) - most} more" if len(listed) > most else "")


PRODUCT = Soil
