"""Finding the GRIB or BUFR messages of a file. ecCodes passes over a cut or damaged one in silence."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from ._seam import DecodeError, Rejected

_EDITIONS = {b"GRIB": (b"\x01", b"\x02"), b"BUFR": (b"\x02", b"\x03", b"\x04")}
_LONGEST_HEADING = 256
_LARGE_GRIB1, _LARGE_GRIB1_UNIT = 0x800000, 120


class Message(NamedTuple):
    place: str
    data: memoryview


def begins_with(data: bytes, mark: bytes) -> bool:
    """Whether a message starts at once, or after a bulletin's heading."""
    start = data.find(mark, 0, _LONGEST_HEADING)
    return start >= 0 and (data[start + 7 : start + 8] in _EDITIONS[mark] or (start == 0 and len(data) < 8))


def messages_of(data: bytes, mark: bytes, rejected: list[Rejected]) -> Iterator[Message]:
    """The whole messages. The others are added to `rejected`."""
    start, end, number = data.find(mark), 0, 0
    while start >= 0:
        number += 1
        place, end = f"{mark.decode()} message {number} at byte {start}", start + _length(data, start)
        whole = start + 16 <= end <= len(data) and data[end - 4 : end] == b"7777"
        following = data.find(mark, end if whole else start + 4)
        if whole:
            yield Message(place, memoryview(data)[start:end])
        elif following < 0 and len(data) < max(end, start + 16):
            cause = f"truncated: the file ends after {len(data) - start} of its {end - start} bytes"
            rejected.append(Rejected(place, cause, cut_short=True))
        else:
            rejected.append(Rejected(place, "damaged: it does not end in 7777"))
        start = following
    if data[end : end + 4] in (mark[:1], mark[:2], mark[:3]):
        rejected.append(Rejected(f"{mark.decode()} message {number + 1} at byte {end}", "truncated", cut_short=True))


def _length(data: bytes, start: int) -> int:
    head = data[start : start + 16]
    if head[:4] == b"GRIB" and head[7:8] != b"\x01":
        return int.from_bytes(head[8:16])
    length = int.from_bytes(head[4:7])
    if head[:4] == b"GRIB" and length & _LARGE_GRIB1 and not data.startswith(b"7777", start + length - 4):
        # ECMWF gives the length of a large GRIB1 message in units of 120 bytes, rounded up.
        most = start + (length - _LARGE_GRIB1) * _LARGE_GRIB1_UNIT + 4
        return max(data.rfind(b"7777", most - _LARGE_GRIB1_UNIT - 4, most) + 4 - start, length)
    return length


@contextmanager
def opened(message: bytes) -> Iterator[Any]:
    """An ecCodes handle. What the library cannot read within the block becomes a `DecodeError`."""
    import eccodes

    handle = None
    try:
        handle = eccodes.codes_new_from_message(message)
        yield handle
    except (eccodes.CodesInternalError, UnicodeError) as error:
        raise DecodeError(f"ecCodes cannot read it: {error}") from error
    finally:
        if handle is not None:
            eccodes.codes_release(handle)
