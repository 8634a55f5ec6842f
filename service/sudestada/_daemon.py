"""The live daemon: each stage in a thread of its own, on the real clock."""

from __future__ import annotations

import logging
import signal
import threading
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import UTC
from functools import partial

from apscheduler.schedulers.background import BackgroundScheduler

from ._errors import one_line
from ._pipeline.centre import Centre
from ._pipeline.feeds import FeedPoller
from ._pipeline.planner import cron_trigger, plan_schedules
from ._pipeline.relaying import Relay
from ._pipeline.stages import RELAY, WORKERS, Stage, pipeline_stages
from ._store.withdrawals import apply_withdrawals

_log = logging.getLogger("sudestada")
_SCHEDULE = "schedule"
_PAUSE_AFTER_FAILURE = 2.0
_SECONDS_TO_STOP = 30.0


class Daemon:
    def __init__(self, centre: Centre, stages: list[Stage], stopping: threading.Event) -> None:
        self.centre, self.stopping = centre, stopping
        self._wake = {stage.name: threading.Event() for stage in stages}
        self._failures: dict[str, str] = {}
        self._threads = [threading.Thread(target=self._serve, args=(s,), name=s.name, daemon=True) for s in stages]
        self._scheduler = BackgroundScheduler(timezone=UTC)

    @classmethod
    def whole(cls, centre: Centre) -> Daemon:
        stopping = threading.Event()
        stages = pipeline_stages(centre, stopping)
        stages.append(Stage(_SCHEDULE, partial(plan_schedules, centre), WORKERS, pause_seconds=60))
        return cls(centre, stages + _transport_stages(centre, stopping), stopping)

    @classmethod
    def worker(cls, centre: Centre, queues: Collection[str], products: Collection[str]) -> Daemon:
        stopping = threading.Event()
        return cls(centre, pipeline_stages(centre, stopping, queues, products), stopping)

    def problems(self) -> dict[str, str]:
        """The stages that have died or whose last step failed, with the cause."""
        dead = {thread.name: "it has stopped" for thread in self._threads if not thread.is_alive()}
        return dead | dict(self._failures)

    @contextmanager
    def running(self) -> Iterator[None]:
        """Run in the background. On leaving, short work is finished and long jobs are handed back."""
        for thread in self._threads:
            thread.start()
        for product in self.centre.config.products.values():
            if product.trigger.cron and _SCHEDULE in self._wake:
                self._scheduler.add_job(
                    self._wake[_SCHEDULE].set, cron_trigger(product.trigger.cron), misfire_grace_time=None
                )
        self._scheduler.start()
        try:
            yield
        finally:
            self.stopping.set()
            self._scheduler.shutdown(wait=False)
            for wake in self._wake.values():
                wake.set()
            patience = time.monotonic() + 2.0
            for thread in self._threads:
                # These may be waiting on a slow server; what they have not finished is done again next time.
                on_network = thread.name.startswith(("feed ", "relay to "))
                thread.join(max(patience - time.monotonic(), 0) if on_network else _SECONDS_TO_STOP)

    def _serve(self, stage: Stage) -> None:
        wake = self._wake[stage.name]
        while not self.stopping.is_set():
            wake.clear()
            try:
                worked = stage.step()
            except Exception as error:
                if self._failures.get(stage.name) != one_line(error):
                    _log.error("%s: %s", stage.name, one_line(error))
                self._failures[stage.name] = one_line(error)
                self.stopping.wait(_PAUSE_AFTER_FAILURE)
                continue
            self._failures.pop(stage.name, None)
            for name in self._wake.keys() & stage.feeds if worked else ():
                self._wake[name].set()
            if not (worked and stage.eager):
                stage.rest()
                wake.wait(stage.pause_seconds)
        stage.rest()


def _transport_stages(centre: Centre, stopping: threading.Event) -> list[Stage]:
    stages = [Stage("withdrawals", lambda: apply_withdrawals(centre.store.db, centre.clock.now()), (RELAY,))]
    relays = {f"relay to {name}": name for name in centre.config.relays}
    for stage, name in relays.items():
        stages.append(Stage(stage, Relay(centre, name).step, pause_seconds=centre.config.relays[name].every_seconds))
    for name, feed in centre.config.feeds.items():
        if feed.source:
            poller, pause = FeedPoller(centre, name, stopping), feed.source.settings.every_seconds
            stages.append(
                Stage(f"feed {name}", poller.poll, (RELAY, *relays), poller.rest, pause, eager=feed.source.listens)
            )
    return stages


def stop_on_signals(stopping: threading.Event) -> None:
    """The first SIGINT or SIGTERM asks for a clean stop, and a second ends the process at once."""

    def ask_to_stop(number: int, _frame: object) -> None:
        signal.signal(number, signal.SIG_DFL)
        threading.Thread(target=stopping.set).start()  # the interrupted code may hold the event's lock

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, ask_to_stop)
