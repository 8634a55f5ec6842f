"""Sharing numbered tasks among threads. The kernels release Python's lock."""

import itertools
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

_MOST_TILES_IN_A_TASK = 400


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Team:
    def __init__(self, size: int) -> None:
        self.size = size
        self._helpers = ThreadPoolExecutor(max(size - 1, 1), thread_name_prefix="waves")

    def share(self, tasks: int, work: Callable[[int, int], int | None]) -> int:
        """Call `work(task, thread)` for each task, each thread taking the next when it is free. Add up the results."""
        numbers = itertools.count()

        def take_tasks(thread: int) -> int:
            return sum(work(task, thread) or 0 for task in itertools.takewhile(lambda number: number < tasks, numbers))

        others = [self._helpers.submit(take_tasks, thread) for thread in range(1, self.size)]
        try:
            own = take_tasks(0)
        finally:
            wait(others)
        return own + sum(other.result() for other in others)

    def share_tiles(self, tiles: int, work: Callable[[int, int, int], int | None]) -> int:
        """The same with `work(first, end, thread)` for runs of tiles, which shorten so that threads end together."""
        starts = [0]
        while starts[-1] < tiles:
            left = tiles - starts[-1]
            fair = left if self.size == 1 else max(int(left / (1.4 * self.size)), 8)
            starts.append(starts[-1] + min(fair, left, _MOST_TILES_IN_A_TASK))
        return self.share(len(starts) - 1, lambda task, thread: work(starts[task], starts[task + 1], thread))
