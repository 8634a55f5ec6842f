"""Delimited text as cells under their meanings, and the rows that were rejected on the way."""

from __future__ import annotations

import csv
import math
import re
import unicodedata
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._cells import coordinate, decimal_mark, is_gap, number_reader
from ._column_names import VARIABLES, Column, as_unit, understand
from ._csv_rows import whole_rows
from ._seam import DecodeError, DecodeOptions, Rejected
from ._station_lines import NO_DIRECTION, compass
from ._text import excerpt
from ._text_column import ROWS_IN_A_PIECE, Piece, TextColumn
from ._units import Conversion, conversion

IDS = ("wmo", "wigos", "platform", "icao", "local_id")
_DELIMITERS = ",;\t|"
_ID_AS_NUMBER = re.compile(r"(\d+)[.,]0|(\d{1,3}(?:[., \u202f]\d{3})+)")  # as a spreadsheet shows 87548
LINES_ABOVE_HEADER = 50
_DIGIT = re.compile(r"\d")
_FILL_VALUES = {-99.9, -99.99, -999, -999.9, -7999, -9999, -9999.9, -99999, 9999, 99999}
_VARIABLE_WIND = 990
_TRACE = ("t", "tr", "trace", "traza", "trazas", "traço")


class Header(NamedTuple):
    line: int
    delimiter: str


class Vocabulary(NamedTuple):
    """How headings are understood."""

    understand: Callable[[list[str], Mapping[str, str]], dict[str, list[Column]]]
    conversion: Callable[[str, str], Conversion | None]
    is_measured: Callable[[str], bool]


_WEATHER = Vocabulary(understand, conversion, VARIABLES.__contains__)


def possible_headers(lines: Iterable[str]) -> Iterator[tuple[Header, list[str]]]:
    """Each of the first lines, as each delimiter in it would split it."""
    for number, line in enumerate(islice(lines, LINES_ABOVE_HEADER), 1):
        for delimiter in (mark for mark in _DELIMITERS if mark in line):
            cells = csv.reader([line[:100_000].replace("\x00", "")], delimiter=delimiter, skipinitialspace=True)
            yield Header(number, delimiter), next(cells, [])


def find_header(text: str, options: DecodeOptions) -> Header | None:
    for header, headings in possible_headers(text[:100_000].split("\n", LINES_ABOVE_HEADER)):
        meanings = understand(headings, options.columns).keys()
        naming = meanings & {*IDS, "name", "alias"}
        if has_time(meanings):
            if meanings & set(VARIABLES) or (naming and meanings >= {"lat", "lon"}):
                return header
        elif (naming and meanings >= {"lat", "lon"}) or (len(naming) > 1 and naming - {"platform", "name"}):
            return header
    return None


def has_time(meanings: Iterable[str]) -> bool:
    """A year or month alone is a time only beside a variable: a station list may give the year that each one opened."""
    found = set(meanings)
    return bool(found & {"time", "date", "day"} or (found & {"year", "month"} and found & set(VARIABLES)))


