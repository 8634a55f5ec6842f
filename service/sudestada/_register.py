"""The station register: which ids and names are one platform. It follows from the station lists alone."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sudestada_adapters.formats._arrays import as_array, columns_of
from sudestada_models.quality._reports import coded

from ._station_names import Name, id_key, id_rank, name_key

PLACE = ("lat", "lon", "elevation")
_FARTHEST_NAMESAKE_DEG = 0.5

Place = tuple[float | None, float | None]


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

    def updated(self, later: "Station") -> "Station":
        """What the later entry leaves blank stays, and earlier ids and names stay valid."""
        name = later.name or self.name
        lat, lon = (self.lat, self.lon) if later.lat is None or later.lon is None else (later.lat, later.lon)
        ids = {*self.ids, *later.ids, later.platform} - {self.platform}
        names = {*self.names, *later.names, self.name, later.name} - {name, ""}
        elevation = self.elevation if later.elevation is None else later.elevation
        return Station(
            self.platform, name, lat, lon, elevation, tuple(sorted(ids)), tuple(sorted(names)), later.item_id
        )


def stations_of(table: pd.DataFrame, item_id: int) -> Iterator[Station]:
    """From `Decoded.platforms`."""
    for record in table.to_dict("records"):
        row = {str(name): value for name, value in record.items() if pd.notna(value) and value != ""}
        platform = str(row["platform"])
        ids = tuple(sorted({row[name] for name in ("wigos", "icao", "local_id") if name in row} - {platform}))
        names = tuple(sorted(filter(None, map(str.strip, str(row.get("alias", "")).split("|")))))
        lat, lon, elevation = (row.get(name) for name in PLACE)
        yield Station(platform, row.get("name", ""), lat, lon, elevation, ids, names, item_id)


class Register:
    def __init__(self, listed: Iterable[Station]) -> None:
        self.stations = {station.platform: station for station in map(_as_one, _linked(listed))}
        self._by_id: dict[str, list[Station]] = {}
        self._by_town: dict[str, list[tuple[Name, Station]]] = {}
        for station in self.stations.values():
            for key in {id_key(text) for text in (station.platform, *station.ids)}:
                self._by_id.setdefault(key, []).append(station)
            own_name = () if id_rank(station.platform) < 2 else (station.platform,)
            for name in {name_key(text) for text in (station.name, *station.names, *own_name) if text}:
                self._by_town.setdefault(name.town, []).append((name, station))

    def candidates(self, reported: str, kind: str) -> list[Station]:
        """The stations that a report's `platform` may mean: by id, else by name, else by a name without its site."""
        key = id_key(reported)
        if found := self._by_id.get(key) or self._by_id.get(f"0{key}" if key.isdigit() and len(key) == 4 else ""):
            own = [station for station in found if id_key(station.platform) == key]
            latest = max(station.item_id for station in found)  # a code may pass from one station to another
            return own or [station for station in found if station.item_id == latest]
        name = name_key(reported)
        namesakes = self._by_town.get(name.town, []) if name.town and kind != "altimeter" else []
        exact = {station.platform: station for listed, station in namesakes if listed == name}
        # A buoy is often named after a town, and is not its airfield.
        loose = {station.platform: station for listed, station in namesakes if kind != "buoy" and listed.may_be(name)}
        return list((exact or loose).values())

    def find(self, reported: str, kind: str, lat: float | None = None, lon: float | None = None) -> Station | None:
        """The one station that is meant. A name is not believed against the position that its reports give."""
        found = self.candidates(reported, kind)
        if id_key(reported) not in self._by_id:
            found = [station for station in found if not _far_from(station, lat, lon)]
        return found[0] if len(found) == 1 else None

    def table(self) -> pd.DataFrame:
        columns = ["platform", "name", *PLACE]
        rows = [[getattr(self.stations[platform], name) for name in columns] for platform in sorted(self.stations)]
        return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(PLACE, float))

    def applied_to(self, table: pd.DataFrame, kind: str) -> pd.DataFrame:
        """A copy of some reports under their registered platforms, with the positions that they lack."""
        return table.assign(**self.placed(_whereabouts(table), kind))

    def placed(self, columns: Mapping[str, NDArray[Any]], kind: str) -> dict[str, NDArray[Any]]:
        """The same for the columns `platform`, `lat` and `lon`, as arrays."""
        codes, reported = coded(columns["platform"])
        places = _places(codes, columns["lat"], columns["lon"])
        found = [self.find(str(name), kind, *place) for name, place in zip(reported, places, strict=True)]
        names = [it.platform if it else unregistered(str(name)) for name, it in zip(reported, found, strict=True)]
        placed = {"platform": np.array(names, object)[codes]}
        for axis in ("lat", "lon"):
            given, listed = columns[axis], self._listed(names, axis)
            placed[axis] = given if np.isnan(listed).all() else np.where(np.isnan(given), listed[codes], given)
        return placed

    def elevations(self, platforms: NDArray[Any]) -> NDArray[np.float64]:
        """NaN where it is not known."""
        codes, names = coded(platforms)
        return self._listed(names, "elevation")[codes]

    def _listed(self, platforms: Iterable[str], name: str) -> NDArray[np.float64]:
        return np.array([getattr(self.stations.get(platform), name, None) for platform in platforms], float)


