"""A day's rain from amounts whose periods overlap."""

from collections import defaultdict, deque
from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_DAY = 1440
"""Times here are whole minutes."""
_ROUNDING_MM = 1.0
"""SYNOP gives amounts from 1 mm in whole millimetres."""
_METAR_EARLY, _LONGEST_UNSTATED = 10, 360

_Amount = tuple[int, int, float]
"""Its start, its end and the millimetres."""


def daily_rain(reports: pd.DataFrame, start_hour: NDArray[np.float64]) -> "pd.Series[float]":
    """Millimetres by `station` (a number) and date, from `time`, `rain`, `rain_period_h`, `rain_24h` and `metar`.

    Every day with an amount is listed; it is NaN unless the amounts account for each minute of it.
    """
    station, metar = reports["station"].to_numpy(), reports["metar"].to_numpy()
    end = reports["time"].dt.round("min").to_numpy().astype("datetime64[m]").astype(int)
    end = np.where(metar & (-end % 60 <= _METAR_EARLY), end + -end % 60, end) - np.round(60 * start_hour).astype(int)
    day = (end - 1) // _DAY
    rain, hours, rain_24h = reports[["rain", "rain_period_h", "rain_24h"]].to_numpy(float).T
    period = np.round(60 * hours)
    if (unstated := np.isnan(period) & ~np.isnan(rain) & ~metar).any():
        period[unstated] = _spacing(end[unstated], [station[unstated], day[unstated]])

    by_day: defaultdict[tuple[int, int], dict[tuple[int, int], float]] = defaultdict(dict)
    for kind in (metar, ~metar):  # for the same period, SYNOP replaces METAR
        for amount, minutes in ((rain, period), (rain_24h, np.full(len(end), _DAY))):
            rows = kind & (amount >= 0) & (minutes > 0)
            columns = (station[rows], day[rows], end[rows] - minutes[rows].astype(int), end[rows], amount[rows])
            for number, date, first, last, mm in zip(*(column.tolist() for column in columns), strict=True):
                by_day[number, date][first, last] = mm
    totals = []
    for (number, date), own in by_day.items():
        just_before = {span: mm for span, mm in by_day.get((number, date - 1), {}).items() if span[1] == date * _DAY}
        totals.append(_total([(*span, mm) for span, mm in (own | just_before).items()], date * _DAY))
    numbers, dates = np.array(list(by_day), int).reshape(-1, 2).T
    return pd.Series(totals, [numbers, dates.astype("datetime64[D]").astype("datetime64[us]")], float)


def _spacing(end: NDArray[np.int64], day: list[NDArray[np.int64]]) -> NDArray[np.float64]:
    """A table that states no period: each day's shortest step between rows, so that a missing row stays a gap."""
    steps = pd.Series(end).groupby(day).diff().where(lambda step: step.between(1, _LONGEST_UNSTATED))
    return steps.groupby(day).transform("min").to_numpy(float)


def _total(amounts: list[_Amount], start: int) -> float:
    """A total that is less than one of its parts is not believed; the shorter periods may then still give one."""
    shorter = [(first, last, mm) for first, last, mm in amounts if last - first < _DAY]
    largest_part = max((mm for first, _, mm in shorter if first >= start), default=0.0)
    for some in (amounts, shorter):
        total = round(_between(some, start, start + _DAY), 3)
        if total >= largest_part - _ROUNDING_MM and (total > 0 or not largest_part):
            return max(total, 0.0)
    return np.nan


def _between(amounts: Iterable[_Amount], start: int, end: int) -> float:
    """By the fewest amounts that lead from one time to the other: added going forward, and subtracted going back."""
    steps: defaultdict[int, list[tuple[int, float]]] = defaultdict(list)
    for first, last, mm in amounts:
        steps[first].append((last, mm))
        steps[last].append((first, -mm))
    since_start, queue = {start: 0.0}, deque([start])
    while queue and end not in since_start:
        here = queue.popleft()
        for there, mm in sorted(steps[here], reverse=True):
            if there not in since_start:
                since_start[there] = since_start[here] + mm
                queue.append(there)
    return since_start.get(end, np.nan)
