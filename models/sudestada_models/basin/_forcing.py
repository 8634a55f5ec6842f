"""From stations to sub-basins. A day's value never depends on later days, so a restart changes nothing."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..kriging._ordinary import EARTH_RADIUS_KM
from ..soil._evapotranspiration import _sun, reference_evapotranspiration
from ..verification._masks import in_polygon

Doubles = NDArray[np.float64]
Polygons = Sequence[Sequence[Doubles]]
"""Each is its outer ring and then its holes, as rows of latitude and longitude."""
_POINTS, _FEWEST_DAYS = 8, 15


def area_km2(polygons: Polygons) -> float:
    """On the sphere: R² |∮ sin φ dλ| for each ring."""

    def enclosed(ring: Doubles) -> float:
        lat, lon = np.radians(np.vstack([ring, ring[:1]])).T
        return float(abs(np.trapezoid(np.sin(lat), np.unwrap(lon))) * EARTH_RADIUS_KM**2)

    return sum(enclosed(rings[0]) - sum(map(enclosed, rings[1:])) for rings in polygons)


def points_in(polygons: Polygons) -> Doubles:
    """A few dozen, evenly spread. A sliver that they all miss gets its corners."""
    corners = np.vstack([rings[0] for rings in polygons])
    corners[:, 1] = np.unwrap(corners[:, 1], period=360)
    axes = corners.min(axis=0) + np.ptp(corners, axis=0) * (np.arange(_POINTS)[:, None] + 0.5) / _POINTS
    lat, lon = (values.ravel() for values in np.meshgrid(*axes.T))
    inside = np.sum([in_polygon(ring, lat, lon) for rings in polygons for ring in rings], axis=0) % 2 == 1
    return np.column_stack([lat, lon])[inside] if inside.any() else corners


def nearest_mean(values: Doubles, km: Doubles, radius_km: float) -> Doubles:
    """Thiessen's mean of `values` by day and station. Each point, a row of `km`, takes the nearest that has a value."""
    total, count = np.zeros((2, len(values)))
    for distances in km:
        lacking = np.arange(len(values))
        for station in np.argsort(distances, kind="stable")[: (distances <= radius_km).sum()]:
            known = ~np.isnan(found := values[lacking, station])
            total[lacking[known]] += found[known]
            count[lacking[known]] += 1
            if not len(lacking := lacking[~known]):
                break
    return np.asarray(total / np.where(count > 0, count, np.nan))


def daily_pet(days: pd.DataFrame) -> Doubles:
    """In mm: the station's own `pet`, else Penman-Monteith's, else Hargreaves's 0.0023 (T + 17.8) √ΔT Ra."""
    given, lat, tmax, tmin = days.reindex(columns=["pet", "lat", "tmax", "tmin"]).to_numpy(float).T
    radiation_mm = 0.408 * _sun(lat, days["time"].to_numpy().astype("datetime64[D]"))[1]
    simple = 0.0023 * np.maximum((tmax + tmin) / 2 + 17.8, 0) * np.sqrt(np.maximum(tmax - tmin, 0)) * radiation_mm
    full = reference_evapotranspiration(days)
    return np.where(np.isnan(given), np.where(np.isnan(full), simple, full), given)


def with_normals(values: Doubles, months: ArrayLike, sums: Doubles) -> tuple[Doubles, Doubles]:
    """Gaps filled with the mean so far of their calendar month (0 to 11), or of all days while the month has few.

    `sums` holds the totals and the counts before the first day, by month and column; those after the last come back.
    """
    filled, sums, known = values.copy(), sums.copy(), ~np.isnan(values)
    totals, counts = sums
    for day, month in enumerate(np.asarray(months).tolist()):
        if not (here := known[day]).all():
            enough = counts[month] >= _FEWEST_DAYS
            total, count = (np.where(enough, part[month], part.sum(axis=0)) for part in sums)
            filled[day, ~here] = (total / np.where(count > 0, count, np.nan))[~here]
        np.add(totals[month], values[day], out=totals[month], where=here)
        counts[month] += here
    return filled, sums
