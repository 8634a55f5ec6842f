"""When a day is scored, and its running scores. A job's time is the start of a day of observations."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import cached_property
from typing import ClassVar

import pandas as pd
from pydantic import Field

from sudestada_adapters import Settings
from sudestada_models._wave_feedback.pairs import SUMS
from sudestada_models.verification import scores

from .._labels import SEA
from .._seam import Bulletin, Change, Gauge, Inputs, Job, Label, Output, Plot, Product, Result, Trigger, Wait, Workspace
from .._waves.observed import KINDS, wave_heights
from . import bulletin
from .alerts import warnings_of
from .labels import DAILY
from .pace import Pace
from .pairing import LONGEST_FORECAST, Pairing, joined
from .plots import PeriodPlots
from .sums import BY_LEAD, DaySums, day_sums

_DAY, _HOUR = timedelta(days=1), timedelta(hours=1)
_BUSY_DAY = 2000
"""Observations. With fewer, a day is scored again at once."""
_GAUGES = {
    "n": ("wave_score_pairs", "Pairs behind the wave scores"),
    "bias": ("wave_score_bias_meters", "Mean of forecast less observed significant height"),
    "rmse": ("wave_score_rmse_meters", "Root-mean-square error of significant height"),
    "scatter_index": ("wave_score_scatter_index", "Standard deviation of the error over the observed mean"),
    "assimilated_n": ("wave_score_assimilated_pairs", "Of the pairs, those whose platform the forecast assimilated"),
    "independent_rmse": (
        "wave_score_independent_rmse_meters",
        "The same error, on platforms that were not assimilated",
    ),
}


class WaveScoreSettings(Settings):
    window_days: int = Field(default=30, ge=1, le=366)
    lead_step_hours: int = Field(default=6, ge=1)
    """Leads are rounded to the nearest multiple of this."""
    skip_spin_up: bool = False
    """Leave out the cycles that began while the sea was still building up from a cold start."""
    pause_minutes: float = Field(default=30.0, ge=0, le=1440)
    """The least time between two scorings of a day that has many observations."""
    largest_error_growth: float = Field(default=1.5, gt=1)
    largest_drift: float = Field(default=0.1, gt=0)
    """As a share of the height."""


class WaveScores(Product[WaveScoreSettings]):
    name = "wave-scores"
    settings_type = WaveScoreSettings
    trigger = Trigger(on=(*KINDS, "platforms", "waves", "wave-scores"))
    templates: ClassVar = {"en": bulletin.ENGLISH, "es": bulletin.SPANISH}
    title = Label("Wave scores", "Verificación de olas")
    labels: ClassVar = DAILY
    needs = ("waves",)
    in_order = gives_scores = True

    @cached_property
    def _pace(self) -> Pace:
        return Pace()

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        if change.kind == "platforms":
            return inputs.jobs(self.name)[-self.settings.window_days :]
        days = sorted(day.to_pydatetime() for day in change.rows["time"].dt.floor("D").drop_duplicates())
        if change.kind == self.name:  # the next day's running scores include this one, and so on while they change
            return inputs.jobs(self.name, days[0] + _DAY, first=1)
        known = {job.time for job in inputs.jobs(self.name, days[0])}
        if change.kind == "waves":
            cycle = change.rows["time"].iloc[0].to_pydatetime()
            end = _spans(inputs.results("waves", cycle, cycle + _HOUR))[0][1]
            days = [days[0] + count * _DAY for count in range((end - days[0]).days + 1)]
            return [Job(day) for day in days if day in known or _has_heights(day, inputs)]
        new = [day for day in days if day not in known]
        spans = _spans(inputs.results("waves", new[0] - LONGEST_FORECAST, new[-1] + _DAY)) if new else []
        return [Job(day) for day in days if day in known or any(a < day + _DAY and day <= b for a, b in spans)]

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        return self._pace.wait(job)

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        if len(running := result.table()):
            end = result.job.time + _DAY
            period = PeriodPlots(end - self.settings.window_days * _DAY, end, inputs)
            yield from (period.by_lead(running, "hs", SEA["hs"]), period.map("hs", SEA["hs"]), period.scatter())

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        settings, day = self.settings, job.time
        pairing = Pairing(day, day + _DAY, inputs, skip_spin_up=settings.skip_spin_up)
        sums = day_sums(pairing.pairs(), settings.lead_step_hours)
        fates = pairing.fates()
        earlier = inputs.results(self.name, day - (settings.window_days - 1) * _DAY, day)
        by_lead, by_platform = _every_day(earlier, sums, day)
        running = scores(by_lead, BY_LEAD).round(4).assign(day=pd.Timestamp(day))
        running = running[["day", "kind", "lead_h", "n", "bias", "rmse", "scatter_index", "assimilated"]]
        counts = fates.value_counts().sort_index().rename_axis("reason").reset_index(name="n")
        warnings, alerts, gauges = warnings_of(
            by_lead, by_platform, day, settings.largest_error_growth, settings.largest_drift
        )
        values = {
            "day": day,
            "days": settings.window_days,
            "rows": running.sort_values(["kind", "assimilated", "lead_h"]).to_dict("records"),
            "used": int((fates == "used").sum()),
            "unused": counts[counts["reason"] != "used"].to_dict("records"),
            "warnings": warnings.to_dict("records"),
        }
        tables = {
            "scores": running,
            "sums": sums.by_lead[["kind", "lead_h", *SUMS, "assimilated"]],
            "observations": counts,
            "platforms": sums.by_platform,
            "warnings": warnings,
        }
        files = sums.write(workspace)
        self._pace.rest(job, inputs.now, settings.pause_minutes if len(fates) >= _BUSY_DAY else 0)
        return Output(tables, [Bulletin("hs", values)], files, gauges=_gauges(by_lead) + gauges, alerts=alerts)


def _every_day(earlier: list[Result], today: DaySums, day: datetime) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The window's sums by lead and by platform, with their `day`."""
    by_lead, by_platform = [today.by_lead.assign(day=day)], [today.by_platform.assign(day=day)]
    for result in earlier:
        sums = result.table("sums").assign(day=result.job.time)
        if "assimilated" in sums:
            by_platform.append(result.table("platforms").assign(day=result.job.time))
        by_lead.append(sums if "assimilated" in sums else sums.assign(assimilated=False))  # stored by an older release
    return joined(by_lead), joined(by_platform)


def _gauges(sums: pd.DataFrame) -> list[Gauge]:
    keys = ["kind", "lead_h"]
    table, independent = (scores(part, keys).set_index(keys) for part in (sums, sums[~sums["assimilated"]]))
    table = table.assign(
        assimilated_n=table["n"].sub(independent["n"], fill_value=0), independent_rmse=independent["rmse"]
    )
    return [
        Gauge(name, help, float(row[score]), {"kind": row["kind"], "lead_h": str(row["lead_h"])})
        for score, (name, help) in _GAUGES.items()
        for row in table.round(4).reset_index().to_dict("records")
        if pd.notna(row[score])
    ]


def _has_heights(day: datetime, inputs: Inputs) -> bool:
    return any(len(wave_heights({kind: inputs.observations(kind, day, day + _DAY)})) for kind in KINDS)


def _spans(forecasts: list[Result]) -> list[tuple[datetime, datetime]]:
    return [
        (result.job.time, result.job.time + int(result.table("cycle")["hours"].iloc[0]) * _HOUR) for result in forecasts
    ]
