"""Open data of Argentina's Servicio Meteorológico Nacional. Times are local (UTC-3) and winds in km/h."""

import csv
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime, timedelta

from ._cells import MONTHS
from ._seam import Decoded, DecodeError, DecodeOptions, Item
from ._station_lines import (
    HEAD,
    NO_DIRECTION,
    Line,
    Row,
    as_reports,
    as_station_list,
    compass,
    degrees,
    lines_from,
    moment,
    number,
    read_each,
)
from ._table import read_table
from ._text import excerpt

_FLAGS = re.MULTILINE | re.IGNORECASE
_HOURLY = re.compile(r"^ *FECHA +HORA +TEMP +HUM +PNM +DD +FF +NOMBRE", _FLAGS)
_EXTREMES = re.compile(r"^ *FECHA +TMAX +TMIN +NOMBRE", _FLAGS)
_EXTREMES_CSV = re.compile(r'^"?FECHA"?([,;\t])"?TMAX"?\1"?TMIN"?\1"?NOMBRE"?\s+"?\d{7,8}"?\1', _FLAGS)
_PRESENT = re.compile(r'^[^;,\t\n]+([;,\t])[ "]*\d\d?-[a-z]{4,10}-\d{4}"?\1[ "]*\d\d?:\d\d"?\1.*/', _FLAGS)
_PRESENT_TIME = re.compile(r"(\d\d?)-([a-z]{3})[a-z]*-(\d{4}) (\d\d?):(\d\d)", re.IGNORECASE)
_STATION = re.compile(
    r"^ ?(\S.{0,29}?) +(?<=.{30} |.{29}  )[A-Z][^\d\n]{2,40} "
    r"(-\d\d) +(\d\d?) +(-\d\d) +(\d\d?) +(-?\d+) +(\d{5})\b *(\w{4})?",
    _FLAGS,
)
_NORMALS = re.compile(r'^"?Estaci.{1,2}n"?([\t;,])"?Valor Medio de"?\1"?Ene"?\1', _FLAGS)
_NO_FILE = re.compile(r"\s*El archivo no existe", re.IGNORECASE)
_DATED = re.compile(r" *(\d\d)(\d\d)(\d{4})(?= )")
_FIGURES = re.compile(r" +(-?[\d.,]+)(?= )")

_TO_UTC = timedelta(hours=3)
_KMH = 1 / 3.6
_VARIABLE = 990
_HOURLY_NAME_WIDTH, _LISTED_NAME_WIDTH = 26, 30
_NAMES_IN_REPORTS = {"87582": "AEROPARQUE AERO", "87371": "SAUCE VIEJO AERO"}
"""Where some editions of the station list have quite another name."""
_NORMAL_ROWS = (
    ("temperatura m.{1,2}xima", "tmax", 1),
    ("temperatura m.{1,2}nima", "tmin", 1),
    ("temperatura", "temperature", 1),
    ("humedad", "humidity", 1),
    ("velocidad del viento", "wind_speed", _KMH),
    ("nubosidad", "cloud", 1),
    ("precipitaci", "rain", 1),
    ("frecuencia de d.{1,2}as con precipitaci", "rain_days", 1),
)


class Smn:
    name = "smn"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return any(pattern.search(item.text[:HEAD]) for pattern in _READERS) or bool(_NO_FILE.match(item.text))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        for pattern, read in _READERS.items():
            if pattern.search(item.text[:HEAD]):
                return read(item, options)
        raise DecodeError(f"this is the server's error, in place of data: {excerpt(item.text)}")


def _name(text: str) -> str:
    """Ñ is the only letter beyond ASCII in these names, so it is the one that a damaged copy has lost."""
    if not (name := " ".join(unicodedata.normalize("NFC", text).replace("\ufffd", "Ñ").split())):
        raise ValueError("it names no station")
    return name


def _unwrapped(lines: Iterable[Line], is_rest: Callable[[str, str], bool]) -> list[Line]:
    """A name that fills its column goes on in the next line. The rest is put after a line end."""
    joined: list[Line] = []
    for line in lines:
        if joined and not re.search(r"\d", line.text) and is_rest(joined[-1].text, line.text):
            joined[-1] = joined[-1]._replace(text=f"{joined[-1].text}\n{line.text.strip()}")
        else:
            joined.append(line)
    return joined


def _dated_lines(item: Item, header: re.Pattern[str]) -> list[Line]:
    lines = (line for line in lines_from(item, header) if not header.match(line.text))
    reports = (line for line in lines if not re.match(r" *(\[HOA\]|-----)", line.text, re.IGNORECASE))
    return _unwrapped(reports, lambda _, text: text.startswith(" " * 10))


def _fields(line: Line, ends: tuple[int, ...]) -> tuple[datetime, list[str], str]:
    """The date, the figures and the name. Gaps are blank, so a figure is known by where it ends after the date."""
    text, _, rest = line.text.partition("\n")
    if not (date := _DATED.match(text)):
        raise ValueError(f"{excerpt(text)} does not start with a date as DDMMYYYY")
    figures, at = dict[int, str](), date.end()
    while len(figures) < len(ends) and (found := _FIGURES.match(text, at)) and found.end() - date.end() <= ends[-1] + 1:
        figures[found.end() - date.end()], at = found[1], found.end()
    misplaced = len(figures) < len(ends) and not figures.keys() <= set(ends)
    if misplaced or text[at : date.end() + ends[-1]].strip() or not text[at:].strip()[:1].isalnum():
        raise ValueError(f"{excerpt(text)} does not have its figures and its name in their columns")
    cells = list(figures.values()) if len(figures) == len(ends) else [figures.get(end, "") for end in ends]
    return moment(date[3], date[2], date[1]), cells, _name(text[at:].strip().ljust(_HOURLY_NAME_WIDTH) + rest)


