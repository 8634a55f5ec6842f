"""Observations a page at a time. A page starts after a key, so reports that come meanwhile shift nothing."""

from datetime import datetime
from itertools import groupby
from typing import Any

import pandas as pd
from sqlalchemy import Connection, func, literal, or_, select, tuple_

from .observations import _key, _query, _registered, _table
from .reporters import PLATFORM_OF_REPORT
from .reports import Key
from .schema import observations, platforms, reporters

_MOST_CHARACTERS = 2**24
"""Of a page's reports as they are stored: a sounding may have thousands of levels."""
_o, _r = observations.c, reporters.c


def read_page(
    connection: Connection,
    kind: str,
    period: tuple[datetime, datetime],
    most: int,
    *,
    platform: str | None = None,
    box: tuple[float, float, float, float] | None = None,
    after: Key | None = None,
) -> tuple[pd.DataFrame, Key | None]:
    """Whole reports in order of time, and the last one's key if more follow. `box` is west, south, east, north."""
    start = max(period[0], after[1]) if after else period[0]
    query = _query(kind, start, period[1], _registered(connection, kind, platform))
    if after:
        last = tuple_(literal(after[1]), literal(after[0]), literal(after[2]))
        query = query.where(tuple_(_o.time, PLATFORM_OF_REPORT, _o.variant) > last)
    if box:
        (west, south, east, north), lon = box, func.coalesce(_o.lon, _r.lon)
        along = lon.between(west, east) if west <= east else or_(lon >= west, lon <= east)
        query = query.where(func.coalesce(_o.lat, _r.lat).between(south, north), along)
    rows: list[Any] = []
    with connection.execute(query.execution_options(yield_per=min(most + 1, 200))) as found:
        size = 0
        for count, (_, report) in enumerate(groupby(found, _key)):
            if count == most or size > _MOST_CHARACTERS:
                return _table(kind, rows), _key(rows[-1])
            rows += (parts := list(report))
            size += len(parts[0][4])
    return _table(kind, rows), None


def kinds_reported(connection: Connection) -> list[str]:
    return sorted(connection.scalars(select(_r.kind).distinct()))


def has_reported(connection: Connection, kind: str, platform: str) -> bool:
    query = select(_r.kind).where(_r.kind == kind, (_r.reported == platform) | (_r.platform == platform))
    return connection.scalar(query.limit(1)) is not None


def period_stored(connection: Connection, kind: str) -> tuple[datetime | None, datetime | None]:
    first, last = (connection.scalar(select(end(_o.time)).where(_o.kind == kind)) for end in (func.min, func.max))
    return first, last


def read_reporting(connection: Connection, kind: str | None = None) -> pd.DataFrame:
    """Each platform that has reports: `platform`, `kind`, `name`, `lat`, `lon`, `elevation` and `last_time`.

    The position is that of its last report, if that has one that is not flagged; else its station list's.
    """
    own = observations.alias().c
    latest = select(own.id).where(own.kind == _r.kind, own.platform == _r.reported).order_by(own.time.desc()).limit(1)
    placed = (_r.platform == PLATFORM_OF_REPORT) & ~_o.content.contains("lat:")
    query = select(_r.platform, _r.kind, _r.lat, _r.lon, _r.elevation, _o.time, _o.lat, _o.lon, placed)
    query = query.join_from(reporters, observations, _o.id == latest.scalar_subquery()).order_by(_o.time)
    names = {(row.platform, row.kind): row.name for row in connection.execute(select(platforms))}
    found = {}
    for platform, of_kind, lat, lon, elevation, time, *own_place, is_placed in connection.execute(
        query.where(_r.kind == kind) if kind else query
    ):
        name = names.get((platform, "buoy" if of_kind == "buoy" else "station")) or names.get((platform, ""))
        place = own_place if is_placed and None not in own_place else (lat, lon)
        found[of_kind, platform] = (platform, of_kind, name, *place, elevation, time)
    columns = {"platform": object, "kind": object, "name": object, "lat": float, "lon": float, "elevation": float}
    types: dict[str, Any] = columns | {"last_time": "datetime64[us]"}
    return pd.DataFrame([found[key] for key in sorted(found)], columns=list(types)).astype(types)
