"""Letting go of old data, each kind after its own time. An age counts from arrival too, so a backfill is safe."""

import json
import logging
import re
import shutil
from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, Connection, Table, and_, delete, exists, func, or_, select, true, update

from .._store import jobs, schema
from .._store.items import INGEST_LOCK, NOTICE_WAITING, QUARANTINED, QUEUED, RECEIVE_LOCK, raw_name
from .._store.marks import count_change
from .._store.reports import DAILY
from .._store.results import all_bulletins
from .._store.schema import bulletins, deliveries, events, grids, items, messages, runs, warnings
from .._store.tallies import FEED, PRODUCT, Tally
from .._store.warnings import Key
from ..products._seam import PRODUCTS
from .centre import Centre
from .publishing import bulletin_file, warning_file
from .relaying import relay_cursor
from .webhooks import QUEUE_PREFIX

_log = logging.getLogger("sudestada")
RETENTION_LOCK = "retention"
_AT_ONCE = 2000
_HALF_WRITTEN_SECONDS = 6 * 3600
_STEADY_BEFORE = datetime(1901, 1, 1)
_TIME_IN_NAME = re.compile(r"\d{8}T\d{4}")

Removed = Iterator[tuple[str, int]]


def prune(centre: Centre) -> Counter[str]:
    """Apply the retention, in short transactions, and return how much of each kind went."""
    removed: Counter[str] = Counter()
    with centre.store.db.exclusive(RETENTION_LOCK):
        for kind, count in _Pruning(centre).everything():
            removed[kind] += count
    if removed := +removed:
        _log.info("retention removed %s", ", ".join(f"{count} {kind}" for kind, count in removed.items()))
    return removed


