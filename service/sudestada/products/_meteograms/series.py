"""A model run's fields, read at the cities."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sudestada_models._interpolation import grid_signature, interpolator
from sudestada_models._meteogram import rain_intervals, with_wind

from .._gridded import HOUR, RAIN_FIELDS
from .._seam import Inputs, Job
from .settings import MeteogramSettings

_INSTANT = ("temperature", "dewpoint", "slp", "pressure", "precipitable_water", "u10", "v10", "gust", "cloud")
FIELDS = (*_INSTANT, *RAIN_FIELDS)
VALUES = ["temperature", "dewpoint", "rain", "rain_period_h", "slp", "pressure", "precipitable_water"]
VALUES += ["wind_speed", "wind_dir", "gust", "cloud"]


def fields_of(job: Job, settings: MeteogramSettings, inputs: Inputs) -> pd.DataFrame:
    """The run's rows of `Inputs.grids`. Where it has no forecast, the analyses up to the feed's next job."""
    rows = inputs.grids(FIELDS, job.time, job.time + settings.forecast_hours * HOUR)
    rows = rows[rows["feed"] == job.subject]
    own = rows[rows["reference_time"] == job.time]
    if (own["time"] > job.time).any():
        return own
    later = (one.time for one in inputs.jobs("meteograms", job.time) if one.subject == job.subject and one != job)
    return rows[(rows["reference_time"] == rows["time"]) & (rows["time"] < next(later, datetime(2262, 1, 1)))]


def city_series(rows: pd.DataFrame, run: datetime, settings: MeteogramSettings, inputs: Inputs) -> pd.DataFrame:
    """`platform`, `time` and `VALUES`, for each city that the grid covers."""
    names, read = [city.name for city in settings.cities], _reader(settings, inputs)
    times = pd.DatetimeIndex(rows["time"].unique()).sort_values()
    values = {name: np.full((len(names), len(times)), np.nan) for name in (*_INSTANT, "rain", "rain_period_h")}
    amounts = []
    for variable, time, file in rows[["variable", "time", "file"]].itertuples(index=False):
        if variable in _INSTANT:
            values[variable][:, times.get_loc(time)] = read(file)
        else:
            amounts.append(_with_period(read(file), (time - run) / HOUR, settings))
    since = run if (rows["time"] > rows["reference_time"]).any() else datetime.min  # an analysis looks back
    for end, hours, total in rain_intervals(amounts, since):
        values["rain"][:, times.get_loc(end)] = total
        values["rain_period_h"][:, times.get_loc(end)] = np.where(total.notnull(), hours, np.nan)
    index = pd.MultiIndex.from_product([names, times], names=["platform", "time"])
    table = with_wind(pd.DataFrame({name: array.ravel() for name, array in values.items()}, index))[VALUES]
    covered = table.notna().any(axis=1).groupby("platform").transform("any")
    return table[covered].reset_index()


def _reader(settings: MeteogramSettings, inputs: Inputs) -> Callable[[str], xr.DataArray]:
    lat, lon = [city.lat for city in settings.cities], [city.lon for city in settings.cities]
    weights: dict[bytes, Callable[[xr.DataArray], Any]] = {}

    def read(file: str) -> xr.DataArray:
        field = inputs.field(file)
        if (grid := grid_signature(field)) not in weights:
            weights[grid] = interpolator(field, lat, lon)
        about = {name: field[name].to_numpy() for name in ("time", "rain_period_h") if name in field.coords}
        return xr.DataArray(weights[grid](field), {"lat": ("city", lat), "lon": ("city", lon)} | about, "city")

    return read


def _with_period(amount: xr.DataArray, lead_h: float, settings: MeteogramSettings) -> xr.DataArray:
    if settings.rain_hours is None or amount["rain_period_h"].notnull():
        return amount
    return amount.assign_coords(rain_period_h=lead_h if settings.rain_hours == "run" else settings.rain_hours)
