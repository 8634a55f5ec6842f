"""Opening gzip, zip and GTS framing, in memory and within limits. No name in a container ever becomes a path."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ._gts import split_bulletins
from ._seam import DecodeError, DecodeOptions, Item
from ._text import printable_name

GZIP, ZIP = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
_CHUNK = 2**20
_KEPT_ON_TRUST = 32 * 2**20
_OFFICE_FILES = {"[Content_Types].xml", "xl/workbook.xml", "mimetype"}
_SYSTEM_LITTER = re.compile(r"(^|/)(__MACOSX/|\.[^/.][^/]*$|Thumbs\.db$|desktop\.ini$)")
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError, OverflowError)


class LimitError(DecodeError):
    """The item as a whole is refused."""


@dataclass(frozen=True)
class Member:
    place: str
    """Where it is in its container; empty if it is the whole item."""
    content: Item | DecodeError


class Unpacker:
    """For one item: the limits hold for all that it contains, together."""

    def __init__(self, options: DecodeOptions) -> None:
        self._options = options
        self._bytes_left, self._members_left = int(options.largest_unpacked_mb * 2**20), options.most_members

    def members(self, item: Item, place: str = "", depth: int = 0) -> Iterator[Member]:
        """One at a time, so that they need not all be in memory."""
        if not item.data.startswith((GZIP, *ZIP)):
            for part, data in split_bulletins(item.data):
                yield Member(_within(place, part), item if data is item.data else replace(item, data=data))
            return
        if depth >= self._options.deepest_nesting:
            raise LimitError(f"its containers are nested deeper than deepest_nesting ({self._options.deepest_nesting})")
        try:
            if item.data.startswith(GZIP):
                name = re.sub(r"\.gz$", "", item.name, flags=re.IGNORECASE)
                yield from self.members(replace(item, name=name, data=self._gunzip(item.data)), place, depth + 1)
            else:
                yield from self._unzip(item, place, depth)
        except LimitError:
            raise
        except DecodeError as error:
            yield Member(place, error)

    def _gunzip(self, data: bytes) -> bytes:
        """A large content is measured before it is kept, so that a refusal takes little memory."""
        try:
            stream = gzip.GzipFile(fileobj=io.BytesIO(data))
            start = stream.read(_KEPT_ON_TRUST)
            self._spend(size := len(start))
            while chunk := stream.read(_CHUNK):
                self._spend(len(chunk))
                size += len(chunk)
            return start if size == len(start) else gzip.GzipFile(fileobj=io.BytesIO(data)).read(size)
        except EOFError as error:
            raise DecodeError(f"byte {len(data)}: the gzip file is truncated") from error
        except (OSError, zlib.error) as error:
            raise DecodeError(f"the gzip file is damaged: {error}") from error

    def _unzip(self, item: Item, place: str, depth: int) -> Iterator[Member]:
        archive = self._open_zip(item.data)
        if _OFFICE_FILES.intersection(archive.namelist()):
            for entry in archive.infolist():  # its own reader would trust the sizes that it states
                _read_member(archive, entry)
            yield Member(place, item)
            return
        entries = [
            e for e in archive.infolist() if not e.filename.endswith("/") and not _SYSTEM_LITTER.search(e.filename)
        ]
        if not entries:
            raise DecodeError("the zip file is empty")
        for entry in entries:
            name = printable_name(entry.filename.replace("\\", "/"))
            try:
                data = _read_member(archive, entry)
            except DecodeError as error:
                yield Member(_within(place, name), error)
            else:
                yield from self.members(replace(item, name=name, data=data), _within(place, name), depth + 1)

    def _open_zip(self, data: bytes) -> zipfile.ZipFile:
        too_many = LimitError(f"it has more members than most_members ({self._options.most_members})")
        if data.count(b"PK\x01\x02") > 2 * self._options.most_members + 10:  # before their list fills the memory
            raise too_many
        try:
            archive = zipfile.ZipFile(io.BytesIO(data))
        except _ZIP_ERRORS as error:
            raise DecodeError(f"the zip file is truncated or damaged within its {len(data)} bytes") from error
        self._members_left -= len(archive.infolist())
        if self._members_left < 0:
            raise too_many
        self._spend(sum(entry.file_size for entry in archive.infolist()))
        return archive

    def _spend(self, size: int) -> None:
        self._bytes_left -= size
        if self._bytes_left < 0:
            raise LimitError(f"it unpacks to more than largest_unpacked_mb ({self._options.largest_unpacked_mb:g})")


def _read_member(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    if entry.flag_bits & 1:
        raise DecodeError("it is encrypted")
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # the others unpack without a bound
        raise DecodeError(f"it is packed by zip method {entry.compress_type}, and only deflate is read")
    try:
        with archive.open(entry) as stream:
            return stream.read(entry.file_size + 1)
    except _ZIP_ERRORS as error:
        raise DecodeError(f"the zip file is damaged: {error or 'it ends early'}") from error


def _within(outer: str, inner: str) -> str:
    return f"{outer}, {inner}" if outer and inner else outer or inner
