"""Weather-model fields as the wave model takes them: at its points and at any time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from functools import lru_cache, partial
from typing import cast

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from .._interpolation import Bilinear
from ._errors import ForcingError, moment, place
from ._spectral_grid import Doubles

Loaders = Mapping[tuple[str, np.datetime64], Callable[[], xr.DataArray]]

_STRONGEST_WIND = 120.0
"""m/s. Anything above is a fill value or a wrong unit."""
_HOUR = np.timedelta64(3600, "s")


class Forcing:
    """Fields of `u10` and `v10` (m/s, towards east and north) on `lat` and `lon`, at a series of times.

    Give a dataset with a `time` axis, or a mapping from (variable, time) to a function that loads that field when it
    is needed. Fields may be on different grids. Gaps of up to `longest_gap_hours` are bridged; longer ones are refused.
    """

    def __init__(self, fields: xr.Dataset | Loaders, *, longest_gap_hours: float = 12.0) -> None:
        self.longest_gap_hours = longest_gap_hours
        loaders = _loaders_of(fields) if isinstance(fields, xr.Dataset) else fields
        self._loaders: Loaders = {(name, nearest_second(time)): load for (name, time), load in loaders.items()}
        self.times = self._times_with(("u10", "v10"))
        """The times that have winds."""
        if not len(self.times):
            raise ForcingError("there are no winds: no time has both u10 and v10")

    def check(self, start: np.datetime64, end: np.datetime64) -> None:
        """Raise `ForcingError`, naming the missing hours, unless the winds cover this period."""
        if start < self.times[0] or end > self.times[-1]:
            raise ForcingError(
                f"the winds run from {moment(self.times[0])} to {moment(self.times[-1])}, "
                f"but the run needs {moment(start)} to {moment(end)}"
            )
        before, after = self.times[:-1], self.times[1:]
        too_long = ((after - before) / _HOUR > self.longest_gap_hours) & (after > start) & (before < end)
        if too_long.any():
            gaps = ", ".join(
                f"between {moment(a)} and {moment(b)} ({(b - a) / _HOUR:g} h)"
                for a, b in zip(before[too_long], after[too_long], strict=True)
            )
            raise ForcingError(
                f"there are no winds {gaps}; the longest gap that is bridged is {self.longest_gap_hours:g} h"
            )

    def _times_with(self, variables: Iterable[str]) -> NDArray[np.datetime64]:
        each = [{time for name, time in self._loaders if name == variable} for variable in variables]
        return np.array(sorted(set.intersection(*each)), "datetime64[s]")


def _loaders_of(dataset: xr.Dataset) -> Loaders:
    return {
        (str(name), time): partial(variable.isel, time=index)
        for name, variable in dataset.data_vars.items()
        if "time" in variable.dims
        for index, time in enumerate(dataset["time"].to_numpy())
    }


def nearest_second(time: ArrayLike | datetime) -> np.datetime64[datetime]:
    rounded = (np.asarray(time, "datetime64[ms]") + np.timedelta64(500, "ms")).astype("datetime64[s]")
    return cast("np.datetime64[datetime]", rounded)


class PointForcing:
    """A forcing at fixed points. Components are interpolated in space; speed and direction in time."""

    def __init__(self, forcing: Forcing, lat: Doubles, lon: Doubles) -> None:
        self.forcing = forcing
        self._lat, self._lon = lat, lon
        self._weights: dict[bytes, Bilinear] = {}
        self._wind_record = lru_cache(maxsize=2)(self._read_wind)

    def wind(self, time: np.datetime64) -> tuple[Doubles, Doubles]:
        """Speed (m/s) and the direction it comes from (radians clockwise from north)."""
        times = self.forcing.times
        after = int(np.searchsorted(times, time))
        if times[after] == time:
            return self._wind_record(after)
        (speed, direction), (next_speed, next_direction) = self._wind_record(after - 1), self._wind_record(after)
        share = (time - times[after - 1]) / (times[after] - times[after - 1])
        veer = (next_direction - direction + np.pi) % (2 * np.pi) - np.pi
        return speed + share * (next_speed - speed), direction + share * veer

    def _read_wind(self, index: int) -> tuple[Doubles, Doubles]:
        time = self.forcing.times[index]
        u, v = self._at_points("u10", time), self._at_points("v10", time)
        speed = np.hypot(u, v)
        unusable = ~(speed <= _STRONGEST_WIND)
        if unusable.any():
            first = int(unusable.argmax())
            fault = "missing" if np.isnan(speed[first]) else f"impossible ({speed[first]:.0f} m/s)"
            raise ForcingError(
                f"the wind of {moment(time)} is {fault} at {place(self._lat[first], self._lon[first])}; "
                f"{unusable.sum()} of {len(speed)} sea points have no usable wind"
            )
        return speed, np.arctan2(-u, -v)

    def _at_points(self, variable: str, time: np.datetime64) -> Doubles:
        field = self.forcing._loaders[variable, time]()
        lat, lon = field["lat"].to_numpy(), field["lon"].to_numpy()
        grid = lat.tobytes() + lon.tobytes()
        if grid not in self._weights:
            self._weights[grid] = Bilinear(lat, lon, self._lat, self._lon)
        return self._weights[grid](field.transpose("lat", "lon").to_numpy())
