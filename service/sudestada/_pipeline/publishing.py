"""Making a job's output public: all of it in one transaction, as a new revision only if it differs."""

import dataclasses
import hashlib
import json
import logging
from typing import Any

from sqlalchemy import Connection, insert, select

from .. import __version__
from .._bus.seam import Received
from .._clock import iso
from .._store import jobs, schema
from .._store.events import announce
from .._store.files import safe_name, sha256_of
from .._store.jobs import Claim
from .._store.results import all_bulletins, current_runs, encode_tables
from ..products import Output
from .bulletin_text import full_text, render_body
from .centre import Centre
from .inputs import StoredInputs

_log = logging.getLogger("sudestada")
_PRUNED_AT_ONCE = 20

Bodies = dict[tuple[str, str], str]
"""By subject and language."""


def publish(centre: Centre, claim: Claim, output: Output, inputs: StoredInputs, seconds: float) -> None:
    """Raises `LeaseLostError`, and publishes nothing, if another worker has taken the job over."""
    product, now = centre.config.products[claim.product], centre.clock.now()
    bodies = {
        (bulletin.subject, language): render_body(product.templates[language], bulletin.values)
        for bulletin in output.bulletins
        for language in centre.config.languages
        if language in product.templates
    }
    content = {
        "tables": encode_tables(output.tables),
        "files": json.dumps(_store_files(centre, claim, output)),
        "gauges": json.dumps([dataclasses.asdict(gauge) for gauge in output.gauges]),
        "notes": json.dumps(list(output.notes)),
    }
    digest = hashlib.sha256(json.dumps([content, list(bodies.values())]).encode()).hexdigest()
    runs = schema.runs
    with centre.store.db.write(jobs.JOBS_LOCK) as connection:
        last = connection.execute(
            select(runs).where(runs.c.job_id == claim.id).order_by(runs.c.revision.desc()).limit(1)
        ).first()
        changed = last is None or last.digest != digest
        revision = (last.revision if last else 0) + changed
        jobs.finish(connection, claim, jobs.DONE, "; ".join(output.notes), now, revision=revision)
        if not changed:
            return
        read = {"items": sorted(inputs.items_read), "results": sorted(inputs.results_read)}
        record = {"version": __version__, "settings": product.settings.model_dump_json(), "inputs": json.dumps(read)}
        run = {"job_id": claim.id, "revision": revision, "finished_at": now, "seconds": seconds, "digest": digest}
        connection.execute(insert(runs), run | record | content)
        new_items = inputs.items_read - set(json.loads(last.inputs)["items"]) if last else set()
        _issue_bulletins(centre, connection, claim, bodies, revision, new_items)
        announce(connection, "job.done", now, **_about(claim), subject=claim.job.subject, revision=revision)
    _log.info("%s: done%s", claim, "".join(f"; {note}" for note in output.notes))
    _prune_files(centre, claim.product)


def _about(claim: Claim) -> dict[str, Any]:
    return {"product": claim.product, "time": iso(claim.job.time)}


def _store_files(centre: Centre, claim: Claim, output: Output) -> dict[str, str]:
    """The folder's name follows from the content, so a worker that has lost its lease can overwrite nothing."""
    subject = f"-{safe_name(claim.job.subject)}" if claim.job.subject else ""
    digest = hashlib.sha256(" ".join(path.name + sha256_of(path) for path in output.files).encode()).hexdigest()
    folder = f"products/{claim.product}/{claim.job.time:%Y%m%dT%H%M}{subject}/{digest[:12]}"
    names = {path.name: f"{folder}/{path.name}" for path in output.files}
    for path in output.files:
        if not centre.store.files.exists(names[path.name]):
            centre.store.files.copy_in(names[path.name], path)
    return names


def _issue_bulletins(
    centre: Centre, connection: Connection, claim: Claim, bodies: Bodies, run_revision: int, new_items: set[int]
) -> None:
    table, now = schema.bulletins, centre.clock.now()
    rows = connection.execute(select(table).where(table.c.job_id == claim.id).order_by(table.c.revision))
    issued = {(row.subject, row.language): row for row in rows}
    named = (
        select(schema.items.c.name).where(schema.items.c.id.in_(sorted(new_items)[-20:])).order_by(schema.items.c.id)
    )
    new_inputs = list(connection.scalars(named)) if new_items else []
    for (subject, language), body in bodies.items():
        last = issued.get((subject, language))
        if last and last.body == body:
            continue
        key = {"subject": subject, "language": language, "revision": last.revision + 1 if last else 1}
        text = full_text(
            body,
            language,
            now,
            synthetic=centre.store.synthetic,
            revision=last.revision + 1 if last else 1,
            replaced_body=last.body if last else None,
            new_inputs=new_inputs,
        )
        row = key | {"job_id": claim.id, "run_revision": run_revision, "issued_at": now, "body": body, "text": text}
        bulletin_id = connection.execute(insert(table).returning(table.c.id), row).scalar_one()
        announce(
            connection,
            "bulletin.issued",
            now,
            bulletin=bulletin_id,
            synthetic=centre.store.synthetic,
            text=text,
            **_about(claim),
            **key,
        )


def _prune_files(centre: Centre, product: str) -> None:
    for name, count in centre.config.products[product].files_kept().items():
        old = current_runs(product).order_by(schema.jobs.c.time.desc()).offset(count).limit(_PRUNED_AT_ONCE)
        with centre.store.db.read() as connection:
            job_ids = [row.job_id for row in connection.execute(old)]
            listings = connection.scalars(select(schema.runs.c.files).where(schema.runs.c.job_id.in_(job_ids))).all()
        for files in map(json.loads, listings):
            if name in files:
                centre.store.files.remove(files[name])


def write_bulletin_file(centre: Centre, message: Received) -> None:
    """Keep the latest revision of each bulletin as a text file, for people and programs that want a folder."""
    table = schema.bulletins.c
    with centre.store.db.read() as connection:
        issued = connection.execute(select(schema.bulletins).where(table.id == message.event.data["bulletin"])).one()
        same = all_bulletins().where(
            table.job_id == issued.job_id, table.subject == issued.subject, table.language == issued.language
        )
        latest = connection.execute(same).all()[-1]
    name = f"bulletins/{latest.product}/{latest.time:%Y%m%dT%H%M}-{safe_name(latest.subject)}.{latest.language}.txt"
    centre.store.files.write(name, latest.text.encode(), durable=False)
