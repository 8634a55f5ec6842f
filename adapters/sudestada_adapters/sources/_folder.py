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
    found = []
    for parent, folders, names in os.walk(folder, onerror=errors.append):
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += [Path(parent, name) for name in names if not name.startswith(".") and not name.endswith(UNFINISHED)]
    return sorted(found)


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
        for path in files_under(self._folder, errors):
            if not fnmatch.fnmatch(path.name, self.settings.pattern) or not path.is_file():
                continue
            key = printable(path.relative_to(self._folder))
            try:
                version = _version(path)
                if seen.get(key) == version or not self._settling.is_settled(key, version):
                    continue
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


def _version(path: Path) -> str:
    status = path.stat()
    return f"{status.st_size}:{status.st_mtime_ns}"


SOURCE = Folder
