"""The rows of delimited text that have as many fields as its header."""

import csv
from collections.abc import Iterator

from ._seam import DecodeError, Rejected


def whole_rows(
    lines: Iterator[str], header_line: int, delimiter: str, rejected: dict[int, Rejected]
) -> Iterator[tuple[int, list[str]]]:
    """The header and then each row, with its line number. `lines` start at the header, and have no line ends."""
    at_end, end = False, header_line - 1

    def with_ends() -> Iterator[str]:
        nonlocal at_end
        line = next(lines)
        for following in lines:
            yield line + "\n"
            line = following
        if line:
            at_end = True
            yield line

    reader = csv.reader(with_ends(), delimiter=delimiter, skipinitialspace=True)
    try:
        headings = next(reader)
        while headings and not headings[-1].strip():
            headings.pop()
        yield header_line, headings
        width, end = len(headings), header_line + reader.line_num - 1
        for row in reader:
            line, end = end + 1, header_line + reader.line_num - 1
            cells = row if len(row) == width else row[:width]
            if not "".join(row).strip() or row[0].startswith("#") or cells == headings:
                continue
            if cells is not row and (len(row) < width or "".join(row[width:]).strip()):
                rejected[line] = _misshapen(line, end, len(row), width, at_end)
            else:
                yield line, cells
    except csv.Error as error:
        raise DecodeError(f"line {end + 1}: a quotation mark is never closed ({error})") from error


def _misshapen(line: int, end: int, fields: int, width: int, at_end: bool) -> Rejected:
    cut = at_end and fields < width
    cause = f"{'the file is truncated: this row' if cut else 'it'} has {fields} fields for {width} columns"
    if end > line:
        cause += f", and a quotation mark in it runs on to line {end}"
    return Rejected(f"line {line}", cause, cut)
