"""NOAA's Integrated Surface Database: its fixed-width records, and the same fields as CSV."""

import csv
import math
import re
from collections.abc import Iterator

from ._seam import Decoded, DecodeOptions, Item
from ._station_lines import HEAD, Line, Row, as_reports, lines_from, moment, number, rain_of, read_each, stated_dry

_RECORD = re.compile(r"^\d{4}\w{6}\d{17}\w[+-]\d{5}[+-]\d{6}.{5}[+-]\d{4}", re.MULTILINE)
_CSV_HEADER = re.compile(r'^"?STATION"?,"?DATE"?,.*REPORT_TYPE.*WND.*TMP.*SLP', re.MULTILINE)
_MANDATORY = 105
_BAD = "2367"
"""The quality codes for suspect and erroneous values."""
_SUMMARIES = ("SOD", "SOM")
_METARS = ("FM-15", "FM-16", "SAO")
# Our name: where its figures start and end (its quality code follows), and the mark of a gap.
_TENTHS = {
    "temperature": (87, 92, 9999),
    "dewpoint": (93, 98, 9999),
    "slp": (99, 104, 99999),
    "wind_speed": (65, 69, 9999),
}
_RAIN = re.compile(r"AA[1-4](\d\d)(\d{4})(\w)(\w)")
_SYNOP_WITHOUT_RAIN = re.compile(r"REMSYN\d{3}(?:AAXX +\d{5} +)?\d{5} +3[\d/]{4} ")
_PRESSURES = re.compile(r"MA1(\d{5})(\w)(\d{5})(\w)")
_GUST = re.compile(r"OC1(\d{4})(\w)")
_CLOUD = re.compile(r"GF1(0[0-8])\d\d(\w)")
_EXTREME = re.compile(r"KA[1-4]\d{3}([MN])([+-]\d{4})(\w)")


class Isd:
    name = "isd"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return bool(_RECORD.search(item.text[:HEAD]) or _CSV_HEADER.search(item.text[:HEAD]))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        if _CSV_HEADER.search(item.text[:HEAD]):
            lines = lines_from(item, _CSV_HEADER)
            names = _cells(next(lines).text)
            rows, rejected = read_each(lines, lambda line: _report(_as_record(names, _cells(line.text))))
        else:
            rows, rejected = read_each(lines_from(item, _RECORD), lambda line: _report(_whole(line)))
        return as_reports(rows, rejected)


def _cells(line: str) -> list[str]:
    return next(csv.reader([line[:HEAD].replace("\x00", "")]))


def _whole(line: Line) -> str:
    if len(line.text) < _MANDATORY or not _RECORD.match(line.text):
        raise ValueError(f"it is not a whole ISD record of {_MANDATORY} characters or more")
    if line.unfinished and len(line.text) < _MANDATORY + int(line.text[:4]):
        raise ValueError("this record is shorter than it says")
    return line.text


def _as_record(names: list[str], cells: list[str]) -> str:
    if len(cells) != len(names):
        raise ValueError(f"it has {len(cells)} fields for {len(names)} columns")
    row = {name: cell.replace(",", "") for name, cell in zip(names, cells, strict=True)}
    lat, lon = (number(row.get(name, "")) * 1000 for name in ("LATITUDE", "LONGITUDE"))
    position = f"{lat:+06.0f}{lon:+07.0f}" if abs(lat + lon) >= 0 else "+99999+999999"
    time = re.sub(r"\D", "", row.get("DATE", ""))[:12]
    control = f"0000{row.get('STATION', ''):0>11}{time}4{position}{row.get('REPORT_TYPE', ''):5}".ljust(60)
    mandatory = control + "".join(row.get(name, "") for name in ("WND", "CIG", "VIS", "TMP", "DEW", "SLP"))
    if len(mandatory) != _MANDATORY:
        raise ValueError("its fields do not have the lengths of an ISD record")
    added = "".join(name + cell for name, cell in row.items() if cell and re.fullmatch(r"[A-Z]{2}\d", name))
    return f"{mandatory}ADD{added}REM{row.get('REM', '')}"


def _report(record: str) -> Iterator[Row]:
    report_type = record[41:46].strip()
    if report_type in _SUMMARIES:
        return
    usaf, wban = record[4:10], record[10:15]
    row: Row = {
        "platform": usaf[:5] if re.fullmatch(r"(?!99)\d{5}0", usaf) else f"{usaf}-{wban}",
        "time": moment(record[15:19], record[19:21], record[21:23], record[23:25], record[25:27]),
        "lat": number(record[28:34], 99999, scale=0.001),
        "lon": number(record[34:41], 999999, scale=0.001),
    }
    flags = {}
    for name, value, quality in _values(record):
        row[name] = value
        flags[name] = quality in _BAD and not math.isnan(value)
    row["report"] = "metar" if report_type in _METARS else None
    yield row | {"flags": " ".join(f"{name}:provider" for name, bad in flags.items() if bad)}


def _values(record: str) -> Iterator[tuple[str, float, str]]:
    """Each variable with its quality code."""
    for name, (start, end, gap) in _TENTHS.items():
        calm = name == "wind_speed" and record[64] == "C"
        yield name, 0.0 if calm else number(record[start:end], gap, scale=0.1), record[end]
    yield "wind_dir", number(record[60:63], 999), record[63]
    added = re.split("REM|EQD|QNN", record[_MANDATORY:], maxsplit=1)[0]
    if found := _PRESSURES.search(added):
        yield "qnh", number(found[1], 99999, scale=0.1), found[2]
        yield "pressure", number(found[3], 99999, scale=0.1), found[4]
    if found := _GUST.search(added):
        yield "gust", number(found[1], 9999, scale=0.1), found[2]
    if found := _CLOUD.search(added):
        yield "cloud", number(found[1]), found[2]
    for which, tenths, quality in _EXTREME.findall(added):
        yield "tmax" if which == "M" else "tmin", number(tenths, 9999, scale=0.1), quality
    amounts = [found for found in _RAIN.findall(added) if found[0] not in ("00", "99") and found[1] != "9999"]
    quality_of = {number(hours): quality for hours, _, _, quality in amounts}
    rain = rain_of([(number(hours), number(tenths, scale=0.1)) for hours, tenths, _, _ in amounts])
    if not _RAIN.search(added) and _SYNOP_WITHOUT_RAIN.search(record):  # NOAA leaves that figure undecoded
        rain = rain_of(stated_dry(record[4:9], int(record[23:25])))
    yield "rain", rain["rain"], quality_of.get(rain["rain_period_h"], "1")
    yield "rain_period_h", rain["rain_period_h"], "1"
    yield "rain_24h", rain["rain_24h"], quality_of.get(24, "1")


FORMAT = Isd()
