"""Bilinear interpolation from a grid to points."""

import hashlib
from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from ._grid_position import grid_position

Doubles = NDArray[np.float64]
Indices = NDArray[np.intp]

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
        return _weighted(corners, self.weights)


def _weighted(corners: NDArray[Any], weights: Doubles) -> Doubles:
    known = np.isfinite(corners)
    total = (known * weights).sum(axis=-2)
    weighted = (np.where(known, corners, 0.0) * weights).sum(axis=-2)
    return np.asarray(weighted / np.where(total > 1e-9, total, np.nan))


def _bracket(axis: Doubles, values: Doubles) -> tuple[NDArray[np.intp], Doubles]:
    """The index at or below each value and the share of the way to the next; NaN outside the axis."""
    position = np.interp(values, axis, np.arange(len(axis)))
    index = np.minimum(np.nan_to_num(position).astype(np.intp), max(len(axis) - 2, 0))
    inside = (values >= axis[0] - _EDGE_TOLERANCE) & (values <= axis[-1] + _EDGE_TOLERANCE)
    return index, np.where(inside, position - index, np.nan)


def grid_signature(field: xr.DataArray) -> bytes:
    """Equal for fields on the same grid, which can share their weights."""
    digest = hashlib.sha256(repr(field["lat"].shape).encode())
    for axis in ("lat", "lon"):
        digest.update(field[axis].to_numpy().tobytes())
    return digest.digest()


def interpolator(field: xr.DataArray, lat: ArrayLike, lon: ArrayLike) -> Callable[[xr.DataArray], Doubles]:
    """A function that gives any field on this field's grid at the points; NaN outside the grid.

    The grid has `lat` and `lon` as its axes, as two-dimensional coordinates (a projection), or along one shared
    dimension (rows of different lengths). Other dimensions, such as time, come first in the result.
    """
    grid_lat, grid_lon = field["lat"], field["lon"]
    points = np.asarray(lat, float), np.asarray(lon, float)
    if grid_lat.dims != grid_lon.dims:
        regular = Bilinear(grid_lat, grid_lon, *points)
        return lambda values: regular(values.transpose(..., "lat", "lon").to_numpy())
    corners = _on_curved_grid if grid_lat.ndim == 2 else _on_reduced_grid
    nodes, weights = corners(grid_lat.to_numpy(), grid_lon.to_numpy(), *points)

    def at_points(values: xr.DataArray) -> Doubles:
        array = values.transpose(..., *grid_lat.dims).to_numpy()
        return _weighted(array.reshape(*array.shape[: -grid_lat.ndim], -1)[..., nodes], np.nan_to_num(weights))

    return at_points


def _on_curved_grid(grid_lat: Doubles, grid_lon: Doubles, lat: Doubles, lon: Doubles) -> tuple[Indices, Doubles]:
    """The four nodes around each point and their weights, which are NaN outside."""
    height, width = grid_lat.shape
    rows, columns = grid_position(grid_lat, grid_lon, lat, lon)
    row, up = _bracket(np.arange(float(height)), rows)
    column, right = _bracket(np.arange(float(width)), columns)
    first = row * width + column
    weights = np.stack([(1 - up) * (1 - right), (1 - up) * right, up * (1 - right), up * right])
    return np.stack([first, first + 1, first + width, first + width + 1]), weights


def _on_reduced_grid(grid_lat: Doubles, grid_lon: Doubles, lat: Doubles, lon: Doubles) -> tuple[Indices, Doubles]:
    """The same where each latitude has its own longitudes: linear along the two rows, then between them."""
    order = np.argsort(grid_lat, kind="stable")
    lats, starts = np.unique(grid_lat[order].astype(float), return_index=True)
    row_nodes = np.split(order, starts[1:])
    row, up = _bracket(lats, lat)
    nodes, weights = np.zeros((2, 2, *lat.shape), np.intp), np.zeros((2, 2, *lat.shape))
    for side, (rows, share) in enumerate(((row, 1 - up), (np.minimum(row + 1, len(lats) - 1), up))):
        for number in np.unique(rows):
            here, members = rows == number, row_nodes[number]
            along = Bilinear([0], grid_lon[members], np.zeros(here.sum()), lon[here])
            nodes[side][:, here] = members[along.columns[:2]]
            weights[side][:, here] = np.where(along.inside, along.weights[:2], np.nan) * share[here]
    weights[:, :, np.isnan(weights).any(axis=(0, 1))] = np.nan
    return nodes.reshape(4, *lat.shape), weights.reshape(4, *lat.shape)
