"""A kriged field on a grid around its stations."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ._ordinary import EARTH_RADIUS_KM, Doubles, chord_km, krige, usable

_CELLS = 120


def kriged_map(
    lat: ArrayLike, lon: ArrayLike, values: ArrayLike, radius_km: float, limits: tuple[float, float] = (-np.inf, np.inf)
) -> xr.Dataset:
    """`estimate`, held within `limits`, and its standard `error`; both NaN beyond `radius_km` from every station.

    Longitudes rise without a break, so they pass 180 across the date line. `station_lat` and `station_lon` are the
    stations that had a value.
    """
    lat, lon, z = usable(lat, lon, values)
    lon = _unbroken(lon)
    margin = np.degrees(radius_km / EARTH_RADIUS_KM)
    wide = margin / np.cos(np.radians(min(abs(lat).max(), 80)))
    rows = np.linspace(max(lat.min() - margin, -90), min(lat.max() + margin, 90), _CELLS)
    columns = np.linspace(lon.min() - wide, lon.max() + wide, _CELLS)
    y, x = np.meshgrid(rows, columns, indexing="ij")
    near = chord_km(lat, lon, y, x).min(axis=0).reshape(y.shape) <= radius_km
    estimate, error = np.full((2, *y.shape), np.nan)
    estimate[near], error[near] = krige(lat, lon, z, y[near], x[near])
    return xr.Dataset(
        {"estimate": (("lat", "lon"), estimate.clip(*limits)), "error": (("lat", "lon"), error)},
        {"lat": rows, "lon": columns, "station_lat": ("station", lat), "station_lon": ("station", lon)},
    )


def _unbroken(lon: Doubles) -> Doubles:
    """Cut at the widest stretch without a station."""
    ordered = np.sort((lon + 180) % 360 - 180)
    west = ordered[np.diff(ordered, prepend=ordered[-1] - 360).argmax()]
    return np.asarray((lon - west + 1e-9) % 360 + west - 1e-9)
