"""The raw archive: every item as it arrived, under its SHA-256, and what became of it."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Any

from sqlalchemy import Connection, Row, bindparam, insert, select, update

from sudestada_adapters.sources import Delivery

from .by_name import ByName
from .database import upsert
from .events import announce, announce_all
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
_KEYS = ByName(select(deliveries.c.key).where(deliveries.c.feed == bindparam("feed")), deliveries.c.key)
_HASHES = ByName(select(items.c.sha256), items.c.sha256)
_KEPT_AGAIN = update(items).where(items.c.id == bindparam("item"), ~items.c.raw_kept).values(raw_kept=True)
_INSERT = insert(items).returning(items.c.id, sort_by_parameter_order=True)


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
    return bool(receive_all(store, feed, [delivery], now, repeat=repeat))


def receive_all(
    store: Store, feed: str, arrived: Sequence[Delivery], now: datetime, *, repeat: int | None = None
) -> int:
    """The same for several in one transaction. Return how many were new."""
    hashes = [hashlib.sha256(delivery.data).hexdigest() for delivery in arrived]
    raw = {raw_name(sha256): delivery.data for sha256, delivery in zip(hashes, arrived, strict=True)}
    there = set(filter(store.files.exists, raw))
    store.files.write_all({name: data for name, data in raw.items() if name not in there})
    tally, announced = Tally(FEED, feed), []
    with store.db.write(RECEIVE_LOCK, durable=True) as connection:
        store.files.write_all({name: raw[name] for name in there if not store.files.exists(name)})  # pruned meanwhile
        unseen, rows = _unseen(connection, feed, arrived, hashes), []
        pairs = list(zip(hashes, arrived, strict=True))
        added = _add(connection, feed, pairs, now) if len(unseen) == len(pairs) else {}  # ids follow the arrivals
        for sha256, delivery in pairs:
            is_unseen = sha256 in unseen
            previous = None if is_unseen else connection.execute(_AT_KEY, {"feed": feed, "key": delivery.key}).first()
            if not is_unseen and (item_id := _repeated(connection, previous, sha256, delivery.name, repeat)):
                connection.execute(_KEPT_AGAIN, {"item": item_id})
                if previous is None:  # a second upstream that is always the slower one is alive all the same
                    tally.latest("copy", now)
            else:
                item_id = (added or _add(connection, feed, [(sha256, delivery)], now))[sha256]
                tally.add("items").add("bytes", len(delivery.data))
                announced.append(("item.received", {"item": item_id, "feed": feed, "sha256": sha256}))
                if previous and previous.state == QUARANTINED:
                    connection.execute(update(items).where(items.c.id == previous.id).values(state=REPLACED))
            row = {"feed": feed, "key": delivery.key, "version": delivery.version, "item_id": item_id}
            if is_unseen:
                rows.append(row)
            else:
                upsert(connection, deliveries, row)
        if rows:
            connection.execute(insert(deliveries), rows)
        announce_all(connection, announced, now)
        tally.save(connection)
    return len(announced)


def _unseen(connection: Connection, feed: str, arrived: Sequence[Delivery], hashes: Sequence[str]) -> set[str]:
    """The hashes of those whose bytes and place are both new, found with two queries for any number."""
    keys = Counter(delivery.key for delivery in arrived)
    keys.update(row[0] for row in _KEYS.rows(connection, keys, feed=feed))
    contents = Counter(hashes)
    contents.update(row[0] for row in _HASHES.rows(connection, contents))
    return {sha256 for sha256, each in zip(hashes, arrived, strict=True) if keys[each.key] == contents[sha256] == 1}


def _repeated(
    connection: Connection, previous: Row[Any] | None, sha256: str, name: str, repeat: int | None
) -> int | None:
    """The item that it repeats, if any. `previous` is the last one from the same place."""
    if previous:  # going back to earlier content is a correction too, so only the latest counts as known
        return previous.id if previous.sha256 == sha256 else None
    if repeat is None:
        return known_item(connection, sha256, name)
    same = connection.execute(_SAME_BYTES, {"sha256": sha256}).all()
    return max(row.id for row in same) if len(same) > repeat else None


def _add(connection: Connection, feed: str, new: Sequence[tuple[str, Delivery]], now: datetime) -> dict[str, int]:
    """Return their ids by hash."""
    rows = [
        {"sha256": sha256, "feed": feed, "name": delivery.name, "size": len(delivery.data), "received_at": now}
        | {"state": NOTICE_WAITING if delivery.withdraws else QUEUED}
        for sha256, delivery in new
    ]
    return dict(zip((sha256 for sha256, _ in new), connection.scalars(_INSERT, rows), strict=True))


def requeue_quarantine(connection: Connection, now: datetime, item: int | None = None) -> int:
    """Send every quarantined item, or just one, through decoding again, and return how many there were."""
    again = update(items).where(items.c.state == QUARANTINED).values(state=QUEUED, cause=None, starts=0)
    again = again if item is None else again.where(items.c.id == item)
    rows = sorted(connection.execute(again.returning(items.c.id, items.c.feed, items.c.sha256)))
    for row in rows:
        announce(connection, "item.received", now, item=row.id, feed=row.feed, sha256=row.sha256)
    return len(rows)
