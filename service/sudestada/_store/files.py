"""Raw items, grids and products' files. A file is written under a temporary name and then renamed."""

import hashlib
import io
import os
import re
import shutil
import tempfile
import unicodedata
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import fsspec
from fsspec.implementations.local import LocalFileSystem

from .._errors import UserError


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
    def __init__(self, url: str) -> None:
        try:
            self._system, self._root = fsspec.core.url_to_fs(url)
        except (ImportError, ValueError) as error:
            raise UserError(f"files_url: {error}") from error
        self._local = isinstance(self._system, LocalFileSystem)

    def address(self, name: str) -> str:
        """Where a user finds the file."""
        return self._path(name) if self._local else str(self._system.unstrip_protocol(self._path(name)))

    def exists(self, name: str) -> bool:
        return bool(self._system.exists(self._path(name)))

    def read(self, name: str) -> bytes:
        return bytes(self._system.cat_file(self._path(name)))

    def write(self, name: str, data: bytes, *, durable: bool = True) -> None:
        self._store(name, io.BytesIO(data), durable)

    def copy_in(self, name: str, source: Path) -> None:
        with source.open("rb") as file:
            self._store(name, file, durable=True)

    def remove(self, name: str) -> None:
        if self.exists(name):
            self._system.rm_file(self._path(name))

    @contextmanager
    def on_disk(self, name: str) -> Iterator[Path]:
        """The file as a local path, for libraries that need one."""
        if self._local:
            yield Path(self._path(name))
            return
        with tempfile.TemporaryDirectory() as folder:
            self._system.get_file(self._path(name), f"{folder}/file")
            yield Path(folder, "file")

    def _path(self, name: str) -> str:
        return f"{self._root}/{name}"

    def _store(self, name: str, content: BinaryIO, durable: bool) -> None:
        folder = self._path(name).rpartition("/")[0]
        temporary = f"{folder}/.{uuid.uuid4().hex}.part"
        self._system.makedirs(folder, exist_ok=True)
        try:
            with self._system.open(temporary, "wb") as file:
                shutil.copyfileobj(content, file, 2**20)
                if self._local and durable:
                    file.flush()
                    os.fsync(file.fileno())
            self._system.mv(temporary, self._path(name))
        except BaseException:
            if self._system.exists(temporary):
                self._system.rm_file(temporary)
            raise
