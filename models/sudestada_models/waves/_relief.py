"""A model domain from a finer grid of the Earth's relief."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from .._interpolation import Bilinear, circles_the_globe
from ._domain import Domain
from ._spectral_grid import Doubles
from ._transport.mesh import FIXED, SEA

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Box = tuple[float, float, float, float]
Flags = NDArray[np.bool_]

_MOST_POINTS = 4_000_000
_MOST_RELIEF_POINTS = 40_000_000
"""Of finer relief, only every so many rows and columns are read."""
_SMALLEST_BASIN = 4
"""Cells."""


def domain_from_relief(
    relief: xr.DataArray,
    *,
    south: float,
    north: float,
    west: float,
    east: float,
    resolution: float,
    only: Sequence[Box] = (),
    known_sea: xr.DataArray | None = None,
    positive_down: bool = False,
) -> Domain:
    """The domain with cell centres from corner to corner of a box, all in degrees.

    `relief` is height in metres, positive up unless `positive_down`, on `lat` and `lon`; NaN is land.
    A cell is sea where over half of its area lies below
    zero, and its depth is the mean of that part. An `east` less than `west` crosses the date line, and a span of 360°
    circles the globe. Sea cells along the open edges are boundary points.

    `only` keeps the cells within any of some boxes (south, north, west, east). With `known_sea`, a relief that has no
    lakes, hollows that meet none of its sea are removed as lakes; if none meets it, the largest is kept.
    """
    lat, lon = _axes(south, north, west, east, resolution)
    window = _window(relief.transpose("lat", "lon"), lat, lon, resolution)
    height = np.nan_to_num(window.to_numpy().astype(np.float32)) * (-1 if positive_down else 1)
    fine_lat, fine_lon = window["lat"].to_numpy().astype(float), window["lon"].to_numpy().astype(float)
    rows, columns = (
        _weights(lat, resolution, fine_lat, periodic=False),
        _weights(lon, resolution, fine_lon, periodic=True),
    )
    wet = height < 0 if known_sea is None else _without_lakes(height < 0, fine_lat, fine_lon, known_sea)

    def cell_mean(values: NDArray[np.float32]) -> Doubles:
        return np.asarray(rows @ (columns @ values.T).T)

    wet_share = cell_mean(wet.astype(np.float32))
    resolved = wet_share > 0.5
    inside = np.logical_or.reduce([_within(box, lat, lon) for box in only]) if only else np.ones_like(resolved)
    sea = _without_puddles(resolved & inside, circles_the_globe(lon))
    depth = np.where(sea, cell_mean(wet * -height) / np.maximum(wet_share, 0.5), np.nan)
    mask = np.where(sea & _next_to(~inside, circles_the_globe(lon)), FIXED, SEA * sea).astype(np.int8)
    transparency = (_passing(wet, resolved, rows, columns), _passing(wet.T, resolved.T, columns, rows).T)
    return Domain(lat, lon, depth, mask, transparency)


def _axes(south: float, north: float, west: float, east: float, resolution: float) -> tuple[Doubles, Doubles]:
    if not -90 <= south < north <= 90:
        raise ValueError(f"south ({south:g}) must be less than north ({north:g}), and both within ±90")
    if not resolution > 0:
        raise ValueError("the resolution must be a positive number of degrees")
    span = east - west if east >= west else east - west + 360
    rows, columns = int((north - south) / resolution + 1e-6) + 1, int(span / resolution + 1e-6) + 1
    if span + resolution > 360 + 1e-6:
        columns = round(360 / resolution)
        if abs(columns * resolution - 360) > 1e-3:
            raise ValueError(f"to circle the globe, the resolution ({resolution:g}°) must divide 360°")
    if rows * columns > _MOST_POINTS:
        raise ValueError(f"that box has {rows * columns:,} cells at {resolution:g}°; the limit is {_MOST_POINTS:,}")
    if min(rows, columns) < 3:
        raise ValueError(f"at {resolution:g}° that box has only {rows} by {columns} cells; it needs 3 each way")
    return (south + resolution * np.arange(rows)).round(9), (west + resolution * np.arange(columns)).round(9)


def _window(relief: xr.DataArray, lat: Doubles, lon: Doubles, resolution: float) -> xr.DataArray:
    """The part of the relief under the domain, from south to north and from west to east."""
    chosen = {}
    for axis, centres, name in (("lat", lat, "latitude"), ("lon", lon, "longitude")):
        source = relief[axis].to_numpy().astype(float)
        step = float(np.median(np.abs(np.diff(source))))
        margin = (resolution + step) / 2
        along = (source - centres[0] + margin) % 360 if axis == "lon" else source - centres[0] + margin
        distinct, order = np.unique(along.round(4), return_index=True)
        within = (distinct > 0) & (distinct < centres[-1] - centres[0] + 2 * margin)
        nearest = np.abs(along[order[within], None] - margin - (centres - centres[0])[[0, len(centres) // 2, -1]])
        if not len(nearest) or (np.minimum(nearest, 360 - nearest).min(axis=0) > 0.51 * step + 1e-4).any():
            raise ValueError(
                f"the bathymetry spans {name}s {source.min():g} to {source.max():g}, "
                f"but the box needs {centres[0]:g} to {centres[-1]:g}"
            )
        chosen[axis] = order[within]
    stride = int(np.ceil(np.sqrt(len(chosen["lat"]) * len(chosen["lon"]) / _MOST_RELIEF_POINTS)))
    bands = np.array_split(chosen["lat"][::stride], stride**2)  # read in bands, so that a huge file fits in memory
    parts = [relief.isel(lat=band).load().isel(lon=chosen["lon"][::stride]) for band in bands] if stride > 1 else []
    return xr.concat(parts, "lat") if parts else relief.isel(chosen)


def _weights(centres: Doubles, size: float, source: Doubles, *, periodic: bool) -> csr_array:
    from ._overlap import overlaps

    shares = overlaps(centres, size, np.unwrap(source, period=360), periodic=periodic)
    return (shares / np.maximum(shares.sum(axis=1), 1e-9)[:, None]).tocsr()


def _within(box: Box, lat: Doubles, lon: Doubles) -> Flags:
    south, north, west, east = box
    along = (lon - west + 1e-6) % 360 <= (east - west if east >= west else east - west + 360) + 2e-6
    return ((lat >= south - 1e-6) & (lat <= north + 1e-6))[:, None] & along


def _next_to(outside: Flags, periodic: bool) -> Flags:
    """The cells that touch the outside, or the edge of the array."""
    from scipy import ndimage

    padded = (
        np.pad(outside, ((0, 0), (1, 1)), mode="wrap")
        if periodic
        else np.pad(outside, ((0, 0), (1, 1)), constant_values=True)
    )
    return np.asarray(ndimage.binary_dilation(np.pad(padded, ((1, 1), (0, 0)), constant_values=True))[1:-1, 1:-1])


def _without_puddles(sea: Flags, periodic: bool) -> Flags:
    from scipy import ndimage

    labels = ndimage.label(np.tile(sea, 3) if periodic else sea)[0]
    large = np.bincount(labels.ravel())[labels] >= min(_SMALLEST_BASIN, sea.sum())
    return sea & (np.hsplit(large, 3)[1] if periodic else large)


def _without_lakes(wet: Flags, lat: Doubles, lon: Doubles, known_sea: xr.DataArray) -> Flags:
    from scipy import ndimage

    known = known_sea.transpose("lat", "lon")
    rows = Bilinear(known["lat"], known["lon"], lat, np.full(len(lat), lon[0]))
    columns = Bilinear(known["lat"], known["lon"], np.full(len(lon), lat[0]), lon)
    # Sea at all four corners, so that a coastal lagoon is not taken for the sea beside it.
    offshore = np.logical_and.reduce(
        [(known.to_numpy() < 0)[np.ix_(rows.rows[c], columns.columns[c])] for c in range(4)]
    )
    labels = ndimage.label(wet)[0]
    seas = np.unique(labels[offshore & wet])
    return np.isin(labels, seas if len(seas) else np.bincount(labels[wet], minlength=1).argmax()) & wet


def _passing(wet: Flags, resolved: Flags, rows: csr_array, columns: csr_array) -> Doubles:
    """The share of each cell's width that no island blocks along the rows (after Chawla and Tolman 2008).

    Each stretch of land in a relief row counts once, in the cell of its middle, unless it reaches a land cell:
    the coast stands for it then.
    """
    if wet.shape[1] < resolved.shape[1]:  # cells finer than the relief resolve all of it
        return np.ones(resolved.shape)
    row_cell, column_cell = (np.asarray(weights.argmax(axis=0)) for weights in (rows, columns))
    edges = np.diff(~wet, prepend=False, append=False, axis=1)
    row, column = np.nonzero(edges)
    row, start, end = row[::2], column[::2], column[1::2]
    on_land_cell = np.pad(np.cumsum(~resolved[np.ix_(row_cell, column_cell)], axis=1, dtype=np.int32), ((0, 0), (1, 0)))
    island = on_land_cell[row, np.minimum(end + 1, wet.shape[1])] == on_land_cell[row, np.maximum(start - 1, 0)]
    blocked = np.zeros((len(wet), resolved.shape[1]), np.float32)
    blocked[row[island], column_cell[(start + end - 1)[island] // 2]] = 1
    return np.asarray(1 - rows @ blocked).clip(0, 1)
