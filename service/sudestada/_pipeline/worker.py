"""Taking jobs that are due, and holding their leases while they run."""

import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress

from .._clock import iso
from .._errors import one_line
from .._store import jobs
from .._store.jobs import Claim, LeaseLostError
from .centre import Centre
from .child import Child
from .execution import end_without_result, execute, retry_or_fail
from .inputs import StoredInputs

_RENEW_SECONDS = jobs.LEASE.total_seconds() / 6
_MOST_UNFINISHED_RUNS = 10


class Worker:
    """Runs the jobs of some products, one at a time."""

    def __init__(self, centre: Centre, products: Collection[str], stopping: threading.Event) -> None:
        self._centre, self._products, self._stopping = centre, products, stopping
        self._in_order = [name for name in products if centre.config.products[name].in_order]
        self._child = Child(centre.config)

    def step(self) -> bool:
        """Look at one job and run it if it is ready. Return whether there was one."""
        centre = self._centre
        claim = jobs.claim_next(centre.store.db, self._products, self._in_order, centre.clock.now())
        if claim is None:
            return False
        try:
            with self._lease_held(claim):
                if self._is_ready(claim):
                    self._run(claim)
        except LeaseLostError:
            pass
        except Exception as error:
            retry_or_fail(centre, claim, one_line(error))
        except KeyboardInterrupt:
            self._hand_back(claim)
            raise
        return True

    def close(self) -> None:
        """Let go of the child process and its memory."""
        self._child.close()

    def _is_ready(self, claim: Claim) -> bool:
        centre, now = self._centre, self._centre.clock.now()
        if claim.attempts >= _MOST_UNFINISHED_RUNS:
            end_without_result(centre, claim, jobs.FAILED, f"{claim.attempts} workers stopped while they ran it")
            return False
        wait = centre.config.products[claim.product].waits_for(claim.job, StoredInputs(centre))
        if wait is None or (now >= wait.deadline and wait.then):
            return True
        if now >= wait.deadline:
            end_without_result(centre, claim, jobs.EXPIRED, f"it waited until {iso(wait.deadline)} for {wait.reason}")
        else:
            reason = f"{wait.reason}; at {iso(wait.deadline)} it will {wait.then or 'expire'}"
            with centre.store.db.write(jobs.JOBS_LOCK) as connection:
                jobs.postpone(connection, claim, reason, wait.deadline, now)
        return False

    def _run(self, claim: Claim) -> None:
        centre = self._centre
        if not centre.config.products[claim.product].long_running:
            execute(centre, claim)
            return
        jobs.renew(centre.store.db, claim, centre.clock.now(), reason="", since=centre.clock.now(), progress=0.0)
        self._child.send((claim, centre.clock))
        while not self._child.finished(0.2):
            if self._stopping.is_set():
                self._hand_back(claim)
                return

    def _hand_back(self, claim: Claim) -> None:
        self._child.close()
        now = self._centre.clock.now()
        with suppress(LeaseLostError), self._centre.store.db.write(jobs.JOBS_LOCK) as connection:
            jobs.postpone(connection, claim, "a worker, as the last one was stopped", now, now, claim.attempts)

    @contextmanager
    def _lease_held(self, claim: Claim) -> Iterator[None]:
        released = threading.Event()

        def keep_renewing() -> None:
            while not released.wait(_RENEW_SECONDS):
                with suppress(Exception):  # publishing checks the lease, so a failure here can do no harm
                    jobs.renew(self._centre.store.db, claim, self._centre.clock.now())

        threading.Thread(target=keep_renewing, name="lease", daemon=True).start()
        try:
            yield
        finally:
            released.set()
