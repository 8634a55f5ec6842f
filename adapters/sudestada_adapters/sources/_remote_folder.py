"""What FTP, SFTP and S3 share: a folder on a server, reached through fsspec. Its files are only read."""

import fnmatch
import shutil
from abc import abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, ClassVar, TypeVar
from urllib.parse import unquote, urlsplit

from pydantic import Field, field_validator

from ..formats._text import printable_name
from ._politeness import BackOff
from ._receiving import UNFINISHED, Settling, Spool, TooLargeError, check_size
from ._seam import Delivery, Failure, Source, Unreachable
from ._templates import CycleSettings, expand

_DEEPEST = 20
_FIRST_BACKOFF_POLLS, _LONGEST_BACKOFF_SECONDS = 0.5, 900.0


class RemoteFolderSettings(CycleSettings):
    scheme: ClassVar[str]

    url: str
    """The folder. Its path may hold `{cycle:%Y%m%d}`."""
    pattern: str = "*"
    subfolders: bool = True
    newer_than_hours: float | None = Field(default=None, gt=0)
    settle_seconds: float = Field(default=10.0, ge=0)
    timeout_seconds: float = Field(default=60.0, gt=0)

    @field_validator("url")
    @classmethod
    def _must_be_an_address(cls, url: str) -> str:
        try:
            parts = urlsplit(expand(url, datetime(2000, 1, 1)))
            fits = parts.scheme == cls.scheme and parts.hostname and parts.port != 0
        except ValueError:
            fits = False
        if not fits:
            raise ValueError(f"it must be of the form {cls.scheme}://HOST/FOLDER, with no placeholder but {{cycle}}")
        return url


class SetUpError(Exception):
    """Something that only the user can put right."""


def missing_extra(extra: str, package: str) -> SetUpError:
    return SetUpError(f'this source needs {package}: in Sudestada\'s folder, run `pip install ".[{extra}]"`')


_Settings = TypeVar("_Settings", bound=RemoteFolderSettings)


class RemoteFolder(Source[_Settings]):
    remote = True

    def __init__(self, settings: _Settings, base: Path) -> None:
        super().__init__(settings, base)
        self._address = urlsplit(settings.url)
        self._server = f"{self._address.scheme}://{self._address.netloc.rpartition('@')[2]}"
        self._settling = Settling(settings.settle_seconds)
        self._back_off = BackOff(_FIRST_BACKOFF_POLLS * settings.every_seconds, _LONGEST_BACKOFF_SECONDS)

    @abstractmethod
    def _connected(self) -> AbstractContextManager[Any]:
        """An fsspec file system. Raises `SetUpError` where trying again will not help."""

    def _folder(self, cycle: datetime) -> str:
        return unquote(urlsplit(expand(self.settings.url, cycle)).path).rstrip("/") or "/"

    def _copy(self, system: Any, path: str, spool: Spool) -> None:
        with system.open(path, "rb") as file:
            shutil.copyfileobj(file, spool, 2**20)

    def check(self, now: datetime) -> str | None:
        folder = self._folder(self.settings.cycles(now)[0])
        try:
            with self._connected() as system:
                system.ls(folder)
        except FileNotFoundError:
            return None if "{cycle" in self.settings.url else f"{self._server}: there is no folder {folder}"
        except (SetUpError, PermissionError) as error:
            return f"{self._server}: {error}"
        except Exception as error:  # each library has errors of its own
            return Unreachable(f"{self._server}: {_cause(error)}")
        return None

    def poll(self, now: datetime, seen: Mapping[str, str]) -> Iterator[Delivery | Failure]:
        if (cause := self._back_off.holds(self._server)) is None:
            self._settling.new_round()
            try:
                with self._connected() as system:
                    yield from self._poll_folders(system, now, seen)
                self._back_off.worked(self._server)
                return
            except Exception as error:
                self._back_off.failed(self._server, cause := _cause(error))
        yield Failure(self._server, cause)

    def _poll_folders(self, system: Any, now: datetime, seen: Mapping[str, str]) -> Iterator[Delivery | Failure]:
        folders, absent = list(dict.fromkeys(map(self._folder, self.settings.cycles(now)))), 0
        for folder in folders:
            try:
                found = list(self._walk(system, folder))
            except FileNotFoundError:
                absent += 1
                continue
            # All are looked at before any is fetched, as a download would age the listing.
            for path, size, key, version in [new for file in found if (new := self._if_ready(file, now, seen))]:
                yield from self._fetch(system, path, size, Delivery(key, version, _name(path, folder), b""))
            yield from (file for file in found if isinstance(file, Failure))
        if absent == len(folders):
            yield Failure(self._server, f"there is no folder {folders[0]}")

    def _walk(self, system: Any, folder: str, depth: int = 0) -> Iterator[dict[str, Any] | Failure]:
        for entry in sorted(system.ls(folder, detail=True), key=lambda entry: entry["name"]):
            name = entry["name"].rpartition("/")[2]
            if not name or name.startswith(".") or name.endswith(UNFINISHED):
                continue
            if entry["type"] == "link":
                with suppress(OSError):
                    entry = system.info(entry["name"])
            if entry["type"] == "file" and fnmatch.fnmatch(name, self.settings.pattern):
                yield entry
            elif entry["type"] == "directory" and self.settings.subfolders and depth < _DEEPEST:
                try:
                    yield from self._walk(system, entry["name"], depth + 1)
                except (FileNotFoundError, PermissionError) as error:
                    yield Failure(self._key(entry["name"]), f"the folder cannot be listed: {_cause(error)}")

    def _if_ready(
        self, entry: dict[str, Any] | Failure, now: datetime, seen: Mapping[str, str]
    ) -> tuple[str, int, str, str] | None:
        if isinstance(entry, Failure):
            return None
        stamp = entry.get("mtime") or entry.get("LastModified") or entry.get("modify")
        key, version = self._key(entry["name"]), f"{entry['size']}:{entry.get('ETag') or stamp}"
        hours, changed = self.settings.newer_than_hours, _time(stamp)
        if seen.get(key) == version or (hours and changed and now - changed > timedelta(hours=hours)):
            return None
        return (entry["name"], int(entry["size"]), key, version) if self._settling.is_settled(key, version) else None

    def _fetch(self, system: Any, path: str, size: int, empty: Delivery) -> Iterator[Delivery | Failure]:
        try:
            check_size(size, self.settings.largest_item_mb)
            with Spool(self.settings.largest_item_mb) as spool:
                self._copy(system, path, spool)
                data = spool.content()
        except (ConnectionError, TimeoutError):
            raise
        except (TooLargeError, OSError) as error:
            yield Failure(empty.key, _cause(error))
            return
        if len(data) == size:
            yield Delivery(empty.key, empty.version, empty.name, data)
        else:
            yield Failure(empty.key, f"{len(data)} bytes came where {size} were listed; it will be fetched again")

    def _key(self, path: str) -> str:
        return printable_name(f"{self._server}/{path.lstrip('/')}")


def _name(path: str, folder: str) -> str:
    return printable_name(path.removeprefix(folder).lstrip("/") or path.rpartition("/")[2])


def _time(stamp: object) -> datetime | None:
    if isinstance(stamp, datetime):
        return stamp.astimezone(UTC).replace(tzinfo=None)
    with suppress(ValueError):
        return datetime.strptime(str(stamp)[:14], "%Y%m%d%H%M%S")
    return None  # an old FTP server's listing gives no year or no zone


def _cause(error: Exception) -> str:
    return str(error) if isinstance(error, SetUpError | TooLargeError) else f"{type(error).__name__}: {error}"
