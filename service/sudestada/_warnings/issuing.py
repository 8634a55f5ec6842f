"""Turning a job's hazards into messages, within the transaction that publishes it."""

import hashlib
import logging
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Literal

from sqlalchemy import Connection, delete, select

from .._clock import SystemClock
from .._pipeline.centre import Centre
from .._store.events import announce
from .._store.jobs import Claim
from .._store.schema import warnings, watches
from .._store.warnings import add_message, key_of, read_messages, read_watches, save_watch, warnings_in_force
from ..products._hazards import Hazard, WarningMessage
from .cap import cap_document
from .lifecycle import Step, expiry, next_step, watch_after
from .situation import message_summary
from .words import headline

_log = logging.getLogger("sudestada")
CURRENT_FOR = timedelta(hours=24)
"""An older job is history, and speaks of the present no more."""


def issue_warnings(centre: Centre, connection: Connection, claim: Claim, hazards: Sequence[Hazard], store: str) -> int:
    """Return how many messages there were. Only the latest job issues any, and only while it is current."""
    now, product, job = centre.clock.now(), claim.product, claim.job
    own = (watches.c.product == product, watches.c.scope == job.subject)
    if now - job.time > CURRENT_FOR or connection.scalar(select(watches.c.time).where(*own, watches.c.time > job.time)):
        return 0
    last = {watch.key: watch for watch in read_watches(connection, watches.c.product == product)}
    status, count = _status(centre), 0
    in_force = {
        key_of(message.product, message.hazard, message.place): message
        for message in warnings_in_force(connection, now)
        if message.status == status  # an exercise must not stand in for a real warning
    }
    connection.execute(delete(watches).where(*own))
    for hazard in hazards:
        key = key_of(product, hazard.name, hazard.place)
        if key in last and last[key].time > job.time:
            continue
        watch, replaced = watch_after(last.get(key), product, job.time, hazard, now), in_force.get(key)
        save_watch(connection, watch, job.subject)
        if step := next_step(watch, replaced, now):
            _issue(centre, connection, _message(centre, connection, claim, hazard, step, replaced, store))
            count += 1
    return count


def _status(centre: Centre) -> Literal["Actual", "Exercise", "Test"]:
    if centre.store.synthetic:
        return "Test"
    return "Exercise" if SystemClock().now() - centre.clock.now() > CURRENT_FOR else "Actual"


def _message(
    centre: Centre,
    connection: Connection,
    claim: Claim,
    hazard: Hazard,
    step: Step,
    replaced: WarningMessage | None,
    store: str,
) -> WarningMessage:
    msg_type, threats = step
    sent, expires = centre.clock.now().replace(microsecond=0), expiry(threats)
    chain = _unexpired_chain(connection, replaced, sent) if replaced else []
    if replaced:
        sent = max(sent, replaced.sent + timedelta(seconds=1))  # consumers order messages by this
    if msg_type == "Cancel":  # it must reach whoever still holds any of them
        expires = max(message.expires for message in chain)
    origin = (key_of(claim.product, hazard.name, hazard.place), _status(centre), replaced and replaced.identifier)
    return WarningMessage(
        identifier=f"{store}-{sent:%Y%m%dT%H%M%SZ}-{hashlib.sha256(repr((origin, step)).encode()).hexdigest()[:10]}",
        sender=centre.config.bulletins.sender or f"sudestada-{store}",
        sent=sent,
        status=_status(centre),
        msg_type=msg_type,
        references=tuple((message.sender, message.identifier, message.sent) for message in chain),
        product=claim.product,
        time=claim.job.time,
        hazard=hazard.name,
        place=hazard.place,
        threats=threats,
        expires=expires,
        doubt=hazard.doubt,
    )


def _unexpired_chain(connection: Connection, last: WarningMessage, now: datetime) -> list[WarningMessage]:
    """Oldest first. A consumer that missed an update still holds the message before it."""
    identifiers = [last.identifier, *(identifier for _, identifier, _ in last.references)]
    return read_messages(connection, warnings.c.identifier.in_(identifiers), warnings.c.expires > now)[::-1]


def _issue(centre: Centre, connection: Connection, message: WarningMessage) -> None:
    config = centre.config
    cap = cap_document(message, config.languages or ("en",), config.bulletins.issuer)
    add_message(connection, message, cap)
    announce(connection, "warning.issued", centre.clock.now(), cap=cap, **message_summary(message, config.languages))
    _log.warning("CAP %s: %s", message.msg_type, headline(message, "en"))
