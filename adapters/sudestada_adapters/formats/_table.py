"""Delimited text with a header row: tables of observations, and station lists."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ._cells import decimal_mark, is_gap, numbers, times
from ._column_names import VARIABLES, Column, understand
from ._seam import Decoded, DecodeError, DecodeOptions, Item, Rejected
from ._text import excerpt

_DELIMITERS = ",;\t|"
_ID_AS_NUMBER = re.compile(r"(\d+)[.,]0|(\d{1,3}(?:[., \u202f]\d{3})+)")  # as a spreadsheet shows 87548
_LINES_ABOVE_HEADER = 50
_FILL_VALUES = (-99.9, -99.99, -999, -999.9, -9999, -99999, 9999, 99999)
_PROVIDER_PASSES = (0, 1)
"""In a `qc` column, as IMOS and Copernicus use it: not checked, and good."""


class Table:
    name = "table"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return _find_header(item.text, options) is not None

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        found = _find_header(item.text, options)
        if found is None:
            raise DecodeError("no header row has a time and a known variable, or a station with its position")
        return _Sheet(item, options, *found).decoded()


def _find_header(text: str, options: DecodeOptions) -> tuple[int, str] | None:
    """The index of the header's line, and the delimiter."""
    for index, line in enumerate(text[:100_000].split("\n")[:_LINES_ABOVE_HEADER]):
        for delimiter in _DELIMITERS:
            headings = next(csv.reader([line.replace("\x00", "")], delimiter=delimiter, skipinitialspace=True), [])
            meanings = understand(headings, options.columns).keys()
            if (_has_time(meanings) and meanings & set(VARIABLES)) or meanings >= {"platform", "lat", "lon"}:
                return index, delimiter
    return None


def _has_time(meanings: Iterable[str]) -> bool:
    return bool({"time", "date", "day"}.intersection(meanings))


