"""The station lists, and the registered platform of each id or name that reports have come under.

Reports stay stored under what they said, so a corrected list moves them without rewriting any.
"""

import json
from collections import Counter
from typing import Any

import pandas as pd
from sqlalchemy import Connection, bindparam, exists, func, insert, select, update

from .._clock import iso
from .._register import NEVER_REGISTERED, Place, Register
from .._station_entries import PLACE, Entries, Station, enter, stations_of, unregistered
from .._station_names import may_be_call_sign
from .by_name import ByName
from .database import upsert
from .reporters import PLACED_BY_ITSELF, note_change_of_reporters, reporters_at_hand
from .schema import observations, platforms, reporters

_r = reporters.c
_KNOWN = ByName(select(_r.reported, PLACED_BY_ITSELF).where(_r.kind == bindparam("kind")), _r.reported)


def _listed(connection: Connection) -> Entries:
    return {
        (row.platform, row.kind): Station(
            *(row.platform, row.name, row.lat, row.lon, row.elevation),
            ids=tuple(json.loads(row.ids or "[]")),
            names=tuple(json.loads(row.names or "[]")),
            item_id=row.item_id,
            kind=row.kind,
        )
        for row in connection.execute(select(platforms))
    }


def store_platforms(connection: Connection, table: pd.DataFrame, item_id: int) -> int:
    """Add or correct stations, and return how many changed. What a list leaves blank stays as it was."""
    stored = _listed(connection)
    entries = dict(stored)
    for listed in stations_of(table, item_id):
        enter(entries, listed)
    rows = {
        key: vars(new) | {"ids": json.dumps(new.ids), "names": json.dumps(new.names)}
        for key, new in entries.items()
        if new != stored.get(key)
    }
    if added := [row for key, row in rows.items() if key not in stored]:
        connection.execute(insert(platforms), added)
    for row in (row for key, row in rows.items() if key in stored):
        upsert(connection, platforms, row)
    return len({platform for platform, _ in rows})


def read_register(connection: Connection) -> Register:
    return Register(_listed(connection).values())


def read_platforms(connection: Connection, item_id: int | None = None) -> pd.DataFrame:
    """The register's stations; with `item_id`, those that this list or a later one has changed."""
    register = read_register(connection)
    table = register.table()
    return table[table["platform"].isin(register.changed_since(item_id or 0))].reset_index(drop=True)


def _resolution(register: Register, kind: str, reported: str, place: Place) -> dict[str, Any]:
    station = register.find(reported, kind, *place)
    return {name: getattr(station, name, None) for name in (*PLACE, "item_id")} | {
        "platform": station.platform if station else unregistered(reported)
    }


def note_reporters(connection: Connection, register: Register, kind: str, places: dict[str, Place]) -> None:
    """Resolve the ids and names that are new. `places` has the position that each one's reports give."""
    if (known := reporters_at_hand(connection, kind)) and places.keys() <= known.placed_by_itself.keys():
        placed_by_itself = {name: known.placed_by_itself[name] for name in places}
    else:
        placed_by_itself = {row[0]: row[1] for row in _KNOWN.rows(connection, places, kind=kind)}

    def row(reported: str) -> dict[str, Any]:
        lat, lon = place = places[reported]
        own = {"kind": kind, "reported": reported, "own_lat": lat, "own_lon": lon}
        return own | _resolution(register, kind, reported, place)

    if new := [row(reported) for reported in places if reported not in placed_by_itself]:
        connection.execute(insert(reporters), new)
    # An airport takes its code back from a ship that reported first, also if its list is yet to come.
    ships = (row(name) for name, by_itself in placed_by_itself.items() if by_itself and may_be_call_sign(name))
    airports = [each for each in ships if each["item_id"] or each["own_lat"] is None]
    for airport in airports:
        upsert(connection, reporters, airport)
    if new or airports:
        note_change_of_reporters(connection)


def resolve_again(connection: Connection, register: Register, item_id: int) -> dict[str, int]:
    """After a station list. Return, by kind, how many reports are now another platform's."""
    moved: Counter[str] = Counter()
    for row in connection.execute(select(reporters)).all():
        new = _resolution(register, row.kind, row.reported, (row.own_lat, row.own_lon))
        if new["platform"] != row.platform:
            new["moved_by"] = item_id
            moved[row.kind] += _extent(connection, row.kind, row.reported)[0]
        if any(value != getattr(row, name) for name, value in new.items()):
            connection.execute(update(reporters).filter_by(kind=row.kind, reported=row.reported).values(new))
    note_change_of_reporters(connection)
    return dict(moved)


def _extent(connection: Connection, kind: str, reported: str) -> tuple[int, str | None]:
    """How many reports there are, and the time of the last."""
    query = select(func.count(), func.max(observations.c.time)).filter_by(kind=kind, platform=reported)
    count, last = connection.execute(query).one()
    return count, iso(last) if last else None


def unknown_stations(connection: Connection, most: int) -> tuple[int, list[dict[str, Any]]]:
    """How many stations have reported that no list has and whose reports give no position, and the first of them."""
    r = reporters.c
    query = select(r.kind, r.reported).where(r.item_id.is_(None), r.own_lat.is_(None)).order_by(r.kind, r.reported)
    has_reports = exists().where(observations.c.kind == r.kind, observations.c.platform == r.reported)
    has_reports = has_reports.where(~observations.c.content.contains('"series_value"'))  # an index has no place
    rows = connection.execute(query.where(has_reports, r.kind != NEVER_REGISTERED)).all()
    register = read_register(connection) if rows else Register([])
    return len(rows), [
        {"kind": kind, "platform": reported}
        | dict(zip(("reports", "last_time"), _extent(connection, kind, reported), strict=True))
        | {"candidates": sorted(station.platform for station in register.candidates(reported, kind))}
        for kind, reported in rows[:most]
    ]
