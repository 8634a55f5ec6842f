"""Who has reported, kept in memory for as long as the table of reporters stays the same."""

import secrets
from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from sqlalchemy import Connection, Engine, bindparam, case, func, select

from sudestada_models.quality._places import Network

from .._station_entries import FARTHEST_NAMESAKE_DEG
from .._station_names import FOUR_LETTERS
from .database import upsert
from .schema import marks, observations, reporters

_MARK = "version of reporters"
_VERSION = select(marks.c.value).where(marks.c.name == _MARK)
_r = reporters.c
PLACED_BY_ITSELF = _r.item_id.is_(None) & _r.own_lat.is_not(None)
"""No list has it, and its reports give a position."""
_PLACE = (func.coalesce(_r.lat, _r.own_lat), func.coalesce(_r.lon, _r.own_lon))
_OF_KIND = select(_r.reported, _r.platform, _r.lat, _r.lon, PLACED_BY_ITSELF, *_PLACE).where(
    _r.kind == bindparam("kind")
)
_o = observations.c
_EAST = func.abs(_o.lon - _r.lon)
_FAR = (func.abs(_o.lat - _r.lat) > FARTHEST_NAMESAKE_DEG) | _EAST.between(2, 358)  # SQLite may have no cosine
_IS_CODE = _o.platform.regexp_match(f"^{FOUR_LETTERS.pattern}$")
PLATFORM_OF_REPORT = case(((_o.platform != _r.platform) & _FAR & _IS_CODE, _o.platform), else_=_r.platform)
"""Its reporter's, but for a ship whose call sign is the code of an airport that reports too."""


class Listed(NamedTuple):
    """What the register says of a reporter."""

    platform: str
    lat: float | None
    lon: float | None

    def is_airport_of_ship(self, reported: str, lat: float | None, lon: float | None) -> bool:
        """The rule of `PLATFORM_OF_REPORT`, for a report from this position."""
        if lat is None or lon is None or self.lat is None or self.lon is None:
            return False
        is_far = abs(lat - self.lat) > FARTHEST_NAMESAKE_DEG or 2 <= abs(lon - self.lon) <= 358
        return is_far and bool(FOUR_LETTERS.fullmatch(reported))


class Reporters:
    """Of one kind."""

    def __init__(self, connection: Connection, kind: str, version: str | None) -> None:
        self.version = version
        self.listed: dict[str, Listed] = {}
        self.reported_as: dict[str, list[str]] = {}
        self._places: dict[str, tuple[float, float]] = {}
        self.placed_by_itself: dict[str, bool] = {}
        rows: list[tuple[Any, ...]] = sorted(map(tuple, connection.execute(_OF_KIND, {"kind": kind})))
        for reported, platform, listed_lat, listed_lon, by_itself, lat, lon in rows:
            self.placed_by_itself[reported] = by_itself
            self.listed[reported] = Listed(platform, listed_lat, listed_lon)
            self.reported_as.setdefault(platform, []).append(reported)
            if lat is not None and lon is not None:
                self._places.setdefault(platform, (lat, lon))

    def ids_of(self, platforms: Iterable[str]) -> list[str]:
        """Those that their reports have come under."""
        return [reported for platform in platforms for reported in self.reported_as.get(platform, ())]

    @cached_property
    def network(self) -> Network:
        return Network(list(self._places), *np.array(list(self._places.values())).reshape(-1, 2).T)


_KEPT = WeakKeyDictionary[Engine, dict[str, Reporters]]()
_VERSION_SEEN = WeakKeyDictionary[Connection, str | None]()
"""A connection serves one transaction or one short read, so it need ask only once."""


def read_reporters(connection: Connection, kind: str) -> Reporters:
    if (found := reporters_at_hand(connection, kind)) is None:
        found = _KEPT.setdefault(connection.engine, {})[kind] = Reporters(connection, kind, _version(connection))
    return found


def reporters_at_hand(connection: Connection, kind: str) -> Reporters | None:
    """None if they would have to be read."""
    found = _KEPT.get(connection.engine, {}).get(kind)
    return found if found and found.version == _version(connection) else None


def _version(connection: Connection) -> str | None:
    if connection not in _VERSION_SEEN:
        _VERSION_SEEN[connection] = connection.scalar(_VERSION)
    return _VERSION_SEEN[connection]


def note_change_of_reporters(connection: Connection) -> None:
    """Due in each transaction that writes to their table. A count would come round again after a rollback."""
    _VERSION_SEEN[connection] = version = secrets.token_hex(8)
    upsert(connection, marks, {"name": _MARK, "value": version})
