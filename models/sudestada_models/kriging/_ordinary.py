"""Ordinary kriging on the sphere. Positions are in degrees; a station with a NaN is left out."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Doubles = NDArray[np.float64]

FEWEST_STATIONS = 5
EARTH_RADIUS_KM = 6371.0
_RANGES = np.array([0.1, 0.2, 0.4, 0.8, 1.6, 3.2])
"""As shares of the network's width."""
_NUGGETS = np.array([0.001, 0.01, 0.03, 0.06, 0.1, 0.2, 0.35, 0.5, 0.75])
"""As shares of the sill. None is zero, so two stations may share a place."""


class Variogram(NamedTuple):
    """γ(h) = sill (1 - (1 - nugget) exp(-h/range_km)) for h > 0, where the nugget is a share of the sill."""

    sill: float
    range_km: float
    nugget: float


def fit_variogram(lat: ArrayLike, lon: ArrayLike, values: ArrayLike) -> Variogram:
    """By restricted maximum likelihood, since a few dozen stations have too few pairs to fill classes of distance."""
    lat, lon, z = usable(lat, lon, values)
    apart = chord_km(lat, lon, lat, lon)
    ranges = _RANGES * max(apart.max(), 1)
    roots, vectors = np.linalg.eigh(np.exp(-apart / ranges[:, None, None]))
    spectrum = (1 - _NUGGETS[:, None, None]) * roots + _NUGGETS[
        :, None, None
    ]  # a nugget leaves the vectors as they are
    ones, data = vectors.sum(axis=1), (z - z.mean()) @ vectors
    precision, cross, square = ((a * b / spectrum).sum(axis=-1) for a, b in ((ones, ones), (ones, data), (data, data)))
    sill = np.maximum(square - cross**2 / precision, 1e-300) / (len(z) - 1)
    deviance = (len(z) - 1) * np.log(sill) + np.log(spectrum).sum(axis=-1) + np.log(precision)
    nugget, scale = np.unravel_index(deviance.argmin(), deviance.shape)
    return Variogram(float(sill[nugget, scale]), float(ranges[scale]), float(_NUGGETS[nugget]))


def krige(
    lat: ArrayLike,
    lon: ArrayLike,
    values: ArrayLike,
    to_lat: ArrayLike,
    to_lon: ArrayLike,
    variogram: Variogram | None = None,
) -> tuple[Doubles, Doubles]:
    """The estimate at each point, and the standard error of what a new station there would measure."""
    lat, lon, z = usable(lat, lon, values)
    sill, range_km, nugget = variogram or fit_variogram(lat, lon, z)
    system = np.ones((len(z) + 1, len(z) + 1))
    system[:-1, :-1] = (1 - nugget) * np.exp(-chord_km(lat, lon, lat, lon) / range_km) + nugget * np.eye(len(z))
    system[-1, -1] = 0
    towards = (1 - nugget) * np.exp(-chord_km(lat, lon, to_lat, to_lon) / range_km)
    towards = np.vstack([towards, np.ones(towards.shape[1])])
    weights = np.linalg.solve(system, towards)
    return z @ weights[:-1], np.sqrt(sill * np.maximum(1 - (weights * towards).sum(axis=0), 0))


def inverse_distance(
    lat: ArrayLike, lon: ArrayLike, values: ArrayLike, to_lat: ArrayLike, to_lon: ArrayLike
) -> Doubles:
    """The mean of all stations, weighted by 1/distance²."""
    lat, lon, z = usable(lat, lon, values)
    weights = np.maximum(chord_km(lat, lon, to_lat, to_lon), 1e-6) ** -2.0
    return np.asarray(z @ weights / weights.sum(axis=0))


def leave_one_out(lat: ArrayLike, lon: ArrayLike, values: ArrayLike) -> pd.DataFrame:
    """Each station's `value`, and `kriged`, its `error` and `inverse_distance` from the others, fitted without it."""
    stations, rows = np.stack(usable(lat, lon, values, FEWEST_STATIONS + 1)), []
    for at, (to_lat, to_lon, value) in enumerate(stations.T):
        y, x, z = np.delete(stations, at, axis=1)
        estimates = (*krige(y, x, z, to_lat, to_lon), inverse_distance(y, x, z, to_lat, to_lon))
        rows.append([value, *np.concatenate(estimates)])
    return pd.DataFrame(rows, columns=["value", "kriged", "error", "inverse_distance"])


def usable(
    lat: ArrayLike, lon: ArrayLike, values: ArrayLike, fewest: int = FEWEST_STATIONS
) -> tuple[Doubles, Doubles, Doubles]:
    table = np.array([lat, lon, values], float)
    table = table[:, np.isfinite(table).all(axis=0)]
    if table.shape[1] < fewest:
        raise ValueError(f"it takes {fewest} stations with a position and a value, and there are {table.shape[1]}")
    return table[0], table[1], table[2]


def chord_km(lat: ArrayLike, lon: ArrayLike, to_lat: ArrayLike, to_lon: ArrayLike) -> Doubles:
    """Between each of the first points and each of the second. At 1,000 km it is 0.1 % short of the arc."""
    cosine = _unit_vectors(lat, lon).T @ _unit_vectors(to_lat, to_lon)
    return np.asarray(EARTH_RADIUS_KM * np.sqrt(np.maximum(2 - 2 * cosine, 0)))


def _unit_vectors(lat: ArrayLike, lon: ArrayLike) -> Doubles:
    phi, lam = np.radians(np.ravel(lat)), np.radians(np.ravel(lon))
    return np.array([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)])
