"""Numbers and times as people and spreadsheets write them. What cannot be read comes back as NaN or NaT."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._seam import DecodeError, DecodeOptions
from ._text import excerpt
from ._text_column import TextColumn

_GAPS = {
    "",
    "na",
    "n/a",
    "#n/a",
    "nan",
    "null",
    "none",
    "\\n",
    "mm",
    "s/d",
    "sd",
    "s/dato",
    "sin dato",
    "sin datos",
    "sem dados",
    "nd",
    "n/d",
    "missing",
    "///",
    "////",
    "***",
    "---",
    "-",
    "--",
    "—",
    "–",
    "?",
    ".",
}
_LOCAL_DATE = re.compile(r"^(\d{1,2})[/.-](\d{1,2})[/.-](\d{4}|\d\d)(?!\d)[ ,T]*(.*)$")
_YEAR_FIRST = re.compile(r"^(\d{4})[/.-](\d{1,2})[/.-](\d{1,2})(?!\d)[ ,T]*(.*)$")
_COMPACT_LOCAL_DATE = re.compile(r"^(\d\d?)(\d\d)((?:19|20)\d\d)(?!\d)")  # as YYYYMMDD its month would be 19 or 20
_PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]([01]\d|2[0-3]):\d\d(:\d\d)?Z?)?", re.ASCII)
_ZONED = re.compile(r":.*[Z+-]")
_BEYOND_MICROSECONDS = re.compile(r"(\.\d{6})\d+")
_FIRST_TIME, _END_OF_TIMES = np.datetime64("1700-01-01", "us"), np.datetime64("2251-01-01", "us")
_LAST_MARK = re.compile(r"([,.])\d+$")
_CELLS_SAMPLED = 1000
_SERIAL_DAY = re.compile(r"([1-6]\d{4}(?:[.,]\d+)?)( .*)?")  # a spreadsheet's count of days, for 1927 to 2091
_SERIAL_EPOCH = datetime(1899, 12, 30)
_DAY_AND_MONTH_NAME = re.compile(
    r"^(\d{1,2})(?:st|nd|rd|th)?(?: de |[ /-]?)([a-z]{3})[a-z]*\.?(?: de |[ ,/-]*)(\d{4}|\d\d)(?![\d:])[ ,T]*(.*)$",
    re.I,
)
_MONTH_NAME_AND_DAY = re.compile(r"^([a-z]{3})[a-z]*\.? (\d{1,2})(?:st|nd|rd|th)?,? (\d{4})[ ,T]*(.*)$", re.I)
_CLOCK = re.compile(
    r"^(\d{1,2})(:\d\d)(:\d\d(?:\.\d+)?)? *(?:([ap])\.? ?m\.?)? *(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$", re.I
)
_FIGURE = r"([0-9]{1,3}(?:[.,][0-9]+)?)"
_COORDINATE = re.compile(
    rf"([-−])?{_FIGURE}(?:[°º :-]+{_FIGURE}(?:['′´’ :-]+{_FIGURE})?)?[°º'\"′″´’” ]*([NSEWOL])?", re.I
)
MONTHS = {
    name: number
    for names in (
        "jan feb mar apr may jun jul aug sep oct nov dec",
        "ene feb mar abr may jun jul ago set oct nov dic",
        "jan fev mar abr mai jun jul ago set out nov dez",
    )
    for number, name in enumerate(names.split(), 1)
}


def is_gap(cell: str) -> bool:
    return cell.lower() in _GAPS


def decimal_mark(columns: Iterable[Iterable[str]]) -> str:
    """The mark that comes last in most of a file's numbers."""
    marks = [found[1] for cells in columns for cell in _sample(cells) if (found := _LAST_MARK.search(cell))]
    return "," if marks.count(",") > marks.count(".") else "."


def _sample(cells: Iterable[str]) -> set[str]:
    sample = set[str]()
    for cell in cells:
        sample.add(cell)
        if len(sample) == _CELLS_SAMPLED:
            break
    return sample


