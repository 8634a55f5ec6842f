"""The forecasts that one job makes, and the check of those that earlier jobs made."""

from datetime import datetime

import numpy as np
import pandas as pd

from sudestada_models import frost
from sudestada_models.frost._regression import STAGES, season_spans
from sudestada_models.frost._scores import SCORES

from .._gridded import DAY, HOUR, SECOND
from .._seam import Inputs
from .settings import LEADS_H, FrostSettings

FORECASTS = ["platform", "time", "night", "tmin", "low", "high", "p_frost", "p_ground_frost", "observed", "persistence"]
FORECASTS += ["status", "hindcast", "lead_h", "dewpoint", "temperature", "wind", "cloud", *list(STAGES)[:-1]]
FORECASTS += ["persistence_fit", "hindsight", "standard_error", "fit_nights"]
_VERIFIED = [*FORECASTS[:8], "persistence", "lead_h"]
FITS = ["platform", "time", "fit_nights", "standard_error"]
FITS += [f"b_{term}" for term in ("one", "dewpoint", "temperature", "wind", "clear", "overcast")]
_DECIMALS = dict.fromkeys(FORECASTS[3:], 1) | dict.fromkeys(["p_frost", "p_ground_frost", *FITS[3:]], 2)


def read_reports(issue: datetime, since: datetime | None, settings: FrostSettings, inputs: Inputs) -> pd.DataFrame:
    """Up to the issue and no later. With `since`, only the seasons that fit the nights from then on, or score them."""
    periods: list[tuple[datetime | None, datetime]] = [(None, issue + SECOND)]
    if since:
        spans = season_spans(settings.season_days, settings.fit_years)
        periods = [(min(since + (spans[0][0] - 3) * DAY, issue - (settings.score_days + 3) * DAY), issue + SECOND)]
        for first, last in spans[1:]:
            start, end = since + (first - 3) * DAY, min(issue + (last + 1) * DAY, periods[-1][0] or issue)
            periods += [(start, end)] if start < end else []
    parts = [
        inputs.observations("station", *period, platform=wanted, daily=False).pipe(_named, wanted)
        for period in reversed(periods)
        for wanted in dict.fromkeys(settings.platforms) or [None]
    ]
    reports = pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
    return reports if "temperature" in reports else reports[:0]


def _named(reports: pd.DataFrame, wanted: str | None) -> pd.DataFrame:
    return reports.assign(platform=wanted) if wanted else reports


def station_nights(reports: pd.DataFrame, issue: datetime, settings: FrostSettings) -> pd.DataFrame:
    """A row for each issue from the station's first report to this one."""
    first = reports["time"].min() if len(reports) else issue
    starts = pd.date_range(end=settings.night_after(issue), periods=(issue - first).days + 2, unit="us")
    parts = []
    for lead in LEADS_H:
        cases = frost.night_cases(reports, starts, lead, settings.wind_from_deg)
        made = frost.forecast_nights(cases, settings.season_days, settings.fit_years)
        parts.append(made.assign(time=starts - lead * HOUR, night=starts, lead_h=lead))
    table = pd.concat(parts).sort_values("time", ignore_index=True)
    table = table[table["time"] <= issue].round(_DECIMALS)
    unfinished = table["night"] + frost.NIGHT > issue
    table[["observed", "hindsight"]] = table[["observed", "hindsight"]].mask(unfinished, axis=0)
    missing = table[["dewpoint", "temperature", "wind", "cloud"]].isna()
    lacks = [missing["dewpoint"] | missing["temperature"], table["tmin"].isna(), missing["wind"], missing["cloud"]]
    status = np.select(lacks, ["no_report", "too_few_nights", "no_wind", "no_cloud"], "ok")
    return table.assign(status=status, hindcast=table["time"] < issue)


def verified(issued: list[pd.DataFrame], nights: pd.DataFrame) -> pd.DataFrame:
    """Forecasts as they went out, each with the minimum that followed; empty while that is not known."""
    table = pd.concat([part[~part["hindcast"]] for part in issued] or [nights[:0]])
    table = table[_VERIFIED].dropna(subset="tmin")
    table = table.merge(nights[["platform", "time", "observed"]], how="left", on=["platform", "time"])
    return table.assign(error=(table["tmin"] - table["observed"]).round(1))


def scores_of(samples: dict[str, pd.DataFrame]) -> pd.DataFrame:
    rows = [
        {"platform": platform, "sample": sample, "lead_h": lead} | row
        for sample, table in samples.items()
        for (platform, lead), own in table.groupby(["platform", "lead_h"])
        for row in frost.forecast_scores(own).round(3).to_dict("records")
    ]
    return pd.DataFrame(rows, columns=["platform", "sample", "lead_h", *SCORES])
