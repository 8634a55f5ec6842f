"""What sources share in taking a file: its size limit, and waiting until it is complete."""

import tempfile
import time

UNFINISHED = (".part", ".partial", ".tmp", ".crdownload", ".filepart", "~")
_IN_MEMORY = 16 * 2**20


class TooLargeError(Exception):
    pass


def check_size(size: int, largest_item_mb: float) -> None:
    if size > largest_item_mb * 2**20:
        raise TooLargeError(f"it is larger than largest_item_mb ({largest_item_mb:g})")


class Spool(tempfile.SpooledTemporaryFile[bytes]):
    """Collects an item of unknown size. A large one waits on disk, so that a refusal takes little memory."""

    def __init__(self, largest_item_mb: float) -> None:
        super().__init__(_IN_MEMORY)
        self._largest_item_mb = largest_item_mb

    def write(self, chunk: bytes) -> int:  # type: ignore[override]
        check_size(self.tell() + len(chunk), self._largest_item_mb)
        return super().write(chunk)

    def content(self) -> bytes:
        self.seek(0)
        return self.read()


class Settling:
    """Copies often keep an old modification time, so only watching tells whether a file still grows."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._earlier: dict[tuple[str, str], float] = {}
        self._since: dict[tuple[str, str], float] = {}

    def new_round(self) -> None:
        """Forget the files that were not asked about in the last round."""
        self._earlier, self._since = self._since, {}

    def is_settled(self, key: str, version: str) -> bool:
        now = time.monotonic()
        since = self._since[key, version] = self._earlier.get((key, version), now)
        return now - since >= self._seconds
