"""Connections and transactions, alike on SQLite and PostgreSQL."""

import sqlite3
import threading
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from functools import cache
from pathlib import Path
from typing import Any

from filelock import FileLock
from sqlalchemy import Connection, Table, create_engine, event, inspect, make_url
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import ArgumentError, DBAPIError

from .._errors import OutageError, UserError, one_line

_MIGRATIONS = Path(__file__).parent / "migrations"
_BUSY_SECONDS = 300
_PRAGMAS = (
    "journal_mode = WAL",
    "journal_size_limit = 67108864",
    "synchronous = NORMAL",
    "foreign_keys = ON",
    "cache_size = -8000",
)
_PATIENCE = {"connect_timeout": "10", "keepalives_idle": "30", "keepalives_interval": "10", "keepalives_count": "3"}
"""Without these, a server that vanishes would leave its callers waiting for hours."""


class Database:
    def __init__(self, address: str) -> None:
        try:
            url = make_url(address)
        except (ArgumentError, ValueError):
            raise UserError("database_url is not of the form sqlite:///FILE or postgresql://HOST/NAME") from None
        self.name = url.set(query={}).render_as_string(hide_password=True)
        self.file: Path | None = None
        self._one_writer = threading.Lock()
        if url.get_backend_name() in ("postgresql", "postgres"):
            url = url.set(drivername="postgresql+psycopg")
            url = url.update_query_dict({**_PATIENCE, **url.query})
            self._engine = create_engine(url, pool_pre_ping=True, pool_size=10, max_overflow=-1)
        elif url.get_backend_name() == "sqlite" and url.database:
            self.file, self.name = Path(url.database), url.database
            self._engine = create_engine(url, pool_size=10, max_overflow=-1, connect_args={"timeout": _BUSY_SECONDS})
            event.listen(self._engine, "connect", _prepare_sqlite)
        else:
            raise UserError(f"{self.name}: the database must be an SQLite file or PostgreSQL")

    @contextmanager
    def read(self) -> Iterator[Connection]:
        with self._engine.connect() as connection:
            yield connection

    @contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """Reads that all see the same moment."""
        with self._engine.connect() as connection:
            if self.file:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection

    @contextmanager
    def write(self, lock: str | None = None, *, durable: bool = False) -> Iterator[Connection]:
        """A transaction. Those that name the same lock run one after another; on SQLite, all do.

        After a power cut SQLite may lack the last ones that were not `durable`. Those are for work that is done again.
        """
        with self._one_writer if self.file else nullcontext(), self._engine.begin() as connection:
            if self.file:
                if connection.info.get("durable", False) != durable:
                    connection.exec_driver_sql(f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}")
                    connection.info["durable"] = durable
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            elif lock:
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({zlib.crc32(lock.encode())})")
            yield connection

    @contextmanager
    def exclusive(self, lock: str) -> Iterator[None]:
        """One holder at a time among all processes, over any number of transactions. It ends with its process."""
        if self.file:
            with FileLock(self.file.with_name(self.file.name + "-locks") / f"{zlib.crc32(lock.encode()):08x}"):
                yield
        else:
            with self.write(f"exclusive {lock}"):
                yield

    def ping(self) -> None:
        with self.read() as connection:
            connection.exec_driver_sql("SELECT 1")

    def create_folder(self) -> None:
        if self.file:
            self.file.parent.mkdir(parents=True, exist_ok=True)

    def migrate(self) -> None:
        try:
            with self.read() as connection:
                current = format_of(connection)
            if current not in (None, *known_formats()):
                raise UserError(
                    f"{self.name}: a newer Sudestada wrote this store (format {current}); upgrade to open it"
                )
            if current != known_formats()[-1]:
                with self.write("migrate", durable=True) as connection:
                    upgrade(connection)
        except DBAPIError as error:
            raise OutageError(f"{self.name}: cannot open the database: {one_line(error)}") from error

    def close(self) -> None:
        self._engine.dispose()


def known_formats() -> list[str]:
    """Oldest first."""
    return sorted(path.name[:4] for path in _MIGRATIONS.glob("versions/[0-9]*.py"))


def format_of(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()


def analyse(connection: Connection) -> None:
    """PostgreSQL plans badly on tables that were filled faster than it took their statistics."""
    if connection.dialect.name == "postgresql":
        connection.exec_driver_sql("ANALYZE items, deliveries, observations, reporters, events, jobs")


def upgrade(connection: Connection, to: str = "head") -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, to)


def _prepare_sqlite(connection: sqlite3.Connection, _record: Any) -> None:
    connection.isolation_level = None  # transactions begin only where `write` says so
    for pragma in _PRAGMAS:
        connection.execute(f"PRAGMA {pragma}")


def upsert(connection: Connection, table: Table, row: Mapping[str, Any]) -> None:
    """Insert a row, or overwrite the one with its primary key."""
    connection.execute(_overwriting(connection.dialect.name, table, tuple(row)), row)


def insert_for(dialect: str) -> Callable[[Table], Any]:
    return sqlite.insert if dialect == "sqlite" else postgresql.insert


@cache
def _overwriting(dialect: str, table: Table, columns: tuple[str, ...]) -> Any:
    statement = insert_for(dialect)(table)
    new = {name: statement.excluded[name] for name in columns}
    return statement.on_conflict_do_update(index_elements=list(table.primary_key), set_=new)
