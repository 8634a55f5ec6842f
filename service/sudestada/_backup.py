"""The whole store as one zip file, which restores to either database and to any file store.

It holds `manifest.json`, a file `tables/NAME.jsonl` for each table with a JSON array for each row, and `files/`.
"""

import io
import itertools
import json
import os
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, DateTime, Integer, MetaData, Table, delete, func, insert, select

from . import __version__
from ._clock import iso
from ._config import Config
from ._errors import UserError
from ._pipeline.centre import Centre
from ._pipeline.retention import RETENTION_LOCK
from ._store import open_files, schema
from ._store.database import Database, analyse, format_of, known_formats, upgrade
from ._store.files import FOLDERS, FileStore, sha256_of
from ._store.items import raw_name
from ._store.marks import LAST_BACKUP, STORE_ID, set_mark

_MANIFEST, _KIND = "manifest.json", "sudestada backup 1"
_OF_THE_MOMENT = ("processes",)
_ROWS_AT_ONCE = 2000


def backup(centre: Centre, target: Path) -> list[str]:
    """It may run beside the daemon. A file is stored before its row, so the rows' moment comes first."""
    if target.exists():
        raise UserError(f"{target}: it exists already, and was left as it is")
    unfinished, files = target.with_name(target.name + ".part"), centre.store.files
    try:
        with centre.store.db.exclusive(RETENTION_LOCK), unfinished.open("wb") as file:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
                with centre.store.db.snapshot() as connection:
                    kept = [table for table in schema.metadata.sorted_tables if table.name not in _OF_THE_MOMENT]
                    tables = {table.name: _write_table(archive, connection, table) for table in kept}
                    about = {"kind": _KIND, "format": format_of(connection), "version": __version__}
                    raw = set(connection.scalars(select(schema.items.c.sha256).where(schema.items.c.raw_kept)))
                copied = {name for top in FOLDERS for name in files.all_under(top) if _write_file(archive, files, name)}
                made = {"time": iso(centre.clock.now()), "tables": tables, "files": len(copied)}
                archive.writestr(_MANIFEST, json.dumps(about | made, indent=1))
            file.flush()
            os.fsync(file.fileno())
        unfinished.replace(target)
    finally:
        unfinished.unlink(missing_ok=True)
    with centre.store.db.write() as connection:
        set_mark(connection, LAST_BACKUP, str(made["time"]))
    lacking = [f"warning: {files.address(name)} is missing" for name in sorted(set(map(raw_name, raw)) - copied)]
    return [*lacking, f"Wrote {target}: {_summary(made)}."]


def restore(config: Config, source: Path) -> list[str]:
    """Into a store that holds nothing. The rows come last and in one transaction, so a failure leaves it empty."""
    db, files = Database(config.database_url.get_secret_value()), open_files(config)
    try:
        with zipfile.ZipFile(source) as archive:
            manifest = _manifest(archive)
            db.create_folder()
            db.migrate()
            with db.read() as connection:
                _must_be_empty(connection, db)
            names = [name for name in archive.namelist() if name.startswith("files/") and not name.endswith("/")]
            if len(names) != manifest["files"]:
                raise ValueError(f"it has {len(names)} of its {manifest['files']} files")
            damaged = [name for name in names if not _restore_file(archive, name, files)]
            with db.write("migrate", durable=True) as connection:
                _must_be_empty(connection, db)
                _restore_tables(archive, manifest, connection)
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError) as error:
        raise UserError(f"{source}: this is not a whole backup: {error}") from error
    finally:
        db.close()
    warnings = [f"warning: {name} was already damaged when the backup was taken" for name in damaged]
    return [*warnings, f"Restored {_summary(manifest)}, as of {manifest['time']}, to {db.name}."]


def _summary(manifest: dict[str, Any]) -> str:
    counts = (f"{manifest['tables'][name]['rows']} {name}" for name in ("items", "observations", "bulletins"))
    return f"{', '.join(counts)} and {manifest['files']} files"


