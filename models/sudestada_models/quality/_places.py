"""Checks that use positions: against neighbouring stations, and of a platform's own track."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ._reports import STRETCH, Columns, Floats, Mask, Reports, Rows, coded, stretches
from ._series import STORM_WIND, Series, changes_by_over, in_stretches, witness

_EARTH_KM = 6371.0
_RADIUS_KM, _MOST_NEIGHBOURS, _FEWEST_NEIGHBOURS = 200.0, 8, 3
_LIKE_ELEVATION_M = 300
# How far a value may lie outside the span of its neighbours' values, in the variable's unit.
_MARGINS = {"temperature": 12.0, "tmax": 12.0, "tmin": 12.0, "slp": 12.0, "qnh": 12.0}
_PEAK_COLDER = 12.0
"""In °C: the further allowance for a station of unknown elevation, which may stand on a mountain."""
_FASTEST_KMH, _SMALLEST_JUMP_KM, _TRACK_REACH_H = 100.0, 100.0, 48.0
_STILL_DEG = 0.5
"""A move of no more than this in latitude and in longitude is under the smallest jump."""


def _on_globe(lat: Floats, lon: Floats) -> Floats:
    """Cartesian positions in km. Over these distances a chord is as long as its arc."""
    phi, lam = np.radians(lat), np.radians(lon)
    return np.asarray(_EARTH_KM * np.stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], -1))


class _Places:
    def __init__(self, lat: Floats, lon: Floats) -> None:
        from scipy.spatial import KDTree

        self._tree = KDTree(_on_globe(lat, lon))

    def nearest(self, lat: Floats, lon: Floats) -> Rows:
        """For each position, the nearest places within the radius, padded with the number of places."""
        return np.asarray(
            self._tree.query(_on_globe(lat, lon), _MOST_NEIGHBOURS + 1, distance_upper_bound=_RADIUS_KM)[1]
        )


class Network:
    """The platforms that report from a known position."""

    def __init__(self, platforms: Sequence[str], lat: Floats, lon: Floats) -> None:
        self._platforms = platforms
        self._places = _Places(lat, lon) if len(platforms) >= _FEWEST_NEIGHBOURS else None
        self._around = lru_cache(2 * len(platforms))(self._find_around)

    def neighbours_of(self, columns: Columns) -> set[str]:
        """Those whose reports could bear witness on these."""
        positions = zip(columns["lat"].tolist(), columns["lon"].tolist(), strict=True)
        located = {(lat, lon) for lat, lon in positions if math.isfinite(lat + lon)}
        return set().union(*(self._around(*place) for place in located)) if _MARGINS.keys() & columns.keys() else set()

    def _find_around(self, lat: float, lon: float) -> list[str]:
        nearest = self._places.nearest(np.array([lat]), np.array([lon]))[0] if self._places else ()
        return [self._platforms[at] for at in nearest if at < len(self._platforms)]


def unlike_neighbours(reports: Reports) -> Iterator[tuple[str, Rows]]:
    """The rows whose value is far outside those that three or more neighbours gave for the same hour."""
    located = reports.usable("lat") & reports.usable("lon")
    for variable in (name for name in _MARGINS if name in reports):
        rows = np.flatnonzero(located & reports.usable(variable))
        if not len(rows) or np.ptp(reports.given(variable, rows)) < _MARGINS[variable] - 1e-6:
            continue
        station = coded(reports.series[rows] // 2)[0]
        if station.max() < _FEWEST_NEIGHBOURS:
            continue
        neighbours = _neighbours(reports, rows, station)
        hour = np.round(reports.hours[rows]).astype(np.int32)
        for some in stretches(hour, STRETCH):
            around = _neighbours_values(neighbours, station[some], hour[some], reports.given(variable, rows[some]))
            yield variable, rows[some][_are_outside(reports, variable, rows[some], around)]


def _neighbours(reports: Reports, rows: Rows, station: NDArray[np.int32]) -> Rows:
    """By station, where it last stood. One that stands at another height is given as the number of stations."""
    count = station.max() + 1

    def last(name: str) -> Floats:
        row, known = np.full(count, -1), reports.usable(name)[rows]
        np.maximum.at(row, station[known], rows[known])
        return np.where(row < 0, np.nan, reports.values(name, row))

    lat, lon, elevation = last("lat"), last("lon"), last("elevation")
    nearest = _Places(lat, lon).nearest(lat, lon)
    unlike = np.abs(np.append(elevation, np.nan)[nearest] - elevation[:, None]) > _LIKE_ELEVATION_M
    return np.where(unlike | (nearest == np.arange(count)[:, None]), count, nearest)


def _neighbours_values(neighbours: Rows, station: NDArray[np.int32], hour: NDArray[np.int32], values: Floats) -> Floats:
    """By neighbour and report; NaN where a neighbour has none in that hour."""
    of_hour = hour.astype(np.int64) * (len(neighbours) + 1)
    known, first = np.unique(of_hour + station, return_index=True)
    wanted = of_hour + neighbours.T[:, station]
    at = np.minimum(np.searchsorted(known, wanted), len(known) - 1)
    return np.where(known[at] == wanted, values[first][at], np.nan)


def _are_outside(reports: Reports, variable: str, rows: Rows, around: Floats) -> Mask:
    margin, values = _MARGINS[variable], reports.given(variable, rows)
    if variable in ("slp", "qnh"):  # a cyclone's core is smaller than the radius
        below = np.where(reports.values("wind_speed", rows) >= STORM_WIND, 8 * margin, 2 * margin)
    else:
        below = np.where(reports.usable("elevation")[rows], margin, margin + _PEAK_COLDER)
    outside = (values > np.fmax.reduce(around) + margin) | (values < np.fmin.reduce(around) - below)
    return np.asarray(outside & ((~np.isnan(around)).sum(axis=0) >= _FEWEST_NEIGHBOURS))


def position_jumps(reports: Reports) -> Iterator[Rows]:
    """The rows of a station or buoy that it could not have reached from two reports that agree with each other."""
    for lat, inner in in_stretches(reports, "lat", reports.in_order(reports.usable("lat") & reports.usable("lon"))):
        lon = lat._replace(values=reports.given("lon", lat.rows))
        if changes_by_over(lat, _STILL_DEG) or changes_by_over(lon, _STILL_DEG):
            yield lat.rows[inner][_have_jumped(lat, lon)[inner]]


def _have_jumped(own: Series, lon: Series) -> Mask:
    places, hours = {}, {}
    for shift in (-2, -1, 0, 1):
        lat, hours[shift] = witness(own, shift, _TRACK_REACH_H)
        places[shift] = _on_globe(lat, witness(lon, shift, _TRACK_REACH_H)[0])
    is_last = np.isnan(hours[1])
    other, other_hours = np.where(is_last[:, None], places[-2], places[1]), np.where(is_last, hours[-2], hours[1])
    jumped: Mask = np.linalg.norm(places[-1] - other, axis=1) < _SMALLEST_JUMP_KM
    for place, apart in ((places[-1], hours[-1]), (other, other_hours)):
        jumped &= np.linalg.norm(places[0] - place, axis=1) > np.maximum(_SMALLEST_JUMP_KM, _FASTEST_KMH * apart)
    return jumped
