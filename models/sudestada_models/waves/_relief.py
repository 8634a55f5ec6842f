"""A model domain from a finer grid of the Earth's relief."""

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from scipy import sparse

from ._domain import Domain
from ._spectral_grid import Doubles

_MOST_POINTS = 4_000_000


def domain_from_relief(
    relief: xr.DataArray, *, south: float, north: float, west: float, east: float, resolution: float
) -> Domain:
    """The domain with cell centres from corner to corner of a box, all in degrees.

    `relief` is height in metres, positive up, on `lat` and `lon`. A cell is sea where over half of its area lies below
    zero, and its depth is the mean of that part. An `east` less than `west` crosses the date line, and a span of 360°
    circles the globe.
    """
    lat, lon = _axes(south, north, west, east, resolution)
    relief = relief.transpose("lat", "lon")
    rows = _overlaps(lat, resolution, relief["lat"].to_numpy().astype(float), periodic=False)
    columns = _overlaps(lon, resolution, relief["lon"].to_numpy().astype(float), periodic=True)
    used_rows, used_columns = np.unique(rows.indices), np.unique(columns.indices)
    height = np.nan_to_num(relief.isel(lat=used_rows, lon=used_columns).to_numpy().astype(np.float32))
    rows, columns = rows[:, used_rows], columns[:, used_columns]

    def cell_mean(values: NDArray[np.float32]) -> Doubles:
        return np.asarray(rows @ (columns @ values.T).T)

    wet_share = cell_mean((height < 0).astype(np.float32))
    sea = wet_share > 0.5
    depth = np.where(sea, cell_mean(np.maximum(-height, 0)) / np.maximum(wet_share, 0.5), np.nan)
    return Domain(lat, lon, depth, sea.astype(np.int8))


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
    return (south + resolution * np.arange(rows)).round(9), (west + resolution * np.arange(columns)).round(9)


def _overlaps(centres: Doubles, size: float, source: Doubles, *, periodic: bool) -> sparse.csr_array:
    """The share of each cell that each relief cell covers, along one axis."""
    source_size = float(np.median(np.abs(np.diff(source))))
    weights = sparse.lil_array((len(centres), len(source)))
    for index, centre in enumerate(centres):
        apart = (source - centre + 180) % 360 - 180 if periodic else source - centre
        shared = np.minimum(apart + source_size / 2, size / 2) - np.maximum(apart - source_size / 2, -size / 2)
        if not (np.abs(apart) <= 0.51 * source_size).any():
            axis = "longitude" if periodic else "latitude"
            raise ValueError(f"the bathymetry spans {axis}s {source.min():g} to {source.max():g}, without {centre:g}")
        touching = np.flatnonzero(shared > 1e-4 * min(size, source_size))
        weights[index, touching] = shared[touching] / shared[touching].sum()
    return weights.tocsr()
