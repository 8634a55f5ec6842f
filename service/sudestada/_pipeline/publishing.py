"""Making a job's output public: all of it in one transaction, as a new revision only if it differs."""

import dataclasses
import hashlib
import json
import logging
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any

import pandas as pd
from sqlalchemy import Connection, Row, insert, select

from sudestada_adapters.formats._text import printable_name
from sudestada_adapters.sources import Delivery

from .. import __version__
from .._bus.seam import Received
from .._clock import iso
from .._store import jobs, schema
from .._store.alerts import set_alerts
from .._store.events import announce
from .._store.files import safe_name, sha256_of
from .._store.items import receive
from .._store.jobs import Claim
from .._store.marks import store_id
from .._store.results import all_bulletins, encode_tables
from .._store.tallies import PRODUCT, Tally
from .._warnings.issuing import issue_warnings
from ..products import Alert, Output
from .bulletin_text import full_text
from .centre import Centre
from .drafts import Drafts, drafts_of
from .inputs import StoredInputs

_log = logging.getLogger("sudestada")
_PRUNED_AT_ONCE = 20
_SCORES_IN_AN_EVENT = 500


def publish(centre: Centre, claim: Claim, output: Output, inputs: StoredInputs, seconds: float) -> None:
    """Raises `LeaseLostError`, and publishes nothing, if another worker has taken the job over."""
    product = centre.config.products[claim.product]
    drafts = drafts_of(centre.config, claim.product, output)
    faults = sorted({draft.fault for draft in drafts.values() if draft.fault})
    alerts = [*output.alerts, *(Alert("faulty_template", "", "; ".join(faults)) for _ in faults[:1])]
    notes = [*output.notes, *(f"the product's own template stood in for {fault}" for fault in faults)]
    store = store_id(centre.store.db) if output.hazards else ""
    content = {
        "tables": encode_tables(output.tables),
        "files": json.dumps(_store_files(centre, claim, output)),
        "gauges": json.dumps([dataclasses.asdict(gauge) for gauge in output.gauges]),
        "notes": json.dumps(list(output.notes)),
    }
    fed, bodies = _feed_back(centre, claim, output), [draft.body for draft in drafts.values()]
    digest = hashlib.sha256(json.dumps([content, [*bodies, *fed]]).encode()).hexdigest()
    runs = schema.runs
    with centre.store.db.write(jobs.JOBS_LOCK, durable=True) as connection:
        now = centre.clock.now()
        last = connection.execute(
            select(runs).where(runs.c.job_id == claim.id).order_by(runs.c.revision.desc()).limit(1)
        ).first()
        is_latest = _is_latest(connection, claim)
        warned = issue_warnings(centre, connection, claim, output.hazards, store) if store and is_latest else 0
        changed = last is None or last.digest != digest or warned > 0
        revision = (last.revision if last else 0) + changed
        jobs.finish(connection, claim, jobs.DONE, "; ".join(notes), now, revision=revision)
        tally = Tally(PRODUCT, claim.product).observe("duration", seconds)
        if is_latest:
            set_alerts(connection, claim.product, claim.job.subject, alerts, now)
        if not changed:
            tally.save(connection)
            return
        if revision == 1:
            tally.observe("lateness", (now - claim.job.time).total_seconds())
        record = {"version": __version__, "settings": product.settings.model_dump_json(), "inputs": inputs.record()}
        run = {"job_id": claim.id, "revision": revision, "finished_at": now, "seconds": seconds, "digest": digest}
        connection.execute(insert(runs), run | record | content)
        new_items = inputs.items_read - set(json.loads(last.inputs)["items"]) if last else set()
        tally.add("bulletins", _issue_bulletins(centre, connection, claim, drafts, revision, new_items)).save(
            connection
        )
        if product.gives_scores:
            _announce_scores(connection, claim, revision, next(iter(output.tables.values())), now)
        done = {"subject": claim.job.subject, "revision": revision} | ({"warnings": warned} if warned else {})
        announce(connection, "job.done", now, **_about(claim), **done)
    _log.info("%s: done%s", claim, "".join(f"; {note}" for note in notes))
    with suppress(Exception):  # the job is done all the same, and the next one tries again
        _prune_files(centre, claim)


