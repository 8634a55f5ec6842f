"""NOAA's GHCN-Daily: .dly files, the CSV with a value or a day on each row, and the list of stations."""

import calendar
import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime

from ._seam import Decoded, DecodeError, DecodeOptions, Item, Rejected
from ._station_lines import HEAD, Line, Row, as_reports, as_station_list, lines_from, moment, number, read_each

_ID = r"[A-Z]{2}[A-Z0-9][A-Z0-9-]{8}"
_MONTH = re.compile(rf"^({_ID})(\d{{4}})(\d\d)([A-Z][A-Z0-9*]{{3}})[ \d-]{{4}}\d", re.MULTILINE | re.IGNORECASE)
_VALUE = re.compile(rf"^({_ID}),(\d{{4}})(\d\d)(\d\d),([A-Z][A-Z0-9*]{{3}}),(-?\d+),[^,]?,([^,]?),", re.MULTILINE)
_STATION = re.compile(rf"^{_ID} [ \d-]{{3}}\.\d{{4}} [ \d-]{{4}}\.\d{{4}} [ \d-]{{4}}\.\d ", re.MULTILINE)
_DAYS_HEADER = re.compile(
    r"^(?=.*\bSTATION\b)(?=.*\bDATE\b)(?=.*\b(PRCP|TMAX|TMIN|TAVG)\b).*[,;|\t].*", re.MULTILINE | re.IGNORECASE
)
_IS_DAY = re.compile(rf"{_ID} (?!\d{{4}}(-\d\d)?$)")  # the summaries of months and years are in our units
_ARCHIVES_ORDER = ["STATION", "DATE", "LATITUDE", "LONGITUDE", "ELEVATION", "NAME"]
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
        if units := _units_of_days(item):
            return units == "tenths" or not options.columns  # else it is a table whose units the user has named
        return any(pattern.search(item.text[:HEAD]) for pattern in (_MONTH, _VALUE, _STATION))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        if _STATION.search(item.text[:HEAD]):
            return as_station_list(*read_each(lines_from(item, _STATION), _station))
        values, rejected = _values(item)
        days: dict[tuple[str, datetime], Row] = {}
        for value in (value for value in values if value["element"] in _ELEMENTS):
            name, scale = _ELEMENTS[value["element"]]
            day = days.setdefault((_platform(value["id"]), value["time"]), {"flags": "", **value.get("place", {})})
            day[name] = round(value["value"] * scale, 1)
            if value["failed"].strip():
                day["flags"] = f"{day['flags']} {name}:provider".strip()
        rows = [{"platform": key[0], "time": key[1], **days[key], "period_h": 24.0} for key in sorted(days)]
        decoded = as_reports(rows, rejected)
        if others := sorted({value["element"] for value in values} - _ELEMENTS.keys()):
            decoded.notes.append(f"left out the elements {', '.join(others)}")
        return decoded


def _values(item: Item) -> tuple[list[Row], list[Rejected]]:
    if (units := _units_of_days(item)) == "tenths":
        header, *lines = lines_from(item, _DAYS_HEADER)
        return read_each(lines, lambda line: _day(_by_name(header.text, line.text)))
    if units:
        raise DecodeError(
            "this export of NOAA's seems to be in inches and °F, and does not say so; name each column's unit with "
            'the setting `columns`, as in { PRCP = "rain (in)", TMAX = "tmax (°F)" }'
        )
    pattern, read = (_MONTH, _month) if _MONTH.search(item.text[:HEAD]) else (_VALUE, _one_value)
    return read_each(lines_from(item, pattern), read)


def _units_of_days(item: Item) -> str | None:
    """NOAA's tables with a row a day have the same headings in the archive's "tenths", in "US" units and in ours."""
    if not (header := _DAYS_HEADER.search(head := item.text[:HEAD].replace("−", "-"))):
        return None
    rows = []
    for line in head[header.end() :].split("\n"):
        with suppress(ValueError):
            rows.append(_by_name(header[0], line))
    if rows and {"WDSP", "DEWP"} <= rows[0].keys():  # the Global Summary of the Day
        return "US"
    rows = [row for row in rows if _IS_DAY.match(_station_and_date(row))]
    cells = [(name, row[name]) for row in rows for name in _ELEMENTS if row.get(name, "").strip()]
    if not cells:
        return None
    as_archived = list(rows[0])[:6] == _ARCHIVES_ORDER or all(len(cell) == 5 for _, cell in cells)
    if as_archived and all(re.fullmatch(r" *-?\d+ *", cell) for _, cell in cells):
        return "tenths"
    in_inches = any(name == "PRCP" and re.search(r"[.,]\d\d$", cell) for name, cell in cells)
    degrees = [cell for name, cell in cells if name.startswith("T")]
    in_fahrenheit = degrees and not any(re.search("[.,]", cell) for cell in degrees)
    return "US" if in_inches or in_fahrenheit else None


def _by_name(header: str, line: str) -> dict[str, str]:
    delimiter = next(mark for mark in ",;|\t" if mark in header)
    names, cells = (
        next(csv.reader([text[:HEAD].replace("\x00", "").upper()], delimiter=delimiter, skipinitialspace=True), [])
        for text in (header, line)
    )
    if len(cells) != len(names):
        raise ValueError(f"it has {len(cells)} fields for {len(names)} columns")
    return {"_".join(name.split()): cell for name, cell in zip(names, cells, strict=True)}


def _station_and_date(row: dict[str, str]) -> str:
    return " ".join(row.get(name, "").strip() for name in ("STATION", "DATE"))


def _day(row: dict[str, str]) -> Iterator[Row]:
    if not (found := re.fullmatch(rf"({_ID}) (\d{{4}})-(\d\d)-(\d\d)", _station_and_date(row))):
        raise ValueError("it does not have a station and a date as YYYY-MM-DD")
    place = {"lat": number(row.get("LATITUDE", "")), "lon": number(row.get("LONGITUDE", ""))}
    about = {"id": found[1], "time": moment(*found.group(2, 3, 4)), "place": place}
    for name, cell in row.items():
        if len(name) == 4 and name not in _ARCHIVES_ORDER and abs(value := number(cell, -9999)) >= 0:
            failed = "".join(row.get(f"{name}_ATTRIBUTES", "").split(",")[1:2])
            yield about | {"element": name, "value": value, "failed": failed}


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
