"""Checks of each platform's values against its own earlier and later ones: steps, and stuck sensors."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._reports import STRETCH, Columns, Floats, Mask, Reports, Rows

_REACH_H, _DAILY_REACH_H = 6.0, 48.0
"""How far away a report may be, to bear witness on another."""
_TRACK_REACH_H = 5 / 3600
# The largest believable departure within an hour, in the variable's unit. It grows as hours ** 0.4.
_STEPS = {"temperature": 10, "dewpoint": 15, "pressure": 10, "slp": 10, "qnh": 10, "sea_temperature": 6}
_STEPS |= {"wind_speed": 20, "hs": 2}
_DAILY_STEPS = {"temperature": 22, "tmax": 25, "tmin": 25, "pressure": 45, "slp": 45}
_ONE_SIDED = 1.5
"""A front is a step that stays, so the limit is wider where no later report can show a return."""
_PRESSURES = ("pressure", "slp", "qnh")
STORM_WIND = 20.0
"""In m/s. A cyclone's eye is a true spike of pressure."""

_STUCK = ("temperature", "dewpoint", "pressure", "slp", "qnh", "wind_speed", "wind_dir", "hs")
_DAILY_STUCK = ("temperature", "tmax", "tmin", "pressure", "slp", "rain")
_STUCK_H, _COARSE_STUCK_H, _DAILY_STUCK_H = 24.0, 72.0, 9 * 24.0
_STUCK_REPORTS = 10
SERIES_VARIABLES = tuple(dict.fromkeys((*_STEPS, *_DAILY_STEPS, *_STUCK, *_DAILY_STUCK)))
_OVERLAP = 2
"""No witness is more reports away than this."""


class Series(NamedTuple):
    """One variable's values in order of series and time."""

    rows: Rows
    series: NDArray[np.int32]
    hours: Floats
    values: Floats


def history_hours(daily: bool) -> tuple[float, float]:
    """How much of a platform's past the check for steps needs, and how much the one for a stuck sensor."""
    return (_DAILY_REACH_H, _DAILY_STUCK_H + _DAILY_REACH_H) if daily else (_REACH_H, _COARSE_STUCK_H + _REACH_H)


def in_stretches(reports: Reports, variable: str, rows: Rows) -> Iterator[tuple[Series, slice]]:
    """Each stretch with the witnesses beyond its ends, and the part that is its own."""
    for start in range(0, len(rows), STRETCH):
        before = min(start, _OVERLAP)
        some = rows[start - before : start + STRETCH + _OVERLAP]
        own = Series(some, reports.series[some], reports.hours[some], reports.given(variable, some))
        yield own, slice(before, before + STRETCH)


def _usable_rows(reports: Reports, variables: tuple[str, ...]) -> Iterator[tuple[str, Rows]]:
    return ((name, reports.in_order(reports.usable(name))) for name in variables if name in reports)


def changes_by_over(own: Series, amount: float) -> bool:
    """Whether any value is so far from the one before it."""
    return bool(((np.abs(own.values[1:] - own.values[:-1]) > amount) & (own.series[1:] == own.series[:-1])).any())


def witness(own: Series, shift: int, reach_h: float) -> tuple[Floats, Floats]:
    """The value `shift` reports later and the hours to it; NaN if there is none within reach."""
    at = np.arange(len(own.rows)) + shift
    there = np.minimum(np.maximum(at, 0), len(at) - 1)
    apart = np.abs(own.hours[there] - own.hours)
    usable = (at == there) & (own.series[there] == own.series) & (apart <= reach_h)
    return np.where(usable, own.values[there], np.nan), np.where(usable, apart, np.nan)


def steps(reports: Reports, kind: str, daily: bool) -> Iterator[tuple[str, Rows]]:
    """The rows whose value is far from two witnesses that agree with each other."""
    limits = _DAILY_STEPS if daily else _STEPS
    reach = _DAILY_REACH_H if daily else _TRACK_REACH_H if kind == "altimeter" else _REACH_H
    for variable, rows in _usable_rows(reports, tuple(limits)):
        for own, inner in in_stretches(reports, variable, rows):
            if changes_by_over(own, limits[variable]):  # one witness is always next to a step
                yield variable, own.rows[inner][_are_steps(reports, variable, own, reach, daily)[inner]]


