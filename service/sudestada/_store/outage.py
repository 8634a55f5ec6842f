"""Telling a store that is down or full from work that is at fault. Only the latter uses up its tries."""

from __future__ import annotations

import errno
import uuid
from typing import TYPE_CHECKING

from sqlalchemy.exc import DBAPIError

from .._errors import OutageError
from .database import upsert
from .schema import marks

if TYPE_CHECKING:
    from . import Store

_SYSTEM = (errno.ENOSPC, errno.EDQUOT, errno.EROFS, errno.ESTALE)
_SQLITE = ("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_BUSY", "SQLITE_CANTOPEN", "SQLITE_READONLY")
_POSTGRESQL = ("08", "25006", "40", "53", "57P")  # connection, read-only, deadlock, resources, shutdown
_PROBE_BYTES = 2**18


def is_outage(store: Store, error: BaseException) -> bool:
    """Libraries often hide the cause, as NetCDF does a full disk, so in doubt the store is tried."""
    if isinstance(error, OutageError) or (isinstance(error, OSError) and error.errno in _SYSTEM):
        return True
    if isinstance(error, DBAPIError) and (
        error.connection_invalidated
        or getattr(error.orig, "sqlite_errorname", "").startswith(_SQLITE)
        or (getattr(error.orig, "sqlstate", None) or "").startswith(_POSTGRESQL)
    ):
        return True
    try:
        try_database(store)
        try_files(store)
    except Exception:
        return True
    return False


def try_database(store: Store) -> None:
    with store.db.write() as connection:
        upsert(connection, marks, {"name": "probe", "value": uuid.uuid4().hex})


def try_files(store: Store) -> None:
    store.files.probe(_PROBE_BYTES)
