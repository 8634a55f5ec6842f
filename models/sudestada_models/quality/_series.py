"""Checks of each platform's values against its own earlier and later ones: steps, and stuck sensors."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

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


class Series(NamedTuple):
    """One variable's values in order of series and time. A series is one platform's reports of one type."""

    rows: NDArray[np.intp]
    series: NDArray[np.intp]
    hours: Floats
    values: Floats


def history_hours(daily: bool) -> tuple[float, float]:
    """How much of a platform's past the check for steps needs, and how much the one for a stuck sensor."""
    return (_DAILY_REACH_H, _DAILY_STUCK_H + _DAILY_REACH_H) if daily else (_REACH_H, _COARSE_STUCK_H + _REACH_H)


def hours_of(table: pd.DataFrame) -> Floats:
    return np.asarray(table["time"].to_numpy("datetime64[ms]").astype(np.int64) / 3.6e6)


def series_of(table: pd.DataFrame, variables: tuple[str, ...]) -> Iterator[tuple[str, Series]]:
    series, hours = pd.factorize(table["platform"])[0] * 2, hours_of(table)
    series += (table["report"] == "metar").to_numpy(bool, na_value=False) if "report" in table else 0
    order = np.lexsort((hours, series))
    for variable in (name for name in variables if name in table):
        values = table[variable].to_numpy(float)
        if len(rows := order[~np.isnan(values[order])]):
            yield variable, Series(rows, series[rows], hours[rows], values[rows])


def witness(own: Series, shift: int, reach_h: float) -> tuple[Floats, Floats]:
    """The value `shift` reports later and the hours to it; NaN if there is none within reach."""
    at = np.arange(len(own.rows)) + shift
    there = at.clip(0, len(at) - 1)
    apart = np.abs(own.hours[there] - own.hours)
    usable = (at == there) & (own.series[there] == own.series) & (apart <= reach_h)
    return np.where(usable, own.values[there], np.nan), np.where(usable, apart, np.nan)


def steps(table: pd.DataFrame, kind: str, daily: bool) -> Iterator[tuple[str, NDArray[np.intp]]]:
    """The rows whose value is far from two witnesses that agree with each other."""
    limits = _DAILY_STEPS if daily else _STEPS
    reach = _DAILY_REACH_H if daily else _TRACK_REACH_H if kind == "altimeter" else _REACH_H
    for variable, own in series_of(table, tuple(limits)):
        (first, second), hours, one_sided = _two_witnesses(own, reach)
        low, high = np.minimum(first, second), np.maximum(first, second)
        hourly = limits[variable] + (0.5 * high if variable == "hs" else 0)
        limit = hourly * (1 if daily else np.maximum(hours, 1) ** 0.4) * np.where(one_sided, _ONE_SIDED, 1)
        departure = own.values - high if variable == "wind_speed" else np.maximum(own.values - high, low - own.values)
        suspect = (departure > limit) & (high - low < limit)
        if variable in _PRESSURES and "wind_speed" in table:
            wind = own._replace(values=table["wind_speed"].to_numpy(float)[own.rows])
            stormy = np.fmax.reduce([witness(wind, shift, reach)[0] for shift in (-2, -1, 0, 1, 2)]) >= STORM_WIND
            suspect &= ~stormy | (departure > 8 * limit)
        yield variable, own.rows[suspect]


def _two_witnesses(own: Series, reach_h: float) -> tuple[Floats, Floats, Mask]:
    """The reports before and after; at an end of a record, the two nearest on its one side."""
    earlier, before, after, later = (np.array(witness(own, shift, reach_h)) for shift in (-2, -1, 1, 2))
    is_first, is_last = np.isnan(before[0]), np.isnan(after[0])
    one, other = np.where(is_first, later, before), np.where(is_last, earlier, after)
    return np.array([one[0], other[0]]), np.minimum(one[1], other[1]), is_first | is_last


def stuck(table: pd.DataFrame, daily: bool) -> Iterator[tuple[str, NDArray[np.intp]]]:
    """The rows in a long run of exactly one value."""
    for variable, own in series_of(table, _DAILY_STUCK if daily else _STUCK):
        run = np.cumsum(own.values != witness(own, -1, _DAILY_REACH_H if daily else _REACH_H)[0]) - 1
        reports = np.bincount(run)
        last = np.cumsum(reports) - 1
        lasted = own.hours[last] - own.hours[last - reports + 1]
        long = (reports >= _STUCK_REPORTS) & (lasted >= _hours_to_be_stuck(variable, own.values[last], daily) - 1e-6)
        yield variable, own.rows[long[run]]


def _hours_to_be_stuck(variable: str, values: Floats, daily: bool) -> Floats:
    if daily:  # dry spells are real, and so is a total shared out over the days since the gauge was last read
        return np.where((variable == "rain") & (values < 5), np.inf, _DAILY_STUCK_H)
    coarse = (values == values.round()) | ((variable == "hs") & (values < 1))
    still = (variable in ("wind_speed", "wind_dir")) & (values == 0)
    return np.where(still, np.inf, np.where(coarse, _COARSE_STUCK_H, _STUCK_H))


def possibly_stuck(table: pd.DataFrame, daily: bool) -> set[str]:
    """The platforms with a variable that has not changed at all in the table: only older reports can tell more."""
    found: set[str] = set()
    for variable, own in series_of(table, _DAILY_STUCK if daily else _STUCK):
        each = pd.Series(own.values).groupby(own.series)
        constant = ((each.transform("min") == each.transform("max")) & (each.transform("size") > 1)).to_numpy()
        found.update(
            table["platform"].iloc[own.rows[constant & np.isfinite(_hours_to_be_stuck(variable, own.values, daily))]]
        )
    return found
