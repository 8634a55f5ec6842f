"""Directions and neighbours on the rotating Earth. Positions are degrees, or kilometres as `in_space` gives them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
RADIUS_KM, ROTATION = 6371.0, 7.292115e-5


def coriolis(lat: ArrayLike) -> Array:
    """1/s."""
    return np.asarray(2 * ROTATION * np.sin(np.radians(lat)))


def east_and_north(lat: ArrayLike, lon: ArrayLike) -> tuple[Array, Array]:
    """Unit vectors, along a last axis of three."""
    phi, lam = np.radians(np.asarray(lat, float)), np.radians(np.asarray(lon, float))
    east = np.stack([-np.sin(lam), np.cos(lam), np.zeros_like(lam)], axis=-1)
    return east, np.stack([-np.sin(phi) * np.cos(lam), -np.sin(phi) * np.sin(lam), np.cos(phi)], axis=-1)


def direction_from(u: ArrayLike, v: ArrayLike) -> Array:
    """Degrees, of where a wind comes from."""
    return np.asarray((np.degrees(np.arctan2(u, v)) + 180) % 360)


def least_within(points: Array, values: Array, km: float) -> Array:
    """Whether each point has no lower value within that distance. Of equal ones, the first counts."""
    from scipy.spatial import KDTree

    first, second = KDTree(points).query_pairs(km, output_type="ndarray").T
    least = np.ones(len(values), bool)
    least[np.where(values[first] > values[second], first, second)] = False
    return least
