"""The one shape in which decoders give a gridded field."""

from datetime import datetime
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray


def grid_field(
    name: str,
    values: NDArray[Any],
    lat: NDArray[Any],
    lon: NDArray[Any],
    reference_time: np.datetime64,
    time: np.datetime64,
) -> xr.DataArray:
    """Values by latitude and longitude, with both axes rising. Longitudes start within ±180° and may pass 180°."""
    lat, lon = np.asarray(lat, float).round(5), np.unwrap(np.asarray(lon, float), period=360).round(5)
    rows, columns = np.argsort(lat), np.argsort(lon)
    columns = columns[lon[columns] < lon.min() + 360 - 1e-4]  # a global grid may repeat its first column
    lon = lon[columns] - (360 if lon.min() >= 180 else 0)
    times = {"time": time.astype("datetime64[s]"), "reference_time": reference_time.astype("datetime64[s]")}
    field = np.asarray(values, np.float32)[np.ix_(rows, columns)]
    return xr.DataArray(field, {"lat": lat[rows], "lon": lon} | times, ("lat", "lon"), name)


def time_of(field: xr.DataArray, coordinate: str = "time") -> datetime:
    """The one value of a field's `time` or `reference_time`."""
    time: datetime = field[coordinate].to_numpy().astype("datetime64[us]").item()
    return time
