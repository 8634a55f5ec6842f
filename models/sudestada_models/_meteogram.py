"""A weather model's series at some places, and its summary by day."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import xarray as xr

from .verification._accumulation import rain_between

_HOUR = timedelta(hours=1)


def rain_intervals(amounts: Sequence[xr.DataArray], since: datetime) -> Iterator[tuple[datetime, float, xr.DataArray]]:
    """The end, the hours and the mm of intervals that never overlap, from accumulations over any periods.

    Each begins where the last one ended, or else as soon after as the accumulations allow.
    """
    by_end: dict[datetime, list[xr.DataArray]] = {}
    starts = set()
    for amount in amounts:
        if (hours := float(amount["rain_period_h"])) > 0:
            end = amount["time"].to_numpy().astype("datetime64[us]").item()
            by_end.setdefault(end, []).append(amount)
            starts.add(end - timedelta(minutes=round(60 * hours)))
    for end in sorted(by_end):
        for start in sorted(time for time in {since, *starts} if since <= time < end):
            total = rain_between([*by_end.get(start, ()), *by_end[end]], start, end)  # mostly the two ends are enough
            if (total := rain_between(amounts, start, end) if total is None else total) is not None:
                yield end, (end - start) / _HOUR, total
                since = end
                break


def with_wind(series: pd.DataFrame) -> pd.DataFrame:
    """`wind_speed`, and `wind_dir` where it comes from, for `u10` and `v10`. A calm has no direction."""
    speed = np.hypot(series["u10"], series["v10"])
    direction = np.degrees(np.arctan2(-series["u10"], -series["v10"])).round() % 360
    return series.assign(wind_speed=speed, wind_dir=np.where(speed >= 0.05, direction, np.nan))


def days_of(series: pd.DataFrame) -> pd.DataFrame:
    """A row for each `platform` and UTC day. Rain counts for the day in which its interval ends, up to 24:00."""
    keys = ["platform", "day"]
    steps = series.assign(day=series["time"].dt.floor("D"), hour=series["time"].dt.hour)
    days = steps.groupby(keys, sort=False).agg(
        first_hour=("hour", "min"),
        last_hour=("hour", "max"),
        tmin=("temperature", "min"),
        tmax=("temperature", "max"),
        gust=("gust", "max"),
        cloud=("cloud", "mean"),
    )
    windiest = steps.sort_values("wind_speed", ascending=False, kind="stable").drop_duplicates(keys).set_index(keys)
    wet = series.assign(day=series["time"].dt.ceil("D") - 24 * _HOUR).dropna(subset="rain")
    rain = wet.groupby(keys)[["rain", "rain_period_h"]].sum()
    if steps["hour"].any():  # the midnight at which a run ends makes no day
        days = days[days.index.get_level_values("day") < series["time"].max()]
    return days.join(windiest[["wind_speed", "wind_dir"]]).join(rain, how="outer").reset_index()
