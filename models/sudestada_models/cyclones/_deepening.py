"""The test of explosive deepening, and when such a low is near an area."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._wave_feedback.sphere import in_space, on_sphere
from ..verification._masks import in_polygon
from ._sphere import RADIUS_KM, Array, direction_from, east_and_north

PERIODS = (12, 24)
AFTERMATH_H = 24
"""A low counts as explosive for this long after it has ceased to deepen so."""
_HOUR = pd.Timedelta(hours=1)
_LOWEST_LATITUDE = 25.0
_MOTION_H = 3


class Deepening(NamedTuple):
    """A low's greatest fall, in hPa, within some hours up to a time."""

    hours: int
    time: pd.Timestamp
    fall: float
    bergerons: float


def explosive_fall(lat: ArrayLike, hours: float = 24) -> Array:
    """The least fall of central pressure, in hPa, that is explosive: hours sin|lat| / sin 60° (Possia et al. 2011).

    Nearer the equator than 25° it stays at the value there, or the daily tide of pressure would pass.
    """
    return np.asarray(hours * np.sin(np.radians(np.maximum(np.abs(lat), _LOWEST_LATITUDE))) / np.sin(np.pi / 3))


def with_deepening(tracks: pd.DataFrame) -> pd.DataFrame:
    """Add `speed` (m/s) and `heading` (towards), and over the 12 and 24 h up to each time the fall and its bergerons.

    One bergeron is `explosive_fall` at the mean of the latitudes at the two ends. A track that is younger than the
    period has a value only if it has already fallen that much.
    """
    names = ["speed", "heading", *(f"{name}_{hours}h" for hours in PERIODS for name in ("fall", "bergerons"))]
    values = np.full((len(tracks), len(names)), np.nan)
    hours = ((tracks["time"] - tracks["time"].min()) / _HOUR).to_numpy(float) if len(tracks) else np.empty(0)
    columns = np.column_stack([hours, tracks[["lat", "lon", "slp"]].to_numpy(float)])
    for rows in tracks.groupby("system").indices.values():
        at, lat, lon, slp = columns[rows].T
        falls = [part for period in PERIODS for part in _fall(at, lat, slp, period)]
        values[rows] = np.column_stack([*_motion(at, lat, lon), *falls])
    added = tracks.assign(**dict(zip(names, values.T, strict=True)))
    return added.assign(explosive=(added[[f"bergerons_{hours}h" for hours in PERIODS]] >= 1).any(axis=1))


def _fall(hours: Array, lat: Array, slp: Array, period: int) -> tuple[Array, Array]:
    start = hours - period
    fall = np.interp(start, hours, slp) - slp
    bergerons = fall / explosive_fall((np.interp(start, hours, lat) + lat) / 2, period)
    step = hours[np.searchsorted(hours, start)] - hours[np.maximum(np.searchsorted(hours, start, "right") - 1, 0)]
    known = np.where(start < hours[0], bergerons >= 1, step <= period)
    return np.where(known, fall, np.nan), np.where(known, bergerons, np.nan)


def _along(at: Array, hours: Array, lat: ArrayLike, lon: ArrayLike) -> Array:
    return np.column_stack([np.interp(at, hours, axis) for axis in in_space(lat, lon).T])


def _motion(hours: Array, lat: Array, lon: Array) -> tuple[Array, Array]:
    start, end = (np.clip(hours + side * _MOTION_H, hours[0], hours[-1]) for side in (-1, 1))
    seconds = np.where(end > start, 3600 * (end - start), np.nan)
    metres = 1000 * (_along(end, hours, lat, lon) - _along(start, hours, lat, lon))
    u, v = ((metres * axis).sum(axis=-1) / seconds for axis in east_and_north(lat, lon))
    return np.hypot(u, v), direction_from(-u, -v)


def greatest_deepening(track: pd.DataFrame, least: float = 1.0) -> Deepening | None:
    """Over 24 h if that reaches `least` bergerons, else over 12 h if that does."""
    for hours in reversed(PERIODS):
        if (bergerons := track[f"bergerons_{hours}h"]).max() >= least:
            row = track.iloc[int(bergerons.argmax())]
            return Deepening(hours, row["time"], float(row[f"fall_{hours}h"]), float(bergerons.max()))
    return None


def distance_to_area(outline: ArrayLike, lat: ArrayLike, lon: ArrayLike) -> Array:
    """Kilometres, and zero inside. `outline` is as for `in_polygon`."""
    from scipy.spatial import KDTree

    lats, lons = np.asarray(outline, float).T
    lats, lons = np.append(lats, lats[0]), np.unwrap(np.append(lons, lons[0]), period=360)
    length = np.append(0, np.cumsum(np.hypot(np.diff(lats), np.diff(lons))))
    along = np.union1d(length, np.arange(0, length[-1], 0.1))
    chord = KDTree(in_space(np.interp(along, length, lats), np.interp(along, length, lons))).query(in_space(lat, lon))
    return np.where(
        in_polygon(outline, lat, lon), 0, 2 * RADIUS_KM * np.arcsin(np.minimum(chord[0] / 2 / RADIUS_KM, 1))
    )


def passages(track: pd.DataFrame, outline: ArrayLike, km: float, least: float = 1.0) -> Iterator[dict[str, Any]]:
    """The spells in which a low of `least` bergerons is within `km` of an area. Its place is taken every 15 minutes.

    Each has `onset` and `ends`, the `distance_km` and time of its `closest` approach, and its `deepening`.
    """
    first = track["time"].iloc[0]
    hours = ((track["time"] - first) / _HOUR).to_numpy(float)
    at = np.union1d(hours, np.arange(0, hours[-1], 0.25))
    distance = distance_to_area(outline, *on_sphere(_along(at, hours, track["lat"], track["lon"])))
    counts = np.zeros((len(hours), len(at)), bool)
    for period in PERIODS:
        since = at - hours[:, None]
        counts |= (track[[f"bergerons_{period}h"]].to_numpy() >= least) & (since >= -period) & (since <= AFTERMATH_H)
    edges = np.flatnonzero(np.diff(counts.any(axis=0) & (distance <= km), prepend=False, append=False))
    for start, end in edges.reshape(-1, 2):
        closest = start + distance[start:end].argmin()
        yield {
            "onset": (first + at[start] * _HOUR).floor("h"),
            "ends": (first + at[end - 1] * _HOUR).ceil("h"),
            "closest": (first + at[closest] * _HOUR).round("h"),
            "distance_km": float(distance[closest]),
            "deepening": greatest_deepening(track.iloc[np.flatnonzero(counts[:, start:end].any(axis=1))], least),
        }
