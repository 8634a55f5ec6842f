"""The rows of a provider's own CSV layout, however a spreadsheet saved them again."""

from __future__ import annotations

import csv
import re
import unicodedata
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ._cells import decimal_mark, is_gap, number_reader, times
from ._seam import Decoded, DecodeError, DecodeOptions, Item, Rejected
from ._text import excerpt
from ._text_column import TextColumn

_FILL_VALUES = (-999, -9999, -99999)


def header_with(*alternatives: str) -> re.Pattern[str]:
    """Matches a line that has, in any order, all the patterns that one of the alternatives joins with "&"."""
    each = ("".join(f"(?=.*{pattern})" for pattern in alternative.split("&")) for alternative in alternatives)
    return re.compile(f"^(?:{'|'.join(each)})", re.IGNORECASE | re.MULTILINE)


def _plain(heading: str) -> str:
    return "_".join(re.findall(r"[a-z0-9]+", unicodedata.normalize("NFKC", heading).lower()))


class Rows:
    """Cells under the first line that matches `header`, by line number and heading: "Wind (m/s)" is wind_m_s."""

    def __init__(self, item: Item, options: DecodeOptions, header: re.Pattern[str]) -> None:
        self._options, self._rejected = options, dict[int, Rejected]()
        lines = item.text.split("\n")
        first = next((at for at, line in enumerate(lines) if header.search(line)), None)
        if first is None:
            raise DecodeError("no line has the column names that this format begins with")
        self._place, self._delimiter = f"line {first + 1}", max(",;\t|", key=lines[first].count)
        self.headings = [_plain(cell) for cell in self._split(lines[first])]
        while self.headings and not self.headings[-1]:
            self.headings.pop()
        self._used: set[str] = set()
        rows = {}
        for number, line in enumerate(lines[first + 1 :], first + 2):
            if line != lines[first] and (row := self._row(line, number, is_open=number == len(lines))):
                rows[number] = row
        self._cells = pd.DataFrame(list(rows.values()), list(rows), range(len(self.headings)), object)
        self._mark = decimal_mark([self._cells[at].head(200).tolist() for at in self._cells.columns[:30]])

    def _split(self, line: str) -> list[str]:
        try:
            return [cell.strip() for cell in next(csv.reader([line], delimiter=self._delimiter, skipinitialspace=True))]
        except csv.Error:
            return [line]

    def _row(self, line: str, number: int, is_open: bool) -> list[str]:
        row, width = self._split(line), len(self.headings)
        if not any(row) or row[0].startswith("#"):
            return []
        if len(row) >= width and not any(row[width:]):
            return row[:width]
        cut = is_open and len(row) < width
        cause = f"{'the file is truncated: this row' if cut else 'it'} has {len(row)} fields for {width} columns"
        self._rejected[number] = Rejected(f"line {number}", cause, cut)
        return []

    def decoded(self, kind: str, table: pd.DataFrame) -> Decoded:
        """The table, with the rows that were rejected and the columns that were never asked for."""
        unused = dict.fromkeys(
            re.sub(r"_\d+$", "_N", name) for name in self.headings if name and name not in self._used
        )
        notes = [f"left out the columns {excerpt(', '.join(unused), 300)}"] if unused else []
        return Decoded({kind: table}, rejected=[self._rejected[line] for line in sorted(self._rejected)], notes=notes)

    def text(self, heading: str) -> pd.Series[str]:
        if heading not in self.headings:
            raise DecodeError(f"{self._place}: there is no column {heading!r}")
        self._used.add(heading)
        return self._cells[self.headings.index(heading)]

    def numbers(self, heading: str) -> pd.Series[float]:
        cells = self.text(heading)
        column = TextColumn.of(cells.tolist())
        values = pd.Series(column.array(number_reader(self._mark), float), cells.index)
        self._reject(
            cells[~np.isfinite(values) & ~column.array(is_gap, bool)], f"in {excerpt(heading)} is not a number"
        )
        return values.mask(values.isin(_FILL_VALUES))

    def variables(self, meanings: Mapping[str, str]) -> pd.DataFrame:
        """`meanings` gives each of our names its headings, parted by "|". The first with a value in a row counts."""
        table = pd.DataFrame(index=self._cells.index)
        for ours, theirs in meanings.items():
            for heading in (heading for heading in theirs.split("|") if heading in self.headings):
                table[ours] = table[ours].fillna(self.numbers(heading)) if ours in table else self.numbers(heading)
        return table

    def times(self, heading: str) -> pd.Series[pd.Timestamp]:
        cells = self.text(heading)
        found, _ = times(TextColumn.of(cells.tolist()), cells.index.tolist(), self._options)
        return self._checked(pd.Series(found, cells.index), cells)

    def times_from_parts(self, headings: Sequence[str]) -> pd.Series[pd.Timestamp]:
        """From columns of the year, month, day, hour, minute and, if there is one, second."""
        parts = zip(*(self.numbers(heading) for heading in headings), strict=True)
        written = pd.Series([" ".join(f"{part:g}" for part in row) for row in parts], self._cells.index, object)
        layout = " ".join(["%Y", "%m", "%d", "%H", "%M", "%S"][: len(headings)])
        return self._checked(pd.to_datetime(written, format=layout, errors="coerce"), written)

    def times_from_epoch(self, heading: str) -> pd.Series[pd.Timestamp]:
        seconds = self.numbers(heading)
        return self._checked(pd.to_datetime(seconds.where(seconds.between(1, 2**33)), unit="s"), self.text(heading))

    def _checked(self, found: pd.Series[pd.Timestamp], cells: pd.Series[str]) -> pd.Series[pd.Timestamp]:
        self._reject(cells[~found.dt.year.between(1900, 2200)], "is not a time")
        return found

    def _reject(self, cells: pd.Series[str], fault: str) -> None:
        for line, cell in zip(cells.index.tolist(), cells, strict=True):
            self._rejected.setdefault(line, Rejected(f"line {line}", f"{excerpt(cell)} {fault}"))

    def without_rejected(self, table: pd.DataFrame) -> pd.DataFrame:
        return table[~table.index.isin(list(self._rejected))]
