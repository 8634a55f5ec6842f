"""The shapes in which decoders give a gridded field."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from ._seam import DecodeError, DecodeOptions

STEADY = np.datetime64("1900-01-01T00:00:00")
"""The time of a field that holds at all times."""
GRAVITY = 9.80665
"""m/s²: from geopotential to geopotential height."""

_MOST_VALUES_ALOFT = 24_000_000
_LEVELS_OF_LARGE_FILES = (850, 500)


@dataclass(frozen=True, eq=False)
class Grid:
    """Where a file's values lie: on two axes, on a projection (2-D positions), or in rows of different lengths."""

    lat: NDArray[Any]
    lon: NDArray[Any]
    dims: tuple[str, ...] = ("lat", "lon")
    projection: str | None = None
    """As PROJ text, with `x` and `y` in metres."""
    x: NDArray[Any] | None = None
    y: NDArray[Any] | None = None

    def __post_init__(self) -> None:
        if not (self.lat.size and self.lon.size and np.all(np.abs(self.lat) <= 90.001) and np.isfinite(self.lon).all()):
            raise DecodeError("its grid has missing or impossible positions")
        if self.lat.ndim == 2 and min(self.lat.shape) < 2:
            raise DecodeError("its projected grid is only one point wide")

    def field(
        self, name: str, values: NDArray[Any], reference_time: np.datetime64, time: np.datetime64
    ) -> xr.DataArray:
        if self.dims == ("lat", "lon"):
            return grid_field(name, values, self.lat, self.lon, reference_time, time)
        field = xr.DataArray(np.asarray(values, np.float32), dims=self.dims, name=name)
        field.coords.update(self._coordinates | _times(reference_time, time))  # shared, not copied
        return field.assign_attrs(projection=self.projection) if self.projection else field

    @cached_property
    def _coordinates(self) -> dict[str, Any]:
        lat, lon = self.lat.astype(np.float32), ((self.lon + 180) % 360 - 180).astype(np.float32)
        axes = {} if self.x is None else {"x": self.x, "y": self.y}
        return {"lat": xr.Variable(self.dims, lat), "lon": xr.Variable(self.dims, lon)} | axes

    def to_east_and_north(self, u: NDArray[Any], v: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        """From components along the x and y axes of a conformal grid."""
        cos, sin = np.cos(self._x_axis_angle), np.sin(self._x_axis_angle)
        return u * cos - v * sin, u * sin + v * cos

    @cached_property
    def _x_axis_angle(self) -> NDArray[Any]:
        """Radians anticlockwise from east."""
        lat, lon = np.radians(self.lat, dtype=float), np.radians(self.lon, dtype=float)
        nodes = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
        dx, dy, dz = (np.gradient(part, axis=1, edge_order=2 if lat.shape[1] > 2 else 1) for part in nodes)
        east = dy * np.cos(lon) - dx * np.sin(lon)
        north = dz * np.cos(lat) - np.sin(lat) * (dx * np.cos(lon) + dy * np.sin(lon))
        return np.asarray(np.arctan2(north, east))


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
    field = np.asarray(values, np.float32)[np.ix_(rows, columns)]
    return xr.DataArray(field, {"lat": lat[rows], "lon": lon} | _times(reference_time, time), ("lat", "lon"), name)


def _times(reference_time: np.datetime64, time: np.datetime64) -> dict[str, Any]:
    return {"time": time.astype("datetime64[s]"), "reference_time": reference_time.astype("datetime64[s]")}


def time_of(field: xr.DataArray, coordinate: str = "time") -> datetime:
    """The one value of a field's `time` or `reference_time`."""
    time: datetime = field[coordinate].to_numpy().astype("datetime64[us]").item()
    return time


def check_size(values: int, options: DecodeOptions) -> None:
    """A small file can hold vast fields, if they pack well."""
    if (megabytes := values * 4 / 2**20) > options.largest_unpacked_mb:
        limit = f"{options.largest_unpacked_mb:g} MB that the setting `largest_unpacked_mb` allows"
        raise DecodeError(f"its fields unpack to {megabytes:,.0f} MB, more than the {limit}")


def levels_to_read(sizes: list[tuple[float, int]], notes: list[str]) -> set[float]:
    """From the pressure level and number of values of each upper field: all levels, unless the file is very large."""
    levels = {level for level, _ in sizes}
    kept = levels if sum(size for _, size in sizes) <= _MOST_VALUES_ALOFT else levels & set(_LEVELS_OF_LARGE_FILES)
    if kept != levels:
        notes.append(
            f"left out {len(levels - kept)} pressure levels: of a file with over {_MOST_VALUES_ALOFT:,} values aloft, "
            "only 850 and 500 hPa are read; fetch the other levels as smaller files"
        )
    return kept
