"""Fields of weather and wave models in GRIB 1 and 2. Headers are read first, and values only for what is kept."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from ._fields import Grid, check_size, levels_to_read
from ._grib_grids import GribField
from ._grib_variables import Variable, in_units, other_component, variable_of
from ._seam import Decoded, DecodeError, DecodeOptions, Item, Rejected
from ._wmo_messages import begins_with, messages_of, opened

_BITMAP, _DATA = 6, 7
_OWN_BITMAP, _SAME_BITMAP = b"\x00", b"\xfe"
_NO_UNIT = 255
_ERROR_PROCESSES, _MEANS = (6, 7), (0, 1, 6)  # code tables 4.3 and 4.7
_MOST_POINTS = 50_000_000
_NCEP, _RAIN_ANALYSES = 7, (152, 153, 182, 184)  # Stages II, III and IV, and CCPA
_OBSERVATION = 8

_Key = tuple[str, np.datetime64, np.datetime64]


@dataclass(frozen=True)
class _Header:
    place: str
    pieces: list[bytes | memoryview]
    variable: Variable
    reference_time: np.datetime64
    time: np.datetime64
    level: float | None
    period_h: float
    member: float
    points: int
    grid: str
    along_grid: bool

    @property
    def key(self) -> _Key:
        return self.variable.name, self.reference_time, self.time


class Grib:
    name = "grib"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return begins_with(item.data, b"GRIB")

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        decoded = Decoded()
        headers = _chosen(_headers(item.data, decoded), decoded.notes)
        check_size(sum(header.points for header in headers.values()), options)
        reader = _Reader(headers)
        for header in headers.values():
            try:
                decoded.grids.append(reader.field(header))
            except DecodeError as error:
                decoded.rejected.append(Rejected(header.place, f"{header.variable.name}: {error}"))
        return decoded


def _headers(data: bytes, decoded: Decoded) -> list[_Header]:
    messages = list(messages_of(data, b"GRIB", decoded.rejected))
    if cut := next((reject for reject in decoded.rejected if reject.cut_short), None):
        raise DecodeError(f"{cut.place} is {cut.cause}")  # a download to fetch again, not half a forecast to use
    found = []
    for place, message in messages:
        try:
            found += [_header(place, pieces) for pieces in _single_fields(message)]
        except DecodeError as error:
            decoded.rejected.append(Rejected(place, str(error)))
    if skipped := found.count(None):
        decoded.notes.append(f"left out {skipped} GRIB fields that no product uses")
    return [header for header in found if header]


def _single_fields(message: memoryview) -> Iterator[list[bytes | memoryview]]:
    """A GRIB2 message may hold several fields, such as U and V. Each becomes the pieces of a message of its own."""
    if message[7] == 1:
        yield [message]
        return
    sections: dict[int, memoryview] = {}
    at, bitmap = 16, None
    while at < len(message) - 4:
        length, number = int.from_bytes(message[at : at + 4]), message[at + 4]
        if not (5 <= length <= len(message) - 4 - at and 1 <= number <= _DATA):
            raise DecodeError(f"the section at its byte {at} is damaged")
        sections[number], at = message[at : at + length], at + length
        if number == _BITMAP and sections[number][5:6] == _OWN_BITMAP:
            bitmap = sections[number]
        elif number == _BITMAP and sections[number][5:6] == _SAME_BITMAP and bitmap:
            sections[number] = bitmap
        elif number == _DATA:
            total = 20 + sum(map(len, sections.values()))
            yield [message[:8], total.to_bytes(8), *(sections[key] for key in sorted(sections)), b"7777"]


def _header(place: str, pieces: list[bytes | memoryview]) -> _Header | None:
    with opened(b"".join(pieces)) as handle:
        keys = GribField(handle)
        if _NO_UNIT in (keys.number("indicatorOfUnitOfTimeRange"), keys.number("indicatorOfUnitForTimeRange")):
            raise DecodeError("its forecast time has no unit")  # on which ecCodes would hang
        level, type_of_level = keys.number("level"), keys["typeOfLevel"]
        variable = variable_of(keys["shortName"], type_of_level, level)
        if variable is None or keys["stepType"] != ("accum" if variable.name == "rain" else "instant"):
            return None
        if _is_statistic(keys):
            return None
        if (points := max(keys["numberOfDataPoints"], keys["numberOfValues"])) > _MOST_POINTS:
            raise DecodeError(f"it claims {points:,} points, and at most {_MOST_POINTS:,} are read")
        rain = variable.name == "rain"
        return _Header(
            place,
            pieces,
            in_units(variable, keys["units"]),
            _time(keys, "validity" if rain and _is_measured(keys) else "data"),
            _time(keys, "validity"),
            level if type_of_level == "isobaricInhPa" else None,
            keys.hours_covered() if rain else 0,
            keys.number("perturbationNumber"),
            points,
            f"{keys['md5GridSection']} {keys['centre']}",
            bool(keys.number("uvRelativeToGrid")),
        )


def _is_statistic(keys: GribField) -> bool:
    """A spread, a probability, a percentile or an error has the name of the variable that it is about."""
    return (
        keys.has("probabilityType")
        or keys.has("percentileValue")
        or keys.number("derivedForecast") not in _MEANS
        or keys.number("typeOfGeneratingProcess") in _ERROR_PROCESSES
        or (keys.has("marsType") and keys["marsType"] in ("es", "ep", "ses", "taes"))
    )


def _is_measured(keys: GribField) -> bool:
    """Rain from radars and gauges is dated from the start of its period, just like a forecast from that time."""
    from_ncep = keys.number("centre") == _NCEP and keys.number("generatingProcessIdentifier") in _RAIN_ANALYSES
    return from_ncep or keys.number("typeOfGeneratingProcess") == _OBSERVATION


def _time(keys: GribField, prefix: str) -> np.datetime64:
    text = f"{keys[prefix + 'Date']:08d} {keys[prefix + 'Time']:04d}"
    try:
        return np.datetime64(datetime.strptime(text, "%Y%m%d %H%M"), "s")
    except ValueError:
        raise DecodeError(f"its time, {text}, is impossible") from None


def _chosen(headers: list[_Header], notes: list[str]) -> dict[_Key, _Header]:
    """One field for each name and time. `rain` is the longest accumulation; others are `rain_3h` or `rain_0h`."""
    levels = levels_to_read([(header.level, header.points) for header in headers if header.level is not None], notes)
    headers = [header for header in headers if header.level is None or header.level in levels]
    longest = {header.key: header.period_h for header in sorted(headers, key=lambda header: header.period_h)}
    chosen: dict[_Key, _Header] = {}
    for header in headers:
        if header.period_h < longest[header.key] or (header.variable.name == "rain" and not header.period_h):
            header = replace(header, variable=header.variable._replace(name=f"rain_{header.period_h:g}h"))
        rival = chosen.get(header.key, header)
        chosen[header.key] = min(rival, header, key=lambda field: (field.member, field.variable.rank))
    if len(members := {header.member for header in headers}) > 1:
        notes.append(f"of {len(members)} ensemble members, only the first is read")
    elif len(chosen) < len(headers):
        notes.append(f"left out {len(headers) - len(chosen)} GRIB fields that repeat a variable and time")
    return chosen


class _Reader:
    def __init__(self, headers: dict[_Key, _Header]) -> None:
        self._headers = headers
        self._grids: dict[str, Grid] = {}

    def field(self, header: _Header) -> xr.DataArray:
        name, values = header.variable.name, self._values(header)
        grid = self._grids[header.grid]
        if header.along_grid and grid.lat.ndim == 2 and (other_name := other_component(name)):
            other = self._headers.get((other_name, header.reference_time, header.time))
            if other is None or other.grid != header.grid:
                raise DecodeError(f"it is relative to the grid, and needs {other_name} on that grid in the same file")
            if name < other_name:
                values = grid.to_east_and_north(values, self._values(other))[0]
            else:
                values = grid.to_east_and_north(self._values(other), values)[1]
        field = grid.field(name, values, header.reference_time, header.time)
        return field.assign_coords(rain_period_h=float(header.period_h)) if name.startswith("rain") else field

    def _values(self, header: _Header) -> NDArray[Any]:
        with opened(b"".join(header.pieces)) as handle:
            message = GribField(handle)
            if header.grid not in self._grids:
                self._grids[header.grid] = message.grid()
            values = message.values()
        if values.ndim == 1 and values.size != self._grids[header.grid].lat.size:
            raise DecodeError(f"its {values.size} values do not fit its grid")
        return np.asarray(values * header.variable.scale + header.variable.offset)


FORMAT = Grib()