class _Pruning:
    def __init__(self, centre: Centre) -> None:
        self._centre, self._db, self._files = centre, centre.store.db, centre.store.files
        self._kept, self._now = centre.config.retention, centre.clock.now()

    def everything(self) -> Removed:
        kept = self._kept
        self._leftovers()
        yield from self._events(self._before(kept.events_days))
        for kind, own_days in kept.observations_days.items():
            yield from self._observations(kind, self._before(own_days))
        for days, remove in (
            (kept.grids_days, self._grids),
            (kept.product_files_days, self._product_files),
            (kept.results_days, self._results),
            (kept.results_days, self._warnings),
            (kept.raw_days, self._raw),
        ):
            if days:
                yield from remove(self._before(days))

    def _before(self, days: float) -> datetime:
        return self._now - timedelta(days=days)

    def _leftovers(self) -> None:
        self._files.sweep(_HALF_WRITTEN_SECONDS)
        folders = list((self._centre.config.home / "work").glob("[0-9]*"))
        with self._db.read() as connection:
            pending = select(schema.jobs.c.id).where(schema.jobs.c.state.in_([jobs.WAITING, jobs.RUNNING]))
            needed = set(map(str, connection.scalars(pending)))
        for folder in folders:
            if folder.name not in needed:
                shutil.rmtree(folder, ignore_errors=True)

    def _delete(self, table: Table, *conditions: ColumnElement[bool], changes: str | None = None) -> int:
        (key,) = table.primary_key
        total = 0
        while True:
            with self._db.read() as connection:
                ids = connection.scalars(select(key).where(*conditions).limit(_AT_ONCE)).all()
            if not ids:
                return total
            with self._db.write(INGEST_LOCK) as connection:
                total += connection.execute(delete(table).where(key.in_(ids), *conditions)).rowcount
                if changes:
                    count_change(connection, changes)

    def _events(self, before: datetime) -> Removed:
        """The last one stays, so that its number is not used again."""
        e = events.c
        with self._db.read() as connection:
            last = connection.scalar(select(func.max(e.sequence))) or 0
            young = connection.scalar(select(e.sequence).where(e.time >= before).order_by(e.sequence).limit(1)) or last
        yield "events", self._delete(events, e.sequence < young, e.relayed, e.unhandled.is_(None))
        if count := self._delete(messages, messages.c.queue.startswith(QUEUE_PREFIX), messages.c.sequence < young):
            _log.error("%d events were given up, as no webhook took them within retention.events_days", count)

    def _observations(self, kind: str, before: datetime) -> Removed:
        stored_as = "station" if kind == "daily" else kind
        for table in (schema.observations, schema.superseded_observations):
            which = {"daily": table.c.variant == DAILY, "station": table.c.variant != DAILY}.get(kind, true())
            old = (table.c.kind == stored_as, table.c.time < before, which, _came_before(table, before))
            yield f"{kind} reports", self._delete(table, *old, changes=stored_as)

    def _grids(self, before: datetime) -> Removed:
        """A model run goes as a whole, with the items that it came in, once its last field is old."""
        g, needed = grids.c, self._needed_fields()
        old = select(g.reference_time).join(items).where(g.reference_time.between(_STEADY_BEFORE, before), ~needed)
        old = old.group_by(g.reference_time).having(func.max(g.time) < before, func.max(items.c.received_at) < before)
        with self._db.read() as connection:
            model_runs = connection.scalars(old).all()
        for run in model_runs:
            with self._db.write(INGEST_LOCK) as connection:
                if connection.scalar(old.where(g.reference_time == run)) is None:
                    continue
                gone = delete(grids).where(g.reference_time == run, ~needed)
                ids = connection.scalars(gone.returning(g.item_id)).all()
                left = set(connection.scalars(select(g.file).where(g.reference_time == run)))
            folder = f"grids/{run:%Y%m%dT%H%M}"
            if left:
                for name in set(self._files.all_under(folder)) - left:
                    self._files.remove(name)
            else:
                self._files.remove_folder(folder)
            yield "fields", len(ids)
            yield from self._raw(before, items.c.id.in_(set(ids)), ~_referred_to())

    def _needed_fields(self) -> ColumnElement[bool]:
        """The analyses whose whole record a product reads. The first step of a forecast is none."""
        g, step = grids.c, grids.alias().c
        variables = {name for product in self._centre.config.products.values() for name in product.fields_kept()}
        of_run = (step.feed == g.feed, step.reference_time == g.reference_time, step.time != step.reference_time)
        return g.variable.in_(variables) & ~exists().where(*of_run)

    def _product_files(self, before: datetime) -> Removed:
        for top in ("products", "logs"):
            for product in (name for name in self._files.names_in(top) if not _keeps_sums(name)):
                in_use = self._times_in_use(product, before)
                for name in self._files.names_in(f"{top}/{product}"):
                    time = name[:13]
                    if _TIME_IN_NAME.fullmatch(time) and time < f"{before:%Y%m%dT%H%M}" and time not in in_use:
                        self._files.remove_folder(f"{top}/{product}/{name}")
                        yield "folders of products' files", 1

    def _times_in_use(self, product: str, before: datetime) -> set[str]:
        j = schema.jobs.c
        query = select(j.time).where(j.product == product, j.time < before, ~_is_old(product, before))
        with self._db.read() as connection:
            return {f"{time:%Y%m%dT%H%M}" for time in connection.scalars(query)}

    def _results(self, before: datetime) -> Removed:
        j = schema.jobs.c
        with self._db.read() as connection:
            products = connection.scalars(select(j.product).distinct()).all()
        for product in products:
            while True:
                with self._db.write(jobs.JOBS_LOCK) as connection:
                    old = select(j.id).where(j.product == product, _is_old(product, before)).limit(_AT_ONCE // 10)
                    if not (ids := connection.scalars(old).all()):
                        break
                    names = set(map(bulletin_file, connection.execute(all_bulletins().where(j.id.in_(ids)))))
                    for listed in connection.scalars(select(runs.c.files).where(runs.c.job_id.in_(ids))):
                        names.update(json.loads(listed).values())
                    for column in (bulletins.c.job_id, runs.c.job_id, j.id):
                        connection.execute(delete(column.table).where(column.in_(ids)))
                    Tally(PRODUCT, product).add("jobs", -len(ids)).save(connection)
                for name in names:
                    self._files.remove(name)
                yield "jobs", len(ids)

    def _warnings(self, before: datetime) -> Removed:
        """A message stays as long as one that it replaced, which would otherwise come back into force."""
        w, earlier = warnings.c, warnings.alias().c
        outlived = exists().where(
            *(earlier[n] == w[n] for n in Key._fields), earlier.id < w.id, earlier.expires >= before
        )
        with self._db.write(jobs.JOBS_LOCK) as connection:
            old = delete(warnings).where(w.expires < before, ~outlived).returning(w.identifier)
            identifiers = connection.scalars(old).all()
        for identifier in identifiers:
            self._files.remove(warning_file(identifier))
        yield "warning messages", len(identifiers)

    def _raw(self, before: datetime, *conditions: ColumnElement[bool]) -> Removed:
        """What is still to be read, mended or relayed stays."""
        i = items.c
        old = and_(
            i.raw_kept, i.received_at < before, i.state.not_in([QUEUED, QUARANTINED, NOTICE_WAITING]), *conditions
        )
        while True:
            with self._db.write(RECEIVE_LOCK) as connection:
                query = select(i.id, i.sha256).where(old, *self._relayed(connection)).limit(_AT_ONCE // 10)
                if not (found := dict(connection.execute(query).all())):
                    break
                connection.execute(update(items).where(i.id.in_(found)).values(raw_kept=False))
                shared = connection.scalars(select(i.sha256).where(i.sha256.in_(found.values()), i.raw_kept))
                for sha256 in set(found.values()) - set(shared):
                    self._files.remove(raw_name(sha256))
            yield "raw items", len(found)
        if not conditions:
            yield "records of items", self._records(before)

    def _relayed(self, connection: Connection) -> Iterator[ColumnElement[bool]]:
        for name, relay in self._centre.config.relays.items():
            for feed in relay.feeds:
                cursor = relay_cursor(connection, name, feed)
                yield or_(items.c.feed != feed, and_(items.c.id <= cursor.sent, items.c.id.not_in(cursor.too_large)))

    def _records(self, before: datetime) -> int:
        """Only of feeds that are sent to us: a polled source would deliver again what we had forgotten."""
        configured = self._centre.config.feeds.items()
        sent = [
            name for name, feed in configured if feed.source and (feed.source.listens or feed.source.name == "upload")
        ]
        i, total = items.c, 0
        spent = select(i.id).where(~i.raw_kept, i.received_at < before, i.feed.in_(sent), ~_referred_to())
        spent = spent.where(i.id < select(func.max(i.id)).correlate(None).scalar_subquery()).limit(_AT_ONCE)
        while True:
            with self._db.read() as connection:
                if not (ids := connection.scalars(spent).all()):
                    return total
            with self._db.write(RECEIVE_LOCK) as connection:
                connection.execute(delete(deliveries).where(deliveries.c.item_id.in_(ids)))
                for feed, count in connection.execute(
                    select(i.feed, func.count()).where(i.id.in_(ids)).group_by(i.feed)
                ).all():
                    Tally(FEED, feed).add("forgotten", count).save(connection)
                total += connection.execute(delete(items).where(i.id.in_(ids))).rowcount


def _keeps_sums(product: str) -> bool:
    """Longer periods are added up from the files of such a product, so they last as long as its results."""
    return product in PRODUCTS.entries and PRODUCTS[product].gives_scores


def _came_before(table: Table, before: datetime) -> ColumnElement[bool]:
    return exists().where(items.c.id == table.c.item_id, items.c.received_at < before)


def _referred_to() -> ColumnElement[bool]:
    """Whether anything that is stored came from the item."""
    keys = [key for table in schema.metadata.sorted_tables for key in table.foreign_keys if key.references(items)]
    return or_(*(exists().where(key.parent == items.c.id) for key in keys if key.parent.table is not deliveries))


def _is_old(product: str, before: datetime) -> ColumnElement[bool]:
    """A product's latest result stays however old, as the next one builds on it."""
    j, other = schema.jobs.c, schema.jobs.alias().c
    latest = select(func.max(other.time)).where(other.product == product, other.state == jobs.DONE).scalar_subquery()
    ended = j.state.not_in([jobs.WAITING, jobs.RUNNING])
    return and_(ended, j.time < before, j.since < before, j.time != func.coalesce(latest, before))
