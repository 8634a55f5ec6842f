"""Reports as plain arrays, on which a few are checked quickly and very many without a copy."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._flags import Flags

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Rows = NDArray[np.intp]
Columns = Mapping[str, NDArray[Any]]
"""A table's columns. A gap is NaN, or among texts also None."""

STRETCH = 20_000
"""How many reports a check works on at a time."""


def length(columns: Columns) -> int:
    return len(next(iter(columns.values()), ()))


def coded(names: NDArray[Any]) -> tuple[NDArray[np.int32], list[Any]]:
    """Each one's place among the distinct names, and these in order of appearance. Quicker than pandas on a few."""
    listed = names.tolist()
    place = {name: at for at, name in enumerate(dict.fromkeys(listed))}
    return np.fromiter(map(place.__getitem__, listed), np.int32, len(listed)), list(place)


def is_daily(columns: Columns) -> Mask:
    return np.asarray(columns["period_h"] == 24) if "period_h" in columns else np.zeros(length(columns), bool)


def given_flags(columns: Columns) -> Flags:
    """A new array, with "" where there are none."""
    if "flags" not in columns:
        return np.repeat(np.array("", object), length(columns))
    flags = columns["flags"].astype(object)
    flags[pd.isna(flags)] = ""
    return flags


def joined(parts: Sequence[Columns], names: Iterable[str]) -> Columns:
    """One part after another, with those of these columns that any of them has."""
    present, gaps = set[str]().union(*parts), [(part, np.full(length(part), np.nan)) for part in parts]
    return {name: np.concatenate([part.get(name, gap) for part, gap in gaps]) for name in names if name in present}


def stretches(keys: NDArray[Any], size: int) -> Iterator[Rows]:
    """Row numbers, about `size` at a time, from the lowest keys to the highest. Equal keys stay together."""
    if 0 < len(keys) < size:
        yield np.arange(len(keys))
        return
    order = np.argsort(keys, kind="stable")
    cuts = np.searchsorted(keys, keys[order[size - 2 :: size]], "right", sorter=order)
    for start, end in pairwise([0, *cuts.tolist(), len(keys)]):
        if start < end:
            yield np.sort(order[start:end])


class Reports:
    """Those that are compared with each other, and which of their values may still bear witness."""

    def __init__(self, columns: Columns, among: Mask | None = None) -> None:
        self._columns, self._among = columns, np.ones(length(columns), bool) if among is None else among
        self._usable: dict[str, Mask] = {}
        platform, self.platforms = coded(columns["platform"])
        self.series: NDArray[np.int32] = platform * 2
        """A series is one platform's reports of one type. Half its number is the place in `platforms`."""
        if "report" in columns:
            self.series += columns["report"].astype(object) == "metar"
        self.hours: Floats = columns["time"].astype("datetime64[ms]").view(np.int64) / 3.6e6

    def __contains__(self, variable: str) -> bool:
        return variable in self._columns

    @cached_property
    def _order(self) -> Rows:
        return np.lexsort((self.hours, self.series))

    def in_order(self, chosen: Mask) -> Rows:
        """By series and time."""
        return self._order[chosen[self._order]]

    def usable(self, variable: str) -> Mask:
        if variable not in self:
            return np.zeros(len(self.hours), bool)
        if variable not in self._usable:
            self._usable[variable] = self._among & ~np.isnan(self._columns[variable])
        return self._usable[variable]

    def given(self, variable: str, rows: Rows) -> Floats:
        """For rows that are known to be usable."""
        return self._columns[variable][rows]

    def values(self, variable: str, rows: Rows) -> Floats:
        """NaN where they are not usable."""
        if variable not in self:
            return np.full(len(rows), np.nan)
        return np.where(self.usable(variable)[rows], self.given(variable, rows), np.nan)

    def set_aside(self, variable: str, rows: Rows | Mask) -> None:
        self.usable(variable)[rows] = False
