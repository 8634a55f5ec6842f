"""NDBC's standard meteorological files: the realtime2 feed, and the yearly archives that share its columns."""

import math
import re
from datetime import datetime

import pandas as pd

from ._seam import Decoded, DecodeError, DecodeOptions, Item, Rejected
from ._text import excerpt

_HEADER = re.compile(r"^[ \t]*#?(YY|YYYY)[ \t]+MM[ \t]+DD[ \t]+hh[ \t].*WSPD.*WVHT.*$", re.MULTILINE | re.IGNORECASE)
_STATION_IN_NAME = re.compile(
    r"^([a-z0-9]{4}\d)(?:h\d{4})?(?![a-z0-9])|(?<![a-z0-9])(\d{5})(?![a-z0-9])", re.IGNORECASE
)
# NDBC's column: our name, and the run of nines that marks a gap in the archives.
_COLUMNS = {
    "WVHT": ("hs", 99),
    "DPD": ("tp", 99),
    "APD": ("tm02", 99),
    "MWD": ("wave_dir", 999),
    "WSPD": ("wind_speed", 99),
    "WDIR": ("wind_dir", 999),
    "WD": ("wind_dir", 999),
    "GST": ("gust", 99),
    "ATMP": ("temperature", 999),
    "DEWP": ("dewpoint", 999),
    "WTMP": ("sea_temperature", 999),
    "PRES": ("slp", 9999),
    "BAR": ("slp", 9999),
}


class Ndbc:
    name = "ndbc"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return bool(_HEADER.search(item.text[:2000]))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        platform = options.platform or _station(item.name)
        lines = item.text.split("\n")
        first = next(number for number, line in enumerate(lines) if _HEADER.match(line))
        header = lines[first].upper().split()
        time_fields = 5 if header[4] == "MM" else 4
        wanted = [(header.index(theirs), *_COLUMNS[theirs]) for theirs in _COLUMNS if theirs in header]
        # Some archives add the last column, the tide, in the middle of a year.
        widths = (len(header), len(header) - (header[-1] == "TIDE" and not header[0].startswith("#")))

        rows, rejected = [], []
        for number, line in enumerate(lines[first + 1 :], first + 2):
            fields = line.split()
            if not fields or fields[0].startswith("#"):
                continue
            if len(fields) not in widths:
                cut = number == len(lines) and len(fields) < len(header)
                cause = "the file is truncated: this row has" if cut else "it has"
                rejected.append(Rejected(f"line {number}", f"{cause} {len(fields)} of {len(header)} fields", cut))
                continue
            try:
                rows.append([_time(fields[:time_fields]), *(_value(fields[at], nines) for at, _, nines in wanted)])
            except (ValueError, OverflowError):
                rejected.append(Rejected(f"line {number}", f"a date or number cannot be read in {excerpt(line)}"))
        table = pd.DataFrame(rows, columns=["time", *(ours for _, ours, _ in wanted)]).assign(platform=platform)
        return Decoded({"buoy": table.sort_values("time", kind="stable")}, rejected=rejected)


def _station(file_name: str) -> str:
    found = _STATION_IN_NAME.search(file_name.rpartition("/")[2])
    if not found:
        raise DecodeError(
            "an NDBC file names its buoy only in its file name, such as 44013.txt; rename it or set `platform`"
        )
    return (found[1] or found[2]).upper()


def _time(fields: list[str]) -> datetime:
    year, month, day, hour, *minute = map(int, fields)
    return datetime(year + 1900 if year < 100 else year, month, day, hour, minute[0] if minute else 0)


def _value(field: str, nines: float) -> float:
    if field.upper() == "MM":
        return math.nan
    value = float(field.replace("−", "-"))
    if not math.isfinite(value):
        raise ValueError(field)
    return math.nan if value == nines else value


FORMAT = Ndbc()
