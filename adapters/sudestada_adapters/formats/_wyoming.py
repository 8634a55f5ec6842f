"""University of Wyoming soundings in the TEXT:LIST layout, old and new, as the web page or saved as text."""

import math
import re
from datetime import datetime
from itertools import pairwise

import numpy as np
import pandas as pd

from ._arrays import Column, as_text_column, table_from
from ._seam import Decoded, DecodeError, DecodeOptions, Item, Rejected
from ._text import excerpt
from ._units import KNOT

_TITLE = re.compile(r"^\s*(\S+) .*?Observations at (\d\d)Z (\d\d?) ([a-z]{3}) (\d{4})\s*$", re.IGNORECASE)
_NEW_TITLE = re.compile(
    r"^\s*Observations for Station (\S+) at (\d\d) UTC (\d\d?) ([a-z]{3}) (\d{4})\s*$", re.IGNORECASE
)
_NEW_POSITION = re.compile(r"\b(Latitude|Longitude): *(-?\d+\.\d+)", re.IGNORECASE)
_NEW_FOOTER = re.compile(r"</pre>|sounding indices", re.IGNORECASE)
_PRINTED = re.compile(r"\s*([^:]+): *(-?\d+\.\d+)\s*")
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
_WIDTH, _HEAD = 7, 8000
_FIGURE = re.compile(r" *-?\d+(\.\d+)?")
# In °C, J/kg, hPa and mm. "Equilibrum" is their spelling.
_INDICES = {
    "showalter index": "showalter",
    "lifted index": "lifted_index",
    "lift computed using virtual temperature": "lifted_index_virtual",
    "sweat index": "sweat",
    "k index": "k_index",
    "cross totals index": "cross_totals",
    "vertical totals index": "vertical_totals",
    "totals totals index": "total_totals",
    "convective available potential energy": "cape",
    "cape using virtual temperature": "cape_virtual",
    "convective inhibition": "cin",
    "cins using virtual temperature": "cin_virtual",
    "equilibrum level": "el_pressure",
    "equilibrum level using virtual temperature": "el_pressure_virtual",
    "level of free convection": "lfc_pressure",
    "lfct using virtual temperature": "lfc_pressure_virtual",
    "bulk richardson number": "bulk_richardson",
    "bulk richardson number using capv": "bulk_richardson_virtual",
    "temp [k] of the lifted condensation level": "lcl_temperature_k",
    "pres [hpa] of the lifted condensation level": "lcl_pressure",
    "mean mixed layer potential temperature": "mixed_layer_theta_k",
    "mean mixed layer mixing ratio": "mixed_layer_mixing_ratio_g_kg",
    "1000 hpa to 500 hpa thickness": "thickness_m",
    "precipitable water [mm] for entire sounding": "precipitable_water",
}


class _BadSoundingError(ValueError):
    def __init__(self, line: int, cause: str, *, unfinished: bool = False) -> None:
        super().__init__(cause)
        self.line, self.unfinished = line, unfinished


class Wyoming:
    name = "wyoming"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        head = item.text[:_HEAD]
        titled = "observations at" in head.lower() or "observations for station" in head.lower()
        return bool(_NO_DATA.search(head) or (titled and _HEADER.search(head)))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        lines, spans = _lines_and_spans(item.text)
        if not spans:
            refusal = _NO_DATA.search(item.text)
            cause = (
                f"the service had no data: {excerpt(refusal[0], 120)}"
                if refusal
                else "no line gives a station and time"
            )
            raise DecodeError(cause)
        page = "<pre>" in item.text[:_HEAD].lower()
        soundings, rejected = [], []
        for start, end in spans:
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
        if len(soundings) > 1:
            soundings = [pd.concat(soundings)]
        return Decoded({"sounding": soundings[0]} if soundings else {}, rejected=rejected)


def printed_indices(text: str) -> pd.DataFrame:
    """What the old service printed under each sounding, to check our own indices by: a row a platform and time."""
    lines, spans = _lines_and_spans(text)
    rows = []
    for start, end in spans:
        platform, time = _about(lines[start], start + 1)
        printed = {found[1].lower(): float(found[2]) for found in map(_PRINTED.fullmatch, lines[start:end]) if found}
        rows.append([platform, time, *(printed.get(theirs, math.nan) for theirs in _INDICES)])
    return pd.DataFrame(rows, columns=["platform", "time", *_INDICES.values()])


def _lines_and_spans(text: str) -> tuple[list[str], list[tuple[int, int]]]:
    """The lines without their tags, and which of them each sounding has."""
    if "observations for station" in text[:_HEAD].lower():  # only its tag ends the new service's table
        text = _NEW_FOOTER.sub("\nStation information", text)
    lines = _TAG.sub("", text.replace("−", "-")).split("\n")
    starts = [at for at, line in enumerate(lines) if _title(line) and not _NO_DATA.search(line)]
    return lines, list(pairwise([*starts, len(lines)]))


def _title(line: str) -> re.Match[str] | None:
    return _TITLE.match(line) or _NEW_TITLE.match(line)


def _about(line: str, number: int) -> tuple[str, datetime]:
    title = _title(line)
    assert title
    try:
        return title[1], datetime(int(title[5]), _MONTHS.index(title[4].lower()) + 1, int(title[3]), int(title[2]))
    except ValueError:
        raise _BadSoundingError(number, f"there is no such date: {excerpt(line, 80)}") from None


def _is_closed(page: str) -> bool:
    end = page[-20000:].lower()
    return end.rstrip().endswith(("</pre>", "</html>")) or "</body>" in end


def _sounding(lines: list[str], first_line: int, page: bool, last_line_is_whole: bool) -> pd.DataFrame:
    platform, time = _about(lines[0], first_line)
    header = next((number for number, line in enumerate(lines) if _HEADER.search(line)), None)
    footer = next((number for number, line in enumerate(lines) if "station information" in line.lower()), None)
    station = {
        found[1].lower(): float(found[2]) for line in lines[footer or len(lines) :] if (found := _STATION.match(line))
    }
    # People often save only the table, so the station's details are demanded only where they were begun or are due.
    whole = any("elevation:" in line.lower() for line in lines) if page or footer else last_line_is_whole
    if _NEW_TITLE.match(lines[0]):
        station = {axis.lower(): float(value) for axis, value in _NEW_POSITION.findall(" ".join(lines[:header]))}
        whole = footer is not None or (last_line_is_whole and not page)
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
    table: dict[str, Column] = dict(zip((ours for _, ours, _ in columns), np.array(levels).T.copy(), strict=True))
    if len(table) < len(columns):
        raise _BadSoundingError(first_line + header, "two columns mean the same")
    table |= {"platform": as_text_column([platform] * len(levels)), "time": np.full(len(levels), np.datetime64(time))}
    return table_from(table | {axis: np.full(len(levels), degrees) for axis, degrees in position.items()})


def _number(line: str, end: int, line_number: int) -> float:
    cell = line[max(end - _WIDTH, 0) : end].ljust(min(_WIDTH, end))
    if cell.isspace():
        return math.nan
    if not _FIGURE.fullmatch(cell) or line[end : end + 1].strip():
        raise _BadSoundingError(line_number, f"{excerpt(cell)} is not a number that ends in column {end}")
    return float(cell)


FORMAT = Wyoming()
