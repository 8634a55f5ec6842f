"""Raw items, grids and products' files. A file appears whole or not at all."""

import hashlib
import io
import os
import re
import shutil
import tempfile
import time
import unicodedata
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import fsspec
from fsspec.implementations.local import LocalFileSystem

from .._errors import OutageError, UserError, one_line

_UNFINISHED = ".unfinished"
FOLDERS = ("raw", "grids", "products", "bulletins", "logs")


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def safe_name(text: str) -> str:
    """Any text as one harmless part of a path. Different texts stay different."""
    if re.fullmatch(r"[A-Za-z0-9][\w.-]{0,79}", text, re.ASCII):
        return text
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    stem = re.sub(r"[^A-Za-z0-9]+", "-", letters).strip("-")[:60]
    return f"{stem or 'x'}-{hashlib.sha256(text.encode()).hexdigest()[:6]}"


class FileStore:
    def __init__(self, url: str, options: Mapping[str, Any] | None = None) -> None:
        try:
            # Other processes write here too, so no listing may be remembered.
            self._system, root = fsspec.core.url_to_fs(url, **{"use_listings_cache": False, **(options or {})})
        except (ImportError, ValueError, TypeError) as error:
            raise UserError(f"files_url: {error}") from error
        self._root: str = root.rstrip("/")
        self.folder = Path(root) if isinstance(self._system, LocalFileSystem) else None
        """If the store is one."""

    def address(self, name: str) -> str:
        """Where a user finds the file."""
        return self._path(name) if self.folder else str(self._system.unstrip_protocol(self._path(name)))

    def exists(self, name: str) -> bool:
        with self._reaching():
            return (self.folder / name).exists() if self.folder else bool(self._system.exists(self._path(name)))

    def read(self, name: str) -> bytes:
        with self._reaching():
            return (self.folder / name).read_bytes() if self.folder else bytes(self._system.cat_file(self._path(name)))

    def write(self, name: str, data: bytes, *, durable: bool = True) -> None:
        self.write_all({name: data}, durable=durable)

    def write_all(self, files: Mapping[str, bytes], *, durable: bool = True) -> None:
        with self._reaching():
            if self.folder:
                _write_whole(self.folder, {name: io.BytesIO(data) for name, data in files.items()}, durable)
            elif files:  # an object appears only once it is whole
                self._system.pipe({self._path(name): data for name, data in files.items()})

    def copy_in(self, name: str, source: Path) -> None:
        with self._reaching(), source.open("rb") as file:
            if self.folder:
                _write_whole(self.folder, {name: file}, durable=True)
            else:
                self._system.put_file(str(source), self._path(name))

    def borrow(self, name: str, lender: "FileStore") -> None:
        """Into a folder that is thrown away: a link will do."""
        assert self.folder
        if not lender.folder:
            with lender.on_disk(name) as path:
                self.copy_in(name, path)
            return
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).symlink_to(lender.folder / name)

    def remove(self, name: str) -> None:
        with self._reaching(), suppress(FileNotFoundError):
            self._system.rm_file(self._path(name))

    def remove_folder(self, name: str) -> None:
        with self._reaching(), suppress(FileNotFoundError):
            self._system.rm(self._path(name), recursive=True)

    def names_in(self, folder: str) -> list[str]:
        with self._reaching(), suppress(FileNotFoundError):
            return sorted(path.rstrip("/").rpartition("/")[2] for path in self._system.ls(self._path(folder), False))
        return []

    def all_under(self, folder: str) -> list[str]:
        with self._reaching():
            return [path.removeprefix(self._root + "/") for path in self._system.find(self._path(folder))]

    def probe(self, size: int) -> None:
        """Raise unless a file of this size can be stored."""
        name = f"{_UNFINISHED}/probe-{uuid.uuid4().hex}"
        self.write(name, bytes(size), durable=False)
        self.remove(name)

    def sweep(self, older_than_seconds: float) -> None:
        """Remove what killed processes left half written."""
        for path in (self.folder / _UNFINISHED).glob("*") if self.folder else ():
            with suppress(FileNotFoundError):
                if abs(time.time() - path.stat().st_mtime) > older_than_seconds:
                    path.unlink()

    @contextmanager
    def on_disk(self, name: str) -> Iterator[Path]:
        """The file as a local path, for libraries that need one."""
        if self.folder:
            yield self.folder / name
            return
        with tempfile.TemporaryDirectory() as folder:
            with self._reaching():
                self._system.get_file(self._path(name), f"{folder}/file")
            yield Path(folder, "file")

    def _path(self, name: str) -> str:
        return f"{self._root}/{name}"

    @contextmanager
    def _reaching(self) -> Iterator[None]:
        """A server that is down must not pass for a file that is missing or damaged."""
        try:
            yield
        except Exception as error:
            if self.folder or isinstance(error, FileNotFoundError):
                raise
            raise OutageError(f"the file store {self.address('')}: {one_line(error)}") from error


def _write_whole(root: Path, contents: Mapping[str, IO[bytes]], durable: bool) -> None:
    """Each step for all files before the next, as the disk then serves them with one flush."""
    moves = {f"{root}/{_UNFINISHED}/{uuid.uuid4().hex}": f"{root}/{name}" for name in contents}
    folders = {path.rpartition("/")[0] for path in moves.values()}
    for folder in (f"{root}/{_UNFINISHED}", *folders):
        if not os.path.isdir(folder):  # noqa: PTH112  pathlib would double the cost of a small file
            Path(folder).mkdir(parents=True, exist_ok=True)
    try:
        for temporary, content in zip(moves, contents.values(), strict=True):
            with open(temporary, "wb") as file:  # noqa: PTH123
                shutil.copyfileobj(content, file, 2**20)
        _flush(moves if durable else ())
        for temporary, target in moves.items():
            os.replace(temporary, target)  # noqa: PTH105
    except BaseException:
        for temporary in moves:
            Path(temporary).unlink(missing_ok=True)
        raise
    _flush(folders if durable else ())  # or a power cut could undo the new names


def _flush(paths: Iterable[str]) -> None:
    for path in paths:
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
