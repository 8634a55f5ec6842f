"""A process of its own for long jobs, so that a crash or a stop there spares the daemon."""

import logging
import multiprocessing
import os
import signal
import threading
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess

from .._config import Config
from .._errors import OutageError, one_line
from .._logging import concerning, log_to_stderr, logs_json
from .centre import Centre
from .execution import execute


class Child:
    """It stays for the next job until it is closed, as loading the models takes a while."""

    def __init__(self, config: Config) -> None:
        self._config = config
        self._running: tuple[BaseProcess, Connection] | None = None

    def send(self, work: object) -> None:
        if self._running is None or not self._running[0].is_alive():
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            log = (logging.getLogger("sudestada").getEffectiveLevel(), logs_json())
            process = context.Process(target=_serve, args=(self._config, log, theirs), name="sudestada-job")
            process.start()
            theirs.close()
            self._running = (process, ours)
        self._running[1].send(work)

    def finished(self, seconds: float) -> bool:
        """Wait a while for the job to end. Raises `ChildProcessError` if the process has died."""
        assert self._running
        process, pipe = self._running
        try:
            if not pipe.poll(seconds):
                return False
            outage = pipe.recv()
        except (EOFError, OSError):
            process.join()
            self.close()
            code = process.exitcode or 0
            how = f"was ended by {signal.Signals(-code).name}" if code < 0 else f"ended with status {code}"
            raise ChildProcessError(f"its process {how}") from None
        if outage:
            raise OutageError(outage)
        return True

    def close(self) -> None:
        if self._running:
            process, pipe = self._running
            process.kill()  # nothing is half-published: a job's output is one transaction
            process.join()
            pipe.close()
            self._running = None


def _serve(config: Config, log: tuple[int, bool], pipe: Connection) -> None:
    for stop in (
        signal.SIGINT,
        signal.SIGTERM,
        signal.SIGHUP,
    ):  # these reach the whole process group, and the parent decides
        signal.signal(stop, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    log_to_stderr(*log)
    while True:
        try:
            claim, clock = pipe.recv()
        except (EOFError, OSError):
            return
        outage = None
        try:
            with concerning(**claim.ids), Centre.open(config, clock) as centre:
                execute(centre, claim)
        except Exception as error:  # a job's own failure is recorded, so this is the store's
            outage = one_line(error)
        with suppress(OSError):  # the parent may have died just now
            pipe.send(outage)


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent
    wait([parent.sentinel])
    os._exit(1)
