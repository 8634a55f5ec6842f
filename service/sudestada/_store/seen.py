"""The version that was last stored for each of a feed's keys, looked up as needed: a feed may have had millions."""

import sys
from collections.abc import Iterator, Mapping

from sqlalchemy import bindparam, select

from .database import Database
from .items import QUARANTINED
from .schema import deliveries, items

_READ_AHEAD = 500


class SeenVersions(Mapping[str, str]):
    def __init__(self, db: Database, feed: str, *, with_quarantined: bool = True) -> None:
        self._db = db
        self._all = select(deliveries.c.key, deliveries.c.version).where(deliveries.c.feed == feed)
        if not with_quarantined:
            self._all = self._all.join(items).where(items.c.state != QUARANTINED)
        self._one = self._all.where(deliveries.c.key == bindparam("key"))

    def new_poll(self) -> None:
        return

    def note(self, key: str, version: str) -> None:
        """After an item was stored."""

    def __getitem__(self, key: str) -> str:
        with self._db.read() as connection:
            row = connection.execute(self._one, {"key": key}).first()
        if row is None:
            raise KeyError(key)
        return str(row.version)

    def __iter__(self) -> Iterator[str]:
        with self._db.read() as connection:
            return iter(connection.scalars(self._all).all())

    def __len__(self) -> int:
        return sum(1 for _ in self)


class RememberedVersions(SeenVersions):
    """For a source that asks about the same keys at each poll. Those that it stops asking about are forgotten."""

    def __init__(self, db: Database, feed: str) -> None:
        super().__init__(db, feed)
        self._earlier: dict[str, str] = {}
        self._asked: dict[str, str] = {}
        self._read: tuple[str, str] | None = None

    def new_poll(self) -> None:
        self._earlier, self._asked, self._read = self._asked, {}, None

    def note(self, key: str, version: str) -> None:
        self._asked[key] = version

    def __getitem__(self, key: str) -> str:
        if key not in self._asked:
            if key not in self._earlier and not (self._read and self._read[0] <= key <= self._read[1]):
                self._read_from(key)
            self._asked[key] = self._earlier[key]
        return self._asked[key]

    def _read_from(self, key: str) -> None:
        """If the database sorts otherwise, a known file may pass for new. It is then read, and found to be known."""
        following = self._all.where(deliveries.c.key >= key).order_by(deliveries.c.key).limit(_READ_AHEAD)
        with self._db.read() as connection:
            found: dict[str, str] = dict(connection.execute(following).all())
        self._earlier |= found
        self._read = (key, max(found) if len(found) == _READ_AHEAD else chr(sys.maxunicode))
