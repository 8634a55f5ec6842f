"""Every check in turn. What one has flagged bears no witness in the next."""

from collections.abc import Iterable
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._flags import add_flag, without_flagged
from ._places import position_jumps, unlike_neighbours
from ._ranges import MEASURED, flag_out_of_range
from ._series import steps, stuck

_AHEAD = timedelta(hours=24)
"""A local date, or a sounding's nominal hour, may be ahead of UTC, but not by this much."""
_EARLIEST = {"altimeter": datetime(1975, 1, 1), "buoy": datetime(1900, 1, 1), "sounding": datetime(1900, 1, 1)}
_SERIES_KINDS = ("station", "buoy", "altimeter")


def flag_suspect(
    table: pd.DataFrame, kind: str, *, others: pd.DataFrame | None = None, now: datetime | None = None
) -> pd.DataFrame:
    """A copy with the flags of all checks.

    `table` has `platform`, `time` (UTC), `lat`, `lon` and variables, and may have each station's `elevation` (m).
    `others` are reports that were checked before, of these platforms or their neighbours; they only bear witness.
    A report from more than a day after `now` has an impossible time.
    """
    checked = flag_out_of_range(table, kind).reset_index(drop=True)
    impossible = checked["time"] < _EARLIEST.get(kind, datetime(1700, 1, 1))
    impossible |= checked["time"] > now + _AHEAD if now else False
    for variable in (name for name in MEASURED if name in checked and impossible.any()):
        add_flag(checked, (impossible & checked[variable].notna()).to_numpy(), variable, "time")
    if kind in _SERIES_KINDS:
        everything = _with_witnesses(checked, others)
        daily = is_daily(everything)
        for is_of_days in np.unique(daily[: len(checked)]):
            _compare(checked, everything[daily == is_of_days], kind, bool(is_of_days))
    return checked.set_axis(table.index)


def is_daily(table: pd.DataFrame) -> NDArray[np.bool_]:
    return (table["period_h"] == 24).to_numpy() if "period_h" in table else np.zeros(len(table), bool)


def _with_witnesses(checked: pd.DataFrame, others: pd.DataFrame | None) -> pd.DataFrame:
    """The usable values of both, with those of `checked` first and under their own row numbers."""
    if others is None or others.empty:
        return without_flagged(checked)
    # A value that was a step must stay a witness, or a true change of level would be flagged again and again.
    flags = others["flags"].fillna("").astype(str).str.replace(r"\w+:(step|stuck|position)", "", regex=True)
    both = pd.concat([checked, others.assign(flags=flags)], ignore_index=True)
    replaced = both.duplicated([name for name in ("platform", "time", "period_h", "report") if name in both])
    return without_flagged(both[~replaced | (both.index < len(checked))])


def _compare(checked: pd.DataFrame, usable: pd.DataFrame, kind: str, daily: bool) -> None:
    def flag(check: str, findings: Iterable[tuple[str, NDArray[np.intp]]]) -> None:
        for variable, rows in [finding for finding in findings if len(finding[1])]:
            add_flag(checked, checked.index.isin(usable.index[rows]), variable, check)
            usable.loc[usable.index[rows], variable] = np.nan

    if kind != "altimeter":
        jumps = position_jumps(usable)
        flag("position", [("lat", jumps), ("lon", jumps)])
        flag("stuck", stuck(usable, daily))
    flag("step", steps(usable, kind, daily))
    if kind == "station":
        flag("neighbours", unlike_neighbours(usable))
