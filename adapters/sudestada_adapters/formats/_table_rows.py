"""Delimited text as cells under their meanings, and the rows that were rejected on the way."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ._cells import coordinates, decimal_mark, directions, is_gap, numbers
from ._column_names import VARIABLES, Column, as_unit, understand
from ._seam import DecodeError, DecodeOptions, Rejected
from ._station_lines import NO_DIRECTION
from ._text import excerpt
from ._units import conversion

IDS = ("wmo", "wigos", "platform", "icao", "local_id")
_DELIMITERS = ",;\t|"
_ID_AS_NUMBER = re.compile(r"(\d+)[.,]0|(\d{1,3}(?:[., \u202f]\d{3})+)")  # as a spreadsheet shows 87548
_LINES_ABOVE_HEADER = 50
_FILL_VALUES = (-99.9, -99.99, -999, -999.9, -7999, -9999, -9999.9, -99999, 9999, 99999)
_VARIABLE_WIND = 990
_TRACE = ("t", "tr", "trace", "traza", "trazas", "traço")


class Header(NamedTuple):
    line: int
    delimiter: str


def find_header(text: str, options: DecodeOptions) -> Header | None:
    for number, line in enumerate(text[:100_000].split("\n")[:_LINES_ABOVE_HEADER], 1):
        for delimiter in (mark for mark in _DELIMITERS if mark in line):
            headings = next(csv.reader([line.replace("\x00", "")], delimiter=delimiter, skipinitialspace=True), [])
            meanings = understand(headings, options.columns).keys()
            naming = meanings & {*IDS, "name", "alias"}
            if has_time(meanings):
                if meanings & set(VARIABLES) or (naming and meanings >= {"lat", "lon"}):
                    return Header(number, delimiter)
            elif (naming and meanings >= {"lat", "lon"}) or (len(naming) > 1 and naming - {"platform", "name"}):
                return Header(number, delimiter)
    return None


def has_time(meanings: Iterable[str]) -> bool:
    """A year alone is a time only beside a variable: a station list may give the year that each one opened."""
    found = set(meanings)
    return bool(found & {"time", "date", "day"} or ("year" in found and found & set(VARIABLES)))


class Rows:
    """The rows under a header, indexed by line number."""

    def __init__(self, text: str, header: Header, options: DecodeOptions) -> None:
        self.place = f"line {header.line}"
        self._rejected: dict[int, Rejected] = {}
        *self.titles, body = text.split("\n", header.line - 1)
        self._headings, self._cells = self._read(body, header)
        self.columns = self._one_column_each(self._with_row_of_units(understand(self._headings, options.columns)))
        numeric = [name for name in ("lat", "lon", "elevation", *VARIABLES) if name in self.columns]
        self._mark = decimal_mark([self.text(name) for name in numeric])

    @property
    def rejected(self) -> list[Rejected]:
        return [self._rejected[line] for line in sorted(self._rejected)]

    @property
    def unused(self) -> list[str]:
        used = {column.position for column in self.columns.values()}
        return [heading.strip() for at, heading in enumerate(self._headings) if at not in used and heading.strip()]

    def kept(self, table: pd.DataFrame) -> pd.DataFrame:
        return table[~table.index.isin(self._rejected)]

    def reject(self, meaning: str, cells: pd.Series[str], fault: str) -> None:
        heading = excerpt(self.columns[meaning].heading)
        for line, cell in zip(cells.index.tolist(), cells, strict=True):
            self._rejected.setdefault(line, Rejected(f"line {line}", f"{excerpt(cell)} in {heading} {fault}"))

    def text(self, meaning: str) -> pd.Series[str]:
        if meaning not in self.columns:
            return pd.Series("", self._cells.index, dtype=str)
        codes, distinct = pd.factorize(self._cells[self.columns[meaning].position])
        return pd.Series(
            np.array([unicodedata.normalize("NFC", cell.strip()) for cell in distinct.tolist()], object)[codes],
            self._cells.index,
            dtype=str,
        )

    def ids(self, meaning: str) -> pd.Series[str]:
        """Text, with what a spreadsheet does to a number undone."""
        cells = self.text(meaning)
        numeric = (found for cell in cells.unique() if (found := _ID_AS_NUMBER.fullmatch(cell)))
        restored = {found[0]: re.sub(r"\D", "", found[1] or found[2]) for found in numeric}
        cells = cells.map(lambda cell: restored.get(cell, cell)) if restored else cells
        if meaning == "wmo":
            cells = cells.mask(cells.str.fullmatch(r"\d{4}"), "0" + cells)
        return cells if meaning in ("platform", "mission") else cells.mask(is_gap(cells), "")

    def numbers(self, meaning: str) -> pd.Series[float]:
        if meaning not in self.columns:
            return pd.Series(np.nan, self._cells.index)
        cells = self.text(meaning)
        values = numbers(cells, self._mark)
        words = cells[values.isna() & ~is_gap(cells)]
        scale, offset = self.columns[meaning].convert or (1, 0)
        values = values.mask(values.isin(_FILL_VALUES) & (meaning != "lon" or values.abs() > 360))
        values = values if (scale, offset) == (1, 0) else (values * scale + offset).round(4)
        values = values.mask(values == _VARIABLE_WIND) if meaning.endswith("_dir") else values
        if len(words):
            values = values.fillna(_meant_by(words, meaning))
            words = words[values[words.index].isna()]
            fine = words.str.fullmatch(NO_DIRECTION.pattern, case=False) & meaning.endswith("_dir")
            self.reject(meaning, words[~fine], "is not a number")
        return values

    def _read(self, body: str, header: Header) -> tuple[list[str], pd.DataFrame]:
        reader = csv.reader(io.StringIO(body), delimiter=header.delimiter, skipinitialspace=True)
        cells, lines, last_line, end = list[str](), [], header.line + body.count("\n"), header.line - 1
        shared: dict[str, str] = {}  # equal cells are one object, which saves most of a long file's memory
        try:
            headings = next(reader)
            while headings and not headings[-1].strip():
                headings.pop()
            width, end = len(headings), header.line + reader.line_num - 1
            for row in reader:
                line, end = end + 1, header.line + reader.line_num - 1
                if not "".join(row).strip() or row[0].startswith("#") or row[:width] == headings:
                    continue
                if len(row) < width or "".join(row[width:]).strip():
                    self._reject_shape(line, end, len(row), width, end >= last_line)
                else:
                    cells += map(shared.setdefault, row[:width], row)
                    lines.append(line)
        except csv.Error as error:
            raise DecodeError(f"line {end + 1}: a quotation mark is never closed ({error})") from error
        return headings, pd.DataFrame(np.array(cells, object).reshape(len(lines), width), index=lines, dtype=object)

    def _reject_shape(self, line: int, end: int, fields: int, width: int, at_end: bool) -> None:
        cut = at_end and fields < width
        cause = f"{'the file is truncated: this row' if cut else 'it'} has {fields} fields for {width} columns"
        if end > line:
            cause += f", and a quotation mark in it runs on to line {end}"
        self._rejected[line] = Rejected(f"line {line}", cause, cut)

    def _with_row_of_units(self, candidates: dict[str, list[Column]]) -> dict[str, list[Column]]:
        """A first row that holds units in place of figures belongs to the header."""
        first = [as_unit(cell) for cell in self._cells.iloc[0]] if len(self._cells) else []
        measured = [(name, c) for name, columns in candidates.items() for c in columns if first and name in VARIABLES]
        if any(re.match(r"[-+]?\d", cell) for cell in first) or not any(
            first[column.position] and conversion(name, first[column.position]) for name, column in measured
        ):
            return candidates
        self._cells = self._cells.iloc[1:]
        for name, column in measured:
            if unit := first[column.position].strip("-"):
                restated = column._replace(heading=f"{column.heading} ({unit})", convert=conversion(name, unit))
                candidates[name][candidates[name].index(column)] = restated
        return candidates

    def _one_column_each(self, candidates: dict[str, list[Column]]) -> dict[str, Column]:
        def share_with_digits(column: Column) -> float:
            return float(self._cells[column.position].astype(str).str.contains(r"\d").mean())

        named = candidates.get("platform", [])
        if "name" not in candidates and len(named) == 2:  # an id beside a station's name
            named.sort(key=share_with_digits)
            candidates |= {"name": named[:1], "platform": named[1:]}
        elif "name" not in candidates and len(named) == 1 and candidates.keys() & {"wmo", "wigos", "icao", "local_id"}:
            candidates |= {"name": candidates.pop("platform")} if share_with_digits(named[0]) < 0.5 else {}
        for meaning, columns in candidates.items():
            if len(columns) > 1:
                names = " and ".join(excerpt(column.heading) for column in columns)
                raise DecodeError(
                    f'{self.place}: {names} both mean {meaning}; map one to "" with the setting `columns`'
                )
            if columns[0].convert is None:
                raise DecodeError(
                    f"{self.place}: the unit of {excerpt(columns[0].heading)} is not known; see the setting `columns`"
                )
        return {meaning: columns[0] for meaning, columns in candidates.items()}


def _meant_by(words: pd.Series[str], meaning: str) -> pd.Series[float]:
    if meaning.endswith("_dir"):
        return directions(words)
    if meaning in ("lat", "lon"):
        return coordinates(words)
    nothing = {"rain": _TRACE, "wind_speed": ("calm", "calma", "calmo")}.get(meaning, ())
    return pd.Series(np.where(words.str.lower().isin(nothing), 0.0, np.nan), words.index)
