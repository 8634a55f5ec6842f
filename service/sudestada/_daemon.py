"""The live daemon: each stage in a thread of its own, on the real clock."""

from __future__ import annotations

import logging
import signal
import threading
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import UTC
from functools import partial

from apscheduler.schedulers.background import BackgroundScheduler

from ._config import Config, check_reloadable
from ._crew import Crew
from ._errors import one_line
from ._logging import keep_secret
from ._pipeline.centre import Centre, check_products
from ._pipeline.feeds import FeedPoller
from ._pipeline.planner import Schedule, cron_trigger
from ._pipeline.presence import BEAT_SECONDS, DAEMON, WORKER, Presence
from ._pipeline.relaying import Relay
from ._pipeline.retention import prune
from ._pipeline.stages import JOBS, RELAY, WEBHOOKS, Stage, pipeline_stages
from ._pipeline.watch import ROUND_SECONDS, Watch
from ._pipeline.webhooks import Webhook
from ._store.marks import change_counts
from ._store.withdrawals import apply_withdrawals

_log = logging.getLogger("sudestada")
RELOADS = "configuration"
"""The kind of change that `sudestada reload` counts."""
_SCHEDULE, _FEED, _FORWARD = "schedule", "feed", "forward"
_SECONDS_TO_STOP = 30.0
_PRUNE_SECONDS = 3600.0


class Daemon:
    def __init__(
        self,
        centre: Centre,
        role: str,
        queues: Collection[str] | None = None,
        products: Collection[str] | None = None,
        read_config: Callable[[], Config] | None = None,
    ) -> None:
        """`read_config` gives the configuration anew, for a reload."""
        self.centre, self.stopping = centre, threading.Event()
        self._role, self._queues, self._products, self._read_config = role, queues, products, read_config
        self._presence, self._schedule = Presence(centre, role), Schedule(centre)
        self._scheduler = BackgroundScheduler(timezone=UTC)
        own_steps = {"heartbeat": self._beat, "reload": self._reload_if_asked}
        self._heart = Crew([Stage(name, step, pause_seconds=BEAT_SECONDS) for name, step in own_steps.items()])
        self._crews = [self._new_crew(None)]
        self._reload_asked, self._reload_error = threading.Event(), ""
        self._reloads: int | None = None

    @classmethod
    def whole(cls, centre: Centre, read_config: Callable[[], Config] | None = None) -> Daemon:
        return cls(centre, DAEMON, read_config=read_config)

    @classmethod
    def worker(
        cls,
        centre: Centre,
        queues: Collection[str] | None,
        products: Collection[str] | None,
        read_config: Callable[[], Config],
    ) -> Daemon:
        return cls(centre, WORKER, queues, products, read_config)

    def problems(self) -> dict[str, str]:
        """The stages that have died, hang, or whose last step failed, with the cause."""
        return self._heart.problems() | self._crews[-1].problems()

    def wake(self, *kinds: str) -> None:
        for crew in self._crews:
            crew.wake(kinds)

    def item_received(self) -> None:
        self.wake(RELAY, _FORWARD)

    def ask_to_reload(self) -> None:
        self._reload_asked.set()
        self._heart.wake(["reload"])

    @contextmanager
    def running(self) -> Iterator[None]:
        """Run in the background. On leaving, short work is finished and long jobs are handed back."""
        with suppress(Exception):  # before any job is looked at, as it may move deadlines; the next beat reports it
            self._beat()
        self._start(self._crews[-1])
        self._heart.start()
        self._scheduler.start()
        try:
            yield
        finally:
            self.stopping.set()
            self._scheduler.shutdown(wait=False)
            self._heart.retire()
            self._heart.join(time.monotonic() + _SECONDS_TO_STOP)
            for crew in self._crews:
                crew.retire()
            for crew in self._crews:
                # These may be waiting on a slow server; what they have not finished is done again next time.
                crew.join(time.monotonic() + _SECONDS_TO_STOP, hasty=(_FEED, _FORWARD, WEBHOOKS, "retention"))
            self._presence.leave()

    def _reload_if_asked(self) -> bool:
        with self.centre.store.db.read() as connection:
            (reloads,) = change_counts(connection, RELOADS)
        if self._reload_asked.is_set() or self._reloads not in (None, reloads):
            self._reload_asked.clear()
            self._reload()
        self._reloads = reloads
        return False

    def _beat(self) -> bool:
        led, report = self._presence.leads, {"reloads": self._reloads or 0, "reload_error": self._reload_error}
        if self._presence.beat(report | {"problems": self._crews[-1].problems()}):
            self._schedule.look_again()
            self.wake(_SCHEDULE)
        if led != self._presence.leads:
            self.wake(_FEED)
        return False

    def _reload(self) -> None:
        """Each stage finishes its step, be that a whole wave cycle, under the old settings."""
        try:
            config = self._read_config() if self._read_config else self.centre.config
            check_reloadable(self.centre.config, config)
            check_products(config)
        except Exception as error:
            self._reload_error = one_line(error)
            _log.error("the configuration stays as it was: %s", self._reload_error)
            return
        keep_secret(config.secrets)
        self.centre, self._reload_error = replace(self.centre, config=config, memory={}), ""
        self._schedule = Schedule(self.centre)
        old, new = self._crews[-1], self._new_crew(self._crews[-1])
        self._crews = [*(crew for crew in self._crews if crew.is_working), new]
        old.retire()
        self._start(new)
        _log.info("%s was read again", config.origin)

    def _new_crew(self, before: Crew | None) -> Crew:
        retired = threading.Event()
        stages = pipeline_stages(self.centre, self.stopping, self._queues, self._products)
        if self._role == DAEMON:
            stages += _leader_stages(self.centre, self._schedule)
            stages += _feed_stages(self.centre, retired, self.item_received)
        return Crew(stages, retired, before, lambda: self._presence.leads, self.wake)

    def _start(self, crew: Crew) -> None:
        crew.start()
        self._scheduler.remove_all_jobs()
        for product in self.centre.config.products.values() if self._role == DAEMON else ():
            if cron := product.trigger.cron:
                self._scheduler.add_job(self.wake, cron_trigger(cron), [_SCHEDULE], misfire_grace_time=None)


