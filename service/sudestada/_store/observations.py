"""Observations by natural key. A corrected report supersedes the first, which is kept."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import pandas as pd
from sqlalchemy import Connection, Select, bindparam, func, insert, select, update

from sudestada_adapters.formats import Rejected

from .._clock import iso
from .reports import DAILY, Key, Report, corrected, reports_of, table_of
from .schema import observations, platforms, superseded_observations

_MOST_PLATFORMS_IN_A_QUERY = 500
_BATCH = 20_000
_encode = json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode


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


def batch_of(kind: str, table: pd.DataFrame) -> Batch:
    """Where a file has two different reports for one platform and time, the later one counts."""
    batch = Batch(kind, {}, {*table.columns, *table.attrs.get("blank", ())}, [])
    for key, report in reports_of(kind, table):
        if batch.reports.get(key, report) != report:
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
    query = select(observations).where(
        observations.c.kind == batch.kind, observations.c.time.between(min(times), max(times))
    )
    if len(names) <= _MOST_PLATFORMS_IN_A_QUERY:
        query = query.where(observations.c.platform.in_(names))
    stored = {(row.platform, row.time, row.variant): row for row in connection.execute(query)}

    new, changed, replaced = [], [], []
    for key in keys:
        report, row = batch.reports[key], stored.get(key)
        if row is None:
            new.append(
                {"kind": batch.kind, "platform": key[0], "time": key[1], "variant": key[2]} | _columns(report, item_id)
            )
            continue
        old = Report(row.lat, row.lon, json.loads(row.content))
        if item_id >= row.item_id:
            merged = corrected(batch.kind, old, report, batch.variables)
        else:  # decoded out of order: what arrived later stays
            merged = corrected(batch.kind, report, old, set(old.content))
        if merged != old:
            changed.append({"row": row.id} | _columns(merged, item_id))
            replaced.append({name: value for name, value in row._asdict().items() if name != "id"})
    if new:
        connection.execute(insert(observations), new)
    if changed:
        connection.execute(insert(superseded_observations), replaced)
        connection.execute(update(observations).where(observations.c.id == bindparam("row")), changed)
    return len(new) + len(changed)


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
    query = _query(kind, start, end, platform)
    if daily is not None:
        query = query.where((observations.c.variant == DAILY) if daily else (observations.c.variant != DAILY))
    rows = connection.execute(query).all()
    return table_of(kind, rows), {row[5] for row in rows} | {row[6] for row in rows if row[6]}


def stream_observations(
    connection: Connection, kind: str, start: datetime | None, end: datetime | None, platform: str | None
) -> Iterator[pd.DataFrame]:
    """The same in pieces, for any amount."""
    for rows in connection.execute(_query(kind, start, end, platform).execution_options(yield_per=_BATCH)).partitions():
        yield table_of(kind, rows)


def _query(kind: str, start: datetime | None, end: datetime | None, platform: str | None) -> Select[*tuple[Any, ...]]:
    o = observations.c
    lat, lon = func.coalesce(o.lat, platforms.c.lat), func.coalesce(o.lon, platforms.c.lon)
    query = select(o.platform, o.time, lat, lon, o.content, o.item_id, platforms.c.item_id).where(o.kind == kind)
    query = query.outerjoin(platforms, platforms.c.platform == o.platform).order_by(o.time, o.platform, o.variant)
    if start is not None:
        query = query.where(o.time >= start)
    if end is not None:
        query = query.where(o.time < end)
    return query if platform is None else query.where(o.platform == platform)


def changed_by(connection: Connection, kind: str, item_id: int) -> pd.DataFrame:
    """`platform`, `time` and `daily` of the reports that an item was the last to write."""
    o = observations.c
    rows = connection.execute(select(o.kind, o.platform, o.time, o.variant == DAILY).where(o.item_id == item_id))
    return pd.DataFrame([row[1:] for row in rows if row[0] == kind], columns=["platform", "time", "daily"])


def kinds_stored(connection: Connection) -> list[str]:
    return list(connection.scalars(select(observations.c.kind).distinct().order_by(observations.c.kind)))
