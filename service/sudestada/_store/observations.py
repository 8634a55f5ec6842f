"""Observations by natural key. A corrected report supersedes the first, which is kept."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

import pandas as pd
from sqlalchemy import Connection, Select, bindparam, func, insert, select, update

from sudestada_adapters.formats import Rejected
from sudestada_models.quality._reports import stretches

from .._clock import iso
from .by_name import OF_KIND_AND_PERIOD, ByName
from .read_ahead import held_rows, note_added, note_changed
from .reporters import PLATFORM_OF_REPORT
from .reports import DAILY, Key, Report, corrected, reports_of, table_of
from .schema import observations, reporters, superseded_observations

_MOST_PLATFORMS_IN_A_QUERY = 500
_BATCH, _ROWS_IN_HAND = 20_000, 5000
_ITS_REPORTER = (reporters.c.kind == observations.c.kind) & (reporters.c.reported == observations.c.platform)
_CHANGES = select(
    observations.c.kind, reporters.c.platform, observations.c.time, observations.c.variant == DAILY
).join_from(observations, reporters, _ITS_REPORTER)
_OF_PLATFORMS = ByName(select(observations).where(OF_KIND_AND_PERIOD), observations.c.platform)
_ADD = "INSERT INTO observations (time, platform, variant, item_id, lat, lon, content, kind) "
_OF_ROWS = "VALUES (?, ?, ?, ?, ?, ?, ?, ?)"
_OF_COLUMNS = (
    "SELECT * FROM unnest(%b::timestamp[], %b::text[], %b::text[], %b::bigint[], %b::float8[], %b::float8[],"
    " %b::text[], %b::text[])"
)
"""For PostgreSQL, where one statement is one wait."""
_SUPERSEDE = insert(superseded_observations)
_CHANGE = update(observations).where(observations.c.id == bindparam("row"))
_encode = json.JSONEncoder(separators=(",", ":"), allow_nan=False, check_circular=False).encode


@dataclass
class Batch:
    """One item's reports of one kind, ready to store."""

    kind: str
    reports: dict[Key, Report]
    variables: set[str]
    rejected: list[Rejected]

    @property
    def flagged(self) -> int:
        return sum("flags" in report.content for report in self.reports.values())


def batches_of(kind: str, table: pd.DataFrame) -> Iterator[Batch]:
    """A stretch of time after another, as reports take ten times the memory of their table."""
    if len(table) >= _BATCH:
        yield from (batch_of(kind, table.take(rows)) for rows in stretches(table["time"].to_numpy(), _BATCH))
    elif len(table):
        yield batch_of(kind, table)


def batch_of(kind: str, table: pd.DataFrame) -> Batch:
    """Where a file has two different reports for one platform and time, the later one counts."""
    batch = Batch(kind, {}, {*table.columns.tolist(), *table.attrs.get("blank", ())}, [])
    for key, report in reports_of(kind, table):
        if report.content.get("report") == "metar":  # coarser than the SYNOP of the same hour, so kept beside it
            key = (key[0], key[1], "metar")
        if key in batch.reports and batch.reports[key] != report:
            batch.rejected.append(
                Rejected(f"{key[0]} at {iso(key[1])}", "a later report in the file replaces this one")
            )
        batch.reports[key] = report
    return batch


def store_batch(connection: Connection, batch: Batch, item_id: int) -> int:
    """Return how many reports are new or changed."""
    keys = sorted(batch.reports)
    return sum(_store_some(connection, batch, keys[at : at + _BATCH], item_id) for at in range(0, len(keys), _BATCH))


