"""When the rows of a table are, however its columns share out the date and the time."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._cells import times
from ._seam import DecodeError, DecodeOptions
from ._table_rows import Rows
from ._text import excerpt
from ._text_column import TextColumn

_MIDNIGHT = re.compile(r"[ T]0?0:00(?::00(?:\.0+)?)?$")
_DATED = re.compile(r"\d{4}.?\d\d|\d[/.-]\d+[/.-]\d|[^\W\d]{3}\W+\d|^\d{5}")
_YEAR_AND_MONTH = re.compile(r"(\d{4})[-/](\d\d?)|(\d\d?)[-/](\d{4})")
_ARGENTINE_OFFSET = -3.0
_FEWEST_DATED = {"year": 5, "month": 12}


def in_zone(rows: Rows, options: DecodeOptions) -> DecodeOptions:
    """The options, with the zone that a heading states."""
    for column in (rows.columns[name] for name in ("hour", "time", "date") if name in rows.columns):
        if column.unit == "local" and not options.utc_offset_hours:
            raise DecodeError(f"{rows.place}: {excerpt(column.heading)} is in local time; set `utc_offset_hours`")
        if column.unit not in ("", "local"):
            return options.model_copy(update={"utc_offset_hours": _ARGENTINE_OFFSET if column.unit == "hoa" else 0.0})
    return options


def by_month_or_year(rows: Rows) -> bool:
    return not rows.columns.keys() & {"time", "date", "day"} or _column_of_months(rows) is not None


def _column_of_months(rows: Rows) -> str | None:
    """The one column of time, if it starts with a month such as 2020-03."""
    given = rows.columns.keys() & {"time", "date", "year", "month", "day", "hour"}
    if given not in ({"time"}, {"date"}, {"month"}):  # as a year, 2010/11 is a season
        return None
    name = given.pop()
    return name if _YEAR_AND_MONTH.fullmatch(next(filter(None, rows.text(name).distinct()), "")) else None


def _first_day(month: str) -> str:
    found = _YEAR_AND_MONTH.fullmatch(month)
    return f"{found[1] or found[4]}-{found[2] or found[3]}-1" if found else f"{month} (not a year and month)"


def hours_of_long_periods(rows: Rows, table: Mapping[str, NDArray[Any]]) -> NDArray[np.float64]:
    """For summaries of a month or a year, each under its first day."""
    if pd.DataFrame({name: table[name] for name in ("platform", "time")}).duplicated().any():
        raise DecodeError(f"{rows.place}: a month or year has several rows; name the day with the setting `columns`")
    by_month = "month" in rows.columns or _column_of_months(rows)
    return _hours_in(pd.DatetimeIndex(table["time"]), "month" if by_month else "year")


def _hours_in(time: pd.DatetimeIndex, period: str) -> NDArray[np.float64]:
    return np.asarray(24 * (time.days_in_month if period == "month" else 365 + time.is_leap_year), float)


def dated_periods(dates: NDArray[np.datetime64]) -> dict[str, NDArray[Any]]:
    """`time` and `period_h` of a series of years or months that is dated by their first or last days; else nothing."""
    days = dates.astype("datetime64[D]")
    distinct = np.unique(days)
    for period, fewest in _FEWEST_DATED.items():
        unit = f"datetime64[{period[0].upper()}]"
        on_edges = any((edge == edge.astype(unit)).all() for edge in (distinct, distinct + 1))
        if on_edges and len(distinct) >= fewest and np.median(np.diff(distinct.astype(unit)).astype(int)) == 1:
            firsts = days.astype(unit).astype(dates.dtype)
            return {"time": firsts, "period_h": _hours_in(pd.DatetimeIndex(firsts), period)}
    return {}


def times_of(rows: Rows, options: DecodeOptions) -> tuple[NDArray[np.datetime64], bool]:
    """In UTC, and whether they are all bare dates. A row without one is rejected."""
    cells, blamed = _time_cells(rows)
    time, bare_dates = times(cells, rows.lines, options)
    rows.reject(blamed, cells, np.isnat(time), "is not a date and time")
    return time, bare_dates


def _time_cells(rows: Rows) -> tuple[TextColumn, str]:
    """Each row's date and time as one text, and the column to blame for a bad one."""
    if name := _column_of_months(rows):
        return rows.text(name).mapped(_first_day), name
    if by_month_or_year(rows):
        if "year" not in rows.columns:
            raise DecodeError(f"{rows.place}: the months have no year; name its column with the setting `columns`")
        if "month" in rows.columns:
            return rows.ids("year").combined(rows.text("month"), "{}-{}-1".format), "year"
        return rows.ids("year").mapped("{}-1-1".format), "year"
    given: list[str] = [name for name in ("date", "time", "hour") if name in rows.columns]
    parts = [rows.ids(name) if name == "date" else rows.text(name) for name in given]
    dated = [any(map(_DATED.search, part.distinct())) for part in parts]
    if not any(dated) and "day" in rows.columns:
        date = rows.text("day")
        for larger in ("month", "year") if {"year", "month"} <= rows.columns.keys() else ():
            date = rows.text(larger).combined(date, "{}-{}".format)
        given, parts, dated = ["day", *given], [date, *parts], [True, *dated]
    cells = parts[0]
    if len(parts) > 1 and dated[1]:
        cells = parts[1]
    elif len(parts) > 1:
        date = cells.mapped(lambda cell: _MIDNIGHT.sub("", cell))
        if not any(":" in cell for cell in date.distinct()):
            cells = date.combined(_clock(rows, parts[1]), "{} {}".format)
    return cells.mapped(str.strip), given[0]


def _clock(rows: Rows, cells: TextColumn) -> TextColumn:
    if "minute" in rows.columns:
        return cells.combined(rows.text("minute"), lambda hour, minute: f"{hour}:{minute.zfill(2)}")
    if cells.share(re.compile(r"\d{3,4}").fullmatch) > 0.5:  # then a spreadsheet has made 0010 into 10
        return cells.mapped(lambda cell: cell.zfill(4) if cell.isdecimal() else cell)
    return cells


def one_row_a_day(table: Mapping[str, NDArray[Any]]) -> bool:
    """Whether these are daily summaries, though their dates carry a time of day."""
    day = table["time"].astype("datetime64[D]")
    clock = table["time"] - day
    if (clock != clock[0]).any() or ("rain_period_h" in table and (table["rain_period_h"] != 24).any()):
        return False
    return "tmax" in table or "tmin" in table or ("rain" in table and bool((day != day[0]).any()))
