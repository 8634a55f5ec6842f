"""INTA's fixed-width files: daily records (NH0358.DAT), and the WMO numbers of its stations (CODIGO.DAT)."""

import re
from collections.abc import Iterator

from ._seam import Decoded, DecodeOptions, Item
from ._station_lines import HEAD, Line, Row, as_reports, as_station_list, lines_from, moment, number, read_each
from ._text import excerpt

_DAY = re.compile(r"^\d[ \d]{3}\d[12]\d{3}[ 01]\d[ 0-3]\d(?:[ \d-]{3}\.\d){3}[ \d]{5}", re.MULTILINE)
_CODES_HEADER = re.compile(r"^ *Nombre +NH +OMM *$", re.MULTILINE | re.IGNORECASE)
_CODE = re.compile(r"\s*(.*\S)\s+([0-9]{1,4})\s+([0-9]{5}|[0-9]{7})\s*")
_WIDTH = 89
# Our name: where the field starts and ends (fields touch), the marks of a gap, and the scale.
_FIELDS: dict[str, tuple[int, int, tuple[float, ...], float]] = {
    "tmax": (13, 18, (-99.9,), 1),
    "tmin": (18, 23, (-99.9,), 1),
    "rain": (23, 28, (-99.9,), 1),
    "sunshine": (53, 57, (-9.9,), 1),
    "humidity": (64, 67, (-99,), 1),
    "dewpoint": (67, 72, (-99.9,), 1),
    "wind_speed": (73, 76, (-99,), 1 / 3.6),
}


class Inta:
    name = "inta"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return bool(_DAY.search(item.text[:HEAD]) or _CODES_HEADER.search(item.text[:HEAD]))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        if _CODES_HEADER.search(item.text[:HEAD]):
            return as_station_list(*read_each(list(lines_from(item, _CODES_HEADER))[1:], _code))
        return as_reports(*read_each(lines_from(item, _DAY), _day))


def _local_id(figures: str) -> str:
    """As INTA's SIGA system writes it."""
    if not re.fullmatch(r" *[0-9]+", figures):
        raise ValueError(f"{excerpt(figures)} is not a station's number")
    return f"NH{int(figures):04d}"


def _day(line: Line) -> Iterator[Row]:
    text = line.text.rstrip()
    if len(text) != _WIDTH:
        raise ValueError(f"it has {len(text)} characters, and a daily record has {_WIDTH}")
    row = {"platform": _local_id(text[1:5]), "time": moment(text[5:9], text[9:11], text[11:13])}
    values = {name: number(text[start:end], *gaps, scale=scale) for name, (start, end, gaps, scale) in _FIELDS.items()}
    yield row | values | {"period_h": 24.0}


def _code(line: Line) -> Iterator[Row]:
    if not (found := _CODE.fullmatch(line.text[:200])):
        raise ValueError(f"{excerpt(line.text)} is not a name, an NH number and a WMO number")
    name, local_id, code = found[1], _local_id(found[2]), found[3]
    if len(code) == 5:
        yield {"platform": code, "name": name, "local_id": local_id}
    else:  # seven figures stand in for a WMO number that the station does not have
        yield {"platform": local_id, "name": name, "local_id": code}


FORMAT = Inta()
