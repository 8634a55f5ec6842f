"""Stored reports as quality control needs them: a few hours of a few platforms, as arrays."""

import json
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from operator import itemgetter
from typing import Any

import numpy as np
from sqlalchemy import Connection, bindparam

from sudestada_adapters.formats._arrays import times_column
from sudestada_models.quality._reports import Columns
from sudestada_models.quality._series import SERIES_VARIABLES

from .by_name import ByName
from .read_ahead import IN_PERIOD, held_rows
from .reporters import Reporters
from .reports import DAILY, Key, Report, corrected
from .schema import observations

_PLATFORMS_IN_A_QUERY, _MOST_IN_A_QUERY = 500, 20_000
_o = observations.c
_IN_PERIOD = IN_PERIOD.where((_o.variant == DAILY) == bindparam("daily"))
_ANY = ByName(_IN_PERIOD.limit(_MOST_IN_A_QUERY), _o.platform)
# Only if there are too many: for the order of time, a database may go through the reports of all platforms.
_EARLIEST = _IN_PERIOD.order_by(_o.time, _o.platform, _o.variant).limit(_MOST_IN_A_QUERY)


def read_witnesses(
    connection: Connection, known: Reporters, kind: str, names: set[str], period: tuple[datetime, datetime], daily: bool
) -> Columns:
    """Reports of these platforms in order of time, no more than it is worth reading. Empty if there are none."""
    listed, rows = sorted(names), list[Sequence[Any]]()
    values = {"kind": kind, "start": period[0], "end": period[1], "daily": daily}
    for at in range(0, len(listed), _PLATFORMS_IN_A_QUERY):
        reported = known.ids_of(listed[at : at + _PLATFORMS_IN_A_QUERY])
        held, lacking = held_rows(connection, kind, reported, period)
        found: Sequence[Sequence[Any]] = [
            *(row for row in held if (row[2] == DAILY) == daily),
            *_ANY.rows(connection, lacking, **values),
        ]
        if len(found) >= _MOST_IN_A_QUERY:
            found = connection.execute(_EARLIEST.where(_o.platform.in_(reported)), values).all()
        rows += sorted(_registered(known, found), key=itemgetter(0, 1, 2, 3))
    return _columns(_merged(kind, rows)) if rows else {}


def _registered(known: Reporters, rows: Iterable[Sequence[Any]]) -> Iterator[Sequence[Any]]:
    for time, reported, variant, item_id, own_lat, own_lon, content in rows:
        platform, listed_lat, listed_lon = listed = known.listed[reported]
        if reported != platform and listed.is_airport_of_ship(reported, own_lat, own_lon):
            continue
        lat, lon = listed_lat if own_lat is None else own_lat, listed_lon if own_lon is None else own_lon
        yield time, platform, variant, item_id, lat, lon, content


def _merged(kind: str, rows: list[Sequence[Any]]) -> dict[Key, Report]:
    """Reports of one platform and time that came under different ids are one report, in the order of their items."""
    merged: dict[Key, Report] = {}
    contents = json.loads("[" + ",".join([row[6] for row in rows]) + "]")
    for (time, platform, variant, _, lat, lon, _), content in zip(rows, contents, strict=True):
        key, report = (platform, time, variant), Report(lat, lon, content)
        merged[key] = corrected(kind, merged[key], report, set(content)) if key in merged else report
    return merged


def _columns(reports: dict[Key, Report]) -> Columns:
    platforms, times, _ = zip(*reports, strict=True)
    lat, lon, contents = zip(*reports.values(), strict=True)
    columns = {
        "platform": np.array(platforms, object),
        "time": times_column(times),
        "lat": np.array(lat, float),
        "lon": np.array(lon, float),
    }
    present = set().union(*contents)
    for names, dtype in (((*SERIES_VARIABLES, "period_h"), float), (("report", "flags"), object)):
        for name in present.intersection(names):
            columns[name] = np.array([content.get(name, np.nan) for content in contents], dtype)
    return columns