class _Sheet:
    """The rows under a header, indexed by line number, and the ones rejected so far."""

    def __init__(self, item: Item, options: DecodeOptions, header_index: int, delimiter: str) -> None:
        self._item, self._options, self._header_line = item, options, header_index + 1
        self._rejected: dict[int, Rejected] = {}
        body = item.text.split("\n", header_index)[-1]
        self._headings, self._cells = self._read_rows(body, delimiter)
        self._columns = self._one_column_each(understand(self._headings, options.columns))
        numeric = [name for name in ("lat", "lon", "elevation", *VARIABLES) if name in self._columns]
        self._mark = decimal_mark([self._text(name) for name in numeric])

    def decoded(self) -> Decoded:
        used = {column.position for column in self._columns.values()}
        unused = [heading.strip() for at, heading in enumerate(self._headings) if at not in used and heading.strip()]
        decoded = Decoded(notes=[f"left out the columns {excerpt(', '.join(unused), 300)}"] if unused else [])
        if _has_time(self._columns):
            decoded.observations = self._observations()
        else:
            decoded.platforms = self._station_list()
        decoded.rejected = [self._rejected[line] for line in sorted(self._rejected)]
        return decoded

    def _read_rows(self, body: str, delimiter: str) -> tuple[list[str], pd.DataFrame]:
        reader = csv.reader(io.StringIO(body), delimiter=delimiter, skipinitialspace=True)
        headings = next(reader)
        while not headings[-1].strip():
            headings.pop()
        width, rows, lines = len(headings), [], []
        last_line, end = self._header_line + body.count("\n"), self._header_line
        try:
            for row in reader:
                line, end = end + 1, self._header_line + reader.line_num - 1
                if not "".join(row).strip() or row[0].startswith("#") or row[:width] == headings:
                    continue
                if len(row) < width or "".join(row[width:]).strip():
                    cut = end >= last_line and len(row) < width and not body.endswith("\n")
                    subject = "the file is truncated: this row" if cut else "it"
                    cause = f"{subject} has {len(row)} fields for {width} columns"
                    self._rejected[line] = Rejected(f"line {line}", cause, cut)
                else:
                    rows.append(row[:width])
                    lines.append(line)
        except csv.Error as error:
            raise DecodeError(f"line {end + 1}: a quotation mark is never closed ({error})") from error
        return headings, pd.DataFrame(rows, index=lines, columns=range(width), dtype=object)

    def _one_column_each(self, candidates: dict[str, list[Column]]) -> dict[str, Column]:
        place = f"line {self._header_line}"
        if "name" not in candidates and len(candidates.get("platform", [])) == 2:  # an id beside a station's name
            by_digits = sorted(candidates["platform"], key=lambda c: self._cells[c.position].str.contains(r"\d").mean())
            candidates |= {"name": by_digits[:1], "platform": by_digits[1:]}
        for meaning, columns in candidates.items():
            if len(columns) > 1:
                names = " and ".join(excerpt(column.heading) for column in columns)
                raise DecodeError(f'{place}: {names} both mean {meaning}; map one to "" with the setting `columns`')
            if columns[0].convert is None:
                raise DecodeError(
                    f"{place}: the unit of {excerpt(columns[0].heading)} is not known; see the setting `columns`"
                )
        return {meaning: columns[0] for meaning, columns in candidates.items()}

    def _text(self, meaning: str) -> pd.Series[str]:
        codes, distinct = pd.factorize(self._cells[self._columns[meaning].position])
        return pd.Series(np.array([cell.strip() for cell in distinct], object)[codes], self._cells.index)

    def _reject(self, cells: pd.Series[str], heading: str, fault: str) -> None:
        for line, cell in zip(cells.index.tolist(), cells, strict=True):
            self._rejected.setdefault(line, Rejected(f"line {line}", f"{excerpt(cell)} in {excerpt(heading)} {fault}"))

    def _numbers(self, meaning: str) -> pd.Series[float]:
        if meaning not in self._columns:
            return pd.Series(np.nan, self._cells.index)
        cells, column = self._text(meaning), self._columns[meaning]
        values = numbers(cells, self._mark)
        self._reject(cells[values.isna() & ~is_gap(cells)], column.heading, "is not a number")
        scale, offset = column.convert or (1, 0)
        values = values.mask(values.isin(_FILL_VALUES) & (meaning != "lon" or values.abs() > 360))
        return values if (scale, offset) == (1, 0) else (values * scale + offset).round(4)

    def _platforms(self, meaning: str) -> pd.Series[str]:
        cells = self._text(meaning)
        self._reject(cells[cells == ""], self._columns[meaning].heading, "names no station")
        numeric = (found for cell in cells.unique() if (found := _ID_AS_NUMBER.fullmatch(cell)))
        restored = {found[0]: re.sub(r"\D", "", found[1] or found[2]) for found in numeric}
        return cells.replace(restored) if restored else cells

    def _times(self) -> tuple[pd.Series[pd.Timestamp], bool]:
        given: list[str] = [name for name in ("date", "time", "hour") if name in self._columns]
        if {"year", "month", "day"} <= self._columns.keys() and "date" not in given and "time" not in given:
            cells = self._text("year") + "-" + self._text("month") + "-" + self._text("day")
            cells = cells + " " + self._text("hour") if given else cells
        else:
            parts = [self._text(name) for name in given or ["day"]]
            dated = [part for part in parts if len(part) and part.str.len().max() > 13]  # these need no other column
            cells = parts[0] if len(parts) == 1 else dated[-1] if dated else parts[0] + " " + parts[1]
        if "minute" in self._columns and "hour" in self._columns:
            cells = cells + ":" + self._text("minute").str.zfill(2)
        parsed, bare_dates = times(cells, self._options)
        self._reject(cells[parsed.isna()], self._columns[(given or ["day"])[0]].heading, "is not a date and time")
        return parsed, bare_dates

    def _station_list(self) -> pd.DataFrame | None:
        table = pd.DataFrame({"platform": self._platforms("platform")})
        table["name"] = self._text("name") if "name" in self._columns else ""
        table = table.assign(**{name: self._numbers(name) for name in ("lat", "lon", "elevation")})
        self._reject(self._text("lat")[table["lat"].abs() > 90], self._columns["lat"].heading, "is not a latitude")
        self._reject(self._text("lon")[table["lon"].abs() > 360], self._columns["lon"].heading, "is not a longitude")
        table["lon"] = table["lon"].mask(table["lon"] > 180, table["lon"] - 360)
        table = table[~table.index.isin(self._rejected)]
        return table.reset_index(drop=True) if len(table) else None

    def _observations(self) -> dict[str, pd.DataFrame]:
        variables = [name for name in VARIABLES if name in self._columns]
        if not variables:
            raise DecodeError(
                f"line {self._header_line}: no column is a known variable; name one with the setting `columns`"
            )
        time, bare_dates = self._times()
        table = pd.DataFrame({"time": time} | {name: self._numbers(name) for name in ("lat", "lon", *variables)})
        named_by = next((name for name in ("mission", "platform", "name") if name in self._columns), None)
        track = "mission" in self._columns or (named_by is None and "hs" in variables and _moves_fast(table))
        if not (named_by or self._options.platform or track):
            raise DecodeError(f"line {self._header_line}: no column names the station; set `platform`")
        fallback = self._options.platform or self._item.name.rpartition("/")[2].partition(".")[0]
        table["platform"] = self._platforms(named_by) if named_by else fallback
        if "qc" in self._columns:
            qc = self._numbers("qc")
            table["flags"] = np.where(
                qc.isna() | qc.isin(_PROVIDER_PASSES), "", " ".join(f"{v}:provider" for v in variables)
            )

        table = table[~table.index.isin(self._rejected)]
        kind = self._options.kind or ("altimeter" if track else "buoy" if "hs" in variables else "station")
        kinds = self._text("kind")[table.index] if "kind" in self._columns else pd.Series(kind, table.index)
        kinds = kinds.where(kinds.isin(["station", "buoy", "altimeter", "sounding"]), kind)
        if len(table) and (kinds == "station").all() and (bare_dates or _one_row_a_day(table)):
            local = table["time"] + pd.Timedelta(hours=0 if bare_dates else self._options.utc_offset_hours)
            table = table.assign(time=local.dt.floor("D"), period_h=24.0)
        return {str(name): rows for name, rows in table.groupby(kinds)}


def _moves_fast(table: pd.DataFrame) -> bool:
    """Whether the positions change as only a satellite's can."""
    return bool((table["lat"].diff().abs() / table["time"].diff().dt.total_seconds()).median() > 0.01)


def _one_row_a_day(table: pd.DataFrame) -> bool:
    """Whether these are daily summaries, though their dates carry a time of day."""
    day = table["time"].dt.floor("D")
    if (table["time"] - day).nunique() > 1:
        return False
    return "tmax" in table or "tmin" in table or ("rain" in table and day.nunique() > 1)


FORMAT = Table()
