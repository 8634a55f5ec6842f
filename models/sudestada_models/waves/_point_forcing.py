"""A forcing at the points of one grid, at any time."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
import xarray as xr

from .._interpolation import grid_signature, interpolator
from ._errors import ForcingError, moment, place
from ._forcing import _STEADY, CURRENT, HOUR, ICE, TEMPERATURES, WAVES, WIND, Forcing
from ._spectral_grid import Doubles

# Anything beyond these is a fill value or a wrong unit.
_STRONGEST_WIND, _STRONGEST_CURRENT, _HIGHEST_WAVES = 120.0, 8.0, 30.0
_LARGEST_CONTRAST = 30.0
_ICE_LASTS_HOURS, _TEMPERATURES_LAST_HOURS = 168, 24
_BOUNDARY_REACH = 0.75
"""Degrees of arc: a cell and a half of the usual global wave products."""
_PEAK_OVER_MEAN_PERIOD = 1.29
"""Of a JONSWAP spectrum."""

Group = tuple[str, ...]


class PointForcing:
    """Vectors are interpolated by their components in space, over the neighbours that have values."""

    def __init__(self, forcing: Forcing, lat: Doubles, lon: Doubles) -> None:
        self.forcing = forcing
        self._lat, self._lon = lat, lon
        self._interpolators: dict[bytes, Callable[[xr.DataArray], Doubles]] = {}
        readers = {
            WIND: self._read_wind,
            CURRENT: self._read_current,
            WAVES: self._read_waves,
            TEMPERATURES: self._read_contrast,
            ICE: self._read_ice,
        }
        self._read = {group: lru_cache(maxsize=2)(reader) for group, reader in readers.items()}

    def wind(self, time: np.datetime64) -> Doubles:
        """Speed (m/s), and the direction it comes from (radians clockwise from north)."""
        return self._between(WIND, time, ends_in_direction=True)

    def waves(self, time: np.datetime64) -> Doubles:
        """Height (m), peak period (s) and direction (radians); NaN where the source has none."""
        return self._between(WAVES, time, ends_in_direction=True)

    def current(self, time: np.datetime64) -> Doubles | None:
        """Towards east and north, in m/s. A steady current is the same array each time."""
        times = self.forcing._times[CURRENT]
        return self._between(CURRENT, time if len(times) > 1 else times[0]) if len(times) else None

    def ice(self, time: np.datetime64) -> Doubles | None:
        """The same array for as long as one field is the nearest."""
        return self._nearest(ICE, time, _ICE_LASTS_HOURS)

    def air_less_sea(self, time: np.datetime64) -> Doubles | None:
        return self._nearest(TEMPERATURES, time, _TEMPERATURES_LAST_HOURS)

    def _between(self, group: Group, time: np.datetime64, *, ends_in_direction: bool = False) -> Doubles:
        times = self.forcing._times[group]
        after = int(np.searchsorted(times, time))
        if times[after] == time:
            return self._read[group](times[after])
        earlier = self._read[group](times[after - 1])
        change = self._read[group](times[after]) - earlier
        if ends_in_direction:
            change[-1] -= 2 * np.pi * np.rint(change[-1] / (2 * np.pi))
        return np.asarray(earlier + (time - times[after - 1]) / (times[after] - times[after - 1]) * change)

    def _nearest(self, group: Group, time: np.datetime64, within_hours: float) -> Doubles | None:
        times = self.forcing._times[group]
        hours_away = np.where(times == _STEADY, within_hours, np.abs(times - time) / HOUR)
        return self._read[group](times[hours_away.argmin()]) if (hours_away <= within_hours).any() else None

    def _read_wind(self, time: np.datetime64) -> Doubles:
        u, v = self._at_points("u10", time), self._at_points("v10", time)
        speed = np.sqrt(u * u + v * v)
        self._refuse(~(speed <= _STRONGEST_WIND), speed, "wind", "m/s", time)
        return np.stack([speed, np.arctan2(-u, -v)])

    def _read_current(self, time: np.datetime64) -> Doubles:
        current = np.nan_to_num([self._at_points(name, time) for name in CURRENT])
        self._refuse(np.hypot(*current) > _STRONGEST_CURRENT, np.hypot(*current), "current", "m/s", time)
        return np.asarray(current)

    def _read_waves(self, time: np.datetime64) -> Doubles:
        hs, period = self._at_points("hs", time), self._at_points(self.forcing._period, time)
        self._refuse((hs < 0) | (hs > _HIGHEST_WAVES), hs, "boundary wave height", "m", time)
        east, north = (self._at_points("wave_dir", time, part) for part in (np.sin, np.cos))
        return np.stack(
            [hs, period * (1 if self.forcing._period == "tp" else _PEAK_OVER_MEAN_PERIOD), np.arctan2(east, north)]
        )

    def _read_ice(self, time: np.datetime64) -> Doubles:
        ice = np.nan_to_num(self._at_points("ice", time))
        self._refuse(ice > 1.05, ice, "ice concentration", "of 1", time)
        return ice.clip(0, 1)

    def _read_contrast(self, time: np.datetime64) -> Doubles:
        air, sea = (self._at_points(name, time) for name in TEMPERATURES)
        return np.nan_to_num(air - sea).clip(-_LARGEST_CONTRAST, _LARGEST_CONTRAST)

    def _refuse(self, unusable: np.ndarray, values: Doubles, what: str, unit: str, time: np.datetime64) -> None:
        if unusable.any():
            first = int(unusable.argmax())
            fault = "missing" if np.isnan(values[first]) else f"impossible ({values[first]:.0f} {unit})"
            raise ForcingError(
                f"the {what} of {moment(time)} is {fault} at {place(self._lat[first], self._lon[first])}; "
                f"{unusable.sum()} of {len(values)} sea points have no usable {what}"
            )

    def _at_points(self, variable: str, time: np.datetime64, of_angle: np.ufunc | None = None) -> Doubles:
        field = self.forcing._loaders[variable, time]()
        if of_angle:
            field = field.copy(data=of_angle(np.radians(field.to_numpy())))
        grid = grid_signature(field)
        if grid not in self._interpolators:
            self._interpolators[grid] = interpolator(field, self._lat, self._lon)
        values = self._interpolators[grid](field)
        if variable in (*WAVES, self.forcing._period) and (lacking := np.isnan(values)).any():
            values[lacking] = _nearest_known(field, self._lat[lacking], self._lon[lacking])
        return values


def _nearest_known(field: xr.DataArray, lat: Doubles, lon: Doubles) -> Doubles:
    """For points just beyond another model's edge or coast: its nearest value within reach, else NaN."""
    from scipy.spatial import KDTree

    def on_sphere(lat: Doubles, lon: Doubles) -> Doubles:
        north, east = np.radians(lat), np.radians(lon)
        return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1)

    known = field.notnull().to_numpy()
    places = (field[axis].broadcast_like(field).transpose(*field.dims).to_numpy()[known] for axis in ("lat", "lon"))
    tree = KDTree(on_sphere(*places), balanced_tree=False)
    _, nearest = tree.query(on_sphere(lat, lon), distance_upper_bound=np.radians(_BOUNDARY_REACH))
    return np.asarray(np.append(field.to_numpy()[known], np.nan)[nearest], float)
