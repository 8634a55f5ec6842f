"""NOAA's Integrated Global Radiosonde Archive, version 2: sounding data and derived parameters."""

import math
import re
from datetime import datetime, timedelta
from typing import Any

import pandas as pd

from ._seam import Decoded, DecodeError, DecodeOptions, Item, Rejected
from ._soundings import SURFACE, TROPOPAUSE, nominal_hour
from ._text import excerpt

_HEADER = re.compile(r"^#([A-Z]{2}[A-Z0-9]{9}) (\d{4}) (\d\d) (\d\d) (\d\d) (\d\d)(\d\d)([ \d]{4}\d)", re.M | re.I)
_GAPS = (-9999, -8888, -99999)
_DATA_WIDTH, _DERIVED_WIDTH, _DATA_HEADER_WIDTH = 51, 151, 71
_DATA_COLUMNS = ["pressure", "height", "temperature", "dewpoint", "humidity", "wind_dir", "wind_speed", "level_type"]
_DERIVED_COLUMNS = [*_DATA_COLUMNS[:-1], "vapour_pressure", "refractivity"]
_LEVEL_TYPES = {"1": SURFACE, "2": TROPOPAUSE}


class Igra2:
    name = "igra2"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return bool(_HEADER.search(item.text[:2000]))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        lines = [
            (number, line) for number, line in enumerate(item.text.replace("−", "-").split("\n"), 1) if line.strip()
        ]
        starts = [at for at, (_, line) in enumerate(lines) if line.startswith("#")]
        derived = max(len(lines[at][1].rstrip()) for at in starts[:3]) > 2 * _DATA_WIDTH
        columns = ["platform", "time", "lat", "lon", *(_DERIVED_COLUMNS if derived else _DATA_COLUMNS)]
        decoded, tables, rows = Decoded(), [], []
        for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
            rows += _sounding(lines[start:end], derived, end == len(lines), decoded.rejected)
            if rows and (len(rows) > 50_000 or end == len(lines)):  # a station's whole record has millions of levels
                tables.append(pd.DataFrame(rows, columns=columns))
                rows = []
        decoded.observations = {"sounding": pd.concat(tables)} if tables else {}
        return decoded


def _sounding(lines: list[tuple[int, str]], derived: bool, last: bool, rejected: list[Rejected]) -> list[list[Any]]:
    (number, header), levels = lines[0], lines[1:]
    try:
        about, count = _about(header, derived)
    except ValueError:
        rejected.append(Rejected(f"line {number}", f"the header has no valid station and time: {excerpt(header)}"))
        return []
    whole = len(levels) - (bool(levels) and len(levels[-1][1]) < (_DERIVED_WIDTH if derived else _DATA_WIDTH))
    if len(levels) != count or (last and whole < count):
        # An excerpt of the archive may end on the next sounding's header: no level of it is lost.
        cut = last and bool(levels) and whole < count
        cause = f"the sounding of {about[1]:%Y-%m-%d %H}Z has {whole} levels, and its header says {count}"
        rejected.append(Rejected(f"line {number}", "the file is truncated: " * cut + cause, cut))
        return []
    rows = []
    for number, line in levels:
        try:
            rows.append(about + (_derived_level(line) if derived else _level(line)))
        except ValueError:
            rejected.append(Rejected(f"line {number}", f"a number cannot be read in {excerpt(line)}"))
    return rows


def _about(header: str, derived: bool) -> tuple[list[Any], int]:
    """Platform, time and position, and the number of levels."""
    found = _HEADER.match(header)
    if not found:
        raise DecodeError(header)
    year, month, day, hour, launch_hour, launch_minute, count = map(int, found.groups()[1:])
    if hour == 99:
        launch = datetime(year, month, day, launch_hour) + timedelta(minutes=launch_minute % 99)
        time = nominal_hour(launch)
    else:
        time = datetime(year, month, day, hour)
    station = found[1].upper()
    placed = not derived and len(header) >= _DATA_HEADER_WIDTH
    lat, lon = (int(header[55:62]) / 1e4, int(header[63:71]) / 1e4) if placed else (math.nan, math.nan)
    position = [lat, lon] if abs(lat) <= 90 else [math.nan, math.nan]
    return [station[6:] if station[2:6] == "M000" else station, time, *position], count


def _values(*cells: str) -> list[float]:
    return [math.nan if (value := int(cell)) in _GAPS else float(value) for cell in cells]


def _level(line: str) -> list[Any]:
    """Pascals, metres and tenths. The letters that follow some values are not part of them."""
    if len(line.rstrip()) != _DATA_WIDTH:
        raise DecodeError(line)
    pressure, height, temperature, humidity, depression, direction, speed = _values(
        line[9:15], line[16:21], line[22:27], line[28:33], line[34:39], line[40:45], line[46:51]
    )
    air = [temperature / 10, (temperature - depression) / 10, humidity / 10]
    return [pressure / 100, height, *air, direction, speed / 10, _LEVEL_TYPES.get(line[1])]


def _derived_level(line: str) -> list[Any]:
    """Reported values, and the archive's calculated ones where those are missing."""
    if len(line.rstrip()) != _DERIVED_WIDTH:
        raise DecodeError(line)
    values = _values(*(line[at : at + 7] for at in range(0, _DERIVED_WIDTH, 8)))
    height, humidity = (values[at + 1] if math.isnan(values[at]) else values[at] for at in (1, 11))
    vapour, u, v = values[9] / 1000, values[14] / 10, values[16] / 10
    direction = round(math.degrees(math.atan2(-u, -v)) % 360, 1) if u or v else 0
    air = [round(values[3] / 10 - 273.15, 2), _dewpoint(vapour), humidity / 10]
    return [values[0] / 100, height, *air, direction, round(math.hypot(u, v), 2), vapour, values[18]]


def _dewpoint(vapour_pressure: float) -> float:
    """°C from hPa (Bolton 1980, eq. 11): the file gives moisture only in this form."""
    if not 0 < vapour_pressure < 1000:
        return math.nan
    logarithm = math.log(vapour_pressure / 6.112)
    return round(243.5 * logarithm / (17.67 - logarithm), 2)


FORMAT = Igra2()
