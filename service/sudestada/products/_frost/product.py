"""A job each afternoon and evening. It also makes, as hindcasts, the issues that no job has made before it."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

import pandas as pd

from sudestada_models.frost import FEWEST_NIGHTS, NIGHT

from .._gridded import DAY, HOUR, SECOND
from .._long_records import LatestOnly, has_worked, in_both, refusal, rows_of
from .._seam import (
    Bulletin,
    Change,
    Gauge,
    Inputs,
    Job,
    Label,
    Output,
    Plot,
    RefusalError,
    Result,
    Trigger,
    Wait,
    Workspace,
)
from .hazards import hazards_of
from .nights import FITS, FORECASTS, read_reports, scores_of, station_nights, verified
from .settings import FrostSettings
from .words import LABELS, STATUSES, TEMPLATES

_ON_TIME, _FORGOTTEN = timedelta(minutes=15), 30 * DAY
_NEEDS = f"{FEWEST_NIGHTS} nights of temperatures and dew points, as in SYNOP or METAR; daily summaries do not serve"


class Frost(LatestOnly[FrostSettings]):
    name = "frost"
    settings_type = FrostSettings
    trigger = Trigger(FrostSettings().cron, ("station",))
    templates: ClassVar = TEMPLATES
    in_order = True
    title = Label("Minimum temperature and frost", "Temperatura mínima y heladas")
    labels: ClassVar = LABELS

    def __init__(self, settings: FrostSettings, base: Path) -> None:
        super().__init__(settings, base)
        self.trigger = Trigger(settings.cron, self.trigger.on)  # type: ignore[misc]

    def check(self) -> None:
        if not self.settings.fit_years and self.settings.season_days < FEWEST_NIGHTS:
            raise RefusalError(f"with fit_years = 0, season_days must be at least {FEWEST_NIGHTS}")

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        """Only the latest issue is ever revised, so that what is verified is what went out."""
        times = change.rows.loc[~change.rows["daily"], "time"]
        if times.empty and inputs.jobs(self.name, first=1):
            return []
        times = times if len(times) else change.rows["time"]  # which gets the refusal that they deserve
        job = self.latest_from(self.settings.issue_until(min(times.max().to_pydatetime(), inputs.now)), inputs)
        return [job] if times.min() <= job.time else []

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        deadline = job.time + self.settings.wait
        if inputs.now >= deadline:
            return None
        earlier = [result.table() for result in inputs.results(self.name, end=job.time, last=1)]
        expected = {name for table in earlier for name in table.loc[table["tmin"].notna(), "platform"]}
        period = job.time - _ON_TIME, job.time + SECOND
        if self.settings.platforms:
            read = partial(inputs.observations, "station", *period, daily=False)
            late = [name for name in self.settings.platforms if read(platform=name).empty]
        else:
            come = set(inputs.observations("station", *period, daily=False)["platform"])
            late = sorted(expected - come) if expected or come else ["any station"]
        return Wait(f"the report of {', '.join(late[:5])}", deadline, "use those that came") if late else None

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        if self.is_passed_over(job, inputs):
            return Output({"forecasts": pd.DataFrame(columns=FORECASTS)})
        settings, night = self.settings, self.settings.night_after(job.time)
        earlier = list(filter(has_worked, inputs.results(self.name, job.time - settings.score_days * DAY, job.time)))
        since = earlier[-1].job.time if earlier else None
        reports = read_reports(job.time, since, settings, inputs)
        nights = self._nights(reports, job.time)
        new = nights[nights["time"] > (since or datetime.min)]
        new = new[new["tmin"].notna() | ~new["hindcast"]]
        latest = new[~new["hindcast"] & new["platform"].isin(self._watched(nights, job.time))]
        if new["tmin"].isna().all():
            raise refusal([_why_not(row) for row in latest.to_dict("records")] or [f"it needs {_NEEDS}"])
        checked = verified([result.table() for result in earlier], nights)
        scores = scores_of({"issued": checked, "hindcast": new[new["hindcast"]]})
        forecasts = pd.concat([new[new["hindcast"]], latest]).sort_values(["platform", "time"])
        tables = {"forecasts": forecasts[FORECASTS], "verified": checked, "scores": scores, "fits": latest[FITS]}
        stations = _described(latest, checked[checked["night"] == night - DAY], reports, inputs)
        values = {"issue": job.time, "night": night, "end": night + NIGHT, "update": night == job.time}
        own = scores[scores["lead_h"] == (night - job.time) / HOUR]
        return Output(
            tables,
            [
                Bulletin(
                    "stations",
                    values | {"stations": stations, "scores": _summary(own, stations), "statuses": in_both(STATUSES)},
                )
            ],
            gauges=_gauges(scores),
            notes=[_why_not(row) for row in latest[latest["tmin"].isna()].head(5).to_dict("records")],
            hazards=hazards_of(stations, job.time, night) if settings.warn else (),
        )

    def _nights(self, reports: pd.DataFrame, issue: datetime) -> pd.DataFrame:
        stations = dict.fromkeys(self.settings.platforms, reports[:0]) | dict(list(reports.groupby("platform")))
        parts = [station_nights(own, issue, self.settings).assign(platform=name) for name, own in stations.items()]
        if not parts:
            raise RefusalError(f"it needs {_NEEDS}")
        return pd.concat(parts, ignore_index=True)

    def _watched(self, nights: pd.DataFrame, issue: datetime) -> list[str]:
        """A station that falls silent stays in the bulletin for a month, or for good if it is named."""
        recent = nights[(nights["time"] > issue - _FORGOTTEN) & (nights["status"] != "no_report")]
        return [*self.settings.platforms, *recent["platform"].unique()]

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        for platform in result.table().dropna(subset="tmin")["platform"].unique():
            title = Label(f"Minimum temperature: {platform}", f"Temperatura mínima: {platform}")
            yield Plot(f"minimum-{platform}", title, partial(_draw, result, platform, title))


def _draw(result: Result, platform: str, title: Label, language: str) -> Any:
    from .plots import draw_minima

    return draw_minima(rows_of(result, platform), title.text(language), language)


def _why_not(row: dict[Any, Any]) -> str:
    if row["fit_nights"] >= FEWEST_NIGHTS:
        return f"{row['platform']}: no temperature and dew point in the 2 h before the issue"
    enough = f"{FEWEST_NIGHTS} earlier nights of this season are needed, and there are {row['fit_nights']}"
    return f"{row['platform']}: {enough}; a night needs its minimum, and the temperature and dew point at issue"


def _described(latest: pd.DataFrame, last: pd.DataFrame, reports: pd.DataFrame, inputs: Inputs) -> list[dict[str, Any]]:
    names = inputs.platforms().set_index("platform")["name"].dropna().to_dict()
    places = reports.dropna(subset=["lat", "lon"]).groupby("platform")[["lat", "lon"]].last()
    positions = {name: (float(lat), float(lon)) for name, lat, lon in places.itertuples()}
    rows = latest[FORECASTS].assign(last_forecast=latest["platform"].map(last.groupby("platform")["tmin"].last()))
    return [
        {str(key): value for key, value in row.items()}
        | {"label": f"{row['platform']} {names.get(row['platform'], '')}".strip()}
        | {"position": positions.get(row["platform"])}
        for row in rows.astype({"last_forecast": float}).to_dict("records")
    ]


def _summary(scores: pd.DataFrame, stations: list[dict[str, Any]]) -> list[Any]:
    labels = {row["platform"]: row["label"] for row in stations}
    ours, plain = (scores[scores["method"] == name].reset_index() for name in ("tmin", "persistence"))
    label = [labels.get(name, name) for name in ours["platform"]]
    return ours[["sample", "n", "bias", "rmse"]].assign(label=label, persistence=plain["rmse"]).to_dict("records")


def _gauges(scores: pd.DataFrame) -> list[Gauge]:
    """Of all stations together, so that the labels stay few."""
    issued = scores[(scores["sample"] == "issued") & scores["method"].isin(["tmin", "persistence"])]
    return [
        Gauge(
            "frost_rmse_celsius",
            "Error of the minimum temperatures that were issued, and of persistence",
            float(((own["rmse"] ** 2 * own["n"]).sum() / own["n"].sum()) ** 0.5),
            {"method": str(method), "lead_h": str(lead)},
        )
        for (method, lead), own in issued.groupby(["method", "lead_h"])
    ]
