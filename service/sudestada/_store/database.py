"""Connections and transactions, alike on SQLite and PostgreSQL."""

import sqlite3
import threading
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Table, create_engine, event, func, make_url, select
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import ArgumentError, DBAPIError

from .._errors import UserError, one_line

_MIGRATIONS = Path(__file__).parent / "migrations"
_BUSY_SECONDS = 300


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
            self._engine = create_engine(url, pool_pre_ping=True, max_overflow=-1, connect_args={"connect_timeout": 10})
        elif url.get_backend_name() == "sqlite" and url.database:
            self.file, self.name = Path(url.database), url.database
            self._engine = create_engine(url, max_overflow=-1, connect_args={"timeout": _BUSY_SECONDS})
            event.listen(self._engine, "connect", _prepare_sqlite)
        else:
            raise UserError(f"{self.name}: the database must be an SQLite file or PostgreSQL")

    @contextmanager
    def read(self) -> Iterator[Connection]:
        with self._engine.connect() as connection:
            yield connection

    @contextmanager
    def write(self, lock: str | None = None) -> Iterator[Connection]:
        """A transaction. Those that name the same lock run one after another; on SQLite, all do."""
        with self._one_writer if self.file else nullcontext(), self._engine.begin() as connection:
            if self.file:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            elif lock:
                connection.execute(select(func.pg_advisory_xact_lock(zlib.crc32(lock.encode()))))
            yield connection

    def migrate(self) -> None:
        from alembic import command
        from alembic.config import Config
        from alembic.runtime.migration import MigrationContext
        from alembic.script import ScriptDirectory

        config = Config()
        config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
        known = [script.revision for script in ScriptDirectory.from_config(config).walk_revisions()]
        try:
            with self.read() as connection:
                current = MigrationContext.configure(connection).get_current_revision()
            if current not in (None, *known):
                raise UserError(
                    f"{self.name}: a newer Sudestada wrote this store (format {current}); upgrade to open it"
                )
            if current != known[0]:
                with self.write("migrate") as connection:
                    config.attributes["connection"] = connection
                    command.upgrade(config, "head")
        except DBAPIError as error:
            raise UserError(f"{self.name}: cannot open the database: {one_line(error)}") from error

    def close(self) -> None:
        self._engine.dispose()


def _prepare_sqlite(connection: sqlite3.Connection, _record: Any) -> None:
    connection.isolation_level = None  # transactions begin only where `write` says so
    for pragma in ("journal_mode = WAL", "synchronous = NORMAL", "foreign_keys = ON", "cache_size = -32000"):
        connection.execute(f"PRAGMA {pragma}")


def upsert(connection: Connection, table: Table, row: Mapping[str, Any]) -> None:
    """Insert a row, or overwrite the one with its primary key."""
    dialect = sqlite if connection.dialect.name == "sqlite" else postgresql
    statement = dialect.insert(table).values(row)
    connection.execute(statement.on_conflict_do_update(index_elements=list(table.primary_key), set_=dict(row)))
