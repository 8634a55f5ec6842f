"""Soundings in the FSL format of NOAA's radiosonde database, original and new."""

import math
import re
from datetime import datetime
from typing import Any

import pandas as pd

from ._seam import Decoded, DecodeError, DecodeOptions, Item, Rejected
from ._soundings import MAX_WIND, SURFACE, TROPOPAUSE
from ._text import excerpt
from ._units import KNOT

_START = re.compile(r"^[ \t]*254[ \t]+(\d\d?)[ \t]+(\d\d?)[ \t]+([a-z]{3})[ \t]+(\d{4})[ \t]*$", re.MULTILINE | re.I)
_STATION = re.compile(r"\s*1\s+(\d+)\s+(\d+)\s+(-?\d+\.\d\d)([NS]?)\s*(-?\d+\.\d\d)([EW]?)", re.IGNORECASE)
_COUNT = re.compile(r"\s*2\s+\d+\s+\d+\s+\d+\s+(\d{1,6})\s")
_UNITS = re.compile(r"\s*3\s.*\s(kt|ms)\s*$", re.IGNORECASE)
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_LEVEL_TYPES = {4: None, 5: None, 6: None, 7: TROPOPAUSE, 8: MAX_WIND, 9: SURFACE}
_GAPS = (99999, 32767)
_HEADER_LINES, _WIDTH = 4, 49
_COLUMNS = ["pressure", "height", "temperature", "dewpoint", "wind_dir", "wind_speed", "level_type"]


class Fsl:
    name = "fsl"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return bool(_START.search(item.text[:2000]))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        lines = [
            (number, line) for number, line in enumerate(item.text.replace("−", "-").split("\n"), 1) if line.strip()
        ]
        starts = [at for at, (_, line) in enumerate(lines) if line.split()[0] == "254"]
        decoded, rows = Decoded(), []
        for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
            block = lines[start:end]
            try:
                rows += _sounding(block, decoded.rejected)
            except ValueError as error:
                cut = isinstance(error, _ShortError) and end == len(lines)
                decoded.rejected.append(
                    Rejected(f"line {block[0][0]}", "the file is truncated: " * cut + str(error), cut)
                )
        decoded.observations = {"sounding": pd.DataFrame(rows, columns=["platform", "time", "lat", "lon", *_COLUMNS])}
        return decoded


class _ShortError(DecodeError):
    pass


def _sounding(block: list[tuple[int, str]], rejected: list[Rejected]) -> list[list[Any]]:
    if len(block) <= _HEADER_LINES:
        raise _ShortError("the sounding has no levels")
    start, station, count, units = (
        pattern.match(line) for pattern, (_, line) in zip((_START, _STATION, _COUNT, _UNITS), block, strict=False)
    )
    if not (start and station and count and units and start[3].lower() in _MONTHS):
        raise DecodeError("its first four lines do not give a time, a station, a number of lines and a wind unit")
    time = datetime(int(start[4]), _MONTHS.index(start[3].lower()) + 1, int(start[2]), int(start[1]))
    whole = len(block) - (len(block[-1][1].split()) < 7 or _WIDTH - 7 < len(block[-1][1]) < _WIDTH)
    if whole != int(count[1]):
        error = _ShortError if whole < int(count[1]) else DecodeError
        raise error(f"the sounding of {time:%Y-%m-%d %H}Z has {whole} lines, and its header says {count[1]}")
    levels = []
    for number, line in block[_HEADER_LINES:]:
        try:
            levels.append(_level(line, KNOT if units[1].lower() == "kt" else 0.1))
        except (ValueError, KeyError, OverflowError):
            rejected.append(Rejected(f"line {number}", f"a number cannot be read in {excerpt(line)}"))
    per_hectopascal = 10 if any(level[0] > 1100 for level in levels) else 1  # the new format has tenths
    return [[*_place(station, time), level[0] / per_hectopascal, *level[1:]] for level in levels]


def _place(station: re.Match[str], time: datetime) -> list[Any]:
    """A longitude without a letter is west, as the format began in North America."""
    wban, wmo = int(station[1]), int(station[2])
    lat = float(station[3]) * (-1 if station[4].upper() == "S" else 1)
    lon = float(station[5]) * (1 if station[6].upper() == "E" or station[5][0] == "-" else -1)
    position = [lat, lon] if abs(lat) <= 90 else [math.nan, math.nan]
    return [f"WBAN{wban:05d}" if wmo in (0, 99999) else f"{wmo:05d}", time, *position]


def _level(line: str, speed_unit: float) -> list[Any]:
    kind, *numbers = map(int, line.split()[:7])
    pressure, height, temperature, dewpoint, direction, speed = (math.nan if n in _GAPS else float(n) for n in numbers)
    wind = [direction, round(speed * speed_unit, 2)]
    return [pressure, height, temperature / 10, dewpoint / 10, *wind, _LEVEL_TYPES[kind]]


FORMAT = Fsl()
