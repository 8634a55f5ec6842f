"""A sounding's identifiers, against the station's soundings before it."""

import numpy as np
import pandas as pd

from .._air import Doubles, numbers
from .ascent import Finding

_FURTHEST = {"lat": 1.0, "lon": 1.0, "elevation": 100.0}
"""Degrees and metres from where the station was."""
_FEWEST_COMPARED, _SHARE_IN_A_REPEAT = 5, 0.9


def check_identity(levels: pd.DataFrame, earlier: pd.DataFrame, *, fixed: bool) -> list[Finding]:
    """Doubts if it repeats one of the `earlier`, which have a `time`, or if a `fixed` station has moved.

    Nothing is changed, as the values cannot say which of the two soundings has the wrong date or station.
    """
    own, others, time = _values(levels), _values(earlier), earlier["time"].to_numpy()
    before = [others[:, time == each] for each in np.unique(time)]
    doubts = [("sounding", "repeat", np.nan)] if any(_repeats(own, other) for other in before) else []
    places = np.array([_place(other) for other in before]).reshape(-1, 3).T
    for (name, furthest), here, there in zip(_FURTHEST.items(), _place(own), places, strict=True):
        away = np.abs((here - there + 180) % 360 - 180 if name == "lon" else here - there)
        if fixed and np.isfinite(away).any() and np.nanmin(away) > furthest:
            doubts.append((name, "identifier", here))
    return [Finding(None, np.nan, variable, check, "doubtful", value, np.nan) for variable, check, value in doubts]


def _values(levels: pd.DataFrame) -> Doubles:
    """Of the levels with a temperature, a row each."""
    table = np.array([numbers(levels, name) for name in ("pressure", "temperature", "lat", "lon", "height")])
    return np.where(np.isfinite(table[0] + table[1]), table, np.nan)


def _repeats(own: Doubles, other: Doubles) -> bool:
    mine, theirs = ({(p, t) for p, t in table[:2].T.tolist() if p > 0} for table in (own, other))
    return len(mine & theirs) >= max(_FEWEST_COMPARED, _SHARE_IN_A_REPEAT * min(len(mine), len(theirs)))


def _place(table: Doubles) -> Doubles:
    """Latitude, longitude and height of the lowest level, unless that is far aloft."""
    return table[2:, np.nanargmax(table[0])] if (table[0] > 450).any() else np.full(3, np.nan)
