"""Which items are read next. A feed's items are stored in the order of their arrival, whatever befalls their messages.

Corrections and quality flags depend on that order, so it makes them the same with any number of workers or restarts.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from sqlalchemy import Row, or_, select, update

from sudestada_adapters.formats import Decoded, DecodeError, DecodeOptions

from .._bus.seam import MOST_ABANDONED, RETRY_DELAYS, Received
from .._errors import one_line
from .._logging import concerning
from .._store.items import QUEUED, raw_name
from .._store.outage import is_outage
from .._store.schema import items
from .centre import Centre
from .decoding import decode_item
from .storing import store_items

_MOST_TOGETHER, _MOST_BYTES_TOGETHER = 64, 2**19
_ALONE_AFTER_STARTS = 2
_LARGE_BYTES = 2**23


def ingest(centre: Centre, messages: Sequence[Received]) -> None:
    tries = {message.event.data["item"]: message.attempts for message in messages}
    with centre.store.db.read() as connection:
        own = connection.execute(select(items).where(items.c.id.in_(tries)).order_by(items.c.id)).all()
    for feed, last in {item.feed: item.id for item in own if item.state == QUEUED}.items():
        # One that has failed waits for its own message, and holds up no other.
        due = select(items).where(items.c.state == QUEUED, items.c.feed == feed, items.c.id <= last)
        due = due.where(or_(items.c.cause.is_(None), items.c.id.in_(tries))).order_by(items.c.id)
        with centre.store.db.exclusive(f"ingest {feed}"):
            with centre.store.db.read() as connection:
                waiting = connection.execute(due).all()
            for group in _groups(waiting):
                _ingest_group(centre, group, tries)


def _groups(waiting: Sequence[Row[Any]]) -> Iterator[list[Row[Any]]]:
    """Small items share a transaction."""
    group: list[Row[Any]] = []
    size = 0
    for item in waiting:
        weight = _MOST_BYTES_TOGETHER if item.cause or item.starts >= _ALONE_AFTER_STARTS else max(item.size, 1)
        if group and (size + weight > _MOST_BYTES_TOGETHER or len(group) == _MOST_TOGETHER):
            yield group
            group, size = [], 0
        group.append(item)
        size += weight
    if group:
        yield group


def _ingest_group(centre: Centre, group: list[Row[Any]], tries: dict[int, int]) -> None:
    feed = centre.config.feeds.get(group[0].feed)
    options = feed.options if feed else DecodeOptions()
    try:
        # A decoder that could crash has its own process, so only sheer size can end ours while we wait for it.
        if is_large := group[0].size > _LARGE_BYTES:
            _change(centre, group, starts=items.c.starts + 1)
        read = [(item, _read(centre, item, options, tries.get(item.id, 1))) for item in group]
        if not is_large:
            _change(centre, group, starts=items.c.starts + 1)
        store_items(centre, read, options)
    except BaseException as error:
        with suppress(Exception):
            _change(centre, group, starts=0)
        if not isinstance(error, Exception) or is_outage(centre.store, error):
            raise
        if len(group) > 1:
            for item in group:
                _ingest_group(centre, [item], tries)
            return
        _change(centre, group, cause=one_line(error))
        if group[0].id in tries:
            raise


def _read(centre: Centre, item: Row[Any], options: DecodeOptions, attempt: int) -> Decoded | DecodeError:
    if attempt > len(RETRY_DELAYS):
        return DecodeError(f"{attempt - 1} attempts to read and store it failed, the last with {item.cause}")
    if item.starts >= MOST_ABANDONED:
        return DecodeError(f"{item.starts} processes stopped while they read it")
    try:
        with concerning(item=item.id, feed=item.feed):
            data = centre.store.files.read(raw_name(item.sha256))
            return decode_item(centre, data, item.name, options, item.received_at)
    except DecodeError as error:
        return error


def _change(centre: Centre, group: list[Row[Any]], **values: Any) -> None:
    with centre.store.db.write() as connection:
        chosen = items.c.id.in_([item.id for item in group]) & (items.c.state == QUEUED)
        connection.execute(update(items).where(chosen).values(values))