class Rows:
    """The rows under a header. Only the columns that have a meaning are kept."""

    def __init__(
        self, lines: Iterator[str], header: Header, options: DecodeOptions, words: Vocabulary = _WEATHER
    ) -> None:
        self.place = f"line {header.line}"
        self._rejected: dict[int, Rejected] = {}
        self.titles = list(islice(lines, header.line - 1))
        self.lines = array("i")
        """The line number of each row."""
        rows = whole_rows(lines, header.line, header.delimiter, self._rejected)
        _, self._headings = next(rows)
        candidates, first = words.understand(self._headings, options.columns), list(islice(rows, 1))
        units = bool(first) and _take_as_units(first[0][1], candidates, words)
        self._cells = self._read(rows if units else chain(first, rows), candidates)
        self.columns = self._one_column_each(candidates)
        numeric = [name for name in self.columns if name in ("lat", "lon", "elevation") or words.is_measured(name)]
        self._number = number_reader(decimal_mark(self.text(name).distinct() for name in numeric))

    @property
    def rejected(self) -> list[Rejected]:
        return [self._rejected[line] for line in sorted(self._rejected)]

    @property
    def unused(self) -> list[str]:
        used = {column.position for column in self.columns.values()}
        return [heading.strip() for at, heading in enumerate(self._headings) if at not in used and heading.strip()]

    def kept(self) -> NDArray[np.bool_]:
        """The rows that have not been rejected."""
        return ~np.isin(self.lines, list(self._rejected)) if self._rejected else np.ones(len(self.lines), bool)

    def reject(self, meaning: str, cells: TextColumn, rows: NDArray[np.bool_], fault: str) -> None:
        for row, cell in cells.chosen(rows) if rows.any() else ():
            line, heading = self.lines[row], excerpt(self.columns[meaning].heading)
            self._rejected.setdefault(line, Rejected(f"line {line}", f"{excerpt(cell)} in {heading} {fault}"))

    def text(self, meaning: str) -> TextColumn:
        if meaning not in self.columns:
            return TextColumn.of([""] * len(self.lines))
        return self._cells[self.columns[meaning].position]

    def ids(self, meaning: str) -> TextColumn:
        """Text, with what a spreadsheet does to a number undone."""

        def restored(cell: str) -> str:
            if found := _ID_AS_NUMBER.fullmatch(cell):
                cell = re.sub(r"\D", "", found[1] or found[2])
            if meaning == "wmo" and len(cell) == 4 and cell.isdecimal():
                return "0" + cell
            return "" if meaning not in ("platform", "mission") and is_gap(cell) else cell

        return self.text(meaning).mapped(restored)

    def numbers(self, meaning: str) -> NDArray[np.float64]:
        if meaning not in self.columns:
            return np.full(len(self.lines), np.nan)
        cells, unread = self.text(meaning), set[str]()
        values = cells.array_by_piece(lambda distinct: self._numbers(distinct, meaning, unread), float)
        if unread:
            self.reject(meaning, cells, cells.array(unread.__contains__, bool), "is not a number")
        return values

    def _numbers(self, cells: list[str], meaning: str, unread: set[str]) -> NDArray[np.float64]:
        figures = list(map(self._number, cells))
        fills = _FILL_VALUES - {-99.9, -99.99} if meaning == "lon" else _FILL_VALUES
        values = np.array([np.nan if figure in fills else figure for figure in figures])
        scale, offset = self.columns[meaning].convert or (1, 0)
        values = values if (scale, offset) == (1, 0) else (values * scale + offset).round(4)
        if is_direction := meaning.endswith("_dir"):
            values[values == _VARIABLE_WIND] = np.nan
        for at in (at for at, figure in enumerate(figures) if math.isnan(figure) and not is_gap(cells[at])):
            values[at] = _meant_by(cells[at], meaning)
            if math.isnan(values[at]) and not (is_direction and NO_DIRECTION.fullmatch(cells[at])):
                unread.add(cells[at])
        return values

    def _read(self, rows: Iterator[tuple[int, list[str]]], wanted: dict[str, list[Column]]) -> dict[int, TextColumn]:
        pieces: dict[int, list[Piece]] = {column.position: [] for columns in wanted.values() for column in columns}
        while some := list(islice(rows, ROWS_IN_A_PIECE)):
            self.lines.extend(line for line, _ in some)
            for position, done in pieces.items():
                done.append(Piece.of([row[position] for _, row in some]))
        return {position: TextColumn(pieces.pop(position)).mapped(_normal) for position in list(pieces)}

    def _one_column_each(self, candidates: dict[str, list[Column]]) -> dict[str, Column]:
        def share_with_digits(column: Column) -> float:
            return self._cells[column.position].share(_DIGIT.search)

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


def _take_as_units(row: list[str], candidates: dict[str, list[Column]], words: Vocabulary) -> bool:
    """A first row that holds units in place of figures belongs to the header, and restates the candidates."""
    first = [as_unit(cell) for cell in row]
    measured = [(name, column) for name, columns in candidates.items() for column in columns if words.is_measured(name)]
    if any(re.match(r"[-+]?\d", cell) for cell in first) or not any(
        first[column.position] and words.conversion(name, first[column.position]) for name, column in measured
    ):
        return False
    for name, column in measured:
        if unit := first[column.position].strip("-"):
            restated = column._replace(heading=f"{column.heading} ({unit})", convert=words.conversion(name, unit))
            candidates[name][candidates[name].index(column)] = restated
    return True


def _normal(cell: str) -> str:
    return unicodedata.normalize("NFC", cell.strip())


def _meant_by(word: str, meaning: str) -> float:
    if meaning.endswith("_dir"):
        return compass(word)
    if meaning in ("lat", "lon"):
        return coordinate(word)
    nothing = {"rain": _TRACE, "wind_speed": ("calm", "calma", "calmo")}.get(meaning, ())
    return 0.0 if word.lower() in nothing else np.nan
