"""Rests for a short job that a stream of data asks for again and again, as it would slow the storing of those data."""

from typing import NamedTuple

_COSTLY_SECONDS, _LONGEST_REST_SECONDS = 0.1, 120.0
_FREE_REPEATS, _MOST_REST_PER_SECOND = 2, 16


class _Look(NamedTuple):
    job: int
    repeats: int
    rests_until: float
    is_repeated_until: float


class Pacing:
    """Times are in seconds, by a monotonic clock. A resting product's jobs stay due."""

    def __init__(self) -> None:
        self._last: dict[str, _Look] = {}

    def is_resting(self, product: str, now: float) -> bool:
        return product in self._last and now < self._last[product].rests_until

    def note(self, product: str, job: int, began: float, ended: float) -> None:
        """Each repeat that follows closely doubles the rest."""
        if (seconds := ended - began) < _COSTLY_SECONDS:
            return
        last = self._last.get(product)
        repeats = last.repeats + 1 if last and last.job == job and began < last.is_repeated_until else 0
        factor = min(2 ** min(repeats - _FREE_REPEATS, 10), _MOST_REST_PER_SECOND) if repeats > _FREE_REPEATS else 0
        until = ended + min(factor * seconds, _LONGEST_REST_SECONDS)
        self._last[product] = _Look(job, repeats, until, until + _MOST_REST_PER_SECOND * seconds)
