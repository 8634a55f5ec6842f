"""The outbox: an event is written in the transaction of the change that it announces, and relayed afterwards."""

import hashlib
import json
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, false, insert, select, update

from .._bus.seam import Event
from .database import Database
from .schema import events

_BATCH = 500


def announce(connection: Connection, type: str, now: datetime, **data: Any) -> None:
    """The id follows from the content, so an event that is delivered twice can be recognised."""
    text = json.dumps(data, sort_keys=True)
    id = hashlib.sha256(f"{type} {text}".encode()).hexdigest()[:32]
    connection.execute(insert(events), {"id": id, "type": type, "time": now, "data": text, "relayed": False})


def relay(db: Database, publish: Callable[[Sequence[Event]], None]) -> bool:
    """Hand over the oldest events that were not yet relayed, at least once. Return whether there were any."""
    with db.read() as connection:
        waiting = select(events).where(events.c.relayed == false()).order_by(events.c.sequence).limit(_BATCH)
        rows = connection.execute(waiting).all()
    if not rows:
        return False
    publish([Event(row.id, row.type, row.time, json.loads(row.data)) for row in rows])
    with db.write() as connection:
        connection.execute(
            update(events).where(events.c.sequence.in_([row.sequence for row in rows])).values(relayed=True)
        )
    return True
