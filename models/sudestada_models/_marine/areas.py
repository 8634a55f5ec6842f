"""The sea cells of an area, and the range of a field over them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._interpolation import Bilinear
from ..verification._masks import in_polygon
from .scales import octant

Doubles = NDArray[np.float64]
_HAIR = 1e-4
"""Degrees: a cell centre on the outline counts as inside."""
_MOST_OF_IT = (0.1, 0.9)
_PREVAILS, _SECTOR_PREVAILS = 0.7, 0.55


class SeaGrid(NamedTuple):
    lat: Doubles
    lon: Doubles
    sea: NDArray[np.bool_]


class Cells(NamedTuple):
    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    weights: Doubles
    """In proportion to their size."""


def cells_within(outline: ArrayLike, grids: Sequence[SeaGrid]) -> list[Cells]:
    """Of each grid, from coarse to fine, the sea cells inside an outline for which no finer grid has sea."""
    found = []
    for number, grid in enumerate(grids):
        rows, columns = np.nonzero(grid.sea)
        lat, lon = grid.lat[rows], grid.lon[columns]
        nudged = [in_polygon(outline, lat + up, lon + right) for up in (-_HAIR, _HAIR) for right in (-_HAIR, _HAIR)]
        inside = np.flatnonzero(np.any(nudged, axis=0))
        for finer in grids[number + 1 :]:
            covered = Bilinear(finer.lat, finer.lon, lat[inside], lon[inside])(np.where(finer.sea, 1.0, np.nan))
            inside = inside[np.isnan(covered)]
        size = np.cos(np.radians(lat[inside])) * (grid.lat[1] - grid.lat[0]) * (grid.lon[1] - grid.lon[0])
        found.append(Cells(rows[inside], columns[inside], size))
    return found


def usual_range(values: NDArray[Any], weights: Doubles) -> tuple[float, float, float] | None:
    """The 10th and 90th percentiles and the maximum of values by time and cell; None if all are NaN."""
    known = np.isfinite(values)
    if not known.any():
        return None
    shares = np.broadcast_to(weights, values.shape)[known]
    low, high = np.quantile(values[known], _MOST_OF_IT, weights=shares, method="inverted_cdf")
    return float(low), float(high), float(values[known].max())


def prevailing_octants(directions: NDArray[Any], weights: NDArray[Any]) -> list[int]:
    """The octant with most of the weight, or the clockwise ends of such a sector; none if the direction is variable."""
    known = np.isfinite(directions * weights)
    totals = np.bincount(octant(directions[known]), weights[known], 8)
    second, first = np.argsort(totals, kind="stable")[-2:].tolist()
    if totals[first] > _PREVAILS * totals.sum():
        return [first]
    start, end = (first, second) if (second - first) % 8 <= 4 else (second, first)
    between = np.roll(totals, -start)[: (end - start) % 8 + 1]
    if len(between) <= 3 and between.sum() > _SECTOR_PREVAILS * totals.sum():
        return [start, end]
    return [first] if totals[first] > _SECTOR_PREVAILS * totals.sum() else []
