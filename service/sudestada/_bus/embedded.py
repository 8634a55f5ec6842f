"""The queue as a table in the database."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from sqlalchemy import delete, false, func, insert, or_, select, true, update

from .._clock import Clock
from .._store.database import Database
from .._store.schema import events, messages
from .seam import QUEUES, RETRY_DELAYS, Depth, Event, Received

_HIDDEN_WHILE_HANDLED = timedelta(seconds=60)


class EmbeddedBus:
    def __init__(self, db: Database, clock: Clock) -> None:
        self._db, self._clock = db, clock

    def publish(self, events: Sequence[Event]) -> None:
        rows = [
            {"queue": queue, "body": event.to_json(), "attempts": 0, "dead": False}
            for event in events
            for queue, types in QUEUES.items()
            if event.type in types
        ]
        if rows:
            with self._db.write() as connection:
                connection.execute(insert(messages), rows)

    def receive(self, queue: str) -> Received | None:
        now, m = self._clock.now(), messages.c
        due = (m.queue == queue) & (m.dead == false()) & or_(m.available_at.is_(None), m.available_at <= now)
        while True:
            with self._db.read() as connection:
                row = connection.execute(select(messages).where(due).order_by(m.id).limit(1)).first()
            if row is None:
                return None
            take = update(messages).where(m.id == row.id, m.attempts == row.attempts)
            with self._db.write() as connection:
                taken = connection.execute(
                    take.values(attempts=row.attempts + 1, available_at=now + _HIDDEN_WHILE_HANDLED)
                )
            if taken.rowcount:
                return Received(Event.from_json(row.body), row.attempts + 1, row.id)

    def acknowledge(self, message: Received) -> None:
        with self._db.write() as connection:
            connection.execute(delete(messages).where(messages.c.id == message.receipt))

    def retry(self, message: Received, cause: str) -> None:
        dead = message.attempts > len(RETRY_DELAYS)
        due = None if dead else self._clock.now() + RETRY_DELAYS[message.attempts - 1]
        with self._db.write() as connection:
            connection.execute(
                update(messages)
                .where(messages.c.id == message.receipt)
                .values(dead=dead, available_at=due, cause=cause)
            )

    def revive(self) -> int:
        with self._db.write() as connection:
            return connection.execute(
                update(messages).where(messages.c.dead == true()).values(dead=False, attempts=0)
            ).rowcount

    def depths(self) -> dict[str, Depth]:
        group = (messages.c.queue, messages.c.dead)
        with self._db.read() as connection:
            counts = {
                (queue, dead): count
                for queue, dead, count in connection.execute(select(*group, func.count()).group_by(*group))
            }
        return {queue: Depth(counts.get((queue, False), 0), counts.get((queue, True), 0)) for queue in QUEUES}

    def next_due(self) -> datetime | None:
        with self._db.read() as connection:
            return connection.scalar(select(func.min(messages.c.available_at)))  # type: ignore[no-any-return]

    def close(self) -> None:
        return


def return_to_outbox(db: Database) -> None:
    """Empty the table, so that what it held is relayed again, to a broker."""
    with db.read() as connection:
        if connection.scalar(select(messages.c.id).limit(1)) is None:
            return
    with db.write() as connection:
        ids = [Event.from_json(body).id for body in connection.scalars(delete(messages).returning(messages.c.body))]
        for at in range(0, len(ids), 5000):
            connection.execute(update(events).where(events.c.id.in_(ids[at : at + 5000])).values(relayed=False))
