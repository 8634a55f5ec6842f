"""Where a bulletin came from, and what became of an input file."""

import hashlib
import json
from collections.abc import Collection
from datetime import datetime
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Row, and_, select

from ._clock import iso
from ._errors import UserError
from ._pipeline.centre import Centre
from ._status import item_summary
from ._store.schema import bulletins, grids, items, jobs, observations, platforms, runs, superseded_observations

_AT_ONCE = 500
_LONGEST_BULLETIN = 2**22
_MOST_USES = 20
_RUNS = select(jobs.c.product, jobs.c.time, jobs.c.subject, runs).join_from(runs, jobs)


def find_run(
    connection: Connection, product: str, time: datetime, subject: str | None, revision: int | None
) -> Row[Any]:
    """`subject` is a job's or one of its bulletins'. In that case `revision` is the bulletin's too."""
    name = f"{product} {iso(time)} {subject or ''}".rstrip()
    found = connection.execute(select(jobs).filter_by(product=product, time=time).order_by(jobs.c.subject)).all()
    if not found:
        raise UserError(f"{product} has no job at {iso(time)}; `sudestada status` shows the latest ones")
    issued = select(bulletins).where(bulletins.c.job_id.in_([job.id for job in found]), bulletins.c.subject == subject)
    issued = issued.filter_by(revision=revision) if revision else issued.order_by(bulletins.c.revision.desc())
    if bulletin := connection.execute(issued.limit(1)).first():
        return run_of(connection, bulletin.job_id, bulletin.run_revision)
    chosen = [job for job in found if subject in (None, job.subject)]
    if len(chosen) != 1:
        subjects = connection.scalars(select(bulletins.c.subject).where(bulletins.c.job_id.in_([j.id for j in found])))
        choices = ", ".join(sorted({*subjects, *(job.subject for job in found)} - {""})[:20])
        raise UserError(f"{name}: no one bulletin fits; --subject may be: {choices}")
    (job,) = chosen
    if not job.revision:
        raise UserError(f"{name} has no result: it is {job.state}: {job.reason}")
    if (revision or 1) > job.revision:
        raise UserError(f"{name} has {job.revision} revisions")
    return run_of(connection, job.id, revision or job.revision)


def run_of(connection: Connection, job_id: int, revision: int) -> Row[Any]:
    return connection.execute(_RUNS.where(runs.c.job_id == job_id, runs.c.revision == revision)).one()


def run_of_text(connection: Connection, file: Path) -> Row[Any] | None:
    """The run that issued the bulletin in this file, however it was named or had its line ends changed."""
    if file.stat().st_size > _LONGEST_BULLETIN:
        return None
    text = file.read_text(encoding="utf-8-sig", errors="replace").strip("\n") + "\n"
    if "\0" in text:
        return None
    bulletin = connection.execute(
        select(bulletins).filter_by(text=text).order_by(bulletins.c.id.desc()).limit(1)
    ).first()
    return run_of(connection, bulletin.job_id, bulletin.run_revision) if bulletin else None


def explain_run(centre: Centre, connection: Connection, run: Row[Any]) -> dict[str, Any]:
    read, files = json.loads(run.inputs), centre.store.files
    issued = select(bulletins).filter_by(job_id=run.job_id, run_revision=run.revision).order_by(bulletins.c.id)
    logs = f"logs/{run.product}/{run.time:%Y%m%dT%H%M}"
    inputs = items_by_id(connection, raw_inputs(connection, run))
    return {
        **_named(run),
        "finished_at": iso(run.finished_at),
        "version": run.version,
        "synthetic": centre.store.synthetic,
        "settings": json.loads(run.settings),
        "notes": json.loads(run.notes),
        "bulletins": [
            {"subject": row.subject, "language": row.language, "revision": row.revision}
            for row in connection.execute(issued)
        ],
        "items": [item_summary(centre, row) | {"options": json.loads(row.options or "{}")} for row in inputs],
        "forgotten_items": len(set(read["items"]) - {row.id for row in inputs}),
        "results": [dict(zip(("product", "time", "subject", "revision"), key, strict=True)) for key in read["results"]],
        "files": [files.address(name) for name in json.loads(run.files).values() if files.exists(name)],
        "logs": [files.address(f"{logs}/{name}") for name in files.names_in(logs)],
    }


def raw_inputs(connection: Connection, run: Row[Any]) -> set[int]:
    """The items that it read, and the earlier ones whose values live on in those items' reports."""
    read: list[int] = json.loads(run.inputs)["items"]
    found, older = set(read), superseded_observations.alias()
    for table in (observations, superseded_observations):
        same = and_(*(table.c[name] == older.c[name] for name in ("kind", "time", "platform", "variant")))
        query = (
            select(older.c.item_id).distinct().join_from(table, older, same).where(older.c.item_id < table.c.item_id)
        )
        for at in range(0, len(read), _AT_ONCE):
            found.update(connection.scalars(query.where(table.c.item_id.in_(read[at : at + _AT_ONCE]))))
    return found


def items_by_id(connection: Connection, ids: Collection[int]) -> list[Row[Any]]:
    listed, query = sorted(ids), select(items).order_by(items.c.id)
    pieces = (query.where(items.c.id.in_(listed[at : at + _AT_ONCE])) for at in range(0, len(listed), _AT_ONCE))
    return [row for piece in pieces for row in connection.execute(piece)]


def explain_input(centre: Centre, connection: Connection, file: Path) -> dict[str, Any]:
    with file.open("rb") as content:
        sha256 = hashlib.file_digest(content, "sha256").hexdigest()
    item = connection.execute(select(items).filter_by(sha256=sha256).order_by(items.c.id.desc()).limit(1)).first()
    if item is None:
        raise UserError(
            f"{file}: it is no bulletin of this store, and no feed has delivered it; see `sudestada status`"
        )
    later = _RUNS.where(runs.c.finished_at >= item.received_at, runs.c.inputs.contains(str(item.id)))
    used: list[dict[str, Any]] = []
    for run in connection.execute(later.order_by(runs.c.finished_at).execution_options(yield_per=50)):
        if item.id in json.loads(run.inputs)["items"] and len(used) < _MOST_USES:
            used.append(_named(run))
    holders = (observations, grids, platforms)
    in_force = any(connection.scalar(select(t.c.item_id).filter_by(item_id=item.id).limit(1)) for t in holders)
    return item_summary(centre, item) | {"flagged": item.flagged, "in_force": in_force, "used_by": used}


def _named(run: Row[Any]) -> dict[str, Any]:
    return {"product": run.product, "time": iso(run.time), "subject": run.subject, "revision": run.revision}
