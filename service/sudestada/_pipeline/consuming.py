"""Taking messages from a queue, and what happens when handling them fails."""

import logging
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

from .._bus.seam import MOST_ABANDONED_BLAMELESS, Received
from .._errors import OutageError, one_line
from .._logging import concerning
from .._store.events import mark_failed, mark_handled
from .._store.outage import is_outage
from .centre import Centre

_log = logging.getLogger("sudestada")
_MOST_AT_ONCE = 64
_SLOW_SECONDS = 2.0


class Consumer:
    """It takes more at once while all goes well. Starting with one singles out a message that kills its process."""

    def __init__(self, centre: Centre, queue: str, handle: Callable[[Centre, Sequence[Received]], None]) -> None:
        self._centre, self._queue, self._handle, self._most = centre, queue, handle, 1
        self._stranded: list[Received] = []

    def step(self) -> bool:
        """A message is acknowledged only after its effects are committed. Return whether there was any."""
        self._release_stranded()
        in_hand, began = self._centre.bus.receive(self._queue, self._most), time.monotonic()
        if not in_hand:
            return False
        try:
            if len(in_hand) == 1 or self._failure_of(in_hand):
                while in_hand:
                    self._settle_alone(in_hand[0])
                    del in_hand[0]
            else:
                self._finish(in_hand)
        except BaseException:
            self._most, self._stranded = 1, in_hand
            with suppress(Exception):
                self._release_stranded()
            raise
        self._most = min(2 * self._most, _MOST_AT_ONCE) if time.monotonic() - began < _SLOW_SECONDS else 1
        return True

    def _release_stranded(self) -> None:
        """They would come back by themselves too, but later."""
        if self._stranded:
            self._centre.bus.release(self._stranded)
            self._stranded = []

    def _failure_of(self, messages: Sequence[Received]) -> str | None:
        """Handle them. An outage is raised, as it is no fault of theirs."""
        if abandoned := [message.abandoned for message in messages if message.abandoned >= MOST_ABANDONED_BLAMELESS]:
            return f"{abandoned[0]} processes stopped while they had it in hand"
        try:
            self._handle(self._centre, messages)
        except Exception as error:
            _log.debug("the failure in full", exc_info=True)
            if is_outage(self._centre.store, error):
                raise OutageError(one_line(error)) from error
            return one_line(error)
        return None

    def _settle_alone(self, message: Received) -> None:
        event = message.event
        with concerning(item=event.data.get("item"), event=event.id):
            if (cause := self._failure_of([message])) is None:
                self._finish([message])
                return
            mark_failed(self._centre.store.db, event)
            again = self._centre.bus.retry(message, cause)
            about = {name: value for name, value in event.data.items() if name != "text"}
            _log.error("%s %s failed, %s: %s", event.type, about, "to be tried again" if again else "set aside", cause)

    def _finish(self, messages: Sequence[Received]) -> None:
        with self._centre.store.db.write() as connection:
            mark_handled(connection, [message.event for message in messages])
        self._centre.bus.acknowledge(messages)
