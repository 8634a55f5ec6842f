"""What the centre remembers: a database, which is the truth, and a store for files."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from pydantic import SecretStr

from .._errors import UserError
from .database import Database
from .files import FileStore
from .marks import mark_if_synthetic

if TYPE_CHECKING:
    from .._config import Config


@dataclass(frozen=True)
class Store:
    db: Database
    files: FileStore
    synthetic: bool
    """Whether it holds made-up data. Once so, always so, and everything that comes out of it says so."""

    def close(self) -> None:
        self.db.close()


def open_files(config: Config) -> FileStore:
    options = config.files_options.items()
    return FileStore(config.files_url, {k: v.get_secret_value() if isinstance(v, SecretStr) else v for k, v in options})


def open_store(config: Config, *, create: bool = True) -> Store:
    """Open the store, creating or upgrading it as needed."""
    db = Database(config.database_url.get_secret_value())
    if db.file and not db.file.exists() and not create:
        raise UserError(f"{db.file}: there is no store here yet; give the right --home or --config")
    db.create_folder()
    db.migrate()
    return Store(db, open_files(config), mark_if_synthetic(db, config.synthetic))
