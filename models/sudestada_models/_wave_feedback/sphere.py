"""Positions as points in space, where distances are quick and the date line is nothing special."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Doubles = NDArray[np.float64]

_RADIUS_KM = 6371.0


def in_space(lat: ArrayLike, lon: ArrayLike) -> Doubles:
    """Kilometres from the Earth's centre, along a last axis of three."""
    phi, lam = np.radians(np.asarray(lat, float)), np.radians(np.asarray(lon, float))
    parts = [np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)]
    return np.asarray(_RADIUS_KM * np.stack(parts, axis=-1))


def on_sphere(points: Doubles) -> tuple[Doubles, Doubles]:
    """Latitude and longitude, in degrees, above or below points in space."""
    x, y, z = points.T
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def distance_km(lat: ArrayLike, lon: ArrayLike, other_lat: ArrayLike, other_lon: ArrayLike) -> Doubles:
    """Along the chord, which is within 0.1 % of the arc up to 1,000 km."""
    return np.asarray(np.linalg.norm(in_space(lat, lon) - in_space(other_lat, other_lon), axis=-1))
