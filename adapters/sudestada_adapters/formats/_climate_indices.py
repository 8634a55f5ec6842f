"""NOAA's monthly climate indices: PSL's files with a year on each line, and CPC's Oceanic Niño Index."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import PurePath

from ._seam import Decoded, DecodeError, DecodeOptions, Item, Rejected
from ._station_lines import HEAD, Line, Row, as_reports, moment, number, read_each

_YEARS = re.compile(r"\s*(\d{4})[ \t]+(\d{4})\s*\n[ \t]*\1([ \t]+-?\d*\.?\d+){12}[ \t]*\n")
_SEASONS = re.compile(r"\s*SEAS\s+YR\s+TOTAL\s+ANOM\s*\n", re.IGNORECASE)
_INITIALS = "DJFMAMJJASONDJ"
_USUAL_GAPS = (-99.9, -99.99, -999, -999.9, -9999)


class ClimateIndex:
    name = "climate-index"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return any(pattern.match(item.text[:HEAD]) for pattern in (_YEARS, _SEASONS))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        header, *lines = (Line(at, text) for at, text in enumerate(item.text.split("\n"), 1) if text.strip())
        if _SEASONS.match(item.text):
            platform, (rows, rejected) = "ONI", read_each(lines, _season)
        else:
            platform, (rows, rejected) = PurePath(item.name).name.split(".")[0], _years(header, lines)
        if not (platform := options.platform or platform):
            raise DecodeError("the file's name does not name the index; set `platform`")
        return as_reports([row | {"platform": platform} for row in rows if abs(row["series_value"]) >= 0], rejected)


def _years(header: Line, lines: list[Line]) -> tuple[list[Row], list[Rejected]]:
    """The years end at the line with the mark of a missing value, after which come remarks."""
    end = next(
        (at for at, line in enumerate(lines) if re.fullmatch(r"\s*-\d+\.?\d*\s*|\s*9+\.?9*\s*", line.text)), None
    )
    gaps = _USUAL_GAPS if end is None else (*_USUAL_GAPS, float(lines[end].text))
    rows, rejected = read_each(lines[:end], partial(_year, gaps))
    if end is None and not any(line.text.split()[0] == header.text.split()[1] for line in lines):
        rejected.append(Rejected("the end", f"the year {header.text.split()[1]} is missing", cut_short=True))
    return rows, rejected


def _year(gaps: tuple[float, ...], line: Line) -> Iterator[Row]:
    year, *cells = line.text.split()
    if len(cells) != 12 or not year.isdecimal():
        raise ValueError("it is not a year and twelve values")
    for month, value in enumerate([number(cell) for cell in cells]):
        if value not in gaps:
            yield _report(12 * int(year) + month, 1, value)


def _season(line: Line) -> Iterator[Row]:
    """A season's year is that of its middle month."""
    cells = line.text.upper().split()
    if len(cells) != 4 or len(cells[0]) != 3 or cells[0] not in _INITIALS or not cells[1].isdecimal():
        raise ValueError("it is not a season, a year, a temperature and its anomaly")
    if (value := number(cells[3])) not in _USUAL_GAPS:
        yield _report(12 * int(cells[1]) + _INITIALS.index(cells[0]) - 1, 3, value)


def _report(first: int, months: int, value: float) -> Row:
    """`first` counts months from the year 0."""
    start, end = (moment(month // 12, month % 12 + 1, 1) for month in (first, first + months))
    return {"time": start, "series_value": value, "period_h": 24.0 * (end - start).days}


FORMAT = ClimateIndex()
