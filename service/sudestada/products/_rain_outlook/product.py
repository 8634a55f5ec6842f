"""A job at the start of each month. It fits and validates every season afresh, on what was known by then."""

from collections.abc import Iterable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, ClassVar

import pandas as pd

from sudestada_models import outlook, soil

from .._gridded import SECOND
from .._long_records import has_worked, in_both
from .._seam import Bulletin, Change, Gauge, Inputs, Job, Label, Output, Plot, RefusalError, Result, Trigger, Workspace
from .._station_record import NetworkProduct, StationRecord, names_of, rain_by, records
from .predictors import index_platforms, read_fields, read_indices
from .settings import OutlookSettings
from .words import BASES, LABELS, MONTHS, PLOTS, TEMPLATES, USES

_MAPS = ("map", "skill", "loadings")
_FOR_GAPS = "; the rain has gaps, for which there are the settings fill_rain and max_missing_days"


class RainOutlook(NetworkProduct[OutlookSettings]):
    name = "rain-outlook"
    settings_type = OutlookSettings
    trigger = Trigger("0 0 1 * *", ("station", "grids", "platforms"))
    templates: ClassVar = TEMPLATES
    title = Label("Seasonal rain outlook", "Perspectiva estacional de lluvia")
    labels: ClassVar = LABELS

    def __init__(self, settings: OutlookSettings, base: Path) -> None:
        super().__init__(settings, base)
        if settings.issue:
            self.trigger = Trigger(on=self.trigger.on)  # type: ignore[misc]

    def fields_kept(self) -> Sequence[str]:
        return self.settings.fields

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        """Rain makes a job at its month's end; a predictor only revises the latest."""
        if change.kind == "platforms":
            return super().jobs_for(change, inputs)
        rows = change.rows
        if change.kind == "grids":
            of_predictors = rows["variable"].isin(self.settings.fields)
        else:
            ends = rows.groupby("platform")["time"].max()
            dates = [time.to_pydatetime() for time in ends[ends == ends.dt.normalize()].unique()]
            last = (inputs.observations("station", date, date + SECOND) for date in dates)
            of_predictors = rows["platform"].isin(set().union(*map(index_platforms, last)))
        rain = rows[:0] if change.kind == "grids" else rows[~of_predictors]
        if issue := self.settings.issue_time:
            return [Job(issue)] if (rain["time"] < issue).any() or (rows["time"][of_predictors] < issue).any() else []
        latest = [job for job in inputs.jobs(self.name) if job.time <= inputs.now][-1:]
        revised = [job for job in latest if (rows["time"][of_predictors] < job.time).any()]
        return sorted({*revised, *super().jobs_for(Change(change.kind, rain), inputs)})

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        settings = self.settings
        if job.time != settings.issue_time and self.is_passed_over(job, inputs):
            return Output({"outlook": pd.DataFrame(columns=["platform", "time", "season"])})
        record = self.record(job, inputs)
        rain, filled = self._monthly_rain(record, job)
        places = record.places().reindex(rain.columns)
        predictors = [
            *read_indices(inputs, job.time, settings.indices),
            *read_fields(inputs, job.time, settings.fields, places.dropna()),
        ]
        if not predictors:
            kinds = f"an index (series_value) or of a field ({', '.join(settings.fields)})"
            raise RefusalError(f"it needs {settings.min_years} years of {kinds} before {job.time:%Y-%m}, and has none")
        method = outlook.Method(**{field.name: getattr(settings, field.name) for field in fields(outlook.Method)})
        try:
            tables = outlook.seasonal_outlook(rain, predictors, pd.Period(job.time, "M"), method)
        except outlook.ShortRecordError as error:
            months = pd.PeriodIndex(rain.index)
            has_gaps = rain.count().max() < (months.max() - months.min()).n and not settings.fill_rain
            raise RefusalError(f"{error}{_FOR_GAPS if has_gaps else ''}") from error
        annual = rain.groupby(pd.PeriodIndex(rain.index).month).mean().sum(min_count=12)
        stations = places.assign(name=pd.Series(names_of(inputs), dtype=str), annual_rain=annual, filled_months=filled)
        tables["stations"] = stations.rename_axis("platform").reset_index()
        skilful = (tables["outlook"]["basis"] == "regression").mean()
        return Output(
            tables,
            [Bulletin("stations", _bulletin_values(tables, job, settings))],
            gauges=[Gauge("rain_outlook_skilful_ratio", "Share of stations whose outlook is not climatology", skilful)],
            notes=_notes(tables, settings),
        )

    def _monthly_rain(self, record: StationRecord, job: Job) -> tuple[pd.DataFrame, "pd.Series[int]"]:
        """A column for each gauge that was named or has any rain, and how many of its months were filled."""
        days, rain = record.days.dropna(subset="rain"), rain_by(record.months, "M")
        if len(days):
            months = soil.monthly_summaries(days, max_missing_days=self.settings.max_missing_days)
            summed = rain_by(months.rename(columns={"month": "time"}), "M")
            rain = rain.combine_first(summed) if len(rain) else summed
        if rain.empty:
            needed = f"{self.settings.min_years} years of daily or monthly rain before {job.time:%Y-%m}"
            raise RefusalError(f"it needs {needed}, and has no whole month")
        rain = rain.reindex(columns=sorted({*rain.columns, *days["platform"].unique(), *self.settings.platforms}))
        if not self.settings.fill_rain or (network := record.network()) is None:
            return rain, pd.Series(0, rain.columns)
        whole = rain.combine_first(network.series.pivot(index="month", columns="platform", values="rain"))
        return whole, whole.count() - rain.count()

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        if not has_worked(result):
            return []
        has_places, has_modes = (
            len(result.table("stations").dropna(subset=["lat", "lon"])),
            len(result.table("loadings")),
        )
        lacking = [*(() if has_places else _MAPS), *(() if has_modes else ("patterns", "components", "loadings"))]
        return [self.plot(kind, title, result) for kind, title in PLOTS.items() if kind not in lacking]


