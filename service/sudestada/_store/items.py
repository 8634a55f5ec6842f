"""The raw archive: every item as it arrived, under its SHA-256, and what became of it."""

from __future__ import annotations

import hashlib
from datetime import datetime
from typing import TYPE_CHECKING

from sqlalchemy import Connection, bindparam, func, insert, select, update

from sudestada_adapters.sources import Delivery

from .database import upsert
from .events import announce
from .schema import deliveries, items
from .tallies import FEED, Tally

if TYPE_CHECKING:
    from . import Store

QUEUED, ACCEPTED, QUARANTINED, REPLACED = "queued", "accepted", "quarantined", "replaced"
"""`replaced` is a quarantined item whose source has since delivered something else in its place."""
WITHDRAWN = "withdrawn"
NOTICE_WAITING, NOTICE_APPLIED = NOTICES = ("notice waiting", "notice applied")
"""A provider's notice that it has deleted something is archived as an item too, but is not decoded."""
RECEIVE_LOCK, INGEST_LOCK = "receive", "ingest"

_AT_KEY = (
    select(items).join(deliveries).where(deliveries.c.feed == bindparam("feed"), deliveries.c.key == bindparam("key"))
)
_SAME_BYTES = select(items.c.id, items.c.state, items.c.name).where(items.c.sha256 == bindparam("sha256"))
_INSERT = insert(items).returning(items.c.id)


def raw_name(sha256: str) -> str:
    return f"raw/{sha256[:2]}/{sha256}"


def known_item(connection: Connection, sha256: str, name: str) -> int | None:
    """The item that these bytes repeat. A new name may cure a quarantined one, as it may give the station."""
    same = connection.execute(_SAME_BYTES, {"sha256": sha256}).all()
    return min((row.id for row in same if row.state in (QUEUED, ACCEPTED) or row.name == name), default=None)


def receive(store: Store, feed: str, delivery: Delivery, now: datetime, *, repeat: int | None = None) -> bool:
    """Archive an item and queue it for decoding. Return False if the same bytes had arrived before.

    A relay says with `repeat` how often it had these bytes before, which tells a return to earlier content from
    another upstream's copy.
    """
    sha256 = hashlib.sha256(delivery.data).hexdigest()
    if not (was_there := store.files.exists(raw_name(sha256))):
        store.files.write(raw_name(sha256), delivery.data)
    with store.db.write(RECEIVE_LOCK, durable=True) as connection:
        if was_there and not store.files.exists(raw_name(sha256)):  # retention took it meanwhile
            store.files.write(raw_name(sha256), delivery.data)
        previous = connection.execute(_AT_KEY, {"feed": feed, "key": delivery.key}).first()
        if previous is None and repeat is not None:
            count, latest = connection.execute(
                select(func.count(), func.max(items.c.id)).where(items.c.sha256 == sha256)
            ).one()
            known = latest if count > repeat else None
        elif previous is None:
            known = known_item(connection, sha256, delivery.name)
        else:
            # Going back to earlier content is a correction too, so only the latest counts as known.
            known = previous.id if previous.sha256 == sha256 else None
        item_id = known or _add(connection, feed, delivery, sha256, now)
        if known and not was_there:
            connection.execute(update(items).where(items.c.id == known).values(raw_kept=True))
        if known and previous is None:  # a second upstream that is always the slower one is alive all the same
            Tally(FEED, feed).latest("copy", now).save(connection)
        if previous and not known and previous.state == QUARANTINED:
            connection.execute(update(items).where(items.c.id == previous.id).values(state=REPLACED))
        upsert(
            connection, deliveries, {"feed": feed, "key": delivery.key, "version": delivery.version, "item_id": item_id}
        )
    return known is None


def _add(connection: Connection, feed: str, delivery: Delivery, sha256: str, now: datetime) -> int:
    row = {"sha256": sha256, "feed": feed, "name": delivery.name, "size": len(delivery.data), "received_at": now}
    state = NOTICE_WAITING if delivery.withdraws else QUEUED
    item_id: int = connection.execute(_INSERT, row | {"state": state}).scalar_one()
    Tally(FEED, feed).add("items").add("bytes", len(delivery.data)).save(connection)
    announce(connection, "item.received", now, item=item_id, feed=feed, sha256=sha256)
    return item_id


def requeue_quarantine(connection: Connection, now: datetime) -> int:
    """Send every quarantined item through decoding again, and return how many there were."""
    again = update(items).where(items.c.state == QUARANTINED).values(state=QUEUED, cause=None, starts=0)
    rows = sorted(connection.execute(again.returning(items.c.id, items.c.feed, items.c.sha256)))
    for row in rows:
        announce(connection, "item.received", now, item=row.id, feed=row.feed, sha256=row.sha256)
    return len(rows)