def _are_steps(reports: Reports, variable: str, own: Series, reach_h: float, daily: bool) -> Mask:
    (first, second), hours, one_sided = _two_witnesses(own, reach_h)
    low, high = np.minimum(first, second), np.maximum(first, second)
    hourly = (_DAILY_STEPS if daily else _STEPS)[variable] + (0.5 * high if variable == "hs" else 0)
    limit = hourly * (1 if daily else np.maximum(hours, 1) ** 0.4) * np.where(one_sided, _ONE_SIDED, 1)
    departure = own.values - high if variable == "wind_speed" else np.maximum(own.values - high, low - own.values)
    suspect: Mask = (departure > limit) & (high - low < limit)
    if variable in _PRESSURES and "wind_speed" in reports:
        wind = own._replace(values=reports.values("wind_speed", own.rows))
        stormy = np.fmax.reduce([witness(wind, shift, reach_h)[0] for shift in (-2, -1, 0, 1, 2)]) >= STORM_WIND
        suspect &= ~stormy | (departure > 8 * limit)
    return suspect


def _two_witnesses(own: Series, reach_h: float) -> tuple[Floats, Floats, Mask]:
    """The reports before and after; at an end of a record, the two nearest on its one side."""
    earlier, before, after, later = (np.array(witness(own, shift, reach_h)) for shift in (-2, -1, 1, 2))
    is_first, is_last = np.isnan(before[0]), np.isnan(after[0])
    one, other = np.where(is_first, later, before), np.where(is_last, earlier, after)
    return np.array([one[0], other[0]]), np.minimum(one[1], other[1]), is_first | is_last


def stuck(reports: Reports, daily: bool) -> Iterator[tuple[str, Rows]]:
    """The rows in a long run of exactly one value."""
    if np.bincount(reports.series).max() < _STUCK_REPORTS:
        return
    for variable, rows in _usable_rows(reports, _DAILY_STUCK if daily else _STUCK):
        repeats = _repeats(reports, variable, rows, _DAILY_REACH_H if daily else _REACH_H)
        if np.count_nonzero(repeats) < _STUCK_REPORTS - 1:
            continue
        first, last = np.flatnonzero(repeats[1:] != repeats[:-1]).reshape(-1, 2).T
        lasted = reports.hours[rows[last]] - reports.hours[rows[first]]
        needed = _hours_to_be_stuck(variable, reports.given(variable, rows[last]), daily)
        for run in np.flatnonzero((last - first + 1 >= _STUCK_REPORTS) & (lasted >= needed - 1e-6)):
            yield variable, rows[first[run] : last[run] + 1]


def _repeats(reports: Reports, variable: str, rows: Rows, reach_h: float) -> Mask:
    """Whether each value is that of the report before, and then False, to end the last run."""
    repeats = np.zeros(len(rows) + 1, bool)
    for start in range(0, len(rows), STRETCH):
        some = rows[start : start + STRETCH + 1]
        values, series, hours = reports.given(variable, some), reports.series[some], reports.hours[some]
        follows = (series[1:] == series[:-1]) & (hours[1:] - hours[:-1] <= reach_h)
        repeats[start + 1 : start + len(some)] = follows & (values[1:] == values[:-1])
    return repeats


def _hours_to_be_stuck(variable: str, values: Floats, daily: bool) -> Floats:
    if daily:  # dry spells are real, and so is a total shared out over the days since the gauge was last read
        return np.where((variable == "rain") & (values < 5), np.inf, _DAILY_STUCK_H)
    coarse = (values == values.round()) | ((variable == "hs") & (values < 1))
    still = (variable in ("wind_speed", "wind_dir")) & (values == 0)
    return np.where(still, np.inf, np.where(coarse, _COARSE_STUCK_H, _STUCK_H))


def possibly_stuck(columns: Columns, daily: bool) -> set[str]:
    """The platforms with a variable that has not changed at all in these reports: only older ones can tell more."""
    reports, found = Reports(columns), set[str]()
    for variable, rows in _usable_rows(reports, _DAILY_STUCK if daily else _STUCK):
        values, series = reports.given(variable, rows), reports.series[rows]
        counts = np.bincount(series)
        repeats = np.bincount(series[1:], (values[1:] == values[:-1]) & (series[1:] == series[:-1]), len(counts))
        if (constant := (counts > 1) & (repeats == counts - 1)).any():
            suspect = constant[series] & np.isfinite(_hours_to_be_stuck(variable, values, daily))
            found.update(reports.platforms[each // 2] for each in series[suspect].tolist())
    return found
