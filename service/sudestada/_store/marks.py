"""Facts about the store as a whole."""

import secrets

from sqlalchemy import Connection, select

from .._errors import UserError
from .database import Database, upsert
from .schema import items, marks

STORE_ID, LAST_BACKUP = "id", "last backup"
_ALL = select(marks.c.name, marks.c.value)


def read_mark(connection: Connection, name: str) -> str | None:
    return connection.scalar(select(marks.c.value).where(marks.c.name == name))  # type: ignore[no-any-return]


def set_mark(connection: Connection, name: str, value: str) -> None:
    upsert(connection, marks, {"name": name, "value": value})


def mark_if_synthetic(db: Database, synthetic: bool) -> bool:
    """Whether the store holds made-up data, after marking it so if asked. Real data are never mixed with them."""
    with db.read() as connection:
        marked = read_mark(connection, "synthetic") is not None
    if synthetic and not marked:
        with db.write() as connection:
            if connection.scalar(select(items.c.id).limit(1)) is not None:
                raise UserError(
                    f"{db.name}: this store holds real data, so it cannot take made-up data; use another --home"
                )
            set_mark(connection, "synthetic", "true")
    return marked or synthetic


def store_id(db: Database) -> str:
    """What tells this store's messages from another's. It is drawn when first asked for."""
    with db.read() as connection:
        if id := read_mark(connection, STORE_ID):
            return id
    with db.write("store id", durable=True) as connection:
        if (id := read_mark(connection, STORE_ID)) is None:
            set_mark(connection, STORE_ID, id := secrets.token_hex(6))
    return id


def count_change(connection: Connection, what: str) -> None:
    """Note that a kind of data has changed, for those who keep values derived from it."""
    set_mark(connection, f"changes of {what}", str(change_counts(connection, what)[0] + 1))


def change_counts(connection: Connection, *what: str) -> list[int]:
    values = dict(connection.execute(_ALL).all())
    return [int(values.get(f"changes of {name}", 0)) for name in what]