def _notes(tables: dict[str, pd.DataFrame], settings: OutlookSettings) -> list[str]:
    rows = tables["outlook"]
    notes = [
        f"{BASES[str(basis)].en} at {len(own)} of {len(rows)} stations"
        + (f" ({settings.min_years} are needed)" if basis == "too_few_years" else "")
        for basis, own in rows[rows["basis"] != "regression"].groupby("basis")
    ]
    return notes + [
        f"{row['predictor']}, {row['first_month']} to {row['last_month']}: {USES[row['use']].en}"
        for row in records(tables["sources"])
        if row["use"] != "used"
    ]


def _bulletin_values(tables: dict[str, pd.DataFrame], job: Job, settings: OutlookSettings) -> dict[str, Any]:
    rows, skill = tables["outlook"].merge(tables["stations"]), tables["skill"]
    rows["label"] = (rows["platform"] + " " + rows["name"].fillna("")).str.strip()
    first = pd.Period(job.time, "M") + settings.lead_months
    en, es = (names.split() for names in MONTHS)
    ends = [Label(f"{en[at.month - 1]} {at.year}", f"{es[at.month - 1]} de {at.year}") for at in (first, first + 2)]
    return {
        "issue": f"{job.time:%Y-%m}",
        "period": in_both({"first": ends[0], "last": ends[1]}),
        "stations": records(rows.drop(columns=["name", "time"]).fillna({"predictors": ""})),
        "sources": records(tables["sources"]),
        "filled_months": int(rows["filled_months"].sum()),
        "skilful": int((rows["basis"] == "regression").sum()),
        "seasons": list(skill.loc[skill["has_skill"] & (skill["season"] != "all"), "season"].unique()),
        "words": in_both(BASES | USES | {name: LABELS[f"season.{name}"] for name in skill["season"].unique()}),
    }
