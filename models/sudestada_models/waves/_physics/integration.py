"""The source terms over one overall time step, for a run of tiles.

Neighbouring points mostly need about as many sub-steps, so a tile is integrated as it lies while enough of its lanes
are busy. The stragglers move to a pool, which runs only when it is full.
"""

from typing import NamedTuple

from .._kernel.jit import inlined, kernel
from .._kernel.lanes import FLUSH_TO_ZERO, WIDTH, lane_bits, set_float_mode
from .._kernel.memory import Floats, Integers, Strip, copy_value, nudge, skip, strip
from .block import (
    DEPTH,
    FINAL_USTAR,
    TIME_LEFT,
    VARIANCE,
    WIND_COS,
    WIND_SIN,
    WIND_SPEED,
    Bins,
    Block,
    block_in,
    state_size,
)
from .substep import Sources, begin, substep

_FEWEST_BUSY_LANES = 6
_ALL_LANES = (1 << WIDTH) - 1


class Cells(NamedTuple):
    """The state and forcing of a grid. The last axis runs over cells, tile after tile."""

    spectra: Floats
    wavenumber: Floats
    group_speed: Floats
    depth: Floats
    forced: Floats
    """1 where the source terms act, else 0."""
    wind_speed: Floats
    wind_cos: Floats
    wind_sin: Floats
    ustar: Floats
    variance: Floats


class Workspace(NamedTuple):
    """One thread's memory."""

    tile: Floats
    pool: Floats
    pooled_cell: Integers


@kernel
def integrate_sources(cells: Cells, sources: Sources, work: Workspace, first: int, end: int, duration: float) -> int:
    """Advance tiles `first` to `end` by `duration` seconds. Return the number of block sub-steps taken."""
    mode = set_float_mode(FLUSH_TO_ZERO)
    bins = sources.bins
    block, pool = block_in(work.tile, bins), block_in(work.pool, bins)
    pool.point[TIME_LEFT] = 0.0
    substeps = 0
    for tile in range(first, end):
        if not lane_bits(strip(cells.forced)[tile] > 0.0):
            continue
        _load(block, bins, cells, tile, duration)
        begin(block, sources)
        while _count(_busy(block)) >= _FEWEST_BUSY_LANES:
            substep(block, sources)
            substeps += 1
        _store(block, bins, cells, tile)

        stragglers = _busy(block)
        for lane in range(WIDTH):
            if stragglers >> lane & 1:
                while _busy(pool) == _ALL_LANES:
                    _step_pool(pool, sources, cells, work)
                    substeps += 1
                free = _lowest(~_busy(pool))
                _copy_lane(nudge(block.spectrum, lane), nudge(pool.spectrum, free), state_size(bins), 1)
                work.pooled_cell[free] = tile * WIDTH + lane
    while _busy(pool):
        _step_pool(pool, sources, cells, work)
        substeps += 1
    set_float_mode(mode)
    return substeps


@inlined
def _load(block: Block, bins: Bins, cells: Cells, tile: int, duration: float) -> None:
    tiles = len(cells.depth) // WIDTH
    spectra = skip(strip(cells.spectra), tile)
    for index in range(bins.nf * bins.nd):
        block.spectrum[index] = spectra[index * tiles]
    for frequency in range(bins.nf):
        block.wavenumber[frequency] = strip(cells.wavenumber)[frequency * tiles + tile]
        block.group_speed[frequency] = strip(cells.group_speed)[frequency * tiles + tile]
    block.point[DEPTH] = strip(cells.depth)[tile]
    block.point[WIND_SPEED] = strip(cells.wind_speed)[tile]
    block.point[WIND_COS] = strip(cells.wind_cos)[tile]
    block.point[WIND_SIN] = strip(cells.wind_sin)[tile]
    block.point[TIME_LEFT] = strip(cells.forced)[tile] * duration


@inlined
def _store(block: Block, bins: Bins, cells: Cells, tile: int) -> None:
    tiles = len(cells.depth) // WIDTH
    spectra = skip(strip(cells.spectra), tile)
    for index in range(bins.nf * bins.nd):
        spectra[index * tiles] = block.spectrum[index]
    strip(cells.ustar)[tile] = block.point[FINAL_USTAR]
    strip(cells.variance)[tile] = block.point[VARIANCE]


@inlined
def _step_pool(pool: Block, sources: Sources, cells: Cells, work: Workspace) -> None:
    """Take a sub-step, and send the points that finish back to their cells."""
    before = _busy(pool)
    substep(pool, sources)
    finished = before & ~_busy(pool)
    for lane in range(WIDTH):
        if finished >> lane & 1:
            cell, bins = work.pooled_cell[lane], sources.bins
            home = nudge(strip(cells.spectra), cell)
            _copy_lane(nudge(pool.spectrum, lane), home, bins.nf * bins.nd, len(cells.depth) // WIDTH)
            copy_value(nudge(skip(pool.point, FINAL_USTAR), lane), nudge(strip(cells.ustar), cell))
            copy_value(nudge(skip(pool.point, VARIANCE), lane), nudge(strip(cells.variance), cell))


@inlined
def _copy_lane(source: Strip, target: Strip, count: int, target_stride: int) -> None:
    for index in range(count):
        copy_value(skip(source, index), skip(target, index * target_stride))


@inlined
def _busy(block: Block) -> int:
    return lane_bits(block.point[TIME_LEFT] > 0.0)


@inlined
def _count(bits: int) -> int:
    count = 0
    while bits:
        bits &= bits - 1
        count += 1
    return count


@inlined
def _lowest(bits: int) -> int:
    return _count((bits & -bits) - 1)
