"""From any bytes to their content, or to the reason why not."""

from __future__ import annotations

from datetime import UTC, datetime
from functools import cached_property
from typing import TYPE_CHECKING

from .._registry import Registry
from ._containers import Member, Unpacker
from ._seam import Decoded, DecodeError, DecodeOptions, Format, Item, Rejected
from ._text import MARKUP, excerpt, is_legacy, start_of_text, words_of_page

if TYPE_CHECKING:
    import pandas as pd

FORMATS = Registry[Format]("format", "sudestada_adapters.formats")
LEADING_COLUMNS = ["platform", "time", "lat", "lon"]
_LARGE = 2**20
_READ_IN_PIECES = ("ndbc", "table")


def decode(
    data: bytes, name: str, options: DecodeOptions | None = None, received_at: datetime | None = None
) -> Decoded:
    """Read an item, also from inside gzip, zip and GTS framing. Raises `DecodeError` with the place and the cause.

    `name` is the file's name, which some formats need for the station. `received_at` (UTC) defaults to now.
    """
    options = options or DecodeOptions()
    item = Item(name, data, options.encoding, received_at or datetime.now(UTC).replace(tzinfo=None))
    members = [(member.place, _decode_member(member, options)) for member in Unpacker(options).members(item)]
    if len(members) == 1 and not members[0][0]:
        decoded = members[0][1]
    else:
        from ._merging import merged

        decoded = merged(members)
    if not decoded.format:
        first, others = decoded.rejected[0], len(decoded.rejected) - 1
        raise DecodeError(f"{first}" + (f" (and {others} more; no member could be read)" if others else ""))
    return decoded


class _UnknownFormatError(DecodeError):
    pass


def _decode_member(member: Member, options: DecodeOptions) -> Decoded:
    """A member that fails becomes a rejection, so that it does not cost the others."""
    try:
        if isinstance(member.content, DecodeError):
            raise member.content
        return _decode_plain(member.content, options)
    except DecodeError as error:
        if not member.place:
            raise
        # Unless it is something else, such as a read-me, data are missing: the item stays in quarantine for a retry.
        return Decoded(rejected=[Rejected("", str(error), cut_short=not isinstance(error, _UnknownFormatError))])


class _Start(Item):
    """A large item, of whose text only the start is in memory."""

    @cached_property
    def text(self) -> str:
        return start_of_text(self.data, self.encoding)


def _format_of(item: Item, start: Item, options: DecodeOptions) -> Format | None:
    """The formats that are read in pieces are known by the start. The others, and other packages', see the whole."""

    def first(for_ours: Item) -> Format | None:
        for format in FORMATS.entries.values():
            if format.recognises(for_ours if type(format).__module__.startswith(__package__) else item, options):
                return format
        return None

    found = first(start)
    return found if start is item or not start.text or (found and found.name in _READ_IN_PIECES) else first(item)


def _decode_plain(item: Item, options: DecodeOptions) -> Decoded:
    if not item.data or item.data.isspace():
        raise DecodeError("the file is empty")
    chosen, start = (
        None,
        _Start(item.name, item.data, item.encoding, item.received_at) if len(item.data) > _LARGE else item,
    )
    try:
        chosen = _format_of(item, start, options)
        if chosen is None:
            raise _UnknownFormatError(_why_unrecognised(item))
        decoded = chosen.decode(item, options)
        decoded.observations = {kind: _tidied(table) for kind, table in decoded.observations.items() if len(table)}
    except DecodeError:
        raise
    except Exception as error:  # whatever a damaged file sets off, the rest of the feed must go on
        reader = f"the {chosen.name} decoder" if chosen else "recognising the format"
        raise DecodeError(f"{reader} failed: {type(error).__name__}: {error}") from error
    if not (decoded.observations or decoded.grids or decoded.platforms is not None):
        raise DecodeError(_why_nothing_was_read(decoded))
    if start.text and not decoded.grids and not options.encoding and is_legacy(item.data):
        decoded.notes.append("it is not Unicode, and was read as Windows-1252; if names look wrong, set `encoding`")
    decoded.format = chosen.name
    return decoded


def _tidied(table: pd.DataFrame) -> pd.DataFrame:
    import numpy as np

    from ._arrays import as_array, columns_of, is_blank, table_from

    given = columns_of(table)
    blank = [name for name, column in given.items() if name not in LEADING_COLUMNS and is_blank(column)]
    columns = {name: given[name] if name in given else np.full(len(table), np.nan) for name in LEADING_COLUMNS}
    columns |= {name: column for name, column in given.items() if name not in blank}
    lon, time = as_array(columns["lon"]), as_array(columns["time"])
    if lon.dtype != float or (lon > 180).any():
        columns["lon"] = lon = lon.astype(float)
        east = (lon > 180) & (lon <= 360)
        lon[east] = (lon[east] - 360).round(7)
    if time.dtype != "datetime64[us]" or (time.view(np.int64) % 1000).any():
        columns["time"] = table["time"].dt.round("ms").astype("datetime64[us]").array
    table = table_from(columns)
    table.attrs["blank"] = blank  # a correction may blank a value, which is not the same as not speaking of it
    return table


def _why_unrecognised(item: Item) -> str:
    if MARKUP.search(item.text[:2000]):
        words = words_of_page(item.text)
        return f"this is an HTML or XML page, probably a server's error, in place of data: {excerpt(words, 120)}"
    start = (
        f"line 1 is {excerpt(item.text.lstrip().partition(chr(10))[0])}"
        if item.text
        else f"it starts {item.data[:8]!r}"
    )
    hint = "; a table needs a time column and a known variable, which the setting `columns` can name"
    return f"unknown format: {start}{hint if item.text else ''}"


def _why_nothing_was_read(decoded: Decoded) -> str:
    if not decoded.rejected:
        return "; ".join(["the file holds no reports", *decoded.notes])
    others = len(decoded.rejected) - 1
    return f"{decoded.rejected[0]}" + (f" (and {others} more; no report could be read)" if others else "")