def _write_table(archive: zipfile.ZipFile, connection: Connection, table: Table) -> dict[str, Any]:
    count, query = 0, select(table).order_by(*table.primary_key).execution_options(yield_per=_ROWS_AT_ONCE)
    with archive.open(f"tables/{table.name}.jsonl", "w", force_zip64=True) as member:
        for rows in connection.execute(query).partitions():
            member.write("".join(json.dumps(list(row), default=datetime.isoformat) + "\n" for row in rows).encode())
            count += len(rows)
    return {"columns": table.columns.keys(), "rows": count}


def _write_file(archive: zipfile.ZipFile, files: FileStore, name: str) -> bool:
    with suppress(FileNotFoundError), files.on_disk(name) as path:  # an old wave state may have gone meanwhile
        archive.write(path, f"files/{name}")
        return True
    return False


def _manifest(archive: zipfile.ZipFile) -> dict[str, Any]:
    manifest: dict[str, Any] = json.loads(archive.read(_MANIFEST))
    if manifest["kind"] != _KIND or manifest["format"] not in known_formats():
        raise UserError(
            f"{archive.filename}: a newer Sudestada ({manifest['version']}) wrote it; upgrade to restore it"
        )
    return manifest


def _must_be_empty(connection: Connection, db: Database) -> None:
    if any(connection.scalar(select(table.c.id).limit(1)) for table in (schema.items, schema.jobs)):
        raise UserError(f"{db.name}: this store is in use, and was left as it is; restore to a new --home or database")


def _restore_file(archive: zipfile.ZipFile, member: str, files: FileStore) -> bool:
    """Whether it is sound. One raw item that had rotted must not cost the whole backup."""
    parts = member.split("/")[1:]
    if parts[0] not in FOLDERS or {"", ".", ".."} & set(parts) or "\\" in member:
        raise ValueError(f"{member!r} has no place in a store")
    with archive.open(member) as content, tempfile.NamedTemporaryFile() as copy:
        shutil.copyfileobj(content, copy, 2**20)
        copy.flush()
        files.copy_in("/".join(parts), Path(copy.name))
        return parts[0] != "raw" or sha256_of(Path(copy.name)) == parts[-1]


def _restore_tables(archive: zipfile.ZipFile, manifest: dict[str, Any], connection: Connection) -> None:
    """The rows go into the tables of their own time, which are then migrated as any store's are."""
    _tables_in(connection).drop_all(connection)
    upgrade(connection, manifest["format"])
    for table in _tables_in(connection).sorted_tables:
        if about := manifest["tables"].get(table.name):
            rows, count = _rows(archive, table, about["columns"]), 0
            while some := list(itertools.islice(rows, _ROWS_AT_ONCE)):
                connection.execute(insert(table), some)
                count += len(some)
            if count != about["rows"]:
                raise ValueError(f"it has {count} of its {about['rows']} rows of {table.name}")
            _continue_numbering(connection, table)
    upgrade(connection)
    analyse(connection)
    # Ids that were given out after the backup will be given out again, so consumers must see another source.
    connection.execute(delete(schema.marks).where(schema.marks.c.name == STORE_ID))


def _tables_in(connection: Connection) -> MetaData:
    """Ours alone, as the database may be shared."""
    found = MetaData()
    found.reflect(connection, only=lambda name, _: name in (*schema.metadata.tables, "alembic_version"))
    return found


def _rows(archive: zipfile.ZipFile, table: Table, columns: list[str]) -> Iterator[dict[str, Any]]:
    times = [name for name in columns if isinstance(table.c[name].type, DateTime)]
    with archive.open(f"tables/{table.name}.jsonl") as member:
        for line in io.TextIOWrapper(member, encoding="utf-8"):
            row = dict(zip(columns, json.loads(line), strict=True))
            yield row | {name: row[name] and datetime.fromisoformat(row[name]) for name in times}


def _continue_numbering(connection: Connection, table: Table) -> None:
    key = next(iter(table.primary_key))
    if connection.dialect.name == "postgresql" and len(table.primary_key) == 1 and isinstance(key.type, Integer):
        connection.execute(select(func.setval(func.pg_get_serial_sequence(table.name, key.name), func.max(key))))
