"""The station register: which ids and names are one platform. It follows from the station lists alone."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sudestada_adapters.formats._arrays import as_array, columns_of
from sudestada_models.quality._reports import coded

from ._station_entries import (
    LAND,
    PLACE,
    SEA,
    Entries,
    Station,
    enter,
    far_from,
    only_share_a_number,
    stations_among,
    stations_of,
    unregistered,
)
from ._station_names import Name, id_key, id_rank, may_be_call_sign, name_key

NEVER_REGISTERED = "pair"
"""The kind of ready-made pairs, which keep the station and the position that they were made with."""
_AT_SEA = ("buoy", "altimeter")

Place = tuple[float | None, float | None]


class _Index:
    """Of the stations on land, or of those at sea."""

    def __init__(self, stations: dict[str, Station]) -> None:
        self.stations = stations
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

    def find(self, reported: str, kind: str, lat: float | None, lon: float | None) -> Station | None:
        found = self.candidates(reported, kind)
        if id_key(reported) not in self._by_id or may_be_call_sign(reported):
            found = [station for station in found if not far_from(station, lat, lon)]
        return found[0] if len(found) == 1 else None


class Register:
    def __init__(self, listed: Iterable[Station]) -> None:
        self._entries = list(listed)

    @cached_property
    def _land(self) -> _Index:
        return _Index(stations_among(self._entries, LAND))

    @cached_property
    def _sea(self) -> _Index:
        return _Index(stations_among(self._entries, SEA))

    def _index(self, kind: str) -> _Index:
        return _Index({}) if kind == NEVER_REGISTERED else self._sea if kind in _AT_SEA else self._land

    @cached_property
    def stations(self) -> dict[str, Station]:
        """Each platform once. A number that a buoy shares is the land station's here."""
        stations = dict(self._land.stations)
        for platform, buoy in self._sea.stations.items():
            other = stations.get(platform)
            if buoy.kind and not (other and (other.kind or only_share_a_number(other, buoy))):
                stations[platform] = buoy
        return stations

    def changed_since(self, item_id: int) -> set[str]:
        """The platforms that this list or a later one has changed."""
        both = (*self._land.stations.values(), *self._sea.stations.values())
        return {station.platform for station in both if station.item_id >= item_id}

    def candidates(self, reported: str, kind: str) -> list[Station]:
        return self._index(kind).candidates(reported, kind)

    def find(self, reported: str, kind: str, lat: float | None = None, lon: float | None = None) -> Station | None:
        """The one station that is meant. A name or ICAO code is not believed against the position of its reports."""
        return self._index(kind).find(reported, kind, lat, lon)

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
        places = _places(codes, reported, columns["lat"], columns["lon"])
        found = [self.find(str(name), kind, *place) for name, place in zip(reported, places, strict=True)]
        names = [it.platform if it else unregistered(str(name)) for name, it in zip(reported, found, strict=True)]
        placed = {"platform": np.array(names, object)[codes]}
        for code, station in enumerate(found):
            if station and may_be_call_sign(str(reported[code])):  # a ship may report beside the airport
                for row in np.flatnonzero((codes == code) & ~np.isnan(columns["lat"])):
                    if far_from(station, columns["lat"][row], columns["lon"][row]):
                        placed["platform"][row] = reported[code]
        for axis in ("lat", "lon"):
            given, listed = columns[axis], _values(found, axis)
            placed[axis] = given if np.isnan(listed).all() else np.where(np.isnan(given), listed[codes], given)
        return placed

    def elevations(self, platforms: NDArray[Any]) -> NDArray[np.float64]:
        """Of land stations. NaN where it is not known."""
        codes, names = coded(platforms)
        return _values(map(self._land.stations.get, names), "elevation")[codes]


def _values(stations: Iterable[Station | None], name: str) -> NDArray[np.float64]:
    return np.array([getattr(station, name, None) for station in stations], float)


def with_station_lists(reports: pd.DataFrame, lists: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Reports with a `kind` column as the store would give them, had it received these lists in this order."""
    entries: Entries = {}
    for number, table in enumerate(lists):
        for station in stations_of(table, number):
            enter(entries, station)
    register = Register(entries.values())
    parts = [register.applied_to(part, str(kind)) for kind, part in reports.reset_index(drop=True).groupby("kind")]
    return pd.concat(parts).sort_index() if parts else reports


def reported_places(table: pd.DataFrame) -> dict[str, Place]:
    """Each platform in some reports, with the position that they give it."""
    columns = _whereabouts(table)
    codes, reported = coded(columns["platform"])
    places = _places(codes, reported, columns["lat"], columns["lon"])
    return dict(sorted(zip(map(str, reported), places, strict=True)))


def _whereabouts(table: pd.DataFrame) -> dict[str, NDArray[Any]]:
    columns, dtypes = columns_of(table), {"platform": object, "lat": float, "lon": float}
    return {name: np.asarray(as_array(columns[name]), dtype) for name, dtype in dtypes.items()}


def _places(
    codes: NDArray[np.int32], names: Sequence[str], lat: NDArray[np.float64], lon: NDArray[np.float64]
) -> list[Place]:
    """The median position of each platform, by its code. Four letters with a gap are no ship, and get none."""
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

    airports = {code for code in np.unique(codes[np.isnan(lat)]).tolist() if may_be_call_sign(str(names[code]))}
    places = enumerate(zip(medians(lat), medians(lon), strict=True))
    return [(None, None) if math.isnan(y + x) or code in airports else (y, x) for code, (y, x) in places]
