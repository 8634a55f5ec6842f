"""Sparing servers: a pause between requests, and longer and longer ones after failures."""

import threading
import time

_LOCK = threading.Lock()
_LAST_TURN: dict[str, float] = {}
_MOST_REMEMBERED = 10_000


def wait_for_turn(host: str, pause_seconds: float) -> None:
    """All feeds share the turns, as a server counts requests by machine."""
    if pause_seconds:
        with _LOCK:
            now = time.monotonic()
            turn = _LAST_TURN[host] = max(now, _LAST_TURN.get(host, -pause_seconds) + pause_seconds)
        time.sleep(turn - now)


class BackOff:
    """For each thing that has failed, a wait that doubles until it works again."""

    def __init__(self, first_seconds: float, longest_seconds: float) -> None:
        self._first, self._longest = first_seconds, longest_seconds
        self._failed: dict[str, tuple[float, float, str]] = {}

    def holds(self, what: str) -> str | None:
        """The cause of the last failure, while it is too early to try again."""
        until, _, cause = self._failed.get(what, (0.0, 0.0, ""))
        return cause if time.monotonic() < until else None

    def failed(self, what: str, cause: str, asked_seconds: float = 0.0) -> None:
        _, last_wait, _ = self._failed.pop(what, (0.0, 0.0, ""))
        wait = min(max(self._first, 2 * last_wait, asked_seconds), self._longest)
        self._failed[what] = (time.monotonic() + wait, wait, cause)
        if len(self._failed) > _MOST_REMEMBERED:
            del self._failed[next(iter(self._failed))]

    def worked(self, what: str) -> None:
        self._failed.pop(what, None)
