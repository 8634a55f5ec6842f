"""Wave forecasts against buoys and altimeters. A job's time is the start of a day of observations."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import ClassVar

import numpy as np
import pandas as pd
from pydantic import Field

from sudestada_adapters import Settings
from sudestada_models.verification import partial_sums, sample_field, scores

from ._seam import Bulletin, Change, Gauge, Inputs, Job, Output, Product, Result, Trigger, Workspace

_ROWS = """\
{% for row in rows %}
{{ kinds[row.kind] | text(10) }} {{ row.lead_h | number(5) }} {{ row.n | number(8) }} {{ row.bias | number(7, 2) }} \
{{ row.rmse | number(7, 2) }} {{ (100 * row.scatter_index) | number(7) }}
{% else %}
{{ no_pairs }}
{% endfor %}
"""
_ENGLISH = (
    """\
{% set kinds = {"buoy": "Buoys", "altimeter": "Altimeters"} %}
{% set no_pairs = "No observation met a forecast." %}
{% set reasons = {"flagged": "flagged", "no_position": "without a position", "no_forecast": "without a forecast",
                  "spin_up": "during spin-up", "off_grid": "outside the grid or on land"} %}
WAVE FORECAST SCORES: significant height, the {{ days }} days to {{ day.strftime("%Y-%m-%d") }}

Against     Lead    Pairs    Bias    RMSE Scatter
               h                m       m       %
"""
    + _ROWS
    + """
Bias is forecast less observed. The scatter index is the standard deviation of the error over the observed mean.
Observations of the last day: {{ used }} used\
{% for row in unused %}, {{ row.n }} {{ reasons[row.reason] }}{% endfor %}.
"""
)
_SPANISH = (
    """\
{% set kinds = {"buoy": "Boyas", "altimeter": "Altímetros"} %}
{% set no_pairs = "Ninguna observación coincidió con un pronóstico." %}
{% set reasons = {"flagged": "marcadas", "no_position": "sin posición", "no_forecast": "sin pronóstico",
                  "spin_up": "durante el arranque", "off_grid": "fuera de la grilla o en tierra"} %}
VERIFICACIÓN DEL PRONÓSTICO DE OLAS: altura significativa, {{ days }} días hasta el {{ day.strftime("%Y-%m-%d") }}

Contra     Plazo    Pares   Sesgo    RECM   Disp.
               h                m       m       %
"""
    + _ROWS
    + """
