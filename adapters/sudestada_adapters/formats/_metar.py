"""METAR and SPECI (WMO FM 15 and 16): bulletins, listings, JSON and CSV. The metar package reads the groups."""

import csv
import json
import math
import re
import warnings
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

from ._coded_reports import SECTION_0, Collected, Piece, pieces, report_time
from ._seam import Decoded, DecodeError, DecodeOptions, Item
from ._station_lines import HEAD, Row
from ._text import excerpt

DATA_TYPES = ("SA", "SP")
_OPENING = r"(?:(?:METAR|SPECI) +)?(?:(COR) +)?([A-Z][A-Z0-9]{3}) +([0-9]{6})Z"
_REPORT = re.compile(_OPENING + r"(?: +|$)(.*)")
_END_OF_TIME = re.compile(r"[Zz](?<=\d{6}.) ")  # much quicker to look for than a whole report
_RECOGNISED = re.compile(
    r"(?<![A-Z0-9])[A-Z][A-Z0-9]{3} +\d{6}Z +((AUTO|COR|CC[A-Z]) +)*"
    r"(NIL|[\dVRB/]{5,6}(G\d+)?(KT|MPS|KMH)|.* [QA]\d{4})",
    re.IGNORECASE,
)
_STARTS = re.compile(rf"(METAR|SPECI|TAF)\b|{_OPENING}|\S{{4}} \S{{6}}Z")
_FORECAST = re.compile(r"TAF\b|(\S+ ){2,3}\d{4}/\d{4}\b")
_BULLETINS_OWN = re.compile(r"\d{5}|(METAR|SPECI) \d{6}Z?")
_TIME_IN_CELL = re.compile(r"(\d{4})-(\d\d)-(\d\d)[ T](\d\d):(\d\d)")
_RAW_COLUMN = re.compile(r'^(.*,)?"?(raw_text|metar)"?(,.*)?$', re.IGNORECASE | re.MULTILINE)
_OKTAS = {"SKC": 0, "CLR": 0, "FEW": 2, "SCT": 4, "BKN": 7, "OVC": 8}
_TEMPERATURES = re.compile(r"M?\d\d/M?\d\d")
_PRESSURE = re.compile(r"[QA]\d{4}")
_WIND_WITHOUT_UNIT = re.compile(r"((AUTO|COR) )*(\d{3}|VRB)\d{2,3}(G\d{2,3})?( |$)")


class Metar:
    name = "metar"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return starts_with_metar(item.text) and not SECTION_0.search(item.text)

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        found = Collected()
        add_metars(found, item, options, (*DATA_TYPES, ""))
        return found.decoded(item.text)


def starts_with_metar(text: str) -> bool:
    return bool(_END_OF_TIME.search(text, 0, HEAD) and _RECOGNISED.search(text[:HEAD]))


def add_metars(found: Collected, item: Item, options: DecodeOptions, data_types: tuple[str, ...]) -> None:
    """The reports under headings of these types; "" stands for no heading."""
    warnings.filterwarnings("ignore", module="metar")
    for piece, position in _reports(item.text):
        code = " ".join(piece.groups)
        if piece.data_type not in data_types:
            if "" in data_types:
                found.other_types.add(piece.data_type)
        elif _FORECAST.match(code) or not re.search(r"\d{5}|NIL", code) or _BULLETINS_OWN.fullmatch(code):
            continue
        elif "NIL" in piece.groups[:5]:
            found.nil += 1
        elif piece.unfinished:
            found.reject_unfinished(piece.number)
        elif opening := _REPORT.fullmatch(code):
            try:
                time = report_time(item, options, piece.stamp, opening[3])
                found.rows.append({"platform": opening[2], "time": time} | position | _read(opening, piece, found))
            except ValueError as error:
                found.reject(piece.number, error)
        else:
            found.reject(piece.number, f"{excerpt(code)} does not start with an ICAO code and a time")


def _reports(text: str) -> Iterator[tuple[Piece, Row]]:
    if text.lstrip()[:1] in "[{" and '"rawOb"' in text[:HEAD]:
        return _from_json(text)
    if (header := _RAW_COLUMN.search(text[:HEAD])) and "," in header[0] and "ANO,MES" not in header[0].upper():
        return _from_csv(text, header)
    return ((piece, {}) for piece in pieces(text, _STARTS))


def _piece(number: int, code: object, time: object) -> Piece:
    stamp = _TIME_IN_CELL.match(str(time))
    return Piece(number, 0, "", 0, stamp.groups() if stamp else None, str(code).upper().rstrip("= ").split())


def _position(lat: object, lon: object) -> Row:
    both = all(re.fullmatch(r"-?[0-9]{1,3}(\.[0-9]+)?", str(part)) for part in (lat, lon))
    return {"lat": float(str(lat)), "lon": float(str(lon))} if both and str(lat) != "-99.99" else {}


