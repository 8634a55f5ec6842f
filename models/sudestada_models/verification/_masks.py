"""Which points lie in a polygon."""

import numpy as np
from numpy.typing import ArrayLike, NDArray


def in_polygon(vertices: ArrayLike, lat: ArrayLike, lon: ArrayLike) -> NDArray[np.bool_]:
    """`vertices` are rows of latitude and longitude. Edges are straight in both, and take the shorter way round.

    An outline that circles the globe encloses the nearer pole.
    """
    lats, lons = np.asarray(vertices, float).T
    lats, lons = np.append(lats, lats[0]), np.unwrap(np.append(lons, lons[0]), period=360)
    if abs(lons[-1] - lons[0]) > 180:
        pole = np.copysign(91, lats.mean())
        lats, lons = np.append(lats, [pole, pole, lats[0]]), np.append(lons, [lons[-1], lons[0], lons[0]])
    y, x = np.asarray(lat, float), (np.asarray(lon, float) - lons.min()) % 360 + lons.min()
    inside = np.zeros(y.shape, bool)
    for y0, x0, y1, x1 in zip(lats, lons, lats[1:], lons[1:], strict=False):
        if y0 != y1:
            inside ^= ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))
    return inside
