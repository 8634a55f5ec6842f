"""Horizontal interpolation by the methods of Point-Stat (Charó et al. 2014, section 2), on any grid."""

from typing import Any, Literal, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from .._grid_position import grid_position
from .._interpolation import Doubles, Indices, _on_reduced_grid, circles_the_globe

Method = Literal["nearest", "bilinear", "least-squares", "mean", "distance-weighted", "minimum", "maximum"]


class _Square(NamedTuple):
    """Arrays by node and point."""

    nodes: Indices
    dx: Doubles
    """From the point to the node, in grid lengths."""
    dy: Doubles
    on_grid: NDArray[np.bool_]


class Sampler:
    """Reads any field on one grid at fixed points.

    `nearest` uses one node and `bilinear` four. The others use the square of `width` by `width` nodes around the point,
    or the four around it on a reduced grid. A point gets NaN if a node that it needs is missing or off the grid.
    """

    def __init__(self, grid: xr.DataArray, lat: ArrayLike, lon: ArrayLike, method: Method, width: int = 2) -> None:
        points = np.asarray(lat, float), np.asarray(lon, float)
        self._dims, self._method = _dimensions(grid), method
        if len(self._dims) == 1:
            square, bilinear = _reduced_square(grid, *points)
        else:
            square = _square(grid, *points, {"nearest": 1, "bilinear": 2}.get(method, width))
            bilinear = (1 - np.abs(square.dx)) * (1 - np.abs(square.dy))
        self._nodes, self._weights = square.nodes, bilinear if method == "bilinear" else _weights(square, method)
        self._needed = ~(np.abs(self._weights) < 1e-6)
        self.inside: NDArray[np.bool_] = np.asarray((square.on_grid | ~self._needed).all(axis=0))

    def __call__(self, field: xr.DataArray) -> Doubles:
        values = field.transpose(*self._dims).to_numpy().ravel()[self._nodes].astype(float)
        if self._method in ("minimum", "maximum"):
            result = values.min(axis=0) if self._method == "minimum" else values.max(axis=0)
        else:
            weights = np.where(self._needed, self._weights, 0)
            result = (np.where(self._needed, values, 0) * weights).sum(axis=0) / weights.sum(axis=0)
        return np.where(self.inside, result, np.nan)


def _dimensions(grid: xr.DataArray) -> tuple[Any, ...]:
    return tuple(dict.fromkeys((*grid["lat"].dims, *grid["lon"].dims)))


def _weights(square: _Square, method: Method) -> Doubles:
    squared = square.dx**2 + square.dy**2
    if method == "nearest":
        return np.asarray(np.arange(len(squared))[:, None] == np.nan_to_num(squared).argmin(axis=0), float)
    if method == "distance-weighted":
        inverse = 1 / np.maximum(squared, 1e-12)
        return np.asarray(inverse / inverse.sum(axis=0))
    if method == "least-squares":  # the constant term of the plane z = c + a dx + b dy, as weights on the z
        design = np.nan_to_num(np.stack([np.ones_like(square.dx), square.dx, square.dy], axis=-1)).swapaxes(0, 1)
        return np.asarray(np.linalg.pinv(design)[:, 0].T)
    return np.full(squared.shape, 1 / len(squared))


def _square(grid: xr.DataArray, lat: Doubles, lon: Doubles, width: int) -> _Square:
    rows, columns = (grid.sizes[name] for name in _dimensions(grid))
    y, x = _position(grid, lat, lon)
    up, right = (steps.reshape(-1, 1) for steps in np.indices((width, width)))
    row, column = np.floor(y + 1 - width / 2) + up, np.floor(x + 1 - width / 2) + right
    wrapped = column % columns if grid["lon"].ndim == 1 and circles_the_globe(_longitudes(grid)) else column
    on_grid = (row >= 0) & (row < rows) & (wrapped >= 0) & (wrapped < columns)
    return _Square(np.where(on_grid, row * columns + wrapped, 0).astype(np.intp), column - x, row - y, on_grid)


def _longitudes(grid: xr.DataArray) -> Doubles:
    return np.unwrap(grid["lon"].to_numpy().astype(float), period=360)


def _position(grid: xr.DataArray, lat: Doubles, lon: Doubles) -> tuple[Doubles, Doubles]:
    """The fractional row and column, also a little beyond the edge, where the nearest node may still serve."""
    if grid["lat"].ndim == 1:
        lons = _longitudes(grid)
        west = (lons[0] + lons[-1]) / 2 - 180
        return _along(grid["lat"].to_numpy(), lat), _along(lons, (lon - west) % 360 + west)
    if "projection" in grid.attrs and grid["lat"].dims == ("y", "x") and "x" in grid.coords:
        import pyproj

        x, y = pyproj.Proj(grid.attrs["projection"])(lon, lat)
        return _along(grid["y"].to_numpy(), np.asarray(y)), _along(grid["x"].to_numpy(), np.asarray(x))
    return grid_position(grid["lat"].to_numpy(), grid["lon"].to_numpy(), lat, lon)


def _along(axis: Doubles, values: Doubles) -> Doubles:
    if len(axis) < 2:
        return np.where(np.abs(values - axis[0]) < 1e-4, 0.0, np.nan)
    longer = np.concatenate([[2 * axis[0] - axis[1]], axis, [2 * axis[-1] - axis[-2]]])
    order = np.argsort(longer)
    return np.asarray(np.interp(values, longer[order], order - 1.0, left=np.nan, right=np.nan))


def _reduced_square(grid: xr.DataArray, lat: Doubles, lon: Doubles) -> tuple[_Square, Doubles]:
    lats, lons = grid["lat"].to_numpy(), grid["lon"].to_numpy()
    nodes, bilinear = _on_reduced_grid(lats, lons, lat, lon)
    dx = ((lons[nodes] - lon + 180) % 360 - 180) * np.cos(np.radians(lat))
    return _Square(nodes, dx, lats[nodes] - lat, np.isfinite(bilinear)), bilinear
