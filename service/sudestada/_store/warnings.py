"""Warning messages, which are only ever added, and the last word on each thing that is watched."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from pydantic import TypeAdapter
from sqlalchemy import ColumnElement, Connection, exists, insert, select

from ..products._hazards import SEVERITIES, Hazard, Place, Threat, WarningMessage
from .database import upsert
from .schema import warnings, watches


class Key(NamedTuple):
    """What a warning and its watch are about."""

    product: str
    hazard: str
    kind: str
    place: str


def key_of(product: str, hazard: str, place: Place) -> Key:
    return Key(product, hazard, place.kind, place.name)


@dataclass(frozen=True)
class Watch:
    product: str
    time: datetime
    """Of the latest job that looked."""
    hazard: Hazard
    earlier: tuple[Threat, ...] = ()
    """What the jobs before it saw or nearly saw, back to the last sound one."""

    @property
    def key(self) -> Key:
        return key_of(self.product, self.hazard.name, self.hazard.place)


_MESSAGE, _WATCH = TypeAdapter(WarningMessage), TypeAdapter(Watch)


def add_message(connection: Connection, message: WarningMessage, cap: str) -> None:
    row = {name: getattr(message, name) for name in ("identifier", "time", "sent", "expires", "msg_type")}
    row |= key_of(message.product, message.hazard, message.place)._asdict()
    content = _MESSAGE.dump_json(message).decode()
    connection.execute(insert(warnings), row | {"content": content, "cap": cap})


def read_messages(
    connection: Connection, *conditions: ColumnElement[bool], limit: int | None = None, offset: int = 0
) -> list[WarningMessage]:
    """The newest first."""
    query = select(warnings.c.content).where(*conditions).order_by(warnings.c.id.desc()).limit(limit).offset(offset)
    return [_MESSAGE.validate_json(content) for content in connection.scalars(query)]


def last_messages(connection: Connection, at: datetime, jobs_before: datetime = datetime.max) -> list[WarningMessage]:
    """Of each warning, unless it has expired."""
    w, later = warnings.c, warnings.alias().c
    replaced = exists().where(*(later[n] == w[n] for n in Key._fields), later.id > w.id, later.time < jobs_before)
    return read_messages(connection, w.expires > at, w.time < jobs_before, ~replaced)


def warnings_in_force(
    connection: Connection, at: datetime, jobs_before: datetime = datetime.max
) -> list[WarningMessage]:
    """The worst first."""
    found = [message for message in last_messages(connection, at, jobs_before) if message.msg_type != "Cancel"]
    return sorted(found, key=lambda m: (-SEVERITIES.index(m.severity), m.onset, m.place.name, m.place.kind, m.hazard))


def save_watch(connection: Connection, watch: Watch, scope: str) -> None:
    content = _WATCH.dump_json(watch).decode()
    upsert(connection, watches, watch.key._asdict() | {"scope": scope, "time": watch.time, "content": content})


def read_watches(connection: Connection, *conditions: ColumnElement[bool]) -> list[Watch]:
    query = select(watches.c.content).where(*conditions).order_by(*watches.primary_key)
    return [_WATCH.validate_json(content) for content in connection.scalars(query)]
