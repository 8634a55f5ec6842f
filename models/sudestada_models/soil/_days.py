"""Daily values from hourly, SYNOP and METAR reports."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ._rain_days import daily_rain

_MEANS = ["dewpoint", "humidity", "wind_speed"]
_READ = ["lat", "lon", "temperature", "tmax", "tmin", "rain", "rain_period_h", "rain_24h", *_MEANS]
_COLUMNS = ["platform", "time", "lat", "lon", "rain", "tmax", "tmin", *_MEANS, "has_gauge"]
_MOST_LONG_EXTREMES = 4
"""A station that gives more extremes in a day gives those of each hour or so."""
_HOUR = pd.Timedelta(hours=1)


def daily_values(reports: pd.DataFrame, rain_day_start_utc: float | Mapping[str, float] = 12) -> pd.DataFrame:
    """A row for each `platform` and date (`time`), from reports at any UTC `time`, with the columns of `decode`.

    `rain` (mm) is for the 24 h from that hour of the date, which may be given by platform; `has_gauge` says whether
    any amount came for them. `tmax`, `tmin` (°C) and the means of `dewpoint`, `humidity` and `wind_speed` are for the
    date in local solar time. What the reports do not cover is NaN.
    """
    reports = reports.sort_values("time", kind="stable", ignore_index=True)
    table = reports.reindex(columns=_READ).astype(float).assign(time=reports["time"].dt.as_unit("us"))
    if table.empty:
        return table.assign(platform=reports["platform"], has_gauge=False)[_COLUMNS]
    table["station"], platforms = pd.factorize(reports["platform"], sort=True)
    table["metar"] = reports["report"].eq("metar").to_numpy(bool) if "report" in reports else False
    given = rain_day_start_utc
    start = np.array([given[platform] if isinstance(given, Mapping) else given for platform in platforms], float)
    places = table.groupby("station")[["lat", "lon"]].last()
    # Without a position, the gauge is taken to be read at 9 local time.
    ahead = np.where(places["lon"].isna(), 9 - start, ((places["lon"] + 180) % 360 - 180) / 15)
    table["solar"] = table["time"] + np.round(3600 * ahead[table["station"]]).astype("timedelta64[s]")

    rain, readings = daily_rain(table, start[table["station"]]), _readings(table)
    parts = [rain.to_frame("rain"), _extremes(table, readings["temperature"]), _means(table, readings[_MEANS])]
    days = pd.concat([part.rename_axis(["station", "time"]) for part in parts], axis=1).sort_index()
    has_gauge = days.index.isin(rain.index)
    days = days.assign(has_gauge=has_gauge)[has_gauge | days.notna().any(axis=1)].reset_index().join(places, "station")
    return days.assign(platform=platforms[days["station"]])[_COLUMNS]


def _readings(reports: pd.DataFrame) -> pd.DataFrame:
    """A METAR is in whole degrees, so it counts only in an hour for which no other report has the value."""
    values, metar = reports[["temperature", *_MEANS]], reports["metar"].to_numpy()[:, None]
    by_hour = (values.notna() & ~metar).groupby([reports["station"], reports["time"].dt.round("h")])
    return values.mask(by_hour.transform("any") & metar)


def _means(reports: pd.DataFrame, readings: pd.DataFrame) -> pd.DataFrame:
    """Of the four quarters of the day, so that hours with more reports weigh no more."""
    solar = reports["solar"].dt
    by_day = readings.groupby([reports["station"], solar.floor("D"), solar.hour // 6]).mean().groupby(level=[0, 1])
    return by_day.mean()[by_day.count() == 4]


def _extremes(reports: pd.DataFrame, readings: "pd.Series[float]") -> pd.DataFrame:
    """The extreme thermometers' values, or else the extremes of readings in each three hours of the day.

    Reports do not say which hours an extreme covers. A maximum from 15 h to 10 h of the next day holds the afternoon,
    and a minimum from 4 h to 14 h holds the dawn. A morning's maximum may be for the night alone, so it needs an
    afternoon reading to bear it out.
    """
    solar, own = reports["solar"], reports[["tmax", "tmin"]]
    day, hour = [reports["station"], solar.dt.floor("D")], (solar - solar.dt.floor("D")) / _HOUR
    frequent = own.notna().groupby(day).transform("sum") > _MOST_LONG_EXTREMES
    spots, long = np.column_stack([readings, own[frequent]]), own[~frequent]
    seen = pd.DataFrame({"highest": np.fmax.reduce(spots, axis=1), "lowest": np.fmin.reduce(spots, axis=1)})
    seen = seen.assign(afternoon=readings.where(hour.between(12, 18)), tmin=long["tmin"].where(hour.between(4, 14)))
    seen["blocks"] = (hour // 3).where(seen["highest"].notna())
    days = seen.groupby(day).agg(
        {"highest": "max", "lowest": "min", "afternoon": "max", "tmin": "min", "blocks": "nunique"}
    )

    windows = {"evening": (hour >= 15) | (hour < 3), "morning": hour.between(3, 10)}
    maxima = pd.DataFrame({name: long["tmax"].where(within) for name, within in windows.items()})
    days = days.join(maxima.groupby([day[0], (solar - 15 * _HOUR).dt.floor("D")]).max(), how="outer")
    tmax = days["evening"].fillna(days["morning"].where(days["morning"] >= days["afternoon"]))
    covered = days["blocks"] == 8
    return pd.DataFrame(
        {
            "tmax": days.assign(tmax=tmax)[["tmax", "highest"]].max(axis=1).where(tmax.notna() | covered),
            "tmin": days[["tmin", "lowest"]].min(axis=1).where(days["tmin"].notna() | covered),
        }
    )


def merged_days(summaries: pd.DataFrame, built: pd.DataFrame) -> pd.DataFrame:
    """Stations' own daily summaries, with their gaps filled from `daily_values`.

    A month with neither a summary nor an amount of rain is left out, as most airports have no gauge. `closed` marks
    the days for which no more is to come.
    """
    summaries = summaries.assign(time=summaries["time"].dt.floor("D"), closed=True, has_gauge=True)
    if built.empty and not summaries.duplicated(["platform", "time"]).any():
        return summaries
    both = pd.concat([summaries, built.assign(closed=built["rain"].notna())], ignore_index=True)
    days = both.groupby(["platform", "time"], as_index=False).first()
    month = days["time"].to_numpy().astype("datetime64[M]").astype(int)
    return days[days.groupby([days["platform"], month])["has_gauge"].transform("any")]
