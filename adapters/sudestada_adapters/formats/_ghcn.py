"""NOAA's GHCN-Daily: .dly files, the CSV with a value on each row, and the list of stations."""

import calendar
import re
from collections.abc import Iterator
from datetime import datetime

from ._seam import Decoded, DecodeOptions, Item
from ._station_lines import HEAD, Line, Row, as_reports, as_station_list, lines_from, moment, number, read_each

_ID = r"[A-Z]{2}[A-Z0-9][A-Z0-9-]{8}"
_MONTH = re.compile(rf"^({_ID})(\d{{4}})(\d\d)([A-Z][A-Z0-9*]{{3}})[ \d-]{{4}}\d", re.MULTILINE | re.IGNORECASE)
_VALUE = re.compile(rf"^({_ID}),(\d{{4}})(\d\d)(\d\d),([A-Z][A-Z0-9*]{{3}}),(-?\d+),[^,]?,([^,]?),", re.MULTILINE)
_STATION = re.compile(rf"^{_ID} [ \d-]{{3}}\.\d{{4}} [ \d-]{{4}}\.\d{{4}} [ \d-]{{4}}\.\d ", re.MULTILINE)
_SHORTEST_MONTH = 266  # editors strip the last day's blank flags
# Their element: our name, and the scale.
_ELEMENTS = {
    "TMAX": ("tmax", 0.1),
    "TMIN": ("tmin", 0.1),
    "TAVG": ("temperature", 0.1),
    "PRCP": ("rain", 0.1),
    "ADPT": ("dewpoint", 0.1),
    "RHAV": ("humidity", 1),
    "AWND": ("wind_speed", 0.1),
    "WSFG": ("gust", 0.1),
    "ASLP": ("slp", 0.1),
    "ASTP": ("pressure", 0.1),
}


class Ghcn:
    name = "ghcn-daily"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return any(pattern.search(item.text[:HEAD]) for pattern in (_MONTH, _VALUE, _STATION))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        if _STATION.search(item.text[:HEAD]):
            return as_station_list(*read_each(lines_from(item, _STATION), _station))
        pattern, read = (_MONTH, _month) if _MONTH.search(item.text[:HEAD]) else (_VALUE, _one_value)
        values, rejected = read_each(lines_from(item, pattern), read)
        days: dict[tuple[str, datetime], Row] = {}
        for value in (value for value in values if value["element"] in _ELEMENTS):
            name, scale = _ELEMENTS[value["element"]]
            day = days.setdefault((_platform(value["id"]), value["time"]), {"flags": ""})
            day[name] = round(value["value"] * scale, 1)
            if value["failed"].strip():
                day["flags"] = f"{day['flags']} {name}:provider".strip()
        rows = [{"platform": key[0], "time": key[1], **days[key], "period_h": 24.0} for key in sorted(days)]
        decoded = as_reports(rows, rejected)
        if others := sorted({value["element"] for value in values} - _ELEMENTS.keys()):
            decoded.notes.append(f"left out the elements {', '.join(others)}")
        return decoded


def _platform(ghcn_id: str) -> str:
    """In the network M, an id ends in the WMO number."""
    return ghcn_id[6:] if re.fullmatch(r"..M000\d{5}", ghcn_id) else ghcn_id


def _month(line: Line) -> Iterator[Row]:
    text = line.text.upper()
    if not (found := _MONTH.match(text)) or not _SHORTEST_MONTH <= len(text.rstrip()) <= _SHORTEST_MONTH + 3:
        raise ValueError("it is not a station, a month, an element and 31 values")
    first = moment(found[2], found[3], 1)
    for day in range(calendar.monthrange(first.year, first.month)[1]):
        cell = text[21 + 8 * day : 29 + 8 * day]
        if abs(value := number(cell[:5], -9999)) >= 0:
            time = first.replace(day=day + 1)
            yield {"id": found[1], "time": time, "element": found[4], "value": value, "failed": cell[6:7]}


def _one_value(line: Line) -> Iterator[Row]:
    if not (found := _VALUE.match(line.text)):
        raise ValueError("it is not a station, a date, an element, a value and its flags")
    if abs(value := number(found[6], -9999)) >= 0:
        time = moment(*found.group(2, 3, 4))
        yield {"id": found[1], "time": time, "element": found[5], "value": value, "failed": found[7]}


def _station(line: Line) -> Iterator[Row]:
    text = line.text
    if not _STATION.match(text):
        raise ValueError("it is not a station with its position")
    yield {
        "platform": text[80:85] if re.fullmatch(r"[0-9]{5}", text[80:85]) else _platform(text[:11]),
        "name": text[41:71].strip(),
        "lat": number(text[12:20]),
        "lon": number(text[21:30]),
        "elevation": number(text[31:37], -999.9),
        "local_id": text[:11],
    }


FORMAT = Ghcn()
