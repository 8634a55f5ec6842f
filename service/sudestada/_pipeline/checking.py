"""Quality control of what was decoded, with the register's positions and with stored reports as witnesses."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection

from sudestada_adapters.formats import Decoded
from sudestada_adapters.formats._arrays import Column, as_array, as_text_column, columns_of, table_from
from sudestada_models.quality._all_checks import NUMBERS, all_flags
from sudestada_models.quality._flags import Flags
from sudestada_models.quality._reports import Columns, is_daily, joined, length
from sudestada_models.quality._series import SERIES_VARIABLES, history_hours, possibly_stuck

from .._clock import SystemClock
from .._register import Register
from .._store.read_ahead import read_ahead
from .._store.reporters import read_reporters
from .._store.witnesses import read_witnesses

_ENOUGH_ALONE = 5000
"""Reports of one kind in an item, above which it is checked against itself only."""
_SAME_HOUR = timedelta(minutes=59)
_WITNESSED = ("station", "buoy")
_FEWEST_READ_AHEAD, _LONGEST_READ_AHEAD = 3, timedelta(hours=24)
_PLACING = ("platform", "time", "lat", "lon", *SERIES_VARIABLES)


def checked(
    decoded: Decoded,
    now: datetime | None = None,
    register: Register | None = None,
    connection: Connection | None = None,
    *,
    sparing: bool = False,
) -> Decoded:
    """Only the flags change: reports keep the platform and the position that they came with.

    With `sparing`, a table in which nothing is flagged gets no column for that.
    """
    now = now or SystemClock().now()
    for kind, table in decoded.observations.items():
        columns = columns_of(table)
        flags = _flags(columns, kind, now, register, connection)
        if sparing and not any(flags):
            continue
        columns["flags"] = as_text_column(flags)
        decoded.observations[kind] = table_from(columns, table.index)
        decoded.observations[kind].attrs = table.attrs
    return decoded


def read_witnesses_ahead(connection: Connection, register: Register, contents: Sequence[Decoded]) -> None:
    """For small items of about the same hours, as a live feed brings them, two queries serve all."""
    for kind in _WITNESSED:
        tables = [each.observations[kind] for each in contents if len(each.observations.get(kind, ()))]
        if len(tables) < _FEWEST_READ_AHEAD or sum(map(len, tables)) > _ENOUGH_ALONE:
            continue
        columns = joined([_arrays(columns_of(table)) for table in tables], _PLACING)
        known, reported, (first, last) = read_reporters(connection, kind), set(columns["platform"]), _span(columns)
        if last - first > _LONGEST_READ_AHEAD:
            continue
        columns = {**columns, **register.placed(columns, kind)}
        own, near = {*reported, *known.ids_of(set(columns["platform"]))}, timedelta(hours=history_hours(False)[0])
        read_ahead(connection, kind, own, (first - near, last + near + _SAME_HOUR))
        if kind == "station":
            others = {*known.ids_of(known.network.neighbours_of(columns))} - own
            read_ahead(connection, kind, others, (first - _SAME_HOUR, last + _SAME_HOUR))


def _arrays(given: dict[str, Column]) -> dict[str, NDArray[Any]]:
    return {name: np.asarray(as_array(each), float if name in NUMBERS else None) for name, each in given.items()}


def _span(columns: Columns) -> tuple[datetime, datetime]:
    times = columns["time"].astype("M8[us]")
    return times.min().item(), times.max().item()


def _flags(
    given: dict[str, Column], kind: str, now: datetime, register: Register | None, connection: Connection | None
) -> Flags:
    columns, others = _arrays(given), list[Columns]()
    if register and kind in _WITNESSED:
        columns |= register.placed(columns, kind)
        if connection and length(columns) <= _ENOUGH_ALONE:
            others = _witnesses(connection, kind, columns)
        if kind == "station":
            columns["elevation"] = register.elevations(columns["platform"])
            others = [{**part, "elevation": register.elevations(part["platform"])} for part in others]
    return all_flags(columns, kind, others, now)


def _witnesses(connection: Connection, kind: str, columns: Columns) -> list[Columns]:
    daily, parts = is_daily(columns), []
    for of_days in sorted(set(daily.tolist())):
        rows = daily == of_days
        parts += _around(connection, kind, {name: values[rows] for name, values in columns.items()}, of_days)
    return [part for part in parts if part]


def _around(connection: Connection, kind: str, columns: Columns, daily: bool) -> list[Columns]:
    """The platforms' own reports around these, older ones where a sensor may be stuck, and their neighbours'."""
    known, own, (first, last) = read_reporters(connection, kind), set(columns["platform"]), _span(columns)
    near, far = (timedelta(hours=hours) for hours in history_hours(daily))

    def read(names: set[str], start: datetime, end: datetime) -> Columns:
        return read_witnesses(connection, known, kind, names, (start, end), daily)

    parts = [recent := read(own, first - near, last + near + _SAME_HOUR)]
    if recent:
        both = joined([recent, columns], ("platform", "time", "report", *SERIES_VARIABLES))
        parts.append(read(possibly_stuck(both, daily), first - far, first - near))
    if kind == "station":
        parts.append(read(known.network.neighbours_of(columns) - own, first - _SAME_HOUR, last + _SAME_HOUR))
    return parts
