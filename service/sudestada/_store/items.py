"""The raw archive: every item as it arrived, under its SHA-256, and what became of it."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import TYPE_CHECKING

from sqlalchemy import Connection, func, insert, or_, select, update

from sudestada_adapters.sources import Delivery

from .database import Database, upsert
from .events import announce
from .schema import deliveries, items

if TYPE_CHECKING:
    from . import Store

QUEUED, ACCEPTED, QUARANTINED, REPLACED = "queued", "accepted", "quarantined", "replaced"
"""`replaced` is a quarantined item whose source has since delivered something else in its place."""
WITHDRAWN = "withdrawn"
NOTICE_WAITING, NOTICE_APPLIED = NOTICES = ("notice waiting", "notice applied")
"""A provider's notice that it has deleted something is archived as an item too, but is not decoded."""


def raw_name(sha256: str) -> str:
    return f"raw/{sha256[:2]}/{sha256}"


def seen_versions(connection: Connection, feed: str, *, with_quarantined: bool = True) -> dict[str, str]:
    query = select(deliveries.c.key, deliveries.c.version).where(deliveries.c.feed == feed)
    if not with_quarantined:
        query = query.join(items).where(items.c.state != QUARANTINED)
    return {row.key: row.version for row in connection.execute(query)}


class SeenVersions(Mapping[str, str]):
    """The same, looked up key by key, for a feed that has had very many."""

    def __init__(self, db: Database, feed: str) -> None:
        self._db, self._feed = db, feed

    def __getitem__(self, key: str) -> str:
        query = select(deliveries.c.version).where(deliveries.c.feed == self._feed, deliveries.c.key == key)
        with self._db.read() as connection:
            version: str | None = connection.scalar(query)
        if version is None:
            raise KeyError(key)
        return version

    def __iter__(self) -> Iterator[str]:
        with self._db.read() as connection:
            return iter(seen_versions(connection, self._feed))

    def __len__(self) -> int:
        return sum(1 for _ in self)


def known_item(connection: Connection, sha256: str, name: str) -> int | None:
    """The item that these bytes repeat. A new name may cure a quarantined one, as it may give the station."""
    repeats = (items.c.sha256 == sha256) & or_(items.c.state.in_([QUEUED, ACCEPTED]), items.c.name == name)
    return connection.scalar(select(items.c.id).where(repeats).limit(1))  # type: ignore[no-any-return]


def receive(store: Store, feed: str, delivery: Delivery, now: datetime, *, repeat: int | None = None) -> bool:
    """Archive an item and queue it for decoding. Return False if the same bytes had arrived before.

    A relay says with `repeat` how often it had these bytes before, which tells a return to earlier content from
    another upstream's copy.
    """
    sha256 = hashlib.sha256(delivery.data).hexdigest()
    if not store.files.exists(raw_name(sha256)):
        store.files.write(raw_name(sha256), delivery.data)
    with store.db.write("receive") as connection:
        at_this_key = (deliveries.c.feed == feed) & (deliveries.c.key == delivery.key)
        previous = connection.execute(select(items).join(deliveries).where(at_this_key)).first()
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
        if previous and not known and previous.state == QUARANTINED:
            connection.execute(update(items).where(items.c.id == previous.id).values(state=REPLACED))
        upsert(
            connection, deliveries, {"feed": feed, "key": delivery.key, "version": delivery.version, "item_id": item_id}
        )
    return known is None


def _add(connection: Connection, feed: str, delivery: Delivery, sha256: str, now: datetime) -> int:
    row = {"sha256": sha256, "feed": feed, "name": delivery.name, "size": len(delivery.data), "received_at": now}
    state = NOTICE_WAITING if delivery.withdraws else QUEUED
    item_id: int = connection.execute(insert(items).returning(items.c.id), row | {"state": state}).scalar_one()
    announce(connection, "item.received", now, item=item_id, feed=feed, sha256=sha256)
    return item_id


def requeue_quarantine(connection: Connection, now: datetime) -> int:
    """Send every quarantined item through decoding again, and return how many there were."""
    again = update(items).where(items.c.state == QUARANTINED).values(state=QUEUED)
    rows = sorted(connection.execute(again.returning(items.c.id, items.c.feed, items.c.sha256)))
    for row in rows:
        announce(connection, "item.received", now, item=row.id, feed=row.feed, sha256=row.sha256)
    return len(rows)
