"""Optimal interpolation of significant wave height.

It works on the departure d = ln((observed + c) / (model + c)), as errors grow with the height, and so that a sheltered
sea is changed no more than in proportion. The increment at a point is bᵀ (B + (σo/σb)² I)⁻¹ d, where B holds the
correlations of the model's error between the observations, and b those between them and the point.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from scipy.sparse.linalg import cg
from scipy.spatial import KDTree

from .departures import departure, displaced
from .sphere import Doubles, in_space, on_sphere

_MEMORY_HOURS = 12.0
_REACH = 4.5
"""In correlation lengths. (1 - r/4.5)⁴ is 1/e at r = 1, is positive definite in space, and ends."""
_BOXES_IN_A_LENGTH = 4
_LARGEST_FACTOR = 1.5
_POINTS_AT_ONCE, _MOST_SIGHTINGS = 4000, 48


@dataclass(frozen=True)
class ErrorModel:
    length_km: float
    background_error: float
    observation_error: float
    """σb and σo, as shares of the height."""
    largest_departure: float
    """In standard deviations of the departure, √(σb² + σo²)."""

    def believes(self, observed: ArrayLike, background: ArrayLike) -> NDArray[np.bool_]:
        """The background check."""
        limit = self.largest_departure * np.hypot(self.background_error, self.observation_error)
        return np.asarray(np.abs(departure(observed, background)) <= limit)


class Analysis:
    """From observations with `platform`, `lat`, `lon`, `age_h`, `hs` and `background`, the model at their own time.

    `land` is true on land, on a regular grid of `lat` and `lon`. No observation acts across it.
    """

    def __init__(self, observations: pd.DataFrame, errors: ErrorModel, land: xr.DataArray) -> None:
        self._reach, self._land = _REACH * errors.length_km, _Land(land)
        means = _box_means(observations, errors.length_km / _BOXES_IN_A_LENGTH)
        self._places, self._departures = means[["x", "y", "z"]].to_numpy(), means["departure"].to_numpy()
        self._tree, age = KDTree(self._places), means["age_h"].to_numpy()
        one, other, apart = self._within_reach(self._places)
        between = self._correlation(apart) * np.exp(-np.abs(age[one] - age[other]) / _MEMORY_HOURS)
        noise = (errors.observation_error / errors.background_error) ** 2 * sparse.eye_array(len(age))
        weights, _ = cg(sparse.csr_array((between, (one, other))) + noise, self._departures, rtol=1e-8)
        self._weights = weights * np.exp(-age / _MEMORY_HOURS)

    def factors(self, lat: Doubles, lon: Doubles, hs: Doubles) -> Doubles:
        """The analysed height over the model's `hs`, at most 1.5 either way; 1 where there is no sea."""
        places = in_space(lat, lon)
        increments = np.concatenate(
            [self._increments(places[at : at + _POINTS_AT_ONCE]) for at in range(0, len(places), _POINTS_AT_ONCE)]
        )
        factors = displaced(hs, increments) / np.where(hs > 0, hs, np.nan)
        return np.asarray(np.nan_to_num(factors, nan=1).clip(1 / _LARGEST_FACTOR, _LARGEST_FACTOR))

    def _increments(self, places: Doubles) -> Doubles:
        point, source, apart = self._within_reach(places)
        seen = ~self._land.lies_between(places, self._places, point, source, apart)
        point, source, apart = point[seen], source[seen], apart[seen]
        increments = np.bincount(point, self._correlation(apart) * self._weights[source], len(places))
        # Weights balance each other, so with some hidden by land the rest could go beyond what was observed.
        lowest, highest = np.zeros((2, len(places)))
        np.minimum.at(lowest, point, self._departures[source])
        np.maximum.at(highest, point, self._departures[source])
        return np.asarray(increments.clip(lowest, highest))

    def _within_reach(self, places: Doubles) -> tuple[NDArray[np.intp], NDArray[np.intp], Doubles]:
        found = KDTree(places).sparse_distance_matrix(self._tree, self._reach, output_type="ndarray")
        return found["i"], found["j"], found["v"]

    def _correlation(self, apart: Doubles) -> Doubles:
        return (1 - apart / self._reach) ** 4


def _box_means(observations: pd.DataFrame, box_km: float) -> pd.DataFrame:
    """One value for each platform, hour and box, as points closer than that share their errors."""
    places = in_space(observations["lat"], observations["lon"])
    table = pd.DataFrame(places, columns=["x", "y", "z"]).assign(
        age_h=observations["age_h"].to_numpy(float), departure=departure(observations["hs"], observations["background"])
    )
    keys = [observations["platform"].to_numpy(), table["age_h"].to_numpy().round(), *np.floor(places / box_km).T]
    return table.groupby(keys).mean()


class _Land:
    def __init__(self, land: xr.DataArray) -> None:
        self._is_land, self._lat, self._lon = land.to_numpy(), land["lat"].to_numpy(), land["lon"].to_numpy()
        self._cell_km = 111.2 * max(self._lat[1] - self._lat[0], self._lon[1] - self._lon[0])
        row, column = np.nonzero(self._is_land)
        self._cells = KDTree(in_space(self._lat[row], self._lon[column]))

    def lies_between(
        self, starts: Doubles, ends: Doubles, start: NDArray[np.intp], end: NDArray[np.intp], apart: Doubles
    ) -> NDArray[np.bool_]:
        """For each line from one of the starts to one of the ends. Land within a cell of either does not count."""
        hidden = np.zeros(len(apart), bool)
        longest = apart.max(initial=0)
        clear_from, clear_to = (
            np.maximum(self._cells.query(places, distance_upper_bound=longest)[0] - self._cell_km, self._cell_km)
            for places in (starts, ends)
        )
        along, last = clear_from[start], apart - clear_to[end]
        lines, stride = np.flatnonzero(along < last), max(self._cell_km / 2, longest / _MOST_SIGHTINGS)
        while len(lines):
            share = (along[lines] / apart[lines])[:, None]
            hidden[lines] = self._is_at(*on_sphere((1 - share) * starts[start[lines]] + share * ends[end[lines]]))
            along[lines] += stride
            lines = lines[~hidden[lines] & (along[lines] < last[lines])]
        return hidden

    def _is_at(self, lat: Doubles, lon: Doubles) -> NDArray[np.bool_]:
        height, width = self._lat[1] - self._lat[0], self._lon[1] - self._lon[0]
        row = np.rint((lat - self._lat[0]) / height).astype(int)
        column = ((lon - self._lon[0] + width / 2) % 360 / width).astype(int)
        inside = (row >= 0) & (row < len(self._lat)) & (column < len(self._lon))
        return np.asarray(inside & self._is_land[row * inside, column * inside])
