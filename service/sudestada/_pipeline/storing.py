"""From what was decoded, through quality control, into the store or into quarantine."""

import json
import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, cast

import pandas as pd
from sqlalchemy import Connection, Row, bindparam, select, update

from sudestada_adapters.formats import Decoded, DecodeError, DecodeOptions, Rejected

from .._clock import SimulatedClock
from .._logging import concerning
from .._register import Register, reported_places
from .._store.events import announce_all
from .._store.grids import SavedField, index_fields, save_field
from .._store.items import ACCEPTED, INGEST_LOCK, QUARANTINED, QUEUED
from .._store.marks import change_counts, count_change
from .._store.observations import batches_of, store_batch
from .._store.platforms import note_reporters, read_register, resolve_again, store_platforms
from .._store.schema import items
from .._store.tallies import FEED, Tally
from .centre import Centre
from .checking import checked, read_witnesses_ahead

_log = logging.getLogger("sudestada")
_REJECTIONS_KEPT = 100
_REGISTER = ("platforms", "register")
_SET_OUTCOME = update(items).where(items.c.id == bindparam("item"))


@dataclass
class _Outcome:
    """What became of an item."""

    item: Row[Any]
    format: str | None = None
    cause: str | None = None
    reports: int = 0
    flagged: int = 0
    flags: Counter[str] = field(default_factory=Counter)
    rejected: list[Rejected] = field(default_factory=list)
    times: list[datetime] = field(default_factory=list)
    """The latest of each kind of its contents."""


def store_items(centre: Centre, read: Sequence[tuple[Row[Any], Decoded | DecodeError]], options: DecodeOptions) -> None:
    """Items of one feed, in one transaction. Each is checked against all that came before it."""
    decoded = {item.id: content for item, content in read if isinstance(content, Decoded)}
    fields = {id: [save_field(centre.store.files, field) for field in each.grids] for id, each in decoded.items()}
    if len(read) == 1 and decoded:  # it may be large, and checking it then holds up no other writer
        with centre.store.db.read() as connection:
            decoded[read[0][0].id] = _checked(centre, connection, _register(centre, connection), *read[0])
    try:
        with centre.store.db.write(INGEST_LOCK) as connection:
            states = select(items.c.id, items.c.state).where(items.c.id.in_([item.id for item, _ in read]))
            queued = {id for id, state in connection.execute(states) if state == QUEUED}
            writer, outcomes = _Writer(centre, connection), []
            read_witnesses_ahead(connection, writer.register, list(decoded.values()))
            for item, content in (pair for pair in read if pair[0].id in queued):
                if isinstance(content, DecodeError):
                    outcomes.append(_Outcome(item, cause=str(content)))
                    continue
                good = _checked(centre, connection, writer.register, item, content) if read[1:] else decoded[item.id]
                outcomes.append(writer.write(item, good, fields[item.id]))
            writer.finish(outcomes, options)
    except BaseException:
        centre.memory.pop(_REGISTER, None)  # it may hold a list that was rolled back
        raise
    for outcome in outcomes:
        _log_outcome(outcome)


def _checked(centre: Centre, connection: Connection, register: Register, item: Row[Any], decoded: Any) -> Decoded:
    # A replay takes its arrival times from the reports themselves, so only the real date can show one to be wrong.
    now = None if isinstance(centre.clock, SimulatedClock) else item.received_at
    return checked(decoded, now, register, connection, sparing=True)


def _register(centre: Centre, connection: Connection) -> Register:
    """Built again only after a station list has come."""
    marker, entry = change_counts(connection, "platforms"), centre.memory.get(_REGISTER)
    if entry is None or entry[0] != marker:
        entry = centre.memory[_REGISTER] = (marker, read_register(connection), set())
    return cast(Register, entry[1])


