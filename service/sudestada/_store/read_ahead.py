"""Stored reports that a transaction has read at once for many small items, as a query costs more than its rows.

They answer only what they wholly cover, so no result depends on them. The transaction must hold the ingest lock.
"""

from collections.abc import Collection, Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from sqlalchemy import Connection, select

from .by_name import OF_KIND_AND_PERIOD, ByName
from .schema import observations

_MOST_ROWS = 20_000
_o = observations.c
IN_PERIOD = select(_o.time, _o.platform, _o.variant, _o.item_id, _o.lat, _o.lon, _o.content).where(OF_KIND_AND_PERIOD)
"""The rows here have its columns."""
_OF_NAMES = ByName(IN_PERIOD.limit(_MOST_ROWS), _o.platform)

Period = tuple[datetime, datetime]


class _Held(NamedTuple):
    period: Period
    rows: list[Sequence[Any]]


_HELD = WeakKeyDictionary[Connection, dict[tuple[str, str], _Held]]()
"""By kind and reported name."""


def read_ahead(connection: Connection, kind: str, names: Collection[str], period: Period) -> None:
    rows = _OF_NAMES.rows(connection, names, kind=kind, start=period[0], end=period[1])
    if len(rows) < _MOST_ROWS:
        _HELD.setdefault(connection, {}).update({(kind, name): _Held(period, []) for name in names})
        note_added(connection, kind, rows)


def held_rows(
    connection: Connection, kind: str, names: Iterable[str], period: Period
) -> tuple[list[Sequence[Any]], list[str]]:
    """And the names that must be looked up in the database."""
    (start, end), held, rows, lacking = period, _HELD.get(connection, {}), [], []
    for name in names:
        if (own := held.get((kind, name))) and own.period[0] <= start and end <= own.period[1]:
            rows += [row for row in own.rows if start <= row[0] < end]
        else:
            lacking.append(name)
    return rows, lacking


def note_added(connection: Connection, kind: str, rows: Iterable[Sequence[Any]]) -> None:
    if held := _HELD.get(connection):
        for row in rows:
            if own := held.get((kind, row[1])):
                own.rows.append(row)


def note_changed(connection: Connection, kind: str, names: Iterable[str]) -> None:
    held = _HELD.get(connection, {})
    for name in names:
        held.pop((kind, name), None)
