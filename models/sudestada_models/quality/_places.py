"""Checks that use positions: against neighbouring stations, and of a platform's own track."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._series import STORM_WIND, Floats, hours_of, series_of, witness

_EARTH_KM = 6371.0
_RADIUS_KM, _MOST_NEIGHBOURS, _FEWEST_NEIGHBOURS = 200.0, 8, 3
_LIKE_ELEVATION_M = 300
# How far a value may lie outside the span of its neighbours' values, in the variable's unit.
_MARGINS = {"temperature": 12.0, "tmax": 12.0, "tmin": 12.0, "slp": 12.0, "qnh": 12.0}
_PEAK_COLDER = 12.0
"""In °C: the further allowance for a station of unknown elevation, which may stand on a mountain."""
_FASTEST_KMH, _SMALLEST_JUMP_KM, _TRACK_REACH_H = 100.0, 100.0, 48.0


def _on_globe(lat: Floats, lon: Floats) -> Floats:
    """Cartesian positions in km. Over these distances a chord is as long as its arc."""
    phi, lam = np.radians(lat), np.radians(lon)
    return np.asarray(_EARTH_KM * np.stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], -1))


def _nearest(places: pd.DataFrame, to: pd.DataFrame) -> NDArray[np.intp]:
    """For each row of `to`, the nearest rows of `places` within the radius, padded with `len(places)`."""
    from scipy.spatial import KDTree

    here, there = (_on_globe(table["lat"].to_numpy(float), table["lon"].to_numpy(float)) for table in (to, places))
    return np.asarray(KDTree(there).query(here, _MOST_NEIGHBOURS + 1, distance_upper_bound=_RADIUS_KM)[1])


def neighbours_of(table: pd.DataFrame, places: pd.DataFrame) -> set[str]:
    """The platforms among `places` whose reports could bear witness on those of `table`."""
    here = table.loc[table["lat"].notna() & table["lon"].notna(), ["lat", "lon"]].drop_duplicates()
    if here.empty or len(places) < _FEWEST_NEIGHBOURS or not _MARGINS.keys() & set(table.columns):
        return set()
    rows = np.unique(_nearest(places, here))
    return set(places["platform"].iloc[rows[rows < len(places)]])


def unlike_neighbours(table: pd.DataFrame) -> Iterator[tuple[str, NDArray[np.intp]]]:
    """The rows whose value is far outside those that three or more neighbours gave for the same hour."""
    table = table.reindex(columns=["platform", "time", "lat", "lon", "elevation", "wind_speed", *_MARGINS])
    located = (table["lat"] + table["lon"]).notna().to_numpy()
    for variable, margin in _MARGINS.items():
        rows = np.flatnonzero(located & table[variable].notna().to_numpy())
        reports = table.iloc[rows]
        station, names = pd.factorize(reports["platform"])
        if len(names) <= _FEWEST_NEIGHBOURS:
            continue
        values = reports[variable].to_numpy(float)
        around = _neighbours_values(reports, station, values)
        if variable in ("slp", "qnh"):  # a cyclone's core is smaller than the radius
            below = np.where(reports["wind_speed"] >= STORM_WIND, 8 * margin, 2 * margin)
        else:
            below = np.where(reports["elevation"].isna(), margin + _PEAK_COLDER, margin)
        outside = (values > np.fmax.reduce(around) + margin) | (values < np.fmin.reduce(around) - below)
        yield variable, rows[outside & ((~np.isnan(around)).sum(axis=0) >= _FEWEST_NEIGHBOURS)]


def _neighbours_values(reports: pd.DataFrame, station: NDArray[np.intp], values: Floats) -> Floats:
    """By neighbour and report; NaN where a neighbour has none in that hour, or stands at another height."""
    places = reports[["lat", "lon", "elevation"]].astype(float).groupby(station).last()
    elevation = np.append(places["elevation"].to_numpy(), np.nan)
    keys = np.round(hours_of(reports)).astype(np.int64) * (len(places) + 1) + station
    known, first = np.unique(keys, return_index=True)
    found = []
    for neighbour in _nearest(places, places).T[:, station]:
        wanted = keys - station + neighbour
        at = np.searchsorted(known, wanted).clip(max=len(known) - 1)
        unlike = np.abs(elevation[neighbour] - elevation[station]) > _LIKE_ELEVATION_M
        found.append(np.where((known[at] == wanted) & (neighbour != station) & ~unlike, values[first[at]], np.nan))
    return np.array(found)


def position_jumps(table: pd.DataFrame) -> NDArray[np.intp]:
    """The rows of a station or buoy that it could not have reached from two reports that agree with each other."""
    located = table.assign(lat=table["lat"].where(table["lon"].notna()))
    for _, own in series_of(located, ("lat",)):
        lon = own._replace(values=table["lon"].to_numpy(float)[own.rows])
        places, hours = {}, {}
        for shift in (-2, -1, 0, 1):
            lat, hours[shift] = witness(own, shift, _TRACK_REACH_H)
            places[shift] = _on_globe(lat, witness(lon, shift, _TRACK_REACH_H)[0])
        is_last = np.isnan(hours[1])
        other, other_hours = np.where(is_last[:, None], places[-2], places[1]), np.where(is_last, hours[-2], hours[1])
        jumped = np.linalg.norm(places[-1] - other, axis=1) < _SMALLEST_JUMP_KM
        for place, apart in ((places[-1], hours[-1]), (other, other_hours)):
            jumped &= np.linalg.norm(places[0] - place, axis=1) > np.maximum(_SMALLEST_JUMP_KM, _FASTEST_KMH * apart)
        return own.rows[np.flatnonzero(jumped)]
    return np.array([], np.intp)
