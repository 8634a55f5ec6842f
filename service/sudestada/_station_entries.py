"""The entries of station lists, and which of them are one platform."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

import pandas as pd

from sudestada_adapters.formats._ships import BUOY_NUMBER

from ._station_names import id_key, id_rank

PLACE = ("lat", "lon", "elevation")
LAND, SEA = "station", "buoy"
FARTHEST_NAMESAKE_DEG = 0.5
_FARTHEST_CORRECTION_DEG = 5


@dataclass(frozen=True)
class Station:
    """A row of a station list, or all that the lists say of one platform."""

    platform: str
    name: str = ""
    lat: float | None = None
    lon: float | None = None
    elevation: float | None = None
    ids: tuple[str, ...] = ()
    """WIGOS, ICAO and local ids."""
    names: tuple[str, ...] = ()
    """Other names."""
    item_id: int = field(default=0, compare=False)
    """Of the latest list that speaks of it. A later list has a higher one."""
    kind: str = ""
    """`LAND`, `SEA`, or empty if the list does not say."""

    def updated(self, later: "Station") -> "Station":
        """What the later entry leaves blank stays, and earlier ids and names stay valid."""
        name = later.name or self.name
        lat, lon = (self.lat, self.lon) if later.lat is None or later.lon is None else (later.lat, later.lon)
        ids = {*self.ids, *later.ids, later.platform} - {self.platform}
        names = {*self.names, *later.names, self.name, later.name} - {name, ""}
        elevation = self.elevation if later.elevation is None else later.elevation
        others = tuple(sorted(ids)), tuple(sorted(names))
        return Station(self.platform, name, lat, lon, elevation, *others, later.item_id, self.kind or later.kind)


def stations_of(table: pd.DataFrame, item_id: int) -> Iterator[Station]:
    """From `Decoded.platforms`."""
    for record in table.to_dict("records"):
        row = {str(name): value for name, value in record.items() if pd.notna(value) and value != ""}
        platform = unregistered(str(row["platform"]))
        ids = tuple(sorted({row[name] for name in ("wigos", "icao", "local_id") if name in row} - {platform}))
        names = tuple(sorted(filter(None, map(str.strip, str(row.get("alias", "")).split("|")))))
        lat, lon, elevation = (row.get(name) for name in PLACE)
        kind = row["kind"] if row.get("kind") in (LAND, SEA) else LAND if "icao" in row else ""
        yield Station(platform, row.get("name", ""), lat, lon, elevation, ids, names, item_id, kind)


Entries = dict[tuple[str, str], Station]
"""By platform and kind."""


def enter(entries: Entries, new: Station) -> None:
    """Add or correct an entry. One without a kind also corrects those with one, and they start from it."""
    for kind in (new.kind,) if new.kind else ("", LAND, SEA):
        key, is_own = (new.platform, kind), kind == new.kind
        old = entries.get(key) or (entries.get((new.platform, "")) if is_own else None)
        if old and not only_share_a_number(old, new):  # a list that is decoded late only fills gaps
            entries[key] = replace(old.updated(new) if new.item_id >= old.item_id else new.updated(old), kind=kind)
        elif is_own:
            entries[key] = new


def only_share_a_number(one: Station, other: Station) -> bool:
    """Buoys have many of the land stations' numbers, in other parts of the world."""
    may_be_shared = one.kind != other.kind and bool(re.fullmatch(BUOY_NUMBER, one.platform))
    return may_be_shared and far_from(one, other.lat, other.lon, _FARTHEST_CORRECTION_DEG)


def stations_among(entries: list[Station], kind: str) -> dict[str, Station]:
    """Those on land or those at sea, by platform. An entry without a kind serves where none has it."""
    own = {entry.platform for entry in entries if entry.kind == kind}
    serving = (entry for entry in entries if entry.kind == kind or not (entry.kind or entry.platform in own))
    return {station.platform: station for station in map(_as_one, _linked(serving))}


def unregistered(reported: str) -> str:
    """The platform of a report that no list speaks of."""
    return key if id_rank(key := id_key(reported)) == 0 else reported


def far_from(station: Station, lat: float | None, lon: float | None, degrees: float = FARTHEST_NAMESAKE_DEG) -> bool:
    if lat is None or lon is None or station.lat is None or station.lon is None:
        return False
    east = ((lon - station.lon + 180) % 360 - 180) * math.cos(math.radians(lat))
    return math.hypot(lat - station.lat, east) > degrees


def _linked(listed: Iterable[Station]) -> list[list[Station]]:
    """Entries that share an id are one station, but two WMO numbers never are, nor two that are far apart."""
    groups: list[list[Station]] = []
    group_of: dict[str, list[Station]] = {}
    # Those with the best ids come first, and of them the latest, so that the others find them.
    for entry in sorted(listed, key=lambda s: (id_rank(id_key(s.platform)), -len(s.ids), -s.item_id, s.platform)):
        own = id_key(entry.platform)
        keys = [own, *map(id_key, entry.ids)]
        group = next((group_of[key] for key in keys if key in group_of and _may_join(entry, group_of[key])), None)
        if group is None:
            groups.append(group := [])
        group.append(entry)
        for key in keys:
            group_of.setdefault(key, group)
        group_of[own] = group
    return groups


def _may_join(entry: Station, group: list[Station]) -> bool:
    own = id_key(entry.platform)
    if any(id_key(member.platform) == own for member in group):
        return True
    return id_rank(own) > 0 and not any(far_from(member, entry.lat, entry.lon) for member in group)


def _as_one(group: list[Station]) -> Station:
    station = Station(unregistered(group[0].platform))
    for entry in sorted(group, key=lambda entry: entry.item_id):
        station = station.updated(entry)
    return station