@cache
def number_reader(mark: str) -> Callable[[str], float]:
    other = "." if mark == "," else ","
    grouped = re.compile(rf"[+-]?[1-9]\d{{0,2}}([{other} '\u202f]\d{{3}})+([{mark}]\d*)?")
    plain = re.compile(rf"[+-]?(\d+[{mark}]?\d*|[{mark}]\d+)([eE][+-]?\d{{1,2}})?")

    def number(cell: str) -> float:
        cell = cell.replace("−", "-")
        if not plain.fullmatch(cell):
            if not grouped.fullmatch(cell):
                return np.nan
            cell = re.sub(f"[{other} '\u202f]", "", cell)
        return float(cell.replace(",", "."))

    return number


def coordinate(cell: str) -> float:
    """Degrees for a cell written as 34°49'S, -58° 32' 10" or 34,8 S."""
    if not (found := _COORDINATE.fullmatch(cell)) or not (found[5] or re.search("[°º]", cell)):
        return np.nan
    whole, minutes, seconds = (float((part or "0").replace(",", ".")) for part in found.group(2, 3, 4))
    size = round(whole + minutes / 60 + seconds / 3600, 5) if max(minutes, seconds) < 60 else np.nan
    return -size if found[1] or (found[5] or "N").upper() in "SWO" else size


def times(cells: TextColumn, lines: Sequence[int], options: DecodeOptions) -> tuple[NDArray[np.datetime64], bool]:
    """UTC times, and whether the cells are all bare dates."""
    order = options.date_order or _date_order(cells)
    if order is None:
        row, cell = next(cells.chosen(cells.array(lambda cell: _is_unclear(_spaced(cell)), bool)))
        raise DecodeError(
            f"line {lines[row]}: the dates, such as {excerpt(cell)}, "
            'do not show which part is the day; set `date_order` to "dmy" or "mdy"'
        )
    offset, all_bare = np.timedelta64(timedelta(hours=options.utc_offset_hours)), True

    def read(distinct: list[str]) -> NDArray[np.datetime64]:
        nonlocal all_bare
        written = [_iso(_spaced(cell), order) for cell in distinct]
        parsed, bare = _parsed(written), np.array([len(cell) == 10 for cell in written])
        all_bare &= bool((bare | np.isnat(parsed)).all())
        if offset:
            parsed[~bare & np.array([not _ZONED.search(cell) for cell in written])] -= offset
        return parsed

    return cells.array_by_piece(read, "datetime64[us]"), all_bare


def _spaced(cell: str) -> str:
    return _COMPACT_LOCAL_DATE.sub(r"\1/\2/\3", cell) if cell[:7].isdigit() else cell


def _parsed(written: list[str]) -> NDArray[np.datetime64]:
    try:
        if not all(map(_PLAIN_ISO.fullmatch, written)):
            raise ValueError("NumPy, which is quicker, reads only the plainest")
        parsed = np.array([cell.removesuffix("Z") for cell in written], "datetime64[us]")
    except ValueError:
        to_microseconds = [_BEYOND_MICROSECONDS.sub(r"\1", cell) for cell in written]
        found = pd.to_datetime(to_microseconds, format="ISO8601", utc=True, errors="coerce")
        parsed = found.tz_localize(None).to_numpy("datetime64[us]", copy=True)
    parsed[(parsed < _FIRST_TIME) | (parsed >= _END_OF_TIMES)] = np.datetime64("NaT")
    return parsed


def _is_unclear(cell: str) -> bool:
    found = _LOCAL_DATE.match(cell)
    return found is not None and (int(found[1]) != int(found[2]) or len(found[3]) == 2)


