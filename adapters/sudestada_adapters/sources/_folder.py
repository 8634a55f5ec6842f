"""A watched folder. Its files are only read, never moved or deleted."""

import fnmatch
import os
from collections.abc import Iterator, Mapping
from datetime import datetime
from pathlib import Path

from pydantic import Field

from ._receiving import UNFINISHED, Settling, TooLargeError, check_size
from ._seam import Delivery, Failure, Source, SourceSettings


class FolderSettings(SourceSettings):
    path: Path
    pattern: str = "*"
    every_seconds: float = Field(default=1.0, gt=0)
    settle_seconds: float = Field(default=2.0, ge=0)
    """How long a file must stay unchanged before it counts as complete."""


def files_under(folder: Path, errors: list[OSError]) -> list[Path]:
    """The files in and below a folder, but for hidden and half-written ones. What cannot be listed joins `errors`."""
    return [folder / relative for relative, _ in _entries(os.fspath(folder), "", errors)]


def _entries(folder: str, prefix: str, errors: list[OSError]) -> Iterator[tuple[str, os.DirEntry[str]]]:
    """With plain text for paths, as a folder of many thousands is gone through every second."""
    try:
        with os.scandir(folder) as listing:
            entries = sorted((entry for entry in listing if not entry.name.startswith(".")), key=lambda e: e.name)
    except OSError as error:
        errors.append(error)
        return
    for entry in entries:
        if entry.is_dir(follow_symlinks=False):
            yield from _entries(entry.path, f"{prefix}{entry.name}/", errors)
        elif not entry.name.endswith(UNFINISHED) and not (entry.is_symlink() and Path(entry).is_dir()):
            yield prefix + entry.name, entry


def printable(path: Path) -> str:
    """A path as valid text, even if its name is in another encoding."""
    return os.fsencode(path.as_posix()).decode(errors="backslashreplace")


class Folder(Source[FolderSettings]):
    name = "folder"
    settings_type = FolderSettings

    def __init__(self, settings: FolderSettings, base: Path) -> None:
        super().__init__(settings, base)
        self._folder = base / settings.path.expanduser()
        self._settling = Settling(settings.settle_seconds)

    def check(self, now: datetime) -> str | None:
        return None if self._folder.is_dir() else f"the folder {self._folder} does not exist"

    def poll(self, now: datetime, seen: Mapping[str, str]) -> Iterator[Delivery | Failure]:
        errors: list[OSError] = []
        self._settling.new_round()
        for relative, entry in _entries(os.fspath(self._folder), "", errors):
            key = relative if relative.isascii() else printable(Path(relative))
            try:
                if not fnmatch.fnmatch(entry.name, self.settings.pattern) or not entry.is_file():
                    continue
                version = _version(entry)
                if seen.get(key) == version or not self._settling.is_settled(key, version):
                    continue
                path = Path(entry)
                check_size(size := path.stat().st_size, self.settings.largest_item_mb)
                with path.open("rb") as file:
                    data = file.read(size)
                if _version(path) == version:
                    yield Delivery(key, version, key, data)
            except TooLargeError as error:
                yield Failure(key, str(error))
            except FileNotFoundError:
                continue
            except OSError as error:
                errors.append(error)
        for problem in errors:
            yield Failure(printable(Path(problem.filename or self._folder)), problem.strerror or str(problem))


def _version(path: Path | os.DirEntry[str]) -> str:
    status = path.stat()
    return f"{status.st_size}:{status.st_mtime_ns}"


SOURCE = Folder