El sesgo es pronóstico menos observación. El índice de dispersión es el desvío del error sobre la media observada.
Observaciones del último día: {{ used }} usadas\
{% for row in unused %}, {{ row.n }} {{ reasons[row.reason] }}{% endfor %}.
"""
)
_KINDS = ("buoy", "altimeter")
_OBSTACLES = ("flagged", "no_position", "no_forecast", "spin_up", "off_grid")
_GROUPS = ["kind", "lead_h"]
_DAY, _HOUR = timedelta(days=1), timedelta(hours=1)
_LONGEST_FORECAST = timedelta(days=16)
_GAUGES = {
    "n": ("wave_score_pairs", "Pairs behind the wave scores"),
    "bias": ("wave_score_bias_meters", "Mean of forecast less observed significant height"),
    "rmse": ("wave_score_rmse_meters", "Root-mean-square error of significant height"),
    "scatter_index": ("wave_score_scatter_index", "Standard deviation of the error over the observed mean"),
}


class WaveScoreSettings(Settings):
    window_days: int = Field(default=30, ge=1, le=366)
    lead_step_hours: int = Field(default=6, ge=1)
    """Leads are rounded to the nearest multiple of this."""
    skip_spin_up: bool = False
    """Leave out the cycles that began while the sea was still building up from a cold start."""


class WaveScores(Product[WaveScoreSettings]):
    name = "wave-scores"
    settings_type = WaveScoreSettings
    trigger = Trigger(on=(*_KINDS, "platforms", "waves"))
    templates: ClassVar = {"en": _ENGLISH, "es": _SPANISH}
    needs = ("waves",)
    in_order = gives_scores = True

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        if change.kind == "platforms":
            days = [job.time for job in inputs.jobs(self.name)[-self.settings.window_days :]]
        elif change.kind == "waves":
            cycle = change.rows["time"].iloc[0].to_pydatetime()
            end = _spans(inputs.results("waves", cycle, cycle + _HOUR))[0][1]
            days = [day for day in _days(cycle, end) if len(self._observed(day, inputs))]
        else:
            observed = [day.to_pydatetime() for day in change.rows["time"].dt.floor("D").drop_duplicates()]
            spans = _spans(inputs.results("waves", min(observed) - _LONGEST_FORECAST, max(observed) + _DAY))
            days = [day for day in observed if _covered(day, spans)]
        # The latest day's running scores include the earlier days.
        return [Job(day) for day in days] + (inputs.jobs(self.name, max(days))[-1:] if days else [])

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        sums, fates = self._pair(job.time, inputs)
        earlier = inputs.results(self.name, job.time - (self.settings.window_days - 1) * _DAY, job.time)
        every_day = [table for table in (*(result.table("sums") for result in earlier), sums) if len(table)]
        running = scores(pd.concat(every_day or [sums]), _GROUPS).round(4)
        running.insert(0, "day", pd.Timestamp(job.time))
        counts = fates.value_counts().sort_index().rename_axis("reason").reset_index(name="n")
        rows = running.to_dict("records")
        values = {
            "day": job.time,
            "days": self.settings.window_days,
            "rows": rows,
            "used": int((fates == "used").sum()),
            "unused": counts[counts["reason"] != "used"].to_dict("records"),
        }
        gauges = [
            Gauge(name, help, float(row[score]), {"kind": row["kind"], "lead_h": str(row["lead_h"])})
            for score, (name, help) in _GAUGES.items()
            for row in rows
            if pd.notna(row[score])
        ]
        return Output(
            {"scores": running, "sums": sums, "observations": counts}, [Bulletin("hs", values)], gauges=gauges
        )

    def _observed(self, day: datetime, inputs: Inputs) -> pd.DataFrame:
        """The day's wave heights, the flagged ones among them as NaN."""
        tables = [inputs.observations(kind, day, day + _DAY).assign(kind=kind) for kind in _KINDS]
        observed = pd.concat(tables, ignore_index=True).reindex(columns=["kind", "time", "lat", "lon", "hs", "flags"])
        return observed[observed["hs"].notna() | observed["flags"].astype(str).str.contains("hs:")]

    def _pair(self, day: datetime, inputs: Inputs) -> tuple[pd.DataFrame, "pd.Series[str]"]:
        """The day's partial sums, and for each observation whether it was used or why not."""
        observed = self._observed(day, inputs)
        covered, counted, used = (np.zeros(len(observed), bool) for _ in range(3))
        pairs = [pd.DataFrame({"kind": "", "lead_h": 0, "observed": 0.0, "forecast": 0.0}, index=[])]
        for forecast in inputs.results("waves", day - _LONGEST_FORECAST, day + _DAY):
            status = forecast.table("cycle").iloc[0]
            lead = ((observed["time"] - forecast.job.time) / _HOUR).to_numpy()
            within = (lead >= 0) & (lead <= status["hours"])
            covered |= within
            if not within.any() or (self.settings.skip_spin_up and status["spinning_up"]):
                continue
            counted |= within
            hs = np.full(len(observed), np.nan)
            for file in forecast.table("grids")["fields"]:  # from coarse to fine, so the finest has the last word
                field = forecast.dataset(file, ["hs"])["hs"]
                sampled = sample_field(field, observed["time"], observed["lat"], observed["lon"])
                hs = np.where(np.isnan(sampled), hs, sampled)
            used |= np.isfinite(hs)
            step = self.settings.lead_step_hours
            rounded = (np.floor(lead / step + 0.5) * step).astype(int)
            pairs.append(observed[["kind"]].assign(lead_h=rounded, observed=observed["hs"], forecast=hs))
        obstacles = [observed["hs"].isna(), observed[["lat", "lon"]].isna().any(axis=1), ~covered, ~counted, ~used]
        fates = np.select(list(np.array(obstacles, bool)), np.array(_OBSTACLES), "used")
        return partial_sums(pd.concat(pairs), _GROUPS), pd.Series(fates, dtype=str)


def _day_of(time: datetime) -> datetime:
    return time.replace(hour=0, minute=0, second=0, microsecond=0)


def _days(start: datetime, end: datetime) -> list[datetime]:
    return [_day_of(start) + count * _DAY for count in range((end - _day_of(start)).days + 1)]


def _spans(forecasts: list[Result]) -> list[tuple[datetime, datetime]]:
    return [
        (result.job.time, result.job.time + int(result.table("cycle")["hours"].iloc[0]) * _HOUR) for result in forecasts
    ]


def _covered(day: datetime, spans: list[tuple[datetime, datetime]]) -> bool:
    return any(start < day + _DAY and day <= end for start, end in spans)


PRODUCT = WaveScores
