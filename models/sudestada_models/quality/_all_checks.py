"""Every check in turn. What one has flagged bears no witness in the next."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from ._flags import Flags, add_flag, flagged
from ._places import position_jumps, unlike_neighbours
from ._ranges import MEASURED, READ, flags_of_each_alone, numbers_of
from ._reports import Columns, Mask, Reports, Rows, given_flags, is_daily, joined, length
from ._series import SERIES_VARIABLES, steps, stuck

_AHEAD = timedelta(hours=24)
"""A local date, or a sounding's nominal hour, may be ahead of UTC, but not by this much."""
_EARLIEST = {"altimeter": datetime(1975, 1, 1), "buoy": datetime(1900, 1, 1), "sounding": datetime(1900, 1, 1)}
_SERIES_KINDS = ("station", "buoy", "altimeter")
_STILL_WITNESSES = ("step", "stuck", "position")
"""A value that was a step must stay a witness, or a true change of level would be flagged again and again."""
_KEY = ("platform", "time", "period_h", "report")
NUMBERS = (*READ, "elevation")
"""The columns that must be given as floats."""


def flag_suspect(
    table: pd.DataFrame, kind: str, *, others: pd.DataFrame | None = None, now: datetime | None = None
) -> pd.DataFrame:
    """A copy with the flags of all checks.

    `table` has `platform`, `time` (UTC), `lat`, `lon` and variables, and may have each station's `elevation` (m).
    `others` are reports that were checked before, of these platforms or their neighbours; they only bear witness.
    A report from more than a day after `now` has an impossible time.
    """
    flags = all_flags(_columns(table), kind, [] if others is None or others.empty else [_columns(others)], now)
    return table.assign(flags=pd.array(flags, str))


def _columns(table: pd.DataFrame) -> Columns:
    texts = {
        name: table[name].to_numpy(object, na_value=np.nan) for name in ("platform", "report", "flags") if name in table
    }
    return {"time": table["time"].to_numpy("datetime64[us]"), **texts, **numbers_of(table, NUMBERS)}


def all_flags(columns: Columns, kind: str, others: Sequence[Columns], now: datetime | None) -> Flags:
    """The same on arrays."""
    flags = flags_of_each_alone(columns, kind)
    impossible = columns["time"] < np.datetime64(_EARLIEST.get(kind, datetime(1700, 1, 1)))
    if now:
        impossible |= columns["time"] > np.datetime64(now + _AHEAD)
    for variable in (name for name in MEASURED if name in columns) if impossible.any() else ():
        add_flag(flags, impossible & ~np.isnan(columns[variable]), variable, "time")
    if kind in _SERIES_KINDS:
        _compare_all(columns, flags, kind, others)
    return flags


def _compare_all(columns: Columns, flags: Flags, kind: str, others: Sequence[Columns]) -> None:
    own = len(flags)
    names = (*_KEY, "lat", "lon", "elevation", "flags", *SERIES_VARIABLES)
    everything = joined([columns, *others], names) if others else columns
    daily, counts = is_daily(everything), _not_replaced(everything, own)
    for of_days in sorted(set(daily[:own].tolist())):
        reports = Reports(everything, counts & (daily == of_days))
        earlier = flagged(given_flags(everything)[own:], _STILL_WITNESSES) if others else ()
        for start, found in ((0, flagged(flags)), (own, earlier)):
            for variables, rows in found:
                for variable in variables.intersection(NUMBERS):
                    reports.set_aside(variable, start + np.flatnonzero(rows))
        _compare(reports, flags, kind, of_days)


def _not_replaced(everything: Columns, own: int) -> Mask:
    """The first `own` reports, and the witnesses that do not repeat a report before them."""
    counts = np.ones(length(everything), bool)
    if len(counts) > own:
        parts = (everything[name].tolist() for name in _KEY if name in everything)
        keys = zip(*([each if each == each else None for each in part] for part in parts), strict=True)  # NaN is a gap
        first: dict[tuple[object, ...], int] = {}
        counts[own:] = [first.setdefault(key, row) == row for row, key in enumerate(keys)][own:]
    return counts


def _compare(reports: Reports, flags: Flags, kind: str, daily: bool) -> None:
    def flag(check: str, findings: Iterable[tuple[str, Rows]]) -> None:
        for variable, rows in [finding for finding in findings if len(finding[1])]:
            add_flag(flags, rows[rows < len(flags)], variable, check)
            reports.set_aside(variable, rows)

    if kind != "altimeter":
        flag("position", [(axis, jumps) for jumps in position_jumps(reports) for axis in ("lat", "lon")])
        flag("stuck", stuck(reports, daily))
    flag("step", steps(reports, kind, daily))
    if kind == "station":
        flag("neighbours", unlike_neighbours(reports))