def _hour(line: Line) -> Iterator[Row]:
    date, (hour, temperature, humidity, slp, direction, speed), name = _fields(line, (6, 12, 17, 25, 30, 35))
    yield {
        "platform": name,
        "time": moment(date.year, date.month, date.day, hour) + _TO_UTC,
        "temperature": number(temperature),
        "humidity": number(humidity),
        "slp": number(slp),
        "wind_dir": number(direction, 0, _VARIABLE),
        "wind_speed": number(speed, scale=_KMH),
    }


def _extremes(line: Line) -> Iterator[Row]:
    date, (tmax, tmin), name = _fields(line, (6, 12))
    yield {"platform": name, "time": date, "tmax": number(tmax), "tmin": number(tmin), "period_h": 24.0}


def _present_weather(line: Line) -> Iterator[Row]:
    marked = _PRESENT.match(line.text)
    cells = next(csv.reader([line.text[:HEAD]], delimiter=marked[1], skipinitialspace=True)) if marked else []
    cells = [cell.strip(" /") for cell in cells]
    if len(cells) < 10 or "".join(cells[10:]) or not (found := _PRESENT_TIME.fullmatch(" ".join(cells[1:3]))):
        raise ValueError(f'{excerpt(line.text)} is not ten fields with a date and a final "/"')
    name, *_, temperature, _, humidity, wind, pressure = cells[:10]
    word, speed = re.split(r"\s*(?=[\d.,]*$)", wind, maxsplit=1)
    if word and math.isnan(compass(word)) and not NO_DIRECTION.fullmatch(word):
        raise ValueError(f"{excerpt(wind)} is not a wind")
    yield {
        "platform": _name(name),
        "time": moment(found[3], MONTHS.get(found[2].lower(), found[2]), found[1], found[4], found[5]) + _TO_UTC,
        "temperature": number(temperature),
        "humidity": number(humidity),
        "pressure": number(pressure),
        "wind_dir": compass(word),
        "wind_speed": 0.0 if word.lower() == "calma" else number(speed, scale=_KMH),
    }


def _station(line: Line) -> Iterator[Row]:
    text, _, rest = line.text.partition("\n")
    if not (found := _STATION.match(text)):
        raise ValueError(f"{excerpt(text)} is not a name, a province, a position, a height and a WMO number")
    yield {
        "platform": found[7],
        "name": _name(found[1].ljust(_LISTED_NAME_WIDTH) + rest),
        "lat": degrees(found[2], found[3]),
        "lon": degrees(found[4], found[5]),
        "elevation": number(found[6]),
        "icao": (found[8] or "").upper(),
        "alias": _NAMES_IN_REPORTS.get(found[7], ""),
    }


def _stations(item: Item, options: DecodeOptions) -> Decoded:
    lines = _unwrapped(lines_from(item, _STATION), lambda before, _: bool(before[27:30].strip()))
    return as_station_list(*read_each(lines, _station))


def _normals(item: Item, options: DecodeOptions) -> Decoded:
    header, *lines = lines_from(item, _NORMALS)
    period = re.search(r"\b((?:19|20)\d\d) ?- ?(?:19|20)\d\d\b", item.text[: item.text.find(header.text)] + item.name)
    if not period:
        raise DecodeError("neither the title nor the file's name gives the years of these normals, as in 1991-2020")
    delimiter = next(mark for mark in "\t;," if mark in header.text)

    def read(line: Line) -> Iterator[Row]:
        cells = [cell.strip(' "') for cell in line.text.split(delimiter)]
        meaning = next((row for row in _NORMAL_ROWS if re.match(row[0], "".join(cells[1:2]).lower())), None)
        if meaning is None or len(cells) < 14 or "".join(cells[14:]):
            raise ValueError(f"{excerpt(line.text)} is not a station, a known quantity and twelve months")
        for month, cell in enumerate(cells[2:14], 1):
            value = math.nan if cell.upper() == "S/D" else number(cell, scale=meaning[2])
            yield {"platform": _name(cells[0].rstrip("*")), "time": moment(period[1], month, 1), meaning[1]: value}

    values, rejected = read_each(lines, read)
    months: dict[tuple[str, datetime], Row] = {}
    for value in values:
        months.setdefault((value["platform"], value["time"]), {}).update(value)
    return as_reports([row | {"years": period[0]} for row in months.values()], rejected, "normal")


_READERS: dict[re.Pattern[str], Callable[[Item, DecodeOptions], Decoded]] = {
    _HOURLY: lambda item, _: as_reports(*read_each(_dated_lines(item, _HOURLY), _hour)),
    _EXTREMES: lambda item, _: as_reports(*read_each(_dated_lines(item, _EXTREMES), _extremes)),
    _EXTREMES_CSV: lambda item, options: read_table(
        item.text, item.name, options.model_copy(update={"date_order": "dmy"})
    ),
    _PRESENT: lambda item, _: as_reports(*read_each(lines_from(item, re.compile(r".*\d:\d\d")), _present_weather)),
    _NORMALS: _normals,
    _STATION: _stations,
}

FORMAT = Smn()
