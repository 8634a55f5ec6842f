"""What NDBC's text files share."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from itertools import chain, pairwise
from typing import TypeVar

from ._seam import DecodeError, Rejected
from ._text import excerpt

_Row = TypeVar("_Row")
# 44013.txt, 44013h2012.txt (a year), 4401312024.txt (a month), or five figures anywhere.
_STATION_IN_NAME = re.compile(
    r"^([a-z0-9]{4}\d)(?:[a-z1-9](?:19|20)\d\d(?!\d)|(?![a-z0-9]))|(?<![a-z0-9])(\d{5})(?:[a-z]\d{4}|(?![a-z0-9]))",
    re.IGNORECASE,
)


def ndbc_station(file_name: str) -> str:
    found = _STATION_IN_NAME.search(file_name.rpartition("/")[2])
    if not found:
        raise DecodeError(
            "an NDBC file names its buoy only in its file name, such as 44013.txt; rename it or set `platform`"
        )
    return (found[1] or found[2]).upper()


def ndbc_rows(
    lines: list[str], header: int, widths: Sequence[int], read: Callable[[list[str]], _Row]
) -> tuple[list[_Row], list[Rejected]]:
    """Each line after the header's through `read`. `widths` are the numbers of fields allowed, the usual one first."""
    rejected: list[Rejected] = []
    return list(each_ndbc_row(iter(lines[header:]), header + 1, widths, read, rejected)), rejected


def each_ndbc_row(
    lines: Iterator[str], first: int, widths: Sequence[int], read: Callable[[list[str]], _Row], rejected: list[Rejected]
) -> Iterator[_Row]:
    """The same one by one, from lines that start with the header, whose number is `first`."""
    header = next(lines)
    for number, (line, following) in enumerate(pairwise(chain(lines, [None])), first + 1):
        assert line is not None
        fields = line.split()
        if not fields or fields[0].startswith("#") or line == header:
            continue
        cut = following is None and len(fields) < widths[0]
        if len(fields) not in widths or (cut and fields[-1].endswith(")")):
            cause = "the file is truncated: this row has" if cut else "it has"
            rejected.append(Rejected(f"line {number}", f"{cause} {len(fields)} of {widths[0]} fields", cut))
            continue
        try:
            yield read(fields)
        except (ValueError, OverflowError):
            rejected.append(Rejected(f"line {number}", f"a date or number cannot be read in {excerpt(line)}"))


def ndbc_time(fields: list[str]) -> datetime:
    year, month, day, hour, *minute = map(int, fields)
    return datetime(year + 1900 if year < 100 else year, month, day, hour, minute[0] if minute else 0)


def ndbc_value(field: str, nines: float) -> float:
    """`nines` marks a gap in the archives, as MM does in real time."""
    if field.upper() == "MM":
        return math.nan
    value = float(field.replace("−", "-"))
    if not math.isfinite(value):
        raise ValueError(field)
    return math.nan if value == nines else value
