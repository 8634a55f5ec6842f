"""Threads that serve stages until they are retired, whatever fails meanwhile."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress

from ._errors import one_line
from ._pipeline.stages import JOBS, Stage

_log = logging.getLogger("sudestada")
_PAUSE_AFTER_FAILURE = 2.0
_PAUSE_ON_STANDBY = 1.0
_HANGS_AFTER_SECONDS = 2 * 3600
_HASTY_SECONDS = 2.0


class Crew:
    def __init__(
        self,
        stages: Sequence[Stage],
        retired: threading.Event | None = None,
        before: Crew | None = None,
        leads: Callable[[], bool] = lambda: True,
        wake: Callable[..., None] = lambda *kinds: None,
    ) -> None:
        """A stage begins when its namesake in the crew `before` has ended. `wake` reaches the stages of all crews."""
        self._stages, self._retired, self._leads, self._wake_all = stages, retired or threading.Event(), leads, wake
        self._wake = {stage.name: threading.Event() for stage in stages}
        self._failures: dict[str, str] = {}
        self._busy_since: dict[str, float] = {}
        earlier = before._threads if before else {}
        self._threads: dict[str, threading.Thread] = {
            stage.name: threading.Thread(
                target=self._serve, args=(stage, earlier.get(stage.name)), name=stage.name, daemon=True
            )
            for stage in stages
        }

    @property
    def is_working(self) -> bool:
        return any(thread.is_alive() for thread in self._threads.values())

    def start(self) -> None:
        for thread in self._threads.values():
            thread.start()

    def wake(self, kinds: Collection[str]) -> None:
        for stage in self._stages:
            if stage.kind in kinds:
                self._wake[stage.name].set()

    def retire(self) -> None:
        self._retired.set()
        for wake in self._wake.values():
            wake.set()

    def join(self, until: float, hasty: Collection[str] = ()) -> None:
        soon = time.monotonic() + _HASTY_SECONDS
        for stage in self._stages:
            self._threads[stage.name].join(max((soon if stage.kind in hasty else until) - time.monotonic(), 0))

    def problems(self) -> dict[str, str]:
        dead = {name: "it has stopped" for name, t in self._threads.items() if t.ident and not t.is_alive()}
        busy = {name: time.monotonic() - since for name, since in dict(self._busy_since).items()}
        hung = {
            name: f"one step has lasted {seconds / 3600:.0f} h"
            for name, seconds in busy.items()
            if seconds > _HANGS_AFTER_SECONDS and not name.startswith(f"{JOBS} of")
        }
        return dead | hung | dict(self._failures)

    def _serve(self, stage: Stage, before: threading.Thread | None) -> None:
        if before:
            before.join()
        wake = self._wake[stage.name]
        while not self._retired.is_set():
            wake.clear()
            if stage.leaders and not self._leads():
                self._failures.pop(stage.name, None)
                self._free(stage)
                wake.wait(_PAUSE_ON_STANDBY)
            elif (worked := self._step(stage)) is None:
                self._retired.wait(_PAUSE_AFTER_FAILURE)
            elif not (worked and stage.eager):
                stage.rest()
                wake.wait(stage.pause_seconds)
            elif stage.linger_seconds:
                self._retired.wait(stage.linger_seconds)
        self._free(stage)

    def _step(self, stage: Stage) -> bool | None:
        """None if it failed."""
        self._busy_since[stage.name] = time.monotonic()
        try:
            worked = stage.step()
        except Exception as error:
            if self._failures.get(stage.name) != one_line(error):
                _log.error("%s: %s", stage.name, one_line(error))
                _log.debug("the failure in full", exc_info=True)
            self._failures[stage.name] = one_line(error)
            return None
        finally:
            del self._busy_since[stage.name]
        if self._failures.pop(stage.name, None):
            _log.info("%s: it works again", stage.name)
        if worked:
            self._wake_all(*stage.feeds)
        return worked

    def _free(self, stage: Stage) -> None:
        with suppress(Exception):
            stage.rest()
            stage.close()
