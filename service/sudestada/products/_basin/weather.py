"""Each sub-basin's daily rain, PET and measured discharge, and its forecast rain."""

from datetime import datetime
from typing import NamedTuple

import numpy as np
import pandas as pd

from sudestada_models import soil
from sudestada_models._interpolation import interpolator
from sudestada_models.basin._forcing import Doubles, daily_pet, nearest_mean
from sudestada_models.kriging._ordinary import chord_km

from .._gridded import DAY, HOUR, RAIN_FIELDS, SECOND, StoredForecast
from .._seam import Inputs, RefusalError
from .layout import Layout
from .settings import BasinSettings

LATE_REPORTS, OLDEST_RUN = 6 * HOUR, 3 * DAY
"""Reports that come so long after a day's end may still hold its maximum."""
_PET_REACH = 3
_READ = ["platform", "time", "lat", "lon", "rain", "pet", "discharge", "tmax", "tmin", "dewpoint", "humidity"]
_READ += ["wind_speed", "sunshine"]


class Weather(NamedTuple):
    """By date and sub-basin; NaN where nothing was measured."""

    dates: pd.DatetimeIndex
    rain: Doubles
    pet: Doubles
    discharge: Doubles

    def since(self, row: int) -> "Weather":
        return Weather(self.dates[row:], self.rain[row:], self.pet[row:], self.discharge[row:])


def measured(
    first: datetime | None, last: datetime, layout: Layout, settings: BasinSettings, inputs: Inputs
) -> Weather:
    """Without `first`, from the start of the record."""
    start = first or datetime.combine(settings.first_day, datetime.min.time())
    days = _station_days(start, last, settings, inputs)
    dates = pd.date_range(first or (days["time"].min() if len(days) else last), last, unit="us")
    places = days.dropna(subset=["lat", "lon"]).groupby("platform")[["lat", "lon"]].last()
    latitude = settings.latitude if settings.latitude is not None else pd.Series(np.vstack(layout.points)[:, 0]).mean()
    days["pet"] = daily_pet(days.assign(lat=days["platform"].map(places["lat"]).astype(float).fillna(latitude)))
    rain, pet, flow = (
        days.dropna(subset=name).pivot(index="time", columns="platform", values=name).reindex(dates)
        for name in ("rain", "pet", "discharge")
    )
    rivers = [one.river_gauge for one in layout.own]
    if settings.area_km2 and len(gauged := _chosen(flow, settings).columns) == 1:
        rivers = list(gauged)
    return Weather(
        dates,
        _over_subbasins(rain, places, layout, settings, is_rain=True),
        _over_subbasins(pet, places, layout, settings, is_rain=False),
        flow.reindex(columns=[name or "" for name in rivers]).to_numpy(float),
    )


def _station_days(first: datetime, last: datetime, settings: BasinSettings, inputs: Inputs) -> pd.DataFrame:
    """Daily summaries, with their gaps filled from single reports."""
    summaries = inputs.observations("station", first, last + SECOND, daily=True)
    reports = inputs.observations("station", first - 2 * DAY, settings.end_of(last) + LATE_REPORTS, daily=False)
    if "rain_24h" in summaries:
        summaries["rain"] = summaries.reindex(columns=["rain", "rain_24h"]).bfill(axis=1)["rain"]
    if "period_h" in reports:
        reports = reports[~(reports["period_h"] > 24)]
    parts = [summaries.assign(time=summaries["time"].dt.floor("D"))]
    parts += [soil.daily_values(reports, settings.rain_day_start_utc)] if len(reports) else []
    if "discharge" in reports:
        day = (reports["time"] - settings.rain_day_start_utc * HOUR).dt.floor("D")
        parts.append(reports.groupby(["platform", day])[["discharge"]].mean().reset_index())
    days = pd.concat([part.reindex(columns=_READ) for part in parts]).astype(dict.fromkeys(_READ[2:], float))
    days = days[days["time"].between(first, last)].groupby(["platform", "time"], as_index=False).first()
    days["elevation"] = days["platform"].map(inputs.platforms().set_index("platform")["elevation"]).astype(float)
    return days


def _over_subbasins(
    table: pd.DataFrame, places: pd.DataFrame, layout: Layout, settings: BasinSettings, *, is_rain: bool
) -> Doubles:
    """From its named gauges, else the nearest stations. Where the named ones give no PET, the others do."""
    usable = _chosen(table, settings)
    placed = places[places.index.isin(usable.columns)]
    values, columns = np.asfortranarray(usable[placed.index], float), []
    radius = settings.gauge_radius_km * (1 if is_rain else _PET_REACH)
    for one, points in zip(layout.own, layout.points, strict=True):
        named = others = _mean(table.reindex(columns=list(dict.fromkeys(one.rain_gauges))))
        if one.rain_gauges and is_rain:
            columns.append(named)
            continue
        if len(points):
            others = nearest_mean(values, chord_km(points[:, 0], points[:, 1], placed["lat"], placed["lon"]), radius)
        elif settings.platforms or not one.rain_gauges:
            if is_rain and not settings.platforms and len(usable.columns) > 1:
                raise RefusalError(
                    f"{len(usable.columns)} stations give rain, and sub-basin {one.name!r} has no position to choose "
                    "by: set platforms, or its rain_gauges, or its lat and lon"
                )
            others = _mean(usable)
        columns.append(np.where(np.isnan(named), others, named))
    return np.column_stack(columns)


def _chosen(table: pd.DataFrame, settings: BasinSettings) -> pd.DataFrame:
    return table.loc[:, table.columns.isin(settings.platforms)] if settings.platforms else table


def _mean(table: pd.DataFrame) -> Doubles:
    """Station by station, so that the sum is the same whichever others are in the table."""
    return nearest_mean(table.to_numpy(float), 1 - np.eye(len(table.columns)), 0)


def forecast_rain(
    issue: datetime, layout: Layout, settings: BasinSettings, inputs: Inputs
) -> tuple[Doubles, list[str]]:
    """For as many days on end as a model covers for the whole basin, and the run of each: the freshest that can."""
    rows = inputs.grids(RAIN_FIELDS, issue + SECOND, issue + settings.forecast_days * DAY)
    rows = rows[rows["reference_time"].between(issue - OLDEST_RUN, issue)]
    sizes, points = [len(points) for points in layout.points], np.vstack(layout.points)
    amounts, names = [], []
    for lead in range(settings.forecast_days if all(sizes) else 0):
        runs = rows[rows["time"] == issue + (lead + 1) * DAY].groupby(["reference_time", "feed"])
        for _, run in list(runs)[::-1]:
            total = StoredForecast.of_run(inputs, run).rain(24)
            if total is not None and np.isfinite(values := interpolator(total, *points.T)(total)).all():
                amounts.append([part.mean() for part in np.split(np.maximum(values, 0), np.cumsum(sizes)[:-1])])
                names.append(f"{run['feed'].iloc[0]} {run['reference_time'].iloc[0]:%Y-%m-%d %H:%M} UTC")
                break
        else:
            break
    return np.reshape(amounts, (len(names), len(sizes))), names
