"""Rain over an area, with each part of it given to the nearest gauge."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..kriging._maps import _unbroken
from ..kriging._ordinary import EARTH_RADIUS_KM, chord_km
from ..verification._masks import in_polygon
from ._neighbours import Doubles

_CELLS = 241


def outline_around(lat: ArrayLike, lon: ArrayLike) -> Doubles | None:
    """The smallest convex outline of the gauges, as rows of latitude and longitude. None if they are in line."""
    from scipy.spatial import ConvexHull

    if len(np.asarray(lat)) < 3:
        return None
    points = np.column_stack([np.asarray(lat, float), _unbroken(np.asarray(lon, float))])
    return points[ConvexHull(points).vertices] if np.linalg.matrix_rank(points - points[0], 1e-4) == 2 else None


class Thiessen:
    """The polygons of gauges at `places` (`lat` and `lon` by platform) in an outline of latitudes and longitudes.

    They are counted on a fine grid on the sphere, so that an outline may have any shape.
    """

    def __init__(self, outline: ArrayLike, places: pd.DataFrame) -> None:
        lat, lon = np.asarray(outline, float).T
        self.outline = np.column_stack([lat, np.unwrap(lon, period=360)])
        low, step = self.outline.min(axis=0), np.ptp(self.outline, axis=0) / _CELLS
        self.lat, self.lon = (low + step * (np.arange(_CELLS)[:, None] + 0.5)).T
        y, x = np.meshgrid(self.lat, self.lon, indexing="ij")
        self.inside = in_polygon(outline, y, x)
        if not step.all() or not self.inside.any():
            raise ValueError("its outline encloses no area")
        self._km2 = np.cos(np.radians(y[self.inside])) * np.prod(np.radians(step) * EARTH_RADIUS_KM)
        self._km = chord_km(y[self.inside], x[self.inside], places["lat"], places["lon"])
        self._places, self._names = places, places.index
        self.nearest = self._km.argmin(axis=1)

    def polygons(self) -> pd.DataFrame:
        """For each `platform` that has one: its place, `weight`, `area_km2`, and the `farthest_km` of its points."""
        cells = pd.DataFrame({"area_km2": self._km2, "farthest_km": self._km.min(axis=1)})
        sizes = cells.groupby(self._names[self.nearest]).agg({"area_km2": "sum", "farthest_km": "max"})
        return self._places.assign(weight=self.weights()).join(sizes, how="inner").rename_axis("platform").reset_index()

    def weights(self, present: ArrayLike = True) -> Doubles:
        """Each gauge's share of the area. The polygon of one that is not present is shared out among the others."""
        present, nearest = np.broadcast_to(np.asarray(present, bool), len(self._names)), self.nearest.copy()
        moved, left = ~present[nearest], np.flatnonzero(present)
        nearest[moved] = left[self._km[moved][:, left].argmin(axis=1)]
        return np.asarray(np.bincount(nearest, self._km2, len(present)) / self._km2.sum())

    def rain(self, totals: pd.DataFrame, measured: pd.DataFrame, factors: pd.DataFrame) -> pd.DataFrame:
        """For each period: `rain`, the same `corrected` by the factors, and the shares that were not measured (%).

        `filled_pct` of the area rests on totals that are not among the `measured`, and `absent_pct` belongs to gauges
        without one. Beyond a half of the latter there is no result.
        """
        values, known, factor = (table[self._names].to_numpy(float) for table in (totals, measured, factors))
        patterns, which = np.unique(np.isfinite(values), axis=0, return_inverse=True)
        absent = ~patterns @ self.weights()
        nothing = np.full(len(self._names), np.nan)
        shares = [self.weights(own) if lost <= 0.5 else nothing for own, lost in zip(patterns, absent, strict=True)]
        weights = np.array(shares)[which]
        parts = {"rain": values, "corrected": values * factor, "filled_pct": 100 * np.isnan(known)}
        table = pd.DataFrame({name: (weights * np.nan_to_num(part)).sum(axis=1) for name, part in parts.items()})
        return table.assign(absent_pct=100 * absent[which]).set_axis(totals.index)