class _Writer:
    def __init__(self, centre: Centre, connection: Connection) -> None:
        self._centre, self._connection, self._now = centre, connection, centre.clock.now()
        self._changed: set[str] = set()
        self._announced: list[tuple[str, dict[str, Any]]] = []
        self.register = _register(centre, connection)

    def write(self, item: Row[Any], decoded: Decoded, fields: list[SavedField]) -> _Outcome:
        outcome = _Outcome(item, decoded.format, reports=len(fields), rejected=list(decoded.rejected))
        for kind, table in decoded.observations.items():
            self._observations(outcome, kind, table)
        if fields:
            outcome.times.append(max(saved.reference_time for saved in fields))
            if count := index_fields(self._connection, item.feed, fields, item.id):
                self._announce("grids.accepted", item, fields=count)
        if decoded.platforms is not None:
            self._stations(outcome, decoded.platforms)
        if cut := next((reject for reject in outcome.rejected if reject.cut_short), None):
            outcome.cause = f"{cut}; the {outcome.reports} whole reports were stored"
        return outcome

    def _observations(self, outcome: _Outcome, kind: str, table: pd.DataFrame) -> None:
        note_reporters(self._connection, self.register, kind, reported_places(table))
        count = 0
        for batch in batches_of(kind, table):
            count += store_batch(self._connection, batch, outcome.item.id)
            outcome.reports += len(batch.reports)
            outcome.rejected += batch.rejected
            for flags in (report.content["flags"] for report in batch.reports.values() if "flags" in report.content):
                outcome.flagged += 1
                outcome.flags.update(_checks_named(flags))
            outcome.times += sorted(time for _, time, _ in batch.reports)[-1:]
        if count:
            self._changed.add(kind)
            self._announce("observations.accepted", outcome.item, kind=kind, reports=count)

    def _stations(self, outcome: _Outcome, stations: pd.DataFrame) -> None:
        outcome.reports += len(stations)
        if count := store_platforms(self._connection, stations, outcome.item.id):
            count_change(self._connection, "platforms")
            self.register = _register(self._centre, self._connection)
            self._announce("platforms.accepted", outcome.item, platforms=count)
            for kind, moved in resolve_again(self._connection, self.register, outcome.item.id).items():
                self._announce("observations.accepted", outcome.item, kind=kind, reports=moved)

    def finish(self, outcomes: list[_Outcome], options: DecodeOptions) -> None:
        if not outcomes:
            return
        for kind in sorted(self._changed):
            count_change(self._connection, kind)
        tally, now = Tally(FEED, outcomes[0].item.feed), self._centre.clock.now()
        used = {"options": None if options == DecodeOptions() else options.model_dump_json(exclude_defaults=True)}
        self._connection.execute(_SET_OUTCOME, [_columns(outcome) | used for outcome in outcomes])
        for outcome in outcomes:
            _count(outcome, tally, now)
            if outcome.cause:
                self._announce("item.quarantined", outcome.item, name=outcome.item.name, cause=outcome.cause)
        tally.save(self._connection)
        announce_all(self._connection, self._announced, self._now)

    def _announce(self, type: str, item: Row[Any], **data: Any) -> None:
        self._announced.append((type, {"item": item.id, "feed": item.feed, **data}))


def _checks_named(flags: str | list[str | None]) -> set[str]:
    """A sounding has flags for each level."""
    texts = [flags] if isinstance(flags, str) else filter(None, flags)
    return {flag.rpartition(":")[2] for text in texts for flag in text.split()}


def _columns(outcome: _Outcome) -> dict[str, Any]:
    kept = [str(reject) for reject in outcome.rejected[:_REJECTIONS_KEPT]]
    return {
        "item": outcome.item.id,
        "state": QUARANTINED if outcome.cause else ACCEPTED,
        "cause": outcome.cause,
        "starts": 0,
        "format": outcome.format,
        "reports": outcome.reports,
        "flagged": outcome.flagged,
        "rejected": len(outcome.rejected),
        "rejections": json.dumps(kept) if kept else None,
    }


def _count(outcome: _Outcome, tally: Tally, now: datetime) -> None:
    item, second = outcome.item, timedelta(seconds=1)
    for name, count in (
        ("reports", outcome.reports),
        ("flagged", outcome.flagged),
        ("rejected", len(outcome.rejected)),
    ):
        tally.add(name, max(count - getattr(item, name), 0))  # one from the quarantine may have been counted in part
    if outcome.cause:
        return
    for check, count in outcome.flags.items():
        tally.add(f"flag {check}", count)
    tally.latest("accepted", now).observe("ingest", (now - item.received_at) / second)
    if outcome.times:
        tally.observe("latency", (item.received_at - max(outcome.times)) / second)


def _log_outcome(outcome: _Outcome) -> None:
    item, rejected = outcome.item, outcome.rejected
    with concerning(item=item.id, feed=item.feed):
        if outcome.cause:
            _log.warning("%s: quarantined: %s", item.name, outcome.cause)
            return
        if rejected:
            _log.warning("%s: %s", item.name, left_out(len(rejected), rejected[0]))
        _log.info("%s: %s reports from feed %s", item.name, outcome.reports, item.feed)


def left_out(count: int, first: object) -> str:
    return f"{count} reports were left out; the first at {first}" if count > 1 else f"a report was left out at {first}"
