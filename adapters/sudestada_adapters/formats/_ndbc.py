"""NDBC's tables: standard meteorological data of every era, latest_obs, and the wave summary (.spec)."""

import math
import re
from functools import lru_cache

import pandas as pd

from ._ndbc_rows import ndbc_rows, ndbc_station, ndbc_time, ndbc_value
from ._seam import Decoded, DecodeError, DecodeOptions, Item

_HEADER = re.compile(
    r"^[ \t]*#?(STN[ \t]+LAT[ \t]+LON[ \t]+)?(YY|YYYY)[ \t]+MM[ \t]+DD[ \t]+hh[ \t].*WVHT.*$", re.MULTILINE | re.I
)
_COMPASS = ["N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"]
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
    "SWH": ("swell_hs", 99),
    "SWP": ("swell_period", 99),
    "SWD": ("swell_dir", 999),
    "WWH": ("wind_sea_hs", 99),
    "WWP": ("wind_sea_period", 99),
    "WWD": ("wind_sea_dir", 999),
    "LAT": ("lat", 99),
    "LON": ("lon", 999),
}


class Ndbc:
    name = "ndbc"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return bool(_HEADER.search(item.text[:2000]))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        lines = item.text.split("\n")
        first = next(number for number, line in enumerate(lines) if _HEADER.match(line))
        header = lines[first].upper().split()
        named = header[0].endswith("STN")
        platform = None if named else options.platform or ndbc_station(item.name)
        start = 3 if named else 0
        end = start + (5 if header[start + 4] == "MM" else 4)
        wanted = [(header.index(theirs), *_COLUMNS[theirs]) for theirs in _COLUMNS if theirs in header]
        # Some archives add the last column, the tide, in the middle of a year.
        widths = (len(header), len(header) - (header[-1] == "TIDE" and not header[0].startswith("#")))

        def read(fields: list[str]) -> tuple[object, ...]:
            values = [_value(fields[at], ours, nines) for at, ours, nines in wanted]
            return platform or fields[0].upper(), ndbc_time(fields[start:end]), *values

        rows, rejected = ndbc_rows(lines, first, widths, read)
        table = pd.DataFrame(rows, columns=["platform", "time", *(ours for _, ours, _ in wanted)])
        if table.columns.has_duplicates:
            raise DecodeError(f"line {first + 1}: two columns mean the same")
        return Decoded({"buoy": table.sort_values("time", kind="stable")}, rejected=rejected)


@lru_cache(maxsize=2**14)  # a long file repeats few values, which then share their memory too
def _value(field: str, name: str, nines: float) -> float:
    if name.endswith("_dir"):
        if field.upper() in _COMPASS:
            return 22.5 * _COMPASS.index(field.upper())
        if field.upper() in ("-99", "N/A"):
            return math.nan
    return ndbc_value(field, nines)


FORMAT = Ndbc()
