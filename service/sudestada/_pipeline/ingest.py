"""From the raw archive through decoding and quality control into the store, or into quarantine."""

import json
import logging
from typing import Any, cast

from sqlalchemy import Connection, Row, select, update

from sudestada_adapters.formats import Decoded, DecodeError, DecodeOptions

from .._bus.seam import RETRY_DELAYS, Received
from .._clock import SimulatedClock
from .._register import Register, reported_places
from .._store.events import announce
from .._store.grids import index_fields, save_field
from .._store.items import ACCEPTED, QUARANTINED, QUEUED, raw_name
from .._store.marks import change_counts, count_change
from .._store.observations import batches_of, store_batch
from .._store.platforms import note_reporters, read_register, resolve_again, store_platforms
from .._store.schema import items
from .centre import Centre
from .checking import checked
from .decoding import decode_item

_log = logging.getLogger("sudestada")
_REJECTIONS_KEPT = 100


def ingest(centre: Centre, message: Received) -> None:
    with centre.store.db.read() as connection:
        item = connection.execute(select(items).where(items.c.id == message.event.data["item"])).one()
    if item.state != QUEUED:
        return
    feed = centre.config.feeds.get(item.feed)
    try:
        if message.attempts > len(RETRY_DELAYS):
            raise DecodeError(
                f"{message.attempts - 1} attempts to read and store it did not finish; the log has the causes"
            )
        data = centre.store.files.read(raw_name(item.sha256))
        decoded = decode_item(centre, data, item.name, feed.options if feed else DecodeOptions(), item.received_at)
    except DecodeError as error:
        with centre.store.db.write() as connection:
            _quarantine(centre, connection, item, str(error))
        return
    # A replay takes its arrival times from the reports themselves, so only the real date can show one to be wrong.
    now = None if isinstance(centre.clock, SimulatedClock) else item.received_at
    with centre.store.db.read() as connection:
        decoded = checked(decoded, now, _register(centre, connection), connection)
    _store(centre, item, decoded)


def _register(centre: Centre, connection: Connection) -> Register:
    """Built again only after a station list has come."""
    marker, entry = change_counts(connection, "platforms"), centre.memory.get(("platforms", "register"))
    if entry is None or entry[0] != marker:
        entry = centre.memory["platforms", "register"] = (marker, read_register(connection), set())
    return cast(Register, entry[1])


def _store(centre: Centre, item: Row[Any], decoded: Decoded) -> None:
    fields = [save_field(centre.store.files, field) for field in decoded.grids]
    rejected, stations = list(decoded.rejected), decoded.platforms
    reports, flagged = len(fields) + (0 if stations is None else len(stations)), 0
    now, about = centre.clock.now(), {"item": item.id, "feed": item.feed}
    with centre.store.db.write("ingest") as connection:
        for kind, table in decoded.observations.items():
            note_reporters(connection, _register(centre, connection), kind, reported_places(table))
            count = 0
            for batch in batches_of(kind, table):
                count += store_batch(connection, batch, item.id)
                reports, flagged = reports + len(batch.reports), flagged + batch.flagged
                rejected += batch.rejected
            if count:
                count_change(connection, kind)
                announce(connection, "observations.accepted", now, kind=kind, reports=count, **about)
        if fields and (count := index_fields(connection, item.feed, fields, item.id)):
            announce(connection, "grids.accepted", now, fields=count, **about)
        if stations is not None and (count := store_platforms(connection, stations, item.id)):
            count_change(connection, "platforms")
            announce(connection, "platforms.accepted", now, platforms=count, **about)
            for kind, moved in resolve_again(connection, read_register(connection), item.id).items():
                announce(connection, "observations.accepted", now, kind=kind, reports=moved, **about)
        outcome = {
            "state": ACCEPTED,
            "cause": None,
            "format": decoded.format,
            "reports": reports,
            "flagged": flagged,
            "rejected": len(rejected),
            "rejections": json.dumps([str(reject) for reject in rejected[:_REJECTIONS_KEPT]]) if rejected else None,
        }
        connection.execute(update(items).where(items.c.id == item.id).values(outcome))
        if cut := next((reject for reject in rejected if reject.cut_short), None):
            _quarantine(centre, connection, item, f"{cut}; the {reports} whole reports were stored")
        elif rejected:
            _log.warning("%s: %d reports were left out; the first at %s", item.name, len(rejected), rejected[0])
    _log.info("%s: %s reports from feed %s", item.name, reports, item.feed)


def _quarantine(centre: Centre, connection: Connection, item: Row[Any], cause: str) -> None:
    connection.execute(update(items).where(items.c.id == item.id).values(state=QUARANTINED, cause=cause))
    announce(
        connection, "item.quarantined", centre.clock.now(), item=item.id, feed=item.feed, name=item.name, cause=cause
    )
    _log.warning("%s: quarantined: %s", item.name, cause)
