"""Numbers and times as people and spreadsheets write them. What cannot be read comes back as NaN or NaT."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ._seam import DecodeError, DecodeOptions
from ._text import excerpt

_GAPS = {"", "na", "n/a", "#n/a", "nan", "null", "none", "\\n", "mm", "s/d", "sd", "-", "--", "—", "–", "?", "."}
_LOCAL_DATE = re.compile(r"^(\d{1,2})[/.-](\d{1,2})[/.-](\d{4}|\d\d)(?!\d)[ ,T]*(.*)$")
_YEAR_FIRST = re.compile(r"^(\d{4})[/.-](\d{1,2})[/.-](\d{1,2})(?!\d)[ ,T]*(.*)$")
_DAY_AND_MONTH_NAME = re.compile(
    r"^(\d{1,2})(?:st|nd|rd|th)?(?: de |[ /-]?)([a-z]{3})[a-z]*\.?(?: de |[ ,/-]*)(\d{4})[ ,T]*(.*)$", re.I
)
_MONTH_NAME_AND_DAY = re.compile(r"^([a-z]{3})[a-z]*\.? (\d{1,2})(?:st|nd|rd|th)?,? (\d{4})[ ,T]*(.*)$", re.I)
_CLOCK = re.compile(
    r"^(\d{1,2})(:\d\d)(:\d\d(?:\.\d+)?)? *(?:([ap])\.? ?m\.?)? *(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$", re.I
)
_MONTHS = {
    name: number
    for names in (
        "jan feb mar apr may jun jul aug sep oct nov dec",
        "ene feb mar abr may jun jul ago set oct nov dic",
        "jan fev mar abr mai jun jul ago set out nov dez",
    )
    for number, name in enumerate(names.split(), 1)
}


def is_gap(cells: pd.Series[str]) -> pd.Series[bool]:
    return cells.isin([cell for cell in cells.unique() if cell.lower() in _GAPS])


def decimal_mark(columns: list[pd.Series[str]]) -> str:
    """The mark that comes last in most of a file's numbers."""
    sample = [cell for cells in columns for cell in cells.unique()[:1000]]
    commas, points = (sum(bool(re.search(rf"\d[{mark}]\d+$", cell)) for cell in sample) for mark in ",.")
    return "," if commas > points else "."


def numbers(cells: pd.Series[str], mark: str) -> pd.Series[float]:
    other = "." if mark == "," else ","
    grouped = re.compile(rf"[+-]?[1-9]\d{{0,2}}([{other} '\u202f]\d{{3}})+([{mark}]\d*)?")
    plain = re.compile(rf"[+-]?(\d+[{mark}]?\d*|[{mark}]\d+)([eE][+-]?\d{{1,2}})?")

    def number(cell: str) -> float:
        cell = cell.replace("−", "-")
        if grouped.fullmatch(cell):
            cell = re.sub(f"[{other} '\u202f]", "", cell)
        return float(cell.replace(",", ".")) if plain.fullmatch(cell) else np.nan

    codes, distinct = pd.factorize(cells)
    return pd.Series(np.array([number(cell) for cell in distinct], float)[codes], cells.index)


def times(cells: pd.Series[str], options: DecodeOptions) -> tuple[pd.Series[pd.Timestamp], bool]:
    """UTC times, and whether the cells are all bare dates. The index of `cells` holds line numbers."""
    codes, distinct = pd.factorize(cells)
    order = options.date_order or _date_order(cells)
    written = pd.Series([_iso(cell, order) for cell in distinct], dtype=str)
    parsed = pd.to_datetime(written, format="ISO8601", utc=True, errors="coerce").dt.tz_localize(None)
    parsed = parsed.where(parsed.dt.year.between(1700, 2250))
    bare = written.str.len() == 10
    zoned = written.str.contains(r":.*[Z+-]")
    parsed = parsed.mask(~zoned & ~bare, parsed - pd.Timedelta(hours=options.utc_offset_hours))
    return pd.Series(parsed.to_numpy()[codes], cells.index), bool(bare[parsed.notna()].all())


def _date_order(cells: pd.Series[str]) -> str:
    local = {cell: found for cell in cells.unique() if (found := _LOCAL_DATE.match(cell))}
    unclear = [cell for cell, found in local.items() if int(found[1]) != int(found[2]) or len(found[3]) == 2]
    day_first, month_first = (any(int(found[part]) > 12 for found in local.values()) for part in (1, 2))
    short_year = any(len(found[3]) == 2 for found in local.values())
    if unclear and (day_first == month_first or short_year):
        line = cells.index[(cells == unclear[0]).argmax()]
        raise DecodeError(
            f"line {line}: the dates, such as {excerpt(unclear[0])}, do not show which part is the day; "
            'set `date_order` to "dmy" or "mdy"'
        )
    return "mdy" if month_first else "dmy"


def _iso(cell: str, order: str) -> str:
    """The cell in ISO 8601, or an empty string."""
    if found := _YEAR_FIRST.match(cell) or re.match(r"^(\d{4})(\d\d)(\d\d)[ T]?(.*)$", cell):
        year, month, day, rest = found.groups()
    elif found := _LOCAL_DATE.match(cell):
        day, month, year, rest = found.groups() if order == "dmy" else found.group(2, 1, 3, 4)
        year = year if len(year) == 4 else ("19" if year >= "50" else "20") + year
    elif found := _DAY_AND_MONTH_NAME.match(cell) or _MONTH_NAME_AND_DAY.match(cell):
        day, name, year, rest = found.groups() if found[1].isdigit() else found.group(2, 1, 3, 4)
        month = str(_MONTHS.get(name.lower(), 0))
    else:
        return ""
    date = f"{year}-{month:0>2}-{day:0>2}"
    if not rest:
        return date
    if digits := re.fullmatch(r"(\d\d?)(?:(\d\d)(\d\d)?)?(Z?)", rest):
        rest = f"{digits[1]}:{digits[2] or '00'}:{digits[3] or '00'}{digits[4]}"
    if not (clock := _CLOCK.match(rest)):
        return ""
    hour = int(clock[1]) if not clock[4] else int(clock[1]) % 12 + 12 * (clock[4].lower() == "p")
    zone = "Z" if (clock[5] or "").isalpha() else clock[5] or ""
    return f"{date}T{hour:02d}{clock[2]}{clock[3] or ''}{zone}"
