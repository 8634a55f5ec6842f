"""The processes that share a store: who is alive, who leads, and what the dead have left."""

import json
import logging
import os
import socket
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import psutil
from filelock import FileLock, Timeout
from sqlalchemy import Connection, Row, delete, select, update

from .. import __version__
from .._bus.embedded import end_delays, release_messages
from .._clock import iso
from .._store import jobs
from .._store.database import upsert
from .._store.marks import read_mark, set_mark
from .._store.schema import processes
from .centre import Centre

_log = logging.getLogger("sudestada")
DAEMON, WORKER = ROLES = ("daemon", "worker")
BEAT_SECONDS = 2.0
GONE_AFTER = timedelta(seconds=20)
_FORGOTTEN_AFTER = timedelta(hours=1)
_OUTAGE = timedelta(minutes=30)
_TIME_TO_CATCH_UP = timedelta(minutes=15)
_LAST_LED, _PATIENT_UNTIL = "last led at", "patient until"


class Presence:
    """A process holds a lock on a file while it lives, so those with the same `home` learn of its death at once.

    The others learn of it when its row is no longer renewed.
    """

    def __init__(self, centre: Centre, role: str) -> None:
        self._centre, self._role, self._started = centre, role, centre.clock.now()
        self._folder = centre.config.home / "processes"
        self._lock = FileLock(self._folder / centre.process, thread_local=False)
        self.leads = False

    def beat(self, report: Mapping[str, Any]) -> bool:
        """Renew this process's row, and lead if no other does. Return whether the schedule needs a new look."""
        centre, own = self._centre, psutil.Process()
        if not self._lock.is_locked:
            self._lock.acquire()
        dead = [path for path in self._folder.iterdir() if path.name != centre.process and _is_free(path)]
        memory, cpu_seconds = map(sum, zip(*map(_usage, [own, *own.children()]), strict=True))
        with centre.store.db.write("processes") as connection:
            now = centre.clock.now()
            for path in dead:
                _clear_up(connection, path.name, now)
            leads = self._role == DAEMON and not any(r.leads and r.id != centre.process for r in alive(connection, now))
            look = leads and _lead(connection, centre.process, now)
            row = {"id": centre.process, "role": self._role, "host": socket.gethostname(), "pid": os.getpid()}
            times = {"started_at": self._started, "seen_at": now}
            said = json.dumps({"version": __version__, "memory": memory, "cpu_seconds": cpu_seconds, **report})
            upsert(connection, processes, row | times | {"leads": leads, "report": said})
        for path in dead:
            path.unlink(missing_ok=True)
        if leads != self.leads:
            _log.info("this daemon leads" if leads else "another daemon leads")
        look, self.leads = look or (leads and not self.leads), leads
        return look

    def leave(self) -> None:
        with suppress(Exception), self._centre.store.db.write("processes") as connection:
            _clear_up(connection, self._centre.process, self._centre.clock.now(), killed=False)
        self._lock.release()
        Path(self._lock.lock_file).unlink(missing_ok=True)


def alive(connection: Connection, now: datetime) -> list[Row[Any]]:
    rows = connection.execute(select(processes).order_by(processes.c.started_at))
    return [row for row in rows if abs(now - row.seen_at) <= GONE_AFTER]


def patient_until(connection: Connection, now: datetime) -> datetime:
    """After an outage no deadline falls before this, so that the feeds can bring what was missed."""
    until = datetime.fromisoformat(read_mark(connection, _PATIENT_UNTIL) or datetime.min.isoformat())
    return until if until <= now + _TIME_TO_CATCH_UP + GONE_AFTER else datetime.min


def _lead(connection: Connection, process: str, now: datetime) -> bool:
    """Return whether time has not gone on as usual since the last leader's beat."""
    connection.execute(update(processes).where(processes.c.leads, processes.c.id != process).values(leads=False))
    connection.execute(
        delete(processes).where(~processes.c.seen_at.between(now - _FORGOTTEN_AFTER, now + _FORGOTTEN_AFTER))
    )
    last = datetime.fromisoformat(read_mark(connection, _LAST_LED) or now.isoformat())
    set_mark(connection, _LAST_LED, now.isoformat())
    if now - last > _OUTAGE:
        _log.warning("no daemon has led since %s; deadlines wait until %s", iso(last), iso(now + _TIME_TO_CATCH_UP))
        set_mark(connection, _PATIENT_UNTIL, (now + _TIME_TO_CATCH_UP).isoformat())
    if set_back := last - now > timedelta(seconds=1):
        _log.warning("the clock was set back from %s", iso(last))
        end_delays(connection)
    return set_back or now - last > GONE_AFTER


def _clear_up(connection: Connection, process: str, now: datetime, *, killed: bool = True) -> None:
    jobs.release_leases(connection, process, now)
    release_messages(connection, process)
    gone = connection.execute(delete(processes).where(processes.c.id == process).returning(processes)).first()
    if gone and killed:
        _log.warning("the %s with pid %d on %s has died; its work is taken over", gone.role, gone.pid, gone.host)


def _is_free(path: Path) -> bool:
    try:
        with FileLock(path, blocking=False):
            return True
    except Timeout:
        return False


def _usage(process: psutil.Process) -> tuple[float, float]:
    """Resident bytes, and processor seconds with those of its children that have ended."""
    try:
        return process.memory_info().rss, sum(process.cpu_times()[:4])
    except psutil.Error:
        return 0, 0
