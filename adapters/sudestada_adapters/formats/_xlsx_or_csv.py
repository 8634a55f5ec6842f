"""Any table, as delimited text or as a workbook.

Formats are tried in the order of their modules' names, and this one must stay the last: it takes what no other knows.
"""

from __future__ import annotations

import csv
import io
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import chain
from typing import Any

from ._field_tables import field_table, read_field_table
from ._merging import merged
from ._seam import Decoded, DecodeError, DecodeOptions, Item, Rejected
from ._table import read_lines
from ._table_rows import find_header
from ._text import excerpt, text_lines

_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_WIDEST_SHEET = 500
_JUDGED = 50_000
"""The letters at the start of a table that show its kind."""


class Table:
    name = "table"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return _is_workbook(item.data) or item.data.startswith(_OLD_WORKBOOK) or _is_table(item.text, options)

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        if item.data.startswith(_OLD_WORKBOOK):
            raise DecodeError("this is an old (.xls) or password-protected workbook; save it as .xlsx or CSV")
        if _is_workbook(item.data):
            return _read_workbook(item, options)
        return _read(text_lines(item.data, item.encoding), item, options)


def _is_table(text: str, options: DecodeOptions) -> bool:
    return bool(field_table(text[:_JUDGED].split("\n"), options) or find_header(text, options))


def _read(lines: Iterator[str], item: Item, options: DecodeOptions) -> Decoded:
    head, letters = [], 0
    while letters < _JUDGED and (line := next(lines, None)) is not None:
        head.append(line)
        letters += len(line) + 1
    if field_table(head, options) or options.kind == "mast":
        return read_field_table(head, lines, options)
    return read_lines(chain(head, lines), item.name, options)


def _is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook" in data


def _read_workbook(item: Item, options: DecodeOptions) -> Decoded:
    sheets = _sheets(item.data, options)
    tables = {title: text for title, text in sheets.items() if _is_table(text, options)}
    if not tables:
        raise DecodeError("no sheet has a header with a time and a known variable; see the setting `columns`")
    parts = [(f"sheet {excerpt(title)}", _read_sheet(text, item, options)) for title, text in tables.items()]
    decoded = merged(parts)
    if others := [title for title, text in sheets.items() if title not in tables and text.strip()]:
        decoded.notes.append(f"left out the sheets {excerpt(', '.join(others), 200)}")
    return decoded


def _read_sheet(text: str, item: Item, options: DecodeOptions) -> Decoded:
    try:
        return _read(iter(text.split("\n")), item, options)
    except DecodeError as error:
        return Decoded(rejected=[Rejected("", str(error), cut_short=True)])


def _sheets(data: bytes, options: DecodeOptions) -> dict[str, str]:
    """Each sheet as delimited text, a line for each row."""
    import openpyxl

    warnings.filterwarnings("ignore", module="openpyxl")
    limit = options.largest_unpacked_mb * 2**20
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
        if size <= limit:
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return {sheet.title: _as_text(sheet) for sheet in book.worksheets}
    except Exception as error:  # zip, XML and openpyxl each have their own
        raise DecodeError(f"the workbook is damaged: {excerpt(str(error), 100)}") from error
    raise DecodeError(f"the workbook unpacks to more than {options.largest_unpacked_mb:g} MB (`largest_unpacked_mb`)")


def _as_text(sheet: Any) -> str:
    sheet.reset_dimensions()  # programs state them wrongly
    rows = [row[:_WIDEST_SHEET] for row in sheet.iter_rows(values_only=True)]
    width = max(map(len, rows), default=0)
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerows([*_cells(row), *[""] * (width - len(row))] if row else () for row in rows)
    return text.getvalue()


def _cells(row: tuple[object, ...]) -> Iterator[str]:
    for value in row:
        if isinstance(value, datetime):
            yield (value + timedelta(seconds=0.5)).isoformat(timespec="seconds").removesuffix("T00:00:00")
        elif isinstance(value, time):
            yield value.isoformat(timespec="seconds")
        elif isinstance(value, timedelta):  # 24:00
            yield "{}:{:02d}".format(*divmod(round(value.total_seconds() / 60), 60))
        else:
            yield "" if value is None else f"{value:.12g}" if isinstance(value, float) else " ".join(str(value).split())


FORMAT = Table()
