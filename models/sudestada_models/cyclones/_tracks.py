"""The way of each low from one time to the next."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._wave_feedback.sphere import in_space
from ._sphere import Array

_HOUR = timedelta(hours=1)
_LOST_FOR_H, LONGEST_STEP_H, _MOTION_OVER_H = 12, 24, 6
_JUMP_KM, _FASTEST_KM_H, _SWERVE_KM_H, _FURTHEST_KM = 250.0, 100.0, 60.0, 2000.0
"""A centre may jump within its low. Besides, it moves at most so fast, or strays so fast from its course."""
_JUMP_HPA, _FASTEST_HPA_H = 5.0, 4.0
_DEPTH = 2.0
_NO_MATCH = 1e6


class _Fix(NamedTuple):
    time: datetime
    point: Array
    slp: float
    row: int


def track_lows(lows: Mapping[pd.Timestamp, pd.DataFrame]) -> pd.DataFrame:
    """`system` and `time` before the columns of `find_lows`, by system and time.

    Tracks and centres are paired at the least total cost, in distance from the course held so far and in change of
    pressure. A low may go unseen for 12 h, as behind mountains. One that never reaches a depth of 2 is left out.
    """
    found = pd.concat({time: lows[time] for time in sorted(lows)}, names=["time"]).reset_index("time")
    points, slp = in_space(found["lat"], found["lon"]), found["slp"].to_numpy(float)
    system = np.zeros(len(found), int)
    alive: list[list[_Fix]] = []
    start, before = 0, None
    for time in sorted(lows):
        fixes = [_Fix(time, points[row], slp[row], row) for row in range(start, start + len(lows[time]))]
        alive = [
            track
            for track in alive
            if time - track[-1].time <= (LONGEST_STEP_H if track[-1].time == before else _LOST_FOR_H) * _HOUR
        ]
        continued = _pairs(alive, fixes, before) if alive and fixes else {}
        for number, fix in enumerate(fixes):
            if (track := continued.get(number)) is None:
                alive.append(track := [])
            track.append(fix)
            system[fix.row] = track[0].row
        start, before = start + len(fixes), time
    found.insert(0, "system", system)
    found = found[found.groupby("system")["depth"].transform("max").to_numpy() >= _DEPTH]
    return found.sort_values(["system", "time"], ignore_index=True)


def _pairs(tracks: list[list[_Fix]], fixes: list[_Fix], before: datetime | None) -> dict[int, list[_Fix]]:
    """The track that each fix continues, by its number."""
    from scipy.optimize import linear_sum_assignment

    points, slp = np.array([fix.point for fix in fixes]), np.array([fix.slp for fix in fixes])
    cost = np.array([_cost(track, fixes[0].time, points, slp) + 0.3 * (track[-1].time != before) for track in tracks])
    # A doubtful pair gains little, so that two of them do not displace a sure one.
    chosen = zip(*linear_sum_assignment(np.minimum(cost - 2.5, 0)), strict=True)
    return {int(fix): tracks[track] for track, fix in chosen if cost[track, fix] < _NO_MATCH}


def _cost(track: list[_Fix], time: datetime, points: Array, slp: Array) -> Array:
    """From 0 to 2, for each centre that it could have become."""
    last, hours = track[-1], (time - track[-1].time) / _HOUR
    expected, speed = last.point, _FASTEST_KM_H
    if earlier := next((fix for fix in reversed(track) if last.time - fix.time >= _MOTION_OVER_H * _HOUR), None):
        ahead = last.point + 0.8 * (last.point - earlier.point) * ((time - last.time) / (last.time - earlier.time))
        expected, speed = ahead * np.linalg.norm(last.point) / np.linalg.norm(ahead), _SWERVE_KM_H
    off = np.linalg.norm(points - expected, axis=-1) / min(_JUMP_KM + speed * hours, _FURTHEST_KM)
    change = np.nan_to_num(np.abs(slp - last.slp)) / (_JUMP_HPA + _FASTEST_HPA_H * hours)
    return np.where((off <= 1) & (change <= 1), off + change, _NO_MATCH)
