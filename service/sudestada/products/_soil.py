"""The soil water balance of every station, each month. A job's time is the first day of its month."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import ClassVar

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
            following = _next_month(change.rows["time"].iloc[0].to_pydatetime())
            return [result.job for result in inputs.results(self.name, start=following)[:1]]
        concerned = change.rows["platform"].isin(self._heat_index(inputs).index).any()
        return inputs.jobs(self.name) if concerned else []

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        end = _next_month(job.time)
        if inputs.now < end:
            return Wait(f"the end of {job.time:%Y-%m}", end, "look for each station's last day")
        deadline = end + timedelta(days=self.settings.wait_days)
        days = inputs.observations("station", job.time, end, daily=True)
        if days.empty:
            return Wait(f"daily station data of {job.time:%Y-%m}", deadline)
        late = set(days["platform"]) - set(days.loc[days["time"] >= end - timedelta(days=1), "platform"])
        return (
            Wait(f"the month's last day from {_some(late)}", deadline, "use the days that have come") if late else None
        )

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        days = inputs.observations("station", job.time, _next_month(job.time), daily=True)
        carried = self._carried(job, inputs)
        months = soil.monthly_summaries(days, max_missing_days=self.settings.max_missing_days).set_index("platform")
        months = months.reindex(months.index.union(carried.index))
        carried = carried.reindex(months.index)
        stations = inputs.platforms().set_index("platform").reindex(months.index)
        lat = days.groupby("platform")["lat"].last().reindex(months.index).fillna(stations["lat"])
        index = self._heat_index(inputs).reindex(months.index)

        capacity = self.settings.field_capacity_mm
        before = carried["storage"].fillna(capacity).clip(upper=capacity)
        pet = soil.potential_evapotranspiration(months["effective_temperature"], index, lat, np.datetime64(job.time))
        balance = soil.balance_month(before, months["rain"], pet, capacity)
        table = months[["rain"]].assign(pet=pet, **balance)
        settled = (carried["settled"].eq(True) | (table["excess"] > 0)) & table["storage"].notna()
        lacking = months[["rain", "effective_temperature"]].isna().any(axis=1)
        table["missing_days"] = months["missing_days"].fillna((_next_month(job.time) - job.time).days).astype(int)
        table["status"] = np.select(
            [lacking, lat.isna(), index.isna(), settled],
            ["missing_days", "no_position", "no_normals", "ok"],
            "provisional",
        )
        problems = [
            f"{_some(table.index[table['status'] == s])}: {why}"
            for s, why in _PROBLEMS.items()
            if s in set(table["status"])
        ]
        if table["status"].isin(_PROBLEMS).all():
            raise RefusalError("; ".join(problems))

        silent = (carried["silent_months"].fillna(0) + 1).where(months["missing_days"].isna(), 0).astype(int)
        state = pd.DataFrame({"storage": table["storage"].fillna(before), "settled": settled, "silent_months": silent})
        table = table.round(2).rename_axis("platform").reset_index()
        table.insert(1, "month", f"{job.time:%Y-%m}")
        labels = [f"{platform} {name}".strip() for platform, name in stations["name"].fillna("").items()]
        values = {
            "month": job.time,
            "capacity": capacity,
            "columns": _AMOUNTS,
            "rows": table.assign(label=labels).to_dict("records"),
            "provisional": (table["status"] == "provisional").any(),
        }
        tables = {"balance": table, "carried": state.round(2).rename_axis("platform").reset_index()}
        return Output(tables, [Bulletin("stations", values)], notes=problems)

    def _carried(self, job: Job, inputs: Inputs) -> pd.DataFrame:
        """Each station's storage at the end of the last month that was done, and whether it can be trusted."""
        earlier = inputs.results(self.name, end=job.time, last=1)
        if not earlier:
            return pd.DataFrame(
                columns=["storage", "settled", "silent_months"], index=pd.Index([], dtype=str), dtype=float
            )
        carried = earlier[0].table("carried").set_index("platform")
        carried["settled"] &= _next_month(earlier[0].job.time) == job.time
        return carried[carried["silent_months"] < _FORGOTTEN_AFTER_MONTHS]

    def _heat_index(self, inputs: Inputs) -> "pd.Series[float]":
        """From each station's whole record."""

        def compute() -> "pd.Series[float]":
            days = inputs.observations("station", daily=True)
            return soil.station_heat_index(
                soil.monthly_summaries(days, max_missing_days=self.settings.max_missing_days)
            )

        return inputs.remembered(("heat index", self.settings.max_missing_days), compute)


def _some(names: Iterable[str], most: int = 5) -> str:
    listed = sorted(names)
    return ", ".join(listed[:most]) + (f" and {len(listed) - most} more" if len(listed) > most else "")


PRODUCT = Soil