def _from_json(text: str) -> Iterator[tuple[Piece, Row]]:
    """As aviationweather.gov answers. Entries are numbered in place of lines."""
    try:
        entries = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise DecodeError(f"the JSON is damaged or truncated: {error}") from error
    for number, entry in enumerate(entries if isinstance(entries, list) else [entries], 1):
        entry = entry if isinstance(entry, dict) else {"rawOb": entry}
        seconds = entry.get("obsTime")
        time = entry.get("reportTime")
        if isinstance(seconds, int) and 0 < seconds < 2**33:
            time = datetime.fromtimestamp(seconds, UTC)
        yield _piece(number, entry.get("rawOb"), time), _position(entry.get("lat"), entry.get("lon"))


def _from_csv(text: str, header: re.Match[str]) -> Iterator[tuple[Piece, Row]]:
    """As aviationweather.gov's cache files and the Iowa Environmental Mesonet have them, beside decoded values."""
    names = header[0].lower().replace('"', "").split(",")
    for number, line in enumerate(text[header.end() :].split("\n"), text.count("\n", 0, header.end()) + 1):
        row = dict(zip(names, next(csv.reader([line[:HEAD].replace("\x00", "")]), []), strict=False))
        position = _position(row.get("latitude", row.get("lat")), row.get("longitude", row.get("lon")))
        yield _piece(number, row.get(header[2].lower(), line), row.get("observation_time", row.get("valid"))), position


def _read(opening: re.Match[str], piece: Piece, found: Collected) -> Row:
    from metar.Metar import Metar as Parser
    from metar.Metar import ParserError

    station, body = opening[2], opening[4]
    marked = re.match(r"(?:AUTO )?(COR|CC[A-X]) ", body)
    correction = ord(marked[1][2]) - ord("A") + 1 if marked and marked[1] != "COR" else int(bool(marked or opening[1]))
    body = body[marked.end() :] if marked else body
    if _WIND_WITHOUT_UNIT.match(body):
        raise ValueError(f"the wind of {station} has no unit: {excerpt(body)}")
    code = f"{station} 010000Z {_as_observed(body)}"  # the time is settled already
    try:
        report, damaged = Parser(code, month=1, year=2000), False
    except ParserError as error:
        if not str(error).startswith("Unparsed"):
            raise ValueError(f"a group of {station} has an impossible value: {excerpt(body, 80)}") from error
        report, damaged = Parser(code, month=1, year=2000, strict=False), True
    values = _values(report)
    if all(map(math.isnan, values.values())):
        raise ValueError(f"the report of {station} holds no value that can be read: {excerpt(body)}")
    if damaged:
        found.partly_read(piece.number, f"{station} has groups that are not METAR: {excerpt(body, 80)}")
    return values | {"report": "metar", "correction": max(correction, piece.correction) or None}


def _as_observed(body: str) -> str:
    """Without what the parser would take for a wind or a pressure if it is out of place: a visibility, or a trend."""
    observed, mark, remarks = body.partition(" RMK")
    kept: list[str] = []
    has_pressure = False
    for group in observed.split():
        is_visibility = re.fullmatch(r"\d{4}", group) and not (kept and _TEMPERATURES.fullmatch(kept[-1]))
        if _TEMPERATURES.fullmatch(group) or not (has_pressure or is_visibility):
            kept.append(group)
        has_pressure = has_pressure or bool(_PRESSURE.fullmatch(group))
    return " ".join(kept) + mark + remarks


def _values(report: Any) -> Row:
    def value(quantity: Any, *unit: str) -> float:
        return math.nan if quantity is None else round(float(quantity.value(*unit)), 2) + 0.0  # M00 is not -0

    wind_speed = value(report.wind_speed, "MPS")
    rain = round(value(report.precip_1hr, "IN") * 25.4, 2)
    qnh, slp = round(value(report.press, "HPA"), 1), value(report.press_sea_level, "HPA")
    if 60 < abs(qnh - slp) < 140:  # SLPppp has no hundreds, and the parser takes it to be from 950 to 1050 hPa
        slp = round(slp + math.copysign(100, qnh - slp), 1)
    return {
        "temperature": value(report.temp, "C"),
        "dewpoint": value(report.dewpt, "C"),
        "wind_dir": (value(report.wind_dir) or 360.0) if wind_speed else math.nan,
        "wind_speed": wind_speed,
        "gust": value(report.wind_gust, "MPS"),
        "qnh": qnh,
        "slp": slp,
        "cloud": max((_OKTAS[layer[0]] for layer in report.sky if layer[0] in _OKTAS), default=math.nan),
        "rain": rain,
        "rain_period_h": 1.0 if rain >= 0 else math.nan,
    }


FORMAT = Metar()
