"""Running one claimed job to its end, in whichever process."""

import logging
import shutil
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

from sqlalchemy.exc import DBAPIError

from .._clock import iso
from .._errors import OutageError, one_line
from .._logging import without_secrets
from .._store import jobs
from .._store.events import announce
from .._store.files import safe_name
from .._store.jobs import Claim, LeaseLostError
from .._store.outage import is_outage
from .._store.tallies import PRODUCT, Tally
from ..products import RefusalError
from .centre import Centre
from .inputs import StoredInputs
from .publishing import publish

_log = logging.getLogger("sudestada")
RETRY_DELAYS = (timedelta(seconds=10), timedelta(minutes=2))


@dataclass(frozen=True)
class _Workspace:
    folder: Path
    file_attributes: dict[str, str]
    centre: Centre
    claim: Claim

    def progress(self, share: float) -> None:
        with suppress(DBAPIError):  # an hour's work should outlast a restart of the database
            jobs.renew(self.centre.store.db, self.claim, self.centre.clock.now(), progress=share)

    def keep_log(self, path: Path) -> str:
        ended = f"{self.centre.clock.now():%Y%m%dT%H%M%S}-{self.claim.lease[-6:]}"
        name = f"logs/{self.claim.product}/{self.claim.job.time:%Y%m%dT%H%M}/{ended}-{safe_name(path.name)}"
        self.centre.store.files.copy_in(name, path)
        return self.centre.store.files.address(name)


def execute(centre: Centre, claim: Claim) -> None:
    """Run and publish, or record why not. Raises `OutageError` if the store was the cause."""
    inputs, began = StoredInputs(centre), time.monotonic()
    attempts_folder = centre.config.home / "work" / str(claim.id)
    folder = attempts_folder / claim.lease
    marks = {"comment": "SYNTHETIC: made-up data, for demonstration only"} if centre.store.synthetic else {}
    workspace = _Workspace(folder, marks, centre, claim)
    try:
        _take_over(folder)
        output = centre.config.products[claim.product].run(claim.job, inputs, workspace)
        publish(centre, claim, output, inputs, time.monotonic() - began)
    except LeaseLostError:
        _log.warning("%s: another worker has taken it over", claim)
    except Exception as error:
        _log.debug("the failure in full", exc_info=True)
        if is_outage(centre.store, error):  # even a refusal, such as a program's that could not write
            raise OutageError(one_line(error)) from error
        if isinstance(error, RefusalError):
            end_without_result(centre, claim, jobs.FAILED, without_secrets(str(error)))
        else:
            retry_or_fail(centre, claim, one_line(error))
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        with suppress(OSError):
            attempts_folder.rmdir()


def _take_over(folder: Path) -> None:
    """Inherit what a killed worker left. Under the new name, it can write there no more if it still lives."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    for left in sorted(folder.parent.iterdir(), key=lambda path: -path.stat().st_mtime):
        if folder.exists():
            shutil.rmtree(left, ignore_errors=True)
        else:
            left.rename(folder)
    folder.mkdir(exist_ok=True)


def retry_or_fail(centre: Centre, claim: Claim, cause: str) -> None:
    if claim.attempts >= len(RETRY_DELAYS):
        end_without_result(centre, claim, jobs.FAILED, cause)
        return
    now = centre.clock.now()
    _log.warning("%s: to be tried again: %s", claim, cause)
    with suppress(LeaseLostError), centre.store.db.write(jobs.JOBS_LOCK) as connection:
        jobs.postpone(
            connection,
            claim,
            f"another try, after {cause}",
            now + RETRY_DELAYS[claim.attempts],
            now,
            claim.attempts + 1,
        )


def end_without_result(centre: Centre, claim: Claim, state: str, reason: str) -> None:
    now, job = centre.clock.now(), claim.job
    with suppress(LeaseLostError), centre.store.db.write(jobs.JOBS_LOCK) as connection:
        jobs.finish(connection, claim, state, reason, now)
        Tally(PRODUCT, claim.product).add(state).save(connection)
        announce(
            connection,
            f"job.{state}",
            now,
            product=claim.product,
            time=iso(job.time),
            subject=job.subject,
            reason=reason,
        )
        _log.log(logging.ERROR if state == jobs.FAILED else logging.WARNING, "%s: %s: %s", claim, state, reason)
