"""The stretches of time in which a forecast reaches its thresholds."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_BLOCK = np.timedelta64(3, "h")


class Spell(NamedTuple):
    """Its members other than `level` are indices of times."""

    level: int
    """Which threshold is the highest that it reaches."""
    first: int
    last: int
    peak: int
    episode: int
    """The start of the unbroken run of spells that it belongs to."""


def spells_of(times: NDArray[np.datetime64], values: NDArray[Any], thresholds: Sequence[float]) -> list[Spell]:
    """Time is cut into blocks of at least 3 h, each as bad as its worst value with both ends counted.

    So a spell starts before the threshold is reached and ends after it, unless the forecast does. NaN reaches none.
    """
    edges = [0]
    for at in range(1, len(times)):
        if times[at] - times[edges[-1]] >= _BLOCK or at == len(times) - 1:
            edges.append(at)
    values, spells = np.nan_to_num(values, nan=-np.inf), list[Spell]()

    def level_of(block: tuple[int, int]) -> int:
        return int(np.searchsorted(thresholds, values[block[0] : block[1] + 1].max(), side="right")) - 1

    for level, run in groupby(list(pairwise(edges)) or [(0, 0)], level_of):
        blocks = list(run)
        first, last = blocks[0][0], blocks[-1][1]
        if level >= 0:
            episode = spells[-1].episode if spells and spells[-1].last == first else first
            spells.append(Spell(level, first, last, first + int(values[first : last + 1].argmax()), episode))
    return spells
