"""One product on files: a replay into a store that is thrown away."""

import dataclasses
import json
import logging
import tempfile
from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd
from sqlalchemy import Connection, func, select

from sudestada_adapters._settings import unknown
from sudestada_adapters.formats import DecodeOptions
from sudestada_adapters.formats._table import NO_STATION

from ._clock import SimulatedClock, iso
from ._config import Config, build_config, read_toml, sqlite_url
from ._errors import UserError
from ._input_files import InputFile, files_in_feeds
from ._pipeline.centre import Centre, check_products
from ._pipeline.inputs import StoredInputs
from ._pipeline.storing import left_out
from ._replay import DEFAULT_FEED, Replay
from ._result_files import joined_table, write_results
from ._store import jobs, schema
from ._store.grids import fields_replaced
from ._store.items import QUARANTINED
from .products._seam import PRODUCTS

_MOST_NOTES = 10


def run_product(
    name: str,
    paths: Sequence[Path],
    settings: dict[str, Any],
    config_file: Path | None,
    *,
    table: str | None = None,
    out: Path | None = None,
) -> tuple[pd.DataFrame, list[str]]:
    """A table of all the product's jobs, and what the user should know about it. `out` gets all that they made."""
    if name not in PRODUCTS.entries:
        raise UserError(f"{unknown('product', name, PRODUCTS.entries)}, of {', '.join(sorted(PRODUCTS.entries))}")
    files = files_in_feeds(paths)
    try:
        return _run(name, files, settings, config_file, table, out)
    except UserError as error:
        if len(files) > 1 or not str(error).endswith(NO_STATION):  # of several, some may be one station's
            raise
    platform = Path(files[0].name).name.partition(".")[0] or "station"
    rows, notes = _run(name, files, settings | {"platform": platform}, config_file, table, out)
    return rows, [f"{files[0].name}: it names no station, so it is called {platform}", *notes]


def _run(
    name: str,
    files: Sequence[InputFile],
    settings: dict[str, Any],
    config_file: Path | None,
    table: str | None,
    out: Path | None,
) -> tuple[pd.DataFrame, list[str]]:
    logger = logging.getLogger("sudestada")
    if not logger.isEnabledFor(logging.DEBUG):
        logger.setLevel(logging.CRITICAL)  # what went wrong is reported once, from the store
    with tempfile.TemporaryDirectory(prefix="sudestada-") as folder:
        config = _config(name, settings, config_file, Path(folder), {file.feed or DEFAULT_FEED for file in files})
        config = config if out else dataclasses.replace(config, languages=())
        check_products(config)
        with Centre.open(config, SimulatedClock(datetime.min)) as centre:
            # All files arrive together, so that no job runs on a part of them.
            Replay(centre, DEFAULT_FEED).run([(_ARRIVAL, file) for file in files], on_schedule=False)
            with centre.store.db.read() as connection:
                notes = _notes(connection)
            if not (results := StoredInputs(centre).results(name)):
                raise UserError("; ".join([f"the files hold nothing that {name} works on", *notes]))
            chosen = joined_table(results, table)
            return chosen, notes + (write_results(centre, name, results, out) if out else [])


_ARRIVAL = datetime(2300, 1, 1)
"""After any data."""


def _config(name: str, settings: dict[str, Any], file: Path | None, home: Path, feeds: set[str]) -> Config:
    needs, own_keys = PRODUCTS[name].needs, PRODUCTS[name].settings_type.model_fields
    for key in settings.keys() - {*own_keys, *needs, *DecodeOptions.model_fields}:
        raise UserError(f"--set: {unknown('key', key, [*own_keys, *needs, *DecodeOptions.model_fields])}")
    written = read_toml(file) if file else {}
    configured = written.get("products", {})
    given = {other: settings.get(other, {}) for other in needs} | {
        name: {key: settings[key] for key in settings if key in own_keys}
    }
    lenders = {lender for product in given for lender in PRODUCTS[product].borrows.values() if lender in configured}
    options = {key: value for key, value in settings.items() if key in DecodeOptions.model_fields}
    document = {
        "feeds": dict.fromkeys([DEFAULT_FEED, *sorted(feeds)], options),
        "products": {product: configured.get(product, {}) | given.get(product, {}) for product in (*given, *lenders)},
    } | {key: written[key] for key in ("languages", "synthetic", "bulletins") if key in written}
    config = build_config(document, origin=str(file or "--set"), base=file.parent if file else Path(), home=home)
    products = {product: config.products[product] for product in given}
    return dataclasses.replace(config, database_url=sqlite_url(home), broker_url=None, products=products)


def _replacements(connection: Connection) -> Iterator[str]:
    """Two models that were taken for one."""

    def files(ids: Collection[int]) -> str:
        first = connection.scalar(select(schema.deliveries.c.key).filter_by(item_id=min(ids)).limit(1))
        return f"{first} and {len(ids) - 1} more" if len(ids) > 1 else str(first)

    if fields := fields_replaced(connection):
        yield (
            f"{files(fields)}: {sum(fields.values())} fields were replaced by later ones of the same variable, run "
            "and time; if they are of different models, give each its own feed, as in a=PATH b=PATH"
        )
    old = schema.superseded_observations.c
    counts = select(old.item_id, func.count()).where(old.kind == "pair").group_by(old.item_id)
    if pairs := dict(connection.execute(counts).all()):
        yield (
            f"{files(pairs)}: {sum(pairs.values())} pairs were replaced by a later file's; "
            "if they are of different models, give each its own name in the column MODEL"
        )


def _notes(connection: Connection) -> list[str]:
    """Raises `UserError` if a file or a job came to nothing."""
    notes = list(_replacements(connection))
    for item in connection.execute(select(schema.items).order_by(schema.items.c.id)):
        if item.state == QUARANTINED:
            raise UserError(f"{item.name}: {item.cause}")
        if item.rejected:
            notes.append(f"{item.name}: {left_out(item.rejected, json.loads(item.rejections)[0])}")
    for cause in connection.scalars(select(schema.messages.c.cause).limit(1)):
        raise UserError(f"the files could not be processed: {cause}")

    by_reason: dict[str, list[str]] = {}
    for job in connection.execute(select(schema.jobs).where(schema.jobs.c.reason != "").order_by(schema.jobs.c.time)):
        where = f"{job.product} {iso(job.time)} {job.subject}".rstrip()
        if job.state == jobs.FAILED:
            raise UserError(f"{where}: {job.reason}")
        by_reason.setdefault(job.reason, []).append(where)
    notes += [f"{at[0]}{f' and {len(at) - 1} more' if at[1:] else ''}: {reason}" for reason, at in by_reason.items()]
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"and {len(notes) - _MOST_NOTES} more notes"]
    return notes
