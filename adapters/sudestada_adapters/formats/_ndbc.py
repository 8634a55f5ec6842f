"""NDBC's tables: standard meteorological data of every era, latest_obs, and the wave summary (.spec)."""

import math
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import chain, islice
from typing import Any

import numpy as np
import pandas as pd

from ._arrays import Column, as_text_column, table_from
from ._ndbc_rows import each_ndbc_row, ndbc_station, ndbc_time, ndbc_value
from ._seam import Decoded, DecodeError, DecodeOptions, Item, Rejected
from ._text import text_lines
from ._text_column import ROWS_IN_A_PIECE

_EPOCH, _MICROSECOND = datetime(1970, 1, 1), timedelta(microseconds=1)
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
        lines = text_lines(item.data, item.encoding)
        first, headings = next((number, line) for number, line in enumerate(lines, 1) if _HEADER.match(line))
        header = headings.upper().split()
        named = header[0].endswith("STN")
        platform = None if named else options.platform or ndbc_station(item.name)
        start = 3 if named else 0
        end = start + (5 if header[start + 4] == "MM" else 4)
        wanted = [(header.index(theirs), *_COLUMNS[theirs]) for theirs in _COLUMNS if theirs in header]
        # Some archives add the last column, the tide, in the middle of a year.
        widths = (len(header), len(header) - (header[-1] == "TIDE" and not header[0].startswith("#")))

        def read(fields: list[str]) -> tuple[object, ...]:
            values = [_value(fields[at], ours, nines) for at, ours, nines in wanted]
            time = (ndbc_time(fields[start:end]) - _EPOCH) // _MICROSECOND
            return platform or fields[0].upper(), time, *values

        names, rejected = [ours for _, ours, _ in wanted], list[Rejected]()
        if len(set(names)) < len(names):
            raise DecodeError(f"line {first}: two columns mean the same")
        rows = each_ndbc_row(chain([headings], lines), first, widths, read, rejected)
        return Decoded({"buoy": _table(rows, names, sum(map(item.data.count, (b"\n", b"\r"))) + 1)}, rejected=rejected)


def _table(rows: Iterator[tuple[Any, ...]], names: list[str], most_rows: int) -> pd.DataFrame:
    """In order of time. Room that is never written to takes no memory, nor does a column of gaps."""
    buoys, count = dict[str, int](), 0
    own: dict[str, Any] = {"buoy": np.empty(most_rows, np.int32), "time": np.empty(most_rows, np.int64)}
    while some := list(islice(rows, ROWS_IN_A_PIECE)):
        (platforms, times, *measured), at = zip(*some, strict=True), slice(count, count + len(some))
        own["buoy"][at], own["time"][at] = [buoys.setdefault(name, len(buoys)) for name in platforms], times
        for name, piece in zip(names, np.array(measured, float), strict=True):
            if name not in own and (name in ("lat", "lon") or not np.isnan(piece).all()):
                own[name] = np.empty(most_rows)
                own[name][:count] = np.nan
            if name in own:
                own[name][at] = piece
        count = at.stop
    order, gaps = np.argsort(own["time"][:count], kind="stable"), np.broadcast_to(np.nan, count)
    for column in own.values():
        column[:count] = column[order]
    del order
    columns: dict[str, Column] = {"platform": as_text_column(np.array(list(buoys), object)[own["buoy"][:count]])}
    columns["time"] = own["time"][:count].view("datetime64[us]")
    return table_from(columns | {name: own[name][:count] if name in own else gaps for name in names})


@lru_cache(maxsize=2**14)  # a long file repeats few values
def _value(field: str, name: str, nines: float) -> float:
    if name.endswith("_dir"):
        if field.upper() in _COMPASS:
            return 22.5 * _COMPASS.index(field.upper())
        if field.upper() in ("-99", "N/A"):
            return math.nan
    return ndbc_value(field, nines)


FORMAT = Ndbc()