def _leader_stages(centre: Centre, schedule: Schedule) -> list[Stage]:
    stage = partial(Stage, leaders=True)
    stages = [
        stage(_SCHEDULE, schedule.step, (JOBS,), pause_seconds=60, eager=False),
        stage("watch", Watch(centre).step, (RELAY,), pause_seconds=ROUND_SECONDS, eager=False),
        stage("retention", lambda: bool(prune(centre)), pause_seconds=_PRUNE_SECONDS, eager=False),
        stage("withdrawals", lambda: apply_withdrawals(centre.store.db, centre.clock.now()), (RELAY,), pause_seconds=1),
    ]
    for name, relay in centre.config.relays.items():
        stages.append(stage(f"{_FORWARD} to {name}", Relay(centre, name).step, pause_seconds=relay.every_seconds))
    for name in centre.config.webhooks:
        hook = Webhook(centre, name)
        stages.append(stage(f"{WEBHOOKS} to {name}", hook.step, close=hook.close))
    return stages


def _feed_stages(centre: Centre, retired: threading.Event, on_item: Callable[[], None]) -> Iterator[Stage]:
    """Only the leader asks servers. A folder may be on any daemon's machine, so all watch theirs."""
    for name, feed in centre.config.feeds.items():
        if source := feed.source:
            yield Stage(
                f"{_FEED} {name}",
                FeedPoller(centre, name, retired, on_item).poll,
                pause_seconds=source.settings.every_seconds,
                eager=source.listens,
                leaders=source.remote or source.listens,
                close=source.close,
            )


def stop_on_signals(stopping: threading.Event) -> None:
    """The first SIGINT or SIGTERM asks for a clean stop, and a second ends the process at once."""

    def ask_to_stop(number: int, _frame: object) -> None:
        signal.signal(number, signal.SIG_DFL)
        threading.Thread(target=stopping.set).start()  # the interrupted code may hold the event's lock

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, ask_to_stop)


def reload_on_hangup(daemon: Daemon) -> None:
    if hasattr(signal, "SIGHUP"):
        signal.signal(signal.SIGHUP, lambda *_: threading.Thread(target=daemon.ask_to_reload).start())
