"""The outbox: an event is written in the transaction of the change that it announces, and relayed afterwards."""

import hashlib
import json
from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, Row, false, insert, select, update

from .._bus.seam import QUEUES, Event
from .database import Database
from .schema import events

_BATCH = 500
_TO_HANDLE = {type for types in QUEUES.values() for type in types}
_INSERT = insert(events)
_UNHANDLED = select(events).where(events.c.unhandled.is_not(None)).order_by(events.c.sequence)
_WAITING = select(events).where(events.c.relayed == false()).order_by(events.c.sequence).limit(_BATCH)
_OLDEST_WAITING = _WAITING.with_only_columns(events.c.time).limit(1)


def announce(connection: Connection, type: str, now: datetime, **data: Any) -> None:
    announce_all(connection, [(type, data)], now)


def announce_all(connection: Connection, announced: Iterable[tuple[str, dict[str, Any]]], now: datetime) -> None:
    """The id follows from the content, so an event that is delivered twice can be recognised."""
    rows = []
    for type, data in announced:
        text = json.dumps(data, sort_keys=True, allow_nan=False)
        id = hashlib.sha256(f"{type} {text}".encode()).hexdigest()[:32]
        state = {"relayed": False, "unhandled": type in _TO_HANDLE or None}
        rows.append({"id": id, "type": type, "time": now, "data": text} | state)
    if rows:
        connection.execute(_INSERT, rows)


def relay(db: Database, publish: Callable[[Sequence[Event]], None]) -> bool:
    """Hand over the oldest events that were not yet relayed, at least once. Return whether there were any."""
    with db.read() as connection:
        if oldest_unrelayed(connection) is None:
            return False
    with db.exclusive("relay"):
        with db.read() as connection:
            rows = connection.execute(_WAITING).all()
        publish([_event(row) for row in rows])
        with db.write() as connection:
            _mark(connection, [row.sequence for row in rows], relayed=True)
    return bool(rows)


def mark_handled(connection: Connection, handled: Iterable[Event]) -> None:
    _mark(connection, [event.sequence for event in handled], unhandled=None)


def mark_failed(db: Database, event: Event) -> None:
    with db.write() as connection:
        _mark(connection, [event.sequence], unhandled=False)


def unhandled(db: Database, types: Collection[str], *, failed: bool) -> list[Event]:
    """The oldest events that went to a queue and have not come out of it, with or without those that `failed`."""
    with db.read() as connection:
        rows = connection.execute(_UNHANDLED.where(events.c.type.in_(types)).limit(20 * _BATCH))
        return [_event(row) for row in rows if row.relayed and (failed or row.unhandled)]


def still_to_handle(connection: Connection, types: Collection[str], own: Sequence[Event]) -> list[Event]:
    """Those of `own` that are not handled yet, and the earlier ones that they have overtaken, in order."""
    sequences = {event.sequence for event in own}
    rows = connection.execute(_UNHANDLED.where(events.c.type.in_(types), events.c.sequence <= max(sequences)))
    unnumbered = [event for event in own if not event.sequence]
    return unnumbered + [_event(row) for row in rows if row.unhandled or row.sequence in sequences]


def oldest_unrelayed(connection: Connection) -> datetime | None:
    return connection.scalar(_OLDEST_WAITING)  # type: ignore[no-any-return]


def _event(row: Row[Any]) -> Event:
    return Event(row.id, row.type, row.time, json.loads(row.data), row.sequence)


def _mark(connection: Connection, sequences: list[int], **values: bool | None) -> None:
    for at in range(0, len(sequences), _BATCH):
        connection.execute(update(events).where(events.c.sequence.in_(sequences[at : at + _BATCH])).values(values))
