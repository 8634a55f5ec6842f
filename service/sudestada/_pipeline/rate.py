"""How fast a feed may bring items."""

import time


class Rate:
    """A minute's allowance may be used at once, and comes back evenly."""

    def __init__(self, per_minute: int) -> None:
        self._most, self._left, self._at = per_minute, float(per_minute), time.monotonic()

    def take(self) -> float:
        """Count an item and return 0, or else return the seconds until there is room for one."""
        now = time.monotonic()
        self._left, self._at = min(self._most, self._left + (now - self._at) * self._most / 60), now
        if self._left < 1:
            return (1 - self._left) * 60 / self._most
        self._left -= 1
        return 0.0
