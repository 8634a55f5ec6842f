"""University of Wyoming soundings in the TEXT:LIST layout, as the web page or saved as text."""

import math
import re
from datetime import datetime

import pandas as pd

from ._seam import Decoded, DecodeError, DecodeOptions, Item, Rejected
from ._text import excerpt
from ._units import KNOT

_TITLE = re.compile(r"^\s*(\S+) .*?Observations at (\d\d)Z (\d\d?) ([a-z]{3}) (\d{4})\s*$", re.IGNORECASE)
_HEADER = re.compile(r"PRES +HGHT +TEMP +DWPT", re.IGNORECASE)
_NO_DATA = re.compile(r"Can't get .{0,80}Observations at .{0,30}", re.IGNORECASE)
_STATION = re.compile(r"^\s*Station (latitude|longitude|elevation):\s*(-?\d+\.\d+)\s*$", re.IGNORECASE)
_TAG = re.compile(r"<[^<>\n]*>")
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_COLUMNS = {
    "PRES": ("pressure", 1.0),
    "HGHT": ("height", 1.0),
    "TEMP": ("temperature", 1.0),
    "DWPT": ("dewpoint", 1.0),
    "DRCT": ("wind_dir", 1.0),
    "SKNT": ("wind_speed", KNOT),
    "SPED": ("wind_speed", 1.0),
}
_WIDTH = 7


class _BadSoundingError(ValueError):
    def __init__(self, line: int, cause: str, *, unfinished: bool = False) -> None:
        super().__init__(cause)
        self.line, self.unfinished = line, unfinished


class Wyoming:
    name = "wyoming"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        head = item.text[:4000]
        return bool(_NO_DATA.search(head) or (_HEADER.search(head) and "observations at" in head.lower()))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        lines = _TAG.sub("", item.text.replace("−", "-")).split("\n")
        starts = [number for number, line in enumerate(lines) if _TITLE.match(line) and not _NO_DATA.search(line)]
        if not starts:
            refusal = _NO_DATA.search(item.text)
            cause = (
                f"the service had no data: {excerpt(refusal[0], 120)}"
                if refusal
                else "no line gives a station and time"
            )
            raise DecodeError(cause)
        page = "<pre>" in item.text[:4000].lower()
        soundings, rejected = [], []
        for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
            try:
                soundings.append(
                    _sounding(lines[start:end], start + 1, page, item.text.endswith("\n") or end < len(lines))
                )
            except _BadSoundingError as error:
                cut = error.unfinished and end == len(lines)
                rejected.append(Rejected(f"line {error.line}", "the file is truncated: " * cut + str(error), cut))
        if page and not any(reject.cut_short for reject in rejected) and not _is_closed(item.text):
            rejected.append(
                Rejected(f"line {len(lines)}", "the file is truncated: the page has no end", cut_short=True)
            )
        return Decoded({"sounding": pd.concat(soundings)} if soundings else {}, rejected=rejected)


def _is_closed(page: str) -> bool:
    return page[-20000:].lower().rstrip().endswith("</pre>") or "</body>" in page[-20000:].lower()


def _sounding(lines: list[str], first_line: int, page: bool, last_line_is_whole: bool) -> pd.DataFrame:
    title = _TITLE.match(lines[0])
    assert title
    try:
        time = datetime(int(title[5]), _MONTHS.index(title[4].lower()) + 1, int(title[3]), int(title[2]))
    except ValueError:
        raise _BadSoundingError(first_line, f"there is no such date: {excerpt(lines[0], 80)}") from None
    header = next((number for number, line in enumerate(lines) if _HEADER.search(line)), None)
    footer = next((number for number, line in enumerate(lines) if "station information" in line.lower()), None)
    station = {
        found[1].lower(): float(found[2]) for line in lines[footer or len(lines) :] if (found := _STATION.match(line))
    }
    # People often save only the table, so the station's details are demanded only where they were begun or are due.
    whole = any("elevation:" in line.lower() for line in lines) if page or footer else last_line_is_whole
    if header is None or not whole:
        cause = f"the sounding of {time:%Y-%m-%d %H}Z stops before its end"
        raise _BadSoundingError(first_line + len(lines) - 1, cause, unfinished=True)

    ends = {word[0].upper(): word.end() for word in re.finditer(r"\S+", lines[header])}
    columns = [(ends[theirs], *_COLUMNS[theirs]) for theirs in _COLUMNS if theirs in ends]
    levels = []
    for number, line in enumerate(lines[header + 1 : footer], first_line + header + 1):
        if line.strip(" -\t") and "hpa" not in line.lower():
            levels.append([round(_number(line, end, number) * scale, 2) for end, _, scale in columns])
    if not levels:
        raise _BadSoundingError(first_line, f"the sounding of {time:%Y-%m-%d %H}Z has no levels", unfinished=not footer)
    lat, lon = station.get("latitude", math.nan), station.get("longitude", math.nan)
    position = {"lat": lat, "lon": lon} if abs(lat) <= 90 else {"lat": math.nan, "lon": math.nan}
    return pd.DataFrame(levels, columns=[ours for _, ours, _ in columns]).assign(
        platform=title[1], time=time, **position
    )


def _number(line: str, end: int, line_number: int) -> float:
    cell = line[max(end - _WIDTH, 0) : end].ljust(min(_WIDTH, end))
    if cell.isspace():
        return math.nan
    if not re.fullmatch(r" *-?\d+(\.\d+)?", cell) or line[end : end + 1].strip():
        raise _BadSoundingError(line_number, f"{excerpt(cell)} is not a number that ends in column {end}")
    return float(cell)


FORMAT = Wyoming()