def with_station_lists(reports: pd.DataFrame, lists: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Reports with a `kind` column as the store would give them, had it received these lists in this order."""
    register = Register(station for number, table in enumerate(lists) for station in stations_of(table, number))
    parts = [register.applied_to(part, str(kind)) for kind, part in reports.reset_index(drop=True).groupby("kind")]
    return pd.concat(parts).sort_index() if parts else reports


def unregistered(reported: str) -> str:
    """The platform of a report that no list speaks of."""
    return key if id_rank(key := id_key(reported)) == 0 else reported


def reported_places(table: pd.DataFrame) -> dict[str, Place]:
    """Each platform in some reports, with the position that they give it."""
    columns = _whereabouts(table)
    codes, reported = coded(columns["platform"])
    return dict(sorted(zip(map(str, reported), _places(codes, columns["lat"], columns["lon"]), strict=True)))


def _whereabouts(table: pd.DataFrame) -> dict[str, NDArray[Any]]:
    columns, dtypes = columns_of(table), {"platform": object, "lat": float, "lon": float}
    return {name: np.asarray(as_array(columns[name]), dtype) for name, dtype in dtypes.items()}


def _places(codes: NDArray[np.int32], lat: NDArray[np.float64], lon: NDArray[np.float64]) -> list[Place]:
    """The median position of each platform, by its code."""
    sizes = np.bincount(codes)
    if np.isnan(lat).all():
        return [(None, None)] * len(sizes)
    starts = np.cumsum(sizes) - sizes

    def medians(values: NDArray[np.float64]) -> list[float]:
        order, last = (
            np.lexsort((values, codes)),
            sizes - 1 - np.bincount(codes[np.isnan(values)], minlength=len(sizes)),
        )
        low, high = (values[order[starts + np.maximum(at, 0) // 2]] for at in (last, last + 1))  # gaps come last
        return list(((low + high) / 2).tolist())

    return [(None, None) if math.isnan(y + x) else (y, x) for y, x in zip(medians(lat), medians(lon), strict=True)]


def _far_from(station: Station, lat: float | None, lon: float | None) -> bool:
    if lat is None or lon is None or station.lat is None or station.lon is None:
        return False
    east = ((lon - station.lon + 180) % 360 - 180) * math.cos(math.radians(lat))
    return math.hypot(lat - station.lat, east) > _FARTHEST_NAMESAKE_DEG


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
    return id_rank(own) > 0 and not any(_far_from(member, entry.lat, entry.lon) for member in group)


def _as_one(group: list[Station]) -> Station:
    station = Station(unregistered(group[0].platform))
    for entry in sorted(group, key=lambda entry: entry.item_id):
        station = station.updated(entry)
    return station
