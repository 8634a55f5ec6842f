"""Where chosen fields lie in a GRIB file, by its index: wgrib2's `.idx`, or ECMWF's `.index`."""

import json
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from ..formats._text import excerpt

IndexKind = Literal["idx", "ecmwf"]
Span = tuple[int, int | None]
"""From a byte up to but not including another, or to the end of the file."""


class Entry(NamedTuple):
    description: str
    span: Span

    def is_field(self, field: str) -> bool:
        """Whole parts must match: `UGRD:10 m` is neither `UGRD:10 mb` nor `UGRD:10 m above ground`."""
        return self.description.startswith(field.strip(":") + ":")


def index_url(url: str, kind: IndexKind) -> str:
    path, mark, query = url.partition("?")
    return (path + ".idx" if kind == "idx" else re.sub(r"\.grib2?$", "", path) + ".index") + mark + query


def read_index(data: bytes, kind: IndexKind) -> list[Entry]:
    """Raises `ValueError` with the line that cannot be read."""
    entries = []
    for number, line in enumerate(data.decode("latin-1").splitlines(), 1):
        try:
            entries += [_idx_entry(line) if kind == "idx" else _ecmwf_entry(line)] if line.strip() else []
        except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
            raise ValueError(f"line {number} of its index is {excerpt(line)}") from None
    if kind == "ecmwf":
        return entries
    ends = dict(pairwise(sorted({entry.span[0] for entry in entries})))  # fields of one message share an offset
    return [Entry(description, (start, ends.get(start))) for description, (start, _) in entries]


def _idx_entry(line: str) -> Entry:
    _, offset, _, description = line.split(":", 3)
    return Entry(description + ":", (int(offset), None))


def _ecmwf_entry(line: str) -> Entry:
    fields = json.loads(line)
    start = int(fields["_offset"])
    return Entry(f"{fields['param']}:{fields.get('levelist', '')}:", (start, start + int(fields["_length"])))


def spans_of(entries: Sequence[Entry], fields: Sequence[str]) -> list[Span]:
    """In the file's order, with neighbours joined to save requests."""
    wanted = {entry.span for entry in entries if any(entry.is_field(field) for field in fields)}
    spans: list[Span] = []
    for start, end in sorted(wanted, key=lambda span: span[0]):
        spans.append((spans.pop()[0] if spans and spans[-1][1] == start else start, end))
    return spans


def is_whole(data: bytes, span: Span) -> bool:
    """Whether a range came in full and holds whole messages, which it does not if the index is another file's."""
    complete = span[1] is None or len(data) == span[1] - span[0]
    return complete and data.startswith(b"GRIB") and data.rstrip(b"\0").endswith(b"7777")
