"""Taking jobs that are due, and holding their leases while they run."""

import threading
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import datetime

from .._bus.seam import MOST_ABANDONED, MOST_ABANDONED_BLAMELESS
from .._clock import SimulatedClock, iso
from .._errors import OutageError, one_line
from .._logging import concerning
from .._store import jobs
from .._store.jobs import Claim, LeaseLostError
from .._store.outage import is_outage
from .centre import Centre
from .child import Child
from .disk import lack_of_room
from .execution import end_without_result, execute, retry_or_fail
from .inputs import StoredInputs
from .pacing import Pacing
from .presence import patient_until

_RENEW_SECONDS = jobs.LEASE.total_seconds() / 6


class Worker:
    """Runs the jobs of some products, one at a time."""

    def __init__(self, centre: Centre, products: Collection[str], stopping: threading.Event) -> None:
        self._centre, self._stopping = centre, stopping
        self._products = {name: centre.config.products[name] for name in products}
        self._child = Child(centre.config)
        self._stranded: tuple[Claim, str] | None = None
        self._pacing = Pacing()

    def step(self) -> bool:
        """Look at one job and run it if it is ready. Return whether there was one."""
        centre = self._centre
        self._release_stranded()
        began = time.monotonic()
        rested = {name: each for name, each in self._products.items() if not self._pacing.is_resting(name, began)}
        claim = jobs.claim_next(centre.store.db, rested, centre.process, centre.clock)
        if claim is None:
            return False
        try:
            with concerning(**claim.ids):
                self._work_on(claim)
        except Exception as error:  # the store is down or full, which costs the job no try
            self._stranded = (claim, f"the store: {one_line(error)}")
            with suppress(Exception):
                self._release_stranded()
            raise
        except KeyboardInterrupt:
            self._hand_back(claim)
            raise
        if not (self._products[claim.product].long_running or isinstance(centre.clock, SimulatedClock)):
            self._pacing.note(claim.product, claim.id, began, time.monotonic())
        return True

    def _work_on(self, claim: Claim) -> None:
        try:
            with self._lease_held(claim):
                if self._is_ready(claim):
                    self._run(claim)
        except LeaseLostError:
            pass
        except Exception as error:
            if is_outage(self._centre.store, error):
                raise
            retry_or_fail(self._centre, claim, one_line(error))

    def _release_stranded(self) -> None:
        if self._stranded:
            self._postpone(*self._stranded, self._centre.clock.now())  # it keeps its place in the order
            self._stranded = None

    def _postpone(self, claim: Claim, reason: str, until: datetime) -> None:
        with suppress(LeaseLostError), self._centre.store.db.write(jobs.JOBS_LOCK) as connection:
            jobs.postpone(connection, claim, reason, until, self._centre.clock.now(), claim.attempts)

    def close(self) -> None:
        """Let go of the child process and its memory."""
        self._child.close()

    def _is_ready(self, claim: Claim) -> bool:
        centre, now = self._centre, self._centre.clock.now()
        product = self._products[claim.product]
        if claim.abandoned >= (MOST_ABANDONED_BLAMELESS if product.long_running else MOST_ABANDONED):
            end_without_result(centre, claim, jobs.FAILED, f"{claim.abandoned} workers stopped while they ran it")
            return False
        if wait := product.waits_for(claim.job, StoredInputs(centre)):
            with centre.store.db.read() as connection:
                deadline = max(wait.deadline, patient_until(connection, now))
            if now < deadline:
                reason = f"{wait.reason}; at {iso(deadline)} it will {wait.then or 'expire'}"
                self._postpone(replace(claim, attempts=0), reason, deadline)
                return False
            if not wait.then:
                end_without_result(centre, claim, jobs.EXPIRED, f"it waited until {iso(deadline)} for {wait.reason}")
                return False
        if product.long_running and (lack := lack_of_room(centre)):
            raise OutageError(lack)
        return True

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
        self._postpone(claim, "a worker, as the last one was stopped", self._centre.clock.now())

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
