"""The alerts in force. Each is announced once when it begins and once when it ends."""

import logging
from collections.abc import Iterable
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, delete, insert, select, update

from .._clock import iso
from ..products import Alert
from .events import announce
from .schema import alerts

CENTRE = "centre"
"""The origin of those that no product gives."""
_log = logging.getLogger("sudestada")


def set_alerts(connection: Connection, origin: str, scope: str, holding: Iterable[Alert], now: datetime) -> bool:
    """Make these the only ones of an origin and scope, and return whether any began or ended."""
    wanted = {(alert.name, alert.subject): alert.message for alert in holding}
    query = select(alerts).filter_by(origin=origin, scope=scope)
    stored = {(row.name, row.subject): row for row in connection.execute(query)}
    for name, subject in sorted({*wanted, *stored}):
        about = {"origin": origin, "name": name, "subject": subject}
        key, message, row = about | {"scope": scope}, wanted.get((name, subject)), stored.get((name, subject))
        if row is None:
            connection.execute(insert(alerts), key | {"since": now, "message": message})
            announce(connection, "alert.raised", now, since=iso(now), message=message, **about)
            _log.warning("alert %s: %s", f"{origin} {name} {subject}".rstrip(), message)
        elif message is None:
            connection.execute(delete(alerts).filter_by(**key))
            announce(connection, "alert.cleared", now, since=iso(row.since), message=row.message, **about)
        elif message != row.message:
            connection.execute(update(alerts).filter_by(**key).values(message=message))
    return wanted.keys() != stored.keys()


def alerts_in_force(connection: Connection) -> list[dict[str, Any]]:
    return [
        {"origin": row.origin, "name": row.name, "subject": row.subject}
        | {"since": iso(row.since), "message": row.message}
        for row in connection.execute(select(alerts).order_by(*alerts.primary_key))
    ]
