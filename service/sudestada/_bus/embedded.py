"""The queue as a table in the database."""

from collections.abc import Callable, Collection, Sequence
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import Connection, bindparam, case, delete, false, func, insert, or_, select, true, update

from .._clock import Clock
from .._store.database import Database
from .._store.schema import events, messages
from .seam import QUEUES, RETRY_DELAYS, Depth, Event, Received, queues_for

_HIDDEN_WHILE_HANDLED = timedelta(seconds=60)
_m = messages.c
_DUE = (
    select(messages)
    .where(_m.queue == bindparam("queue"), _m.dead == false())
    .where(or_(_m.available_at.is_(None), _m.available_at <= bindparam("now")))
    .order_by(_m.id)
    .limit(bindparam("most"))
)


class EmbeddedBus:
    """By default it holds the work queues. `route` says which of `queues` get an event."""

    def __init__(
        self,
        db: Database,
        clock: Clock,
        process: str,
        queues: Collection[str] = tuple(QUEUES),
        route: Callable[[Event], Collection[str]] = queues_for,
        delays: Sequence[timedelta] | None = None,
    ) -> None:
        self._db, self._clock, self._process = db, clock, process
        self._queues, self._route, self._delays = queues, route, delays or RETRY_DELAYS

    def enqueue(self, events: Sequence[Event]) -> None:
        rows = [
            {"queue": queue, "body": event.to_json(), "sequence": event.sequence, "attempts": 0, "dead": False}
            for event in events
            for queue in self._route(event)
        ]
        if rows:
            with self._db.write() as connection:
                connection.execute(insert(messages), rows)

    publish = enqueue  # it has no outside consumers

    def receive(self, queue: str, most: int = 1) -> list[Received]:
        now = self._clock.now()
        with self._db.read() as connection:  # looking needs no write lock, and mostly finds nothing
            if connection.execute(_DUE, {"queue": queue, "now": now, "most": 1}).first() is None:
                return []
        with self._db.write(f"queue {queue}") as connection:
            rows = connection.execute(_DUE, {"queue": queue, "now": now, "most": most}).all()
            taken = {"taker": self._process, "available_at": now + _HIDDEN_WHILE_HANDLED}
            taken["abandoned"] = _m.abandoned + case((_m.taker.is_(None), 0), else_=1)
            connection.execute(update(messages).where(_m.id.in_([row.id for row in rows])).values(taken))
        return [
            Received(Event.from_json(row.body), row.attempts + 1, row.id, row.abandoned + (row.taker is not None))
            for row in rows
        ]

    def acknowledge(self, handled: Sequence[Received]) -> None:
        with self._db.write() as connection:
            connection.execute(delete(messages).where(_m.id.in_([message.receipt for message in handled])))

    def release(self, untried: Sequence[Received]) -> None:
        self._let_go(untried, available_at=None)

    def retry(self, message: Received, cause: str) -> bool:
        dead = message.is_last_try(self._delays)
        due = None if dead else self._clock.now() + self._delays[message.attempts - 1]
        self._let_go([message], dead=dead, available_at=due, cause=cause, attempts=message.attempts)
        return not dead

    def revive(self) -> int:
        dead = update(messages).where(_m.queue.in_(self._queues), _m.dead == true())
        with self._db.write() as connection:
            return connection.execute(dead.values(dead=False, attempts=0, abandoned=0)).rowcount

    def depths(self) -> dict[str, Depth]:
        query = select(_m.queue, _m.dead, func.count()).where(_m.queue.in_(self._queues)).group_by(_m.queue, _m.dead)
        with self._db.read() as connection:
            counts = {(queue, dead): count for queue, dead, count in connection.execute(query)}
        return {queue: Depth(counts.get((queue, False), 0), counts.get((queue, True), 0)) for queue in self._queues}

    def next_due(self) -> datetime | None:
        with self._db.read() as connection:
            return connection.scalar(select(func.min(_m.available_at)).where(_m.queue.in_(self._queues)))  # type: ignore[no-any-return]

    def close(self) -> None:
        return

    def _let_go(self, held: Sequence[Received], **changes: Any) -> None:
        with self._db.write() as connection:
            chosen = _m.id.in_([message.receipt for message in held])
            connection.execute(update(messages).where(chosen).values(taker=None, **changes))


def release_messages(connection: Connection, process: str) -> None:
    """Of a process that is known to be dead."""
    connection.execute(update(messages).where(_m.taker == process).values(available_at=None))


def end_delays(connection: Connection) -> None:
    """They were reckoned by a clock that has since been set back."""
    connection.execute(update(messages).where(_m.available_at.is_not(None)).values(available_at=None))


def return_to_outbox(db: Database) -> None:
    """Empty the work queues, so that what they held is relayed again, to a broker."""
    work = _m.queue.in_(QUEUES)
    with db.read() as connection:
        if connection.scalar(select(_m.id).where(work).limit(1)) is None:
            return
    with db.write() as connection:
        ids = [Event.from_json(body).id for body in connection.scalars(delete(messages).where(work).returning(_m.body))]
        for at in range(0, len(ids), 5000):
            connection.execute(
                update(events).where(events.c.id.in_(ids[at : at + 5000])).values(relayed=False, unhandled=True)
            )