def _store_some(connection: Connection, batch: Batch, keys: list[Key], item_id: int) -> int:
    names, times = {key[0] for key in keys}, [key[1] for key in keys]
    start, end = min(times), max(times) + timedelta(microseconds=1)
    if len(names) <= _MOST_PLATFORMS_IN_A_QUERY:
        held, lacking = held_rows(connection, batch.kind, names, (start, end))
        names = {*lacking, *(row[1] for row in held if (row[1], row[0], row[2]) in batch.reports)}
        rows = _OF_PLATFORMS.rows(connection, names, kind=batch.kind, start=start, end=end)
    else:
        o = observations.c
        rows = connection.execute(select(observations).where(o.kind == batch.kind, o.time >= start, o.time < end)).all()
    stored = {(row.platform, row.time, row.variant): row for row in rows}

    new, changed, replaced = [], [], []
    for key in keys:
        report, row = batch.reports[key], stored.get(key)
        if row is None:
            new.append((key, report))
            continue
        old = Report(row.lat, row.lon, json.loads(row.content))
        if (_correction(report), item_id) >= (_correction(old), row.item_id):
            merged = corrected(batch.kind, old, report, batch.variables)
        else:  # out of order: the correction stays, or else what arrived later
            withdrawn = (
                batch.variables if _correction(old) > _correction(report) and "correction" in batch.variables else ()
            )
            merged = corrected(batch.kind, report, old, {*old.content, *withdrawn})
        if merged != old:
            changed.append({"row": row.id} | _columns(merged, item_id))
            replaced.append({name: value for name, value in row._asdict().items() if name != "id"})
    if new:
        _add(connection, batch.kind, new, item_id)
    if changed:
        connection.execute(_SUPERSEDE, replaced)
        connection.execute(_CHANGE, changed)
        note_changed(connection, batch.kind, {row["platform"] for row in replaced})
    return len(new) + len(changed)


def _add(connection: Connection, kind: str, reports: list[tuple[Key, Report]], item_id: int) -> None:
    """In plain SQL, as SQLAlchemy would take longer over each row than the database does."""
    rows = [
        (time, platform, variant, item_id, lat, lon, _encode(content), kind)
        for (platform, time, variant), (lat, lon, content) in reports
    ]
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql(_ADD + _OF_ROWS, [(_as_stored(row[0]), *row[1:]) for row in rows])
    else:
        connection.exec_driver_sql(_ADD + _OF_COLUMNS, tuple(map(list, zip(*rows, strict=True))))
    note_added(connection, kind, (row[:-1] for row in rows))


def _as_stored(time: datetime) -> str:
    """As SQLAlchemy writes it in SQLite, which compares times as text."""
    return time.isoformat(" ", "microseconds")


def _correction(report: Report) -> float:
    """1 for a bulletin's first correction, and so on."""
    number = report.content.get("correction", 0)
    return number if isinstance(number, int | float) else 0


def _columns(report: Report, item_id: int) -> dict[str, Any]:
    return {"lat": report.lat, "lon": report.lon, "content": _encode(report.content), "item_id": item_id}


def read_observations(
    connection: Connection,
    kind: str,
    start: datetime | None,
    end: datetime | None,
    platform: str | None,
    daily: bool | None = None,
) -> tuple[pd.DataFrame, set[int]]:
    """Reports from `start` up to but not including `end`, and the items that they and their positions came from."""
    tables, items = [], set[int]()
    for rows in _pieces(connection, _query(kind, start, end, _registered(connection, kind, platform), daily)):
        tables.append(_table(kind, rows))
        items |= {row[5] for row in rows} | {row[6] for row in rows if row[6]}
    if len(tables) < 2:
        return tables[0] if tables else _table(kind, []), items
    table = pd.concat(tables, ignore_index=True)
    return table[[*table.columns.drop("flags"), "flags"]], items


def stream_observations(
    connection: Connection, kind: str, start: datetime | None, end: datetime | None, platform: str | None
) -> Iterator[pd.DataFrame]:
    """The same in pieces, for any amount."""
    query = _query(kind, start, end, _registered(connection, kind, platform))
    return (_table(kind, rows) for rows in _pieces(connection, query.execution_options(yield_per=_ROWS_IN_HAND)))


