"""The watershed of a spectrum by immersion (Vincent and Soille 1991), upside down: peaks are the basins.

The spectrum is cut into 100 levels and taken from the top. At each level, basins spread outwards a ring at a time,
a bin that two of them reach becomes a divide, and what none reaches starts a new basin. Divides then join the
neighbour whose density is nearest to theirs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._kernel.jit import inlined, routine
from .._kernel.memory import Floats

Indices = NDArray[np.uint16]

_LEVELS = 100
_DRY, _WAITING, _DIVIDE = -1, -2, 0
# Frequency and direction offsets. The method breaks ties by this order; it runs anticlockwise, as in WAVEWATCH III.
_NEIGHBOURS = ((-1, 0), (1, 0), (0, 1), (0, -1), (-1, 1), (1, 1), (-1, -1), (1, -1))


class Flood(NamedTuple):
    """One thread's memory. Arrays by bin have one more entry, which stands for what lies beyond the frequencies."""

    neighbours: Indices
    basin: NDArray[np.int16]
    ring: Indices
    level: Indices
    level_end: Indices
    by_level: Indices
    queue: Indices


def new_flood(nf: int, nd: int) -> Flood:
    size = nf * nd
    frequency, direction = np.divmod(np.arange(size), nd)
    neighbours = [
        np.where((frequency + up >= 0) & (frequency + up < nf), (frequency + up) * nd + (direction + turn) % nd, size)
        for up, turn in _NEIGHBOURS
    ]
    ring, level, by_level, queue = np.zeros((4, size + 1), np.uint16)
    basin, level_end = np.zeros(size + 1, np.int16), np.zeros(_LEVELS + 1, np.uint16)
    return Flood(np.stack(neighbours, axis=1).astype(np.uint16), basin, ring, level, level_end, by_level, queue)


@routine
def label_basins(energy: Floats, flood: Flood) -> int:
    """Number each bin's basin in `flood.basin`, from 1, and return how many there are; none in a flat spectrum."""
    if not _sort_by_level(energy, flood):
        return 0
    basins, start = 0, 0
    for level in range(_LEVELS):
        end = int(flood.level_end[level])
        if end == len(energy) and basins == 1:  # the last level can start no basin
            for index in range(len(energy)):
                flood.basin[index] = 1
            return 1
        _spread_basins(flood, start, end)
        for at in range(start, end):
            seed = flood.by_level[at]
            flood.ring[seed] = 0
            if flood.basin[seed] == _WAITING:
                basins += 1
                _fill(flood, seed, basins)
        start = end
    _share_out_divides(energy, flood)
    return basins


@inlined
def _sort_by_level(energy: Floats, flood: Flood) -> bool:
    lowest = highest = energy[0]
    for value in energy:
        lowest, highest = min(lowest, value), max(highest, value)
    if not highest - lowest > 1e-9:
        return False
    scale = np.float32(_LEVELS - 1) / (highest - lowest)
    for level in range(_LEVELS + 1):
        flood.level_end[level] = 0
    for index in range(len(energy)):
        flood.level[index] = int(min(np.float32(_LEVELS - 1), (highest - energy[index]) * scale + np.float32(0.5)))
        flood.basin[index] = _DRY
    flood.basin[len(energy)] = _DRY
    for index in range(len(energy)):
        flood.level_end[flood.level[index] + 1] += 1
    for level in range(_LEVELS):
        flood.level_end[level + 1] += flood.level_end[level]
    for index in range(len(energy)):  # this moves each level's start to its end
        flood.by_level[flood.level_end[flood.level[index]]] = index
        flood.level_end[flood.level[index]] += 1
    return True


@inlined
def _spread_basins(flood: Flood, start: int, end: int) -> None:
    basin, ring, queue = flood.basin, flood.ring, flood.queue
    head = tail = 0
    for at in range(start, end):
        here, highest = flood.by_level[at], _DRY
        for side in range(8):
            highest = max(highest, basin[flood.neighbours[here, side]])
        basin[here], ring[here], queue[tail] = _WAITING, highest >= _DIVIDE, here
        tail += highest >= _DIVIDE
    while head < tail:
        here, label = queue[head], _WAITING
        head += 1
        for side in range(8):
            other = flood.neighbours[here, side]
            theirs = basin[other]
            if theirs >= _DIVIDE and ring[other] < ring[here]:
                meets_another = theirs != _DIVIDE and label > _DIVIDE and label != theirs
                label = _DIVIDE if meets_another else max(label, theirs)
            elif theirs == _WAITING and ring[other] == 0:
                ring[other], queue[tail] = ring[here] + 1, other
                tail += 1
        basin[here] = label


@inlined
def _fill(flood: Flood, seed: int, label: int) -> None:
    flood.basin[seed], flood.queue[0] = label, seed
    count = 1
    while count:
        count -= 1
        here = flood.queue[count]
        for side in range(8):
            other = flood.neighbours[here, side]
            if flood.basin[other] == _WAITING:
                flood.basin[other], flood.queue[count] = label, other
                count += 1


@inlined
def _share_out_divides(energy: Floats, flood: Flood) -> None:
    divides, choices, count = flood.queue, flood.level, 0
    for index in range(len(energy)):
        divides[count] = index
        count += flood.basin[index] == _DIVIDE
    while count:
        for at in range(count):
            here, nearest = divides[at], np.float32(np.inf)
            choices[at] = _DIVIDE
            for side in range(8):
                other = flood.neighbours[here, side]
                if flood.basin[other] > _DIVIDE and not abs(energy[other] - energy[here]) >= nearest:
                    nearest, choices[at] = abs(energy[other] - energy[here]), flood.basin[other]
        left = 0
        for at in range(count):
            flood.basin[divides[at]] = choices[at]
            divides[left] = divides[at]
            left += choices[at] == _DIVIDE
        count = left if left < count else 0
