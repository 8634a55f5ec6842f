"""Files of GTS bulletins (WMO-No. 386), sorted into parts that one format each can read."""

import re
from collections.abc import Iterator

# The abbreviated heading: T1T2A1A2ii CCCC YYGGgg [BBB]
_HEADING = re.compile(rb"(?<![A-Za-z])([A-Z]{2})[A-Z]{2}(?:\d\d)? [A-Z][A-Z0-9]{3} \d{6}(?: [A-Z]{3})? *[\r\n]+")
# Start and end marks, sequence numbers, and the length prefixes of files sent by FTP
_FRAMING = re.compile(rb"(?:[\s\d\x00\x01\x03*#]|ZCZC|NNNN)*+")
_NIL = re.compile(rb"\s*NIL=?", re.IGNORECASE)
_BINARY_START = re.compile(rb"[\s\x00]{0,16}(BUFR|GRIB)(?=.{3}[\x01-\x04])", re.DOTALL)
_TEXT_FAMILIES = {
    **dict.fromkeys((b"SM", b"SI", b"SN"), "SYNOP"),
    **dict.fromkeys((b"SA", b"SP"), "METAR"),
}


def split_bulletins(data: bytes) -> list[tuple[str, bytes]]:
    """Each part with its name. Binary messages lose their framing; text keeps it, and is split only if it is mixed."""
    first = _HEADING.search(data, 0, 256)
    if first is None or not _FRAMING.fullmatch(data, 0, first.start()):
        return [("", data)]
    parts: dict[str, list[bytes]] = {}
    for family, content in _bulletins(data, first):
        parts.setdefault(family, []).append(content)
    if len(parts) > 1:
        return [(f"among its {family} bulletins", b"".join(contents)) for family, contents in parts.items()]
    return [("", b"".join(parts.popitem()[1]) if parts.keys() & {"BUFR", "GRIB"} else data)]


def _bulletins(data: bytes, heading: re.Match[bytes] | None) -> Iterator[tuple[str, bytes]]:
    while heading:
        at = heading.end()
        while (start := _BINARY_START.match(data, at)) and (end := _message_end(data, start.start(1))):
            yield start[1].decode(), data[start.start(1) : end]
            at = end
        following = _HEADING.search(data, at)
        stop = following.start() if following else len(data)
        if start:  # a damaged message, which its format reports
            yield start[1].decode(), data[start.start(1) : stop]
        elif not _FRAMING.fullmatch(data, nil.end() if (nil := _NIL.match(data, at)) else at, stop):
            yield _text_bulletin(heading, data[at:stop], ends_file=following is None)
        heading = following


def _text_bulletin(heading: re.Match[bytes], body: bytes, *, ends_file: bool) -> tuple[str, bytes]:
    family = _TEXT_FAMILIES.get(heading[1], "upper-air" if heading[1].startswith(b"U") else heading[1].decode())
    text, *end_mark = re.split(rb"\x03|NNNN|ZCZC|\x01", body, maxsplit=1)
    return family, heading[0] + text + (b"\r\r\nNNNN\r\r\n" if end_mark or not ends_file else b"")


def _message_end(data: bytes, start: int) -> int | None:
    """Where a BUFR or GRIB message ends, if it is whole."""
    is_grib2 = data[start : start + 4] == b"GRIB" and data[start + 7] == 2
    end = start + int.from_bytes(data[start + 8 : start + 16] if is_grib2 else data[start + 4 : start + 7])
    return end if start + 12 <= end <= len(data) and data[end - 4 : end] == b"7777" else None
