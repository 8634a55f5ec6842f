"""Bilinear interpolation from a latitude-longitude grid to points."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

Doubles = NDArray[np.float64]

_EDGE_TOLERANCE = 1e-4
"""Degrees: coordinates are often stored as float32."""


def circles_the_globe(lon: Doubles) -> bool:
    """Whether one more step after the last longitude comes back to the first."""
    return len(lon) > 2 and bool(abs((lon[-1] - lon[0]) * len(lon) / (len(lon) - 1) - 360) < 1e-2)


class Bilinear:
    """Weights from a grid to points. Latitudes may rise or fall; longitudes rise, in any range."""

    def __init__(self, grid_lat: ArrayLike, grid_lon: ArrayLike, lat: ArrayLike, lon: ArrayLike) -> None:
        lats, lons = np.asarray(grid_lat, float), np.unwrap(np.asarray(grid_lon, float), period=360)
        columns = len(lons)
        if circles_the_globe(lons):
            lons = np.append(lons, lons[0] + 360)
        west = lons[0] - _EDGE_TOLERANCE
        order = np.argsort(lats)
        row, up = _bracket(lats[order], np.asarray(lat, float))
        column, right = _bracket(lons, (np.asarray(lon, float) - west) % 360 + west)
        below, above = order[row], order[np.minimum(row + 1, len(lats) - 1)]
        self.rows = np.stack([below, below, above, above])
        self.columns = np.stack([column, column + 1, column, column + 1]) % columns
        weights = np.stack([(1 - up) * (1 - right), (1 - up) * right, up * (1 - right), up * right])
        self.inside: NDArray[np.bool_] = np.isfinite(weights.sum(axis=0))
        self.weights: Doubles = np.where(self.inside, weights, 0.0)

    def __call__(self, field: NDArray[Any]) -> Doubles:
        """Values at the points, from the last two axes. Corners that are NaN are left out; NaN if all are."""
        return self.combine(field[..., self.rows, self.columns])

    def combine(self, corners: NDArray[Any]) -> Doubles:
        """The same from values already picked at `rows` and `columns`."""
        known = np.isfinite(corners)
        total = (known * self.weights).sum(axis=-2)
        weighted = (np.where(known, corners, 0.0) * self.weights).sum(axis=-2)
        return np.asarray(weighted / np.where(total > 1e-9, total, np.nan))


def _bracket(axis: Doubles, values: Doubles) -> tuple[NDArray[np.intp], Doubles]:
    """The index at or below each value and the share of the way to the next; NaN outside the axis."""
    position = np.interp(values, axis, np.arange(len(axis)))
    index = np.minimum(np.nan_to_num(position).astype(np.intp), max(len(axis) - 2, 0))
    inside = (values >= axis[0] - _EDGE_TOLERANCE) & (values <= axis[-1] + _EDGE_TOLERANCE)
    return index, np.where(inside, position - index, np.nan)


def grid_signature(field: xr.DataArray) -> bytes:
    """Equal for fields on the same grid, which can share their weights."""
    return field["lat"].to_numpy().tobytes() + field["lon"].to_numpy().tobytes()


def interpolator(field: xr.DataArray, lat: ArrayLike, lon: ArrayLike) -> Callable[[xr.DataArray], Doubles]:
    """A function that gives any field on this field's grid at the points; NaN outside the grid."""
    weights = Bilinear(field["lat"], field["lon"], lat, lon)
    return lambda values: weights(values.transpose("lat", "lon").to_numpy())