def _feed_back(centre: Centre, claim: Claim, output: Output) -> list[str]:
    """Before the job ends, so that a stop in between loses nothing; the same bytes are stored only once."""
    if output.to_feed:
        jobs.renew(centre.store.db, claim, centre.clock.now())  # it must still be ours
    for path in output.to_feed:
        name = f"{claim.job.time:%Y%m%dT%H%M}/{printable_name(path.name)}"
        receive(centre.store, claim.product, Delivery(name, "", name, path.read_bytes()), centre.clock.now())
    return [sha256_of(path) for path in output.to_feed]


def _is_latest(connection: Connection, claim: Claim) -> bool:
    j = schema.jobs.c
    later = select(j.id).where(j.product == claim.product, j.time > claim.job.time, j.subject == claim.job.subject)
    return connection.scalar(later.where(j.state == jobs.DONE).limit(1)) is None


def _announce_scores(connection: Connection, claim: Claim, revision: int, table: pd.DataFrame, now: datetime) -> None:
    """In parts, as a broker limits the size of a message."""
    rows = json.loads(table.to_json(orient="records", date_format="iso", date_unit="s", double_precision=15))
    for name in table.select_dtypes("datetime").columns:
        for row in rows:
            row[name] = row[name] and row[name] + "Z"
    parts = [rows[at : at + _SCORES_IN_AN_EVENT] for at in range(0, len(rows), _SCORES_IN_AN_EVENT)]
    for number, part in enumerate(parts, 1):
        place = {"subject": claim.job.subject, "revision": revision, "part": number, "parts": len(parts)}
        announce(connection, "scores.issued", now, scores=part, **_about(claim), **place)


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
    centre: Centre, connection: Connection, claim: Claim, drafts: Drafts, run_revision: int, new_items: set[int]
) -> int:
    table, now, count = schema.bulletins, centre.clock.now(), 0
    rows = connection.execute(select(table).where(table.c.job_id == claim.id).order_by(table.c.revision))
    issued = {(row.subject, row.language): row for row in rows}
    named = (
        select(schema.items.c.name).where(schema.items.c.id.in_(sorted(new_items)[-20:])).order_by(schema.items.c.id)
    )
    new_inputs = list(connection.scalars(named)) if new_items else []
    for (subject, language), draft in drafts.items():
        last, body = issued.get((subject, language)), draft.body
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
        row |= {"facts": draft.facts, "template": draft.template}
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
        count += 1
    return count


def _prune_files(centre: Centre, claim: Claim) -> None:
    """The latest jobs keep theirs, and so does this one, as the next of a backfill needs them."""
    j = schema.jobs.c
    time, newest_first = j.time, select(j.id).where(j.product == claim.product, j.revision > 0).order_by(j.time.desc())
    for name, count in centre.config.products[claim.product].files_kept().items():
        with centre.store.db.read() as connection:
            latest = connection.scalars(newest_first.limit(count + _PRUNED_AT_ONCE)).all()
            earlier = connection.scalars(newest_first.where(time < claim.job.time).limit(2)).all()
            old = {*latest, *earlier} - {*latest[:count], claim.id}
            listings = connection.scalars(select(schema.runs.c.files).where(schema.runs.c.job_id.in_(old))).all()
        for files in map(json.loads, listings):
            if name in files:
                centre.store.files.remove(files[name])


def bulletin_file(row: Row[Any]) -> str:
    return f"bulletins/{row.product}/{row.time:%Y%m%dT%H%M}-{safe_name(row.subject)}.{row.language}.txt"


def warning_file(identifier: str) -> str:
    return f"bulletins/cap/{identifier}.xml"


def write_bulletin_files(centre: Centre, messages: Sequence[Received]) -> None:
    """Keep the latest revision of each bulletin and each CAP message as files, for those who want a folder."""
    table, issued = schema.bulletins.c, schema.bulletins.alias().c
    told = [message.event.data for message in messages]
    ids = [data["bulletin"] for data in told if "bulletin" in data]
    caps = {warning_file(data["identifier"]): data["cap"] for data in told if "cap" in data}
    same = (table.job_id == issued.job_id, table.subject == issued.subject, table.language == issued.language)
    with centre.store.db.exclusive("bulletin files"):  # or a slow worker could put an earlier revision back
        with centre.store.db.read() as connection:
            rows = connection.execute(all_bulletins().where(issued.id.in_(ids), *same))
            latest = {bulletin_file(row): row.text for row in rows}
        centre.store.files.write_all({name: text.encode() for name, text in (latest | caps).items()}, durable=False)
