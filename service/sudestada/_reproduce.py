"""A result made again from its raw inputs and recorded settings, in a store that is thrown away."""

import dataclasses
import json
import logging
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

from pydantic import SecretStr
from sqlalchemy import Connection, Row, insert, select, update

from sudestada_adapters.formats import DecodeOptions

from . import __version__
from ._clock import SimulatedClock
from ._config import sqlite_url, validated
from ._errors import UserError
from ._explain import items_by_id, raw_inputs
from ._pipeline.centre import Centre
from ._pipeline.decoding import decode_item
from ._pipeline.drafts import redrafted
from ._pipeline.inputs import StoredInputs
from ._pipeline.storing import store_items
from ._store import jobs, schema
from ._store.items import QUEUED, raw_name
from ._store.results import encode_tables
from .products import Job, Product
from .products._seam import PRODUCTS

_KEY = ("kind", "platform", "time", "variant")


@dataclasses.dataclass(frozen=True)
class _Scratch:
    folder: Path
    file_attributes: dict[str, str]

    def progress(self, share: float) -> None:
        return

    def keep_log(self, path: Path) -> str:
        return "not kept"


def reproduce(centre: Centre, run: Row[Any]) -> str:
    """Raises `UserError` unless its tables and bulletins come out the same."""
    product, read = _as_it_was_set(centre, run), json.loads(run.inputs)
    with _empty_centre(centre, run.finished_at) as copy, centre.store.db.read() as connection:
        lists = set(connection.scalars(select(schema.platforms.c.item_id).distinct()))
        needed = raw_inputs(connection, run)
        rows = items_by_id(connection, {*needed, *read.get("listed", ()), *lists})
        if gone := needed - {row.id for row in rows if row.raw_kept}:
            raise UserError(f"it cannot be made again: retention has removed {len(gone)} of its raw inputs")
        for row in rows:
            if row.id in needed or (row.raw_kept and row.received_at <= run.finished_at):
                _read_again(centre, connection, copy, row)
        for key in read["results"]:
            _copy_result(centre, connection, copy, *key)
        _copy_warnings(connection, copy, read.get("warnings", []))
        (folder := copy.config.home / "work").mkdir()
        output = product.run(Job(run.time, run.subject), StoredInputs(copy), _Scratch(folder, {}))
        issued = select(schema.bulletins).where(schema.bulletins.c.run_revision <= run.revision)
        query = issued.filter_by(job_id=run.job_id).order_by(schema.bulletins.c.revision)
        bulletins = {(row.subject, row.language): row for row in connection.execute(query)}
    then, now = json.loads(run.tables), json.loads(encode_tables(output.tables))
    differing = [f"table {name}" for name in then if then[name] != now.get(name)]
    texts = redrafted(product, output, bulletins)
    differing += [
        f"bulletin {subject} ({language})"
        for (subject, language), text in texts.items()
        if (subject, language) not in bulletins or text != bulletins[subject, language].body
    ]
    if differing:
        causes = [f"version {run.version} made it, and this is {__version__}"] if run.version != __version__ else []
        causes += [f"now: {note}" for note in output.notes if note not in json.loads(run.notes)]
        raise UserError("; ".join([f"made again, it DIFFERS in {', '.join(differing)}", *causes]))
    return f"Made again from {len(needed)} raw items: its {len(then)} tables and {len(texts)} bulletins are the same."


def _as_it_was_set(centre: Centre, run: Row[Any]) -> Product[Any]:
    configured, settings = centre.config.products.get(run.product), json.loads(run.settings)
    if configured is None and run.product not in PRODUCTS.entries:
        raise UserError(f"{centre.config.origin}: it has no program {run.product!r}; is --config right?")
    kind = type(configured) if configured else PRODUCTS[run.product]
    for name, value in configured.settings if configured else ():
        values = value.values() if isinstance(value, dict) else [value]
        if any(isinstance(each, SecretStr) for each in values):  # secrets are not recorded
            settings[name] = value
    return kind(validated(kind.settings_type, settings, run.product), centre.config.base)


@contextmanager
def _empty_centre(centre: Centre, now: datetime) -> Iterator[Centre]:
    logger = logging.getLogger("sudestada")
    level = logger.level
    with tempfile.TemporaryDirectory(prefix="sudestada-") as folder:
        home = Path(folder)
        config = dataclasses.replace(
            centre.config,
            home=home,
            database_url=sqlite_url(home),
            broker_url=None,
            files_url=str(home / "files"),
            files_options={},
        )
        logger.setLevel(level if level == logging.DEBUG else logging.ERROR)
        try:
            with Centre.open(config, SimulatedClock(now)) as copy:
                yield copy
        finally:
            logger.setLevel(level)


def _read_again(centre: Centre, source: Connection, copy: Centre, item: Row[Any]) -> None:
    options = DecodeOptions.model_validate_json(item.options or "{}")
    data = centre.store.files.read(raw_name(item.sha256))
    copy.store.files.write(raw_name(item.sha256), data, durable=False)
    with copy.store.db.write() as connection:
        connection.execute(insert(schema.items), item._asdict() | {"state": QUEUED})
    store_items(copy, [(item, decode_item(copy, data, item.name, options, item.received_at))], options)
    with copy.store.db.write() as connection:
        _copy_flags(source, connection, item.id)


def _copy_flags(source: Connection, copy: Connection, item_id: int) -> None:
    """Quality control also had other reports as witnesses, so its verdicts are taken as they were given."""
    verdicts = {
        tuple(getattr(row, name) for name in _KEY): json.loads(row.content).get("flags")
        for table in (schema.superseded_observations, schema.observations)
        for row in source.execute(select(table).filter_by(item_id=item_id))
    }
    for row in copy.execute(select(schema.observations).filter_by(item_id=item_id)).all():
        content = json.loads(row.content)
        own = content.pop("flags", None)
        if (flags := verdicts.get(tuple(getattr(row, name) for name in _KEY), own)) != own:
            judged = json.dumps(content | ({"flags": flags} if flags else {}))
            copy.execute(update(schema.observations).filter_by(id=row.id).values(content=judged))


def _copy_warnings(source: Connection, copy: Centre, identifiers: list[str]) -> None:
    rows = source.execute(select(schema.warnings).where(schema.warnings.c.identifier.in_(identifiers))).all()
    if len(rows) < len(identifiers):
        raise UserError("it cannot be made again: retention has removed a warning that it repeats")
    with copy.store.db.write() as connection:
        for row in rows:
            connection.execute(insert(schema.warnings), row._asdict())


def _copy_result(
    centre: Centre, source: Connection, copy: Centre, product: str, time: str, subject: str, revision: int
) -> None:
    key = {"product": product, "time": datetime.fromisoformat(time.removesuffix("Z")), "subject": subject}
    job = source.execute(select(schema.jobs).filter_by(**key)).first()
    run = job and source.execute(select(schema.runs).filter_by(job_id=job.id, revision=revision)).first()
    if not (job and run):
        raise UserError(f"it cannot be made again: retention has removed the result of {product} {time} {subject}")
    with copy.store.db.write() as connection:
        if connection.scalar(select(schema.jobs.c.id).filter_by(id=job.id)):
            return
        connection.execute(insert(schema.jobs), job._asdict() | {"state": jobs.DONE, "revision": revision})
        connection.execute(insert(schema.runs), run._asdict())
    for name in filter(centre.store.files.exists, json.loads(run.files).values()):
        copy.store.files.borrow(name, centre.store.files)
