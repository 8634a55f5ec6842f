"""Keeping a costly job from running for every item that arrives."""

from datetime import datetime, timedelta

from .._seam import Job, Wait


class Pace:
    """It changes only when a job runs, never its result, so nothing is lost when a restart forgets it."""

    def __init__(self) -> None:
        self._not_before: dict[Job, datetime] = {}

    def rest(self, job: Job, now: datetime, minutes: float) -> None:
        self._not_before = {other: time for other, time in self._not_before.items() if time > now}
        self._not_before[job] = now + timedelta(minutes=minutes)

    def wait(self, job: Job) -> Wait | None:
        until = self._not_before.get(job)
        return Wait("more data, to take them together", until, "run with what has come") if until else None
