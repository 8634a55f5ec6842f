"""What the station formats share: reading report by report, so that a bad one costs no other."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from typing import Any, NamedTuple, TypeVar

import pandas as pd

from ._arrays import table_of_rows
from ._seam import Decoded, Item, Rejected
from ._text import excerpt

Row = dict[str, Any]
HEAD = 8000
"""How many characters of a file are searched to recognise it."""

_NUMBER = re.compile(r"[+-]?([0-9]{1,9}[.,]?[0-9]*|[.,][0-9]+)")
_COMPASS = ["N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"]
_COMPASS_WORDS = (
    ("NORTH|NORTE|NORD|NOR", "N"),
    ("SOUTH|SUR|SUD|SUL", "S"),
    ("WEST|OESTE|O", "W"),
    ("EAST|LESTE|ESTE|L", "E"),
    ("[ -]", ""),
)
NO_DIRECTION = re.compile(r"c|calm[ao]?|vrb|var|vari[aá](ble|vel)|direcciones variables", re.IGNORECASE)


class Line(NamedTuple):
    number: int
    text: str
    unfinished: bool = False
    """Whether the file ends here without a line end."""


_Line = TypeVar("_Line", bound=Line)


def lines_from(item: Item, first: re.Pattern[str]) -> Iterator[Line]:
    """The lines that are not empty, from the first that matches. What comes before it is a title."""
    lines, started = item.text.split("\n"), False
    for number, text in enumerate(lines, 1):
        started = started or bool(first.match(text))
        if started and text.strip(" \t,;\x1a") and not text.startswith("#"):
            yield Line(number, text.replace("−", "-"), number == len(lines))


def read_each(lines: Iterable[_Line], read: Callable[[_Line], Iterable[Row]]) -> tuple[list[Row], list[Rejected]]:
    """`read` raises `ValueError` with the cause for a report that it cannot read."""
    rows: list[Row] = []
    rejected = []
    for line in lines:
        try:
            rows += list(read(line))
        except ValueError as error:
            cause = f"the file is truncated: {error}" if line.unfinished else str(error)
            rejected.append(Rejected(f"line {line.number}", cause, line.unfinished))
    return rows, rejected


def as_reports(rows: list[Row], rejected: list[Rejected], kind: str = "station") -> Decoded:
    return Decoded({kind: table_of_rows(rows)} if rows else {}, rejected=rejected)


def as_station_list(rows: list[Row], rejected: list[Rejected]) -> Decoded:
    """Of land stations."""
    blank = {"platform": "", "name": "", "lat": math.nan, "lon": math.nan, "elevation": math.nan, "kind": "station"}
    return Decoded(platforms=pd.DataFrame([blank | row for row in rows]) if rows else None, rejected=rejected)


def number(text: str, *gaps: float, scale: float = 1) -> float:
    """NaN for a blank field, or for one of the format's marks of a gap."""
    if not (text := text.strip()):
        return math.nan
    if not _NUMBER.fullmatch(text):
        raise ValueError(f"{excerpt(text)} is not a number")
    value = float(text.replace(",", "."))
    return math.nan if value in gaps else value if scale == 1 else round(value * scale, 4)


def moment(*parts: str | int) -> datetime:
    """From the year, month, day and, if given, the hour and minute."""
    try:
        year, month, day, hour, minute = (*map(int, parts), 0, 0)[:5]
        if 1700 <= year <= 2250:
            return datetime(year, month, day, hour, minute)
    except (ValueError, OverflowError):
        pass
    raise ValueError(f"{excerpt('-'.join(str(part).strip() for part in parts))} is not a date and time")


def degrees(whole: str, minutes: str, seconds: str | None = None) -> float:
    """The sign is that of the whole degrees, even where they are -0."""
    size = abs(number(whole)) + number(minutes) / 60 + number(seconds or "0") / 3600
    return round(-size if whole.startswith("-") else size, 4)


def compass(word: str) -> float:
    """Degrees for a point of the compass in English, Spanish or Portuguese, else NaN."""
    letters = word.upper()
    for spelled, letter in _COMPASS_WORDS:
        letters = re.sub(spelled, letter, letters)
    return 22.5 * _COMPASS.index(letters) or 360.0 if letters in _COMPASS else math.nan


def rain_of(amounts: list[tuple[float, float]]) -> Row:
    """From a report's periods (h) and amounts. `rain` is the first that is not for 24 h, if there is one."""
    hours, amount = min(amounts, key=lambda pair: pair[0] == 24, default=(math.nan, math.nan))
    return {"rain": amount, "rain_period_h": hours, "rain_24h": dict(amounts).get(24, math.nan)}


def stated_dry(station: str, hour: int) -> list[tuple[float, float]]:
    """A SYNOP's iR of 3 says that no rain fell, but not since when. At the main hours it is 6 h at the least.

    Argentina gives the rain day's total at 12 UTC whenever there is one.
    """
    if hour == 12 and re.fullmatch(r"87\d{3}", station):
        return [(6, 0.0), (24, 0.0)]
    return [(6, 0.0)] if hour % 6 == 0 else []


def last_corrections(rows: list[Row]) -> list[Row]:
    """Without repeats, and without the reports that a correction in the same file replaces."""
    highest: dict[tuple[str, datetime], int] = {}
    for row in rows:
        key = row["platform"], row["time"]
        highest[key] = max(highest.get(key, 0), row.get("correction") or 0)
    current = (row for row in rows if (row.get("correction") or 0) == highest[row["platform"], row["time"]])
    return list({repr(row): row for row in current}.values())
