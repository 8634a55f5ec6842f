"""The stations or buoys that have reported, and the last report of each, without reading their history."""

import unicodedata
from datetime import datetime

import pandas as pd
from sqlalchemy import Connection, func, select

from sudestada_models.quality import without_flagged

from ...._store.reporters import PLATFORM_OF_REPORT
from ...._store.reports import table_of
from ...._store.schema import observations, platforms, reporters


def reporting(connection: Connection, kind: str, search: str = "") -> dict[str, str]:
    """Each platform with its listed name, if any, in order of id. `search` minds neither case nor accents."""
    other = "station" if kind == "buoy" else "buoy"
    names = dict(
        connection.execute(select(platforms.c.platform, platforms.c.name).where(platforms.c.kind != other)).all()
    )
    ids = sorted(connection.scalars(select(reporters.c.platform).filter_by(kind=kind).distinct()))
    wanted = _plain(search.strip())
    return {id: names.get(id, "") for id in ids if not wanted or wanted in _plain(f"{id} {names.get(id, '')}")}


def _plain(text: str) -> str:
    return (
        text.lower()
        if text.isascii()
        else "".join(
            letter for letter in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(letter)
        )
    )


def last_reports(connection: Connection, kind: str, ids: list[str], until: datetime) -> pd.DataFrame:
    """A row for each of these platforms that has a report by then. Flagged values are NaN, and named in `flags`."""
    o, r, found = observations.c, reporters.c, observations.alias()
    own = (o.kind == r.kind, o.platform == r.reported, o.time <= until, r.platform == PLATFORM_OF_REPORT)
    last = select(o.id).where(*own).order_by(o.time.desc(), o.variant).limit(1).correlate(reporters).scalar_subquery()
    place = func.coalesce(found.c.lat, r.lat), func.coalesce(found.c.lon, r.lon)
    query = select(r.platform, found.c.time, *place, found.c.content).join_from(reporters, found, found.c.id == last)
    rows = connection.execute(query.where(r.kind == kind, r.platform.in_(ids))).all()
    latest = {row.platform: row for row in sorted(rows, key=lambda row: row.time)}
    return without_flagged(table_of(kind, list(latest.values())))