def _pieces(connection: Connection, query: Select[*tuple[Any, ...]]) -> Iterator[list[Sequence[Any]]]:
    """Rows take ten times the memory of their table, so only so many are in hand. No report is split."""
    held: list[Sequence[Any]] = []
    for piece in connection.execute(query).partitions(_ROWS_IN_HAND):
        rows = [*held, *piece]
        whole = len(rows)
        while len(piece) == _ROWS_IN_HAND and whole and _key(rows[whole - 1]) == _key(rows[-1]):  # it may go on
            whole -= 1
        held = rows[whole:]
        if whole:
            yield rows[:whole]
    if held:
        yield held


def _registered(connection: Connection, kind: str, platform: str | None) -> list[str] | None:
    """A platform may be asked for by any id or name that its reports came under."""
    if platform is None:
        return None
    return [connection.scalar(select(reporters.c.platform).filter_by(kind=kind, reported=platform)) or platform]


def _query(
    kind: str, start: datetime | None, end: datetime | None, names: list[str] | None, daily: bool | None = None
) -> Select[*tuple[Any, ...]]:
    o, r = observations.c, reporters.c
    lat, lon = func.coalesce(o.lat, r.lat), func.coalesce(o.lon, r.lon)
    platform = PLATFORM_OF_REPORT.label("registered")
    query = select(platform, o.time, lat, lon, o.content, o.item_id, r.item_id, o.variant).where(o.kind == kind)
    query = query.join_from(observations, reporters, _ITS_REPORTER).order_by(o.time, platform, o.variant, o.item_id)
    if start is not None:
        query = query.where(o.time >= start)
    if end is not None:
        query = query.where(o.time < end)
    if daily is not None:
        query = query.where((o.variant == DAILY) if daily else (o.variant != DAILY))
    if names is not None:
        reported = select(r.reported).where(r.kind == kind, r.platform.in_(names)).correlate(None)
        query = query.where(o.platform.in_(reported), PLATFORM_OF_REPORT.in_(names))
    return query


def _key(row: Sequence[Any]) -> Key:
    return row[0], row[1], row[7]


def _table(kind: str, rows: Sequence[Sequence[Any]]) -> pd.DataFrame:
    """Reports of one platform and time that came under different ids are one report, in the order of their items."""
    merged: dict[Key, Sequence[Any]] = {}
    for row in rows:
        if (earlier := merged.setdefault(key := _key(row), row)) is not row:
            old, new = (Report(each[2], each[3], json.loads(each[4])) for each in (earlier, row))
            both = corrected(kind, old, new, set(new.content))
            merged[key] = (row[0], row[1], both.lat, both.lon, _encode(both.content))
    return table_of(kind, list(merged.values()))


def changed_by(connection: Connection, kind: str, item_ids: Sequence[int]) -> pd.DataFrame:
    """`platform`, `time` and `daily` of the reports that items were the last to write, or to give another platform."""
    o, r, rows = observations.c, reporters.c, list[Sequence[Any]]()
    for at in range(0, len(item_ids), _MOST_PLATFORMS_IN_A_QUERY):
        some = item_ids[at : at + _MOST_PLATFORMS_IN_A_QUERY]
        rows += connection.execute(_CHANGES.where(o.item_id.in_(some)))
        for reported in connection.scalars(select(r.reported).where(r.kind == kind, r.moved_by.in_(some))).all():
            rows += connection.execute(_CHANGES.where(o.kind == kind, o.platform == reported))
    return _changes(kind, rows)


def stored_between(connection: Connection, kind: str, start: datetime, end: datetime) -> Iterator[pd.DataFrame]:
    """The same columns for a period's reports, in pieces."""
    o = observations.c
    query = _CHANGES.where(o.kind == kind, o.time >= start, o.time < end).execution_options(yield_per=_BATCH)
    return (_changes(kind, rows) for rows in connection.execute(query).partitions())


def _changes(kind: str, rows: Sequence[Sequence[Any]]) -> pd.DataFrame:
    return pd.DataFrame([row[1:] for row in rows if row[0] == kind], columns=["platform", "time", "daily"])


def kinds_stored(connection: Connection) -> list[str]:
    return list(connection.scalars(select(observations.c.kind).distinct().order_by(observations.c.kind)))
