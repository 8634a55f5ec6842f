"""Warning messages, which are only ever added, and the last word on each thing that is watched."""

from dataclasses import dataclass
from datetime import datetime

from pydantic import TypeAdapter
from sqlalchemy import ColumnElement, Connection, exists, insert, select

from ..products._hazards import SEVERITIES, Hazard, WarningMessage
from .database import upsert
from .schema import warnings, watches


@dataclass(frozen=True)
class Watch:
    product: str
    time: datetime
    """Of the latest job that looked."""
    hazard: Hazard
    easing_since: datetime | None = None
    """The first of the sound jobs in a row that saw less than the warning in force says."""


_MESSAGE, _WATCH = TypeAdapter(WarningMessage), TypeAdapter(Watch)


def _key(product: str, hazard: str, kind: str, place: str) -> dict[str, str]:
    return {"product": product, "hazard": hazard, "kind": kind, "place": place}


def add_message(connection: Connection, message: WarningMessage, cap: str) -> None:
    row = {name: getattr(message, name) for name in ("identifier", "time", "sent", "expires", "msg_type")}
    row |= _key(message.product, message.hazard, message.place.kind, message.place.name)
    content = _MESSAGE.dump_json(message).decode()
    connection.execute(insert(warnings), row | {"content": content, "cap": cap})


def read_messages(
    connection: Connection, *conditions: ColumnElement[bool], limit: int | None = None, offset: int = 0
) -> list[WarningMessage]:
    """The newest first."""
    query = select(warnings.c.content).where(*conditions).order_by(warnings.c.id.desc()).limit(limit).offset(offset)
    return [_MESSAGE.validate_json(content) for content in connection.scalars(query)]


def warnings_in_force(
    connection: Connection, at: datetime, jobs_before: datetime = datetime.max
) -> list[WarningMessage]:
    """The last message of each warning that is neither cancelled nor expired, the worst first."""
    w, later = warnings.c, warnings.alias().c
    same = (later[name] == w[name] for name in ("product", "hazard", "kind", "place"))
    replaced = exists().where(*same, later.id > w.id, later.time < jobs_before)
    found = read_messages(connection, w.expires > at, w.time < jobs_before, w.msg_type != "Cancel", ~replaced)
    return sorted(found, key=lambda m: (-SEVERITIES.index(m.severity), m.onset, m.place.name, m.place.kind, m.hazard))


def save_watch(connection: Connection, watch: Watch, scope: str) -> None:
    hazard, content = watch.hazard, _WATCH.dump_json(watch).decode()
    key = _key(watch.product, hazard.name, hazard.place.kind, hazard.place.name)
    upsert(connection, watches, key | {"scope": scope, "time": watch.time, "content": content})


def read_watches(connection: Connection, *conditions: ColumnElement[bool]) -> list[Watch]:
    query = select(watches.c.content).where(*conditions).order_by(*watches.primary_key)
    return [_WATCH.validate_json(content) for content in connection.scalars(query)]