def _date_order(cells: TextColumn) -> str | None:
    """Which part is the day, if the cells show it."""
    if not any(_is_unclear(_spaced(cell)) for cell in cells.distinct()):
        return "dmy"

    def local() -> Iterator[re.Match[str]]:
        return filter(None, (_LOCAL_DATE.match(_spaced(cell)) for cell in cells.distinct()))

    def distinct(part: int) -> int:
        return len({found.string for found in local() if 12 < int(found[part]) <= 31})

    shown = set[int]()
    for found in local():
        if len(found[3]) == 2:  # the year may come first, too
            return None
        shown.update(part for part in (1, 2) if 12 < int(found[part]) <= 31)
    if len(shown) == 1:
        return "dmy" if 1 in shown else "mdy"
    if shown:  # one mistyped date among many is a bad row, and not a doubt about the file
        day_first, month_first = distinct(1), distinct(2)
        return "dmy" if day_first > 20 * month_first else "mdy" if month_first > 20 * day_first else None
    dates = list(filter(_LOCAL_DATE.match, map(_spaced, dict.fromkeys(cells.distinct()))))
    unbroken = [order for order in ("dmy", "mdy") if _runs_through_midnight(dates, order)]
    return unbroken[0] if len(unbroken) == 1 else None


def _runs_through_midnight(cells: list[str], order: str) -> bool:
    """Whether, read so, a record of several reports a day goes from one date to the next without a break."""
    time = pd.Series(_parsed([_iso(cell, order) for cell in cells])).dropna().sort_values()
    step, new_day = time.diff(), time.dt.floor("D").diff() > pd.Timedelta(0)
    return bool(new_day.any() and (step[new_day] <= min(pd.Timedelta(hours=6), step.median())).any())


def _iso(cell: str, order: str) -> str:
    """The cell in ISO 8601, or an empty string."""
    if _PLAIN_ISO.fullmatch(cell):
        return cell
    if serial := _SERIAL_DAY.fullmatch(cell):
        time = _SERIAL_EPOCH + timedelta(seconds=round(float(serial[1].replace(",", ".")) * 86400))
        cell = time.isoformat().removesuffix("T00:00:00") + (serial[2] or "")
    if found := _YEAR_FIRST.match(cell) or re.match(r"^(\d{4})(\d\d)(\d\d)[ T]?(.*)$", cell):
        year, month, day, rest = found.groups()
    elif found := _LOCAL_DATE.match(cell):
        day, month, year, rest = found.groups() if order == "dmy" else found.group(2, 1, 3, 4)
    elif found := _DAY_AND_MONTH_NAME.match(cell) or _MONTH_NAME_AND_DAY.match(cell):
        day, name, year, rest = found.groups() if found[1].isdigit() else found.group(2, 1, 3, 4)
        month = str(MONTHS.get(name.lower(), 0))
    else:
        return ""
    year = year if len(year) == 4 else ("19" if year >= "50" else "20") + year
    date = f"{year}-{month:0>2}-{day:0>2}"
    return _with_clock(date, rest) if rest else date


def _with_clock(date: str, rest: str) -> str:
    rest = re.sub(r"\[UTC\]$| ?hs?\.?$", "", rest)
    if digits := re.fullmatch(r"(\d\d?)(?:h?(\d\d)(\d\d)?)? ?(Z|UTC|)", rest, re.IGNORECASE):
        rest = f"{digits[1]}:{digits[2] or '00'}:{digits[3] or '00'}{digits[4]}"
    if not (clock := _CLOCK.match(rest)):
        return ""
    hour = int(clock[1]) if not clock[4] else int(clock[1]) % 12 + 12 * (clock[4].lower() == "p")
    zone = "Z" if (clock[5] or "").isalpha() else clock[5] or ""
    if hour == 24 and not (clock[2] + (clock[3] or "")).strip(":0."):  # the end of the day
        try:
            date, hour = f"{datetime.fromisoformat(date) + timedelta(days=1):%Y-%m-%d}", 0
        except (ValueError, OverflowError):
            return ""
    return f"{date}T{hour:02d}{clock[2]}{clock[3] or ''}{zone}"
