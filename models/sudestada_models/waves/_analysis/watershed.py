"""Wave trains by watershed (Hanson and Phillips 2001): each basin of the spectrum is a train.

A train's wind-sea fraction is the share of its energy in waves slower than 1.7 times the wind along their path.
Trains with a third or more are one wind sea; the rest are swells, by falling height.
"""

from typing import NamedTuple

import numpy as np

from .._kernel.jit import inlined, kernel
from .._kernel.lanes import FLUSH_TO_ZERO, WIDTH, set_float_mode
from .._kernel.memory import Floats, aligned_zeros, strip
from .._spectral_grid import SpectralGrid
from .flooding import Flood, label_basins, new_flood

VARIANCE, NORTH, EAST, FORCED, PEAK_ROW, BELOW_PEAK, AT_PEAK, ABOVE_PEAK = range(8)
QUANTITIES = 8
"""What is given for each train: m0, its cosine, sine and wind-forced parts, and E(f) around its highest row."""

_WIND_REACH = 1.7
WIND_SEA_FRACTION = 0.333
LOWEST_TRAIN = 0.05
"""Metres."""


class Watershed(NamedTuple):
    """The spectral grid, and one thread's memory."""

    sigma: Floats
    cos: Floats
    sin: Floats
    weight: Floats
    tile: Floats
    spectrum: Floats
    flood: Flood
    sums: Floats
    """By basin: the first four quantities, then E(f)."""
    along_wind: Floats


class Sea(NamedTuple):
    """Cell arrays."""

    spectra: Floats
    wavenumber: Floats
    wind_speed: Floats
    wind_cos: Floats
    wind_sin: Floats
    wanted: Floats


def new_watershed(grid: SpectralGrid) -> Watershed:
    nf, nd, theta = grid.n_frequencies, grid.n_directions, np.radians(grid.direction)
    sigma, cos, sin, weight = (
        part.astype(np.float32)
        for part in (2 * np.pi * grid.frequency, np.cos(theta), np.sin(theta), grid.moment_weights())
    )
    tile, spectrum, sums = aligned_zeros(nf * nd, WIDTH), aligned_zeros(nf * nd), aligned_zeros(nf * nd + 1, 4 + nf)
    return Watershed(sigma, cos, sin, weight, tile, spectrum, new_flood(nf, nd), sums, aligned_zeros(nd))


@kernel
def find_trains(sea: Sea, work: Watershed, trains: Floats, counts: Floats, first: int, end: int) -> None:
    """Fill `trains` (quantity, train, cell; the wind sea is train 0) and `counts` for tiles `first` to `end`."""
    mode = set_float_mode(FLUSH_TO_ZERO)
    for tile in range(first, end):
        for index in range(len(work.spectrum)):
            strip(work.tile)[index] = strip(sea.spectra)[index * (len(sea.wanted) // WIDTH) + tile]
        for lane in range(WIDTH):
            cell = tile * WIDTH + lane
            if sea.wanted[cell] > 0:
                for index in range(len(work.spectrum)):
                    work.spectrum[index] = work.tile[index, lane]
                basins = label_basins(work.spectrum, work.flood)
                _sum_basins(sea, work, cell, basins)
                counts[cell] = _rank(work, basins, trains, cell)
    set_float_mode(mode)


@inlined
def _sum_basins(sea: Sea, work: Watershed, cell: int, basins: int) -> None:
    """Add each bin to its basin's sums, in rows 1 and up."""
    nf, nd = len(work.sigma), len(work.cos)
    for direction in range(nd):
        cosine = sea.wind_cos[cell] * work.cos[direction] + sea.wind_sin[cell] * work.sin[direction]
        work.along_wind[direction] = _WIND_REACH * sea.wind_speed[cell] * cosine
    for basin in range(1, basins + 1):
        _clear(work.sums[basin])
    for frequency in range(nf if basins else 0):
        celerity, weight = work.sigma[frequency] / sea.wavenumber[frequency, cell], work.weight[frequency]
        direction = 0
        while direction < nd:  # a run of bins in one basin at a time, so that the sums stay in registers
            basin = work.flood.basin[frequency * nd + direction]
            total = north = east = forced = np.float32(0)
            while direction < nd and work.flood.basin[frequency * nd + direction] == basin:
                energy = work.spectrum[frequency * nd + direction]
                total += energy
                north += energy * work.cos[direction]
                east += energy * work.sin[direction]
                forced += energy * np.float32(work.along_wind[direction] > celerity)
                direction += 1
            sums = work.sums[basin]
            sums[VARIANCE] += total * weight
            sums[NORTH] += north * weight
            sums[EAST] += east * weight
            sums[FORCED] += forced * weight
            sums[4 + frequency] += total


@inlined
def _clear(values: Floats) -> None:
    for index in range(len(values)):
        values[index] = 0.0


@inlined
def _rank(work: Watershed, basins: int, trains: Floats, cell: int) -> int:
    """Merge the wind sea into row 0, write out the highest trains, and return how many there are in all."""
    sums, least = work.sums, (LOWEST_TRAIN / 4) ** 2
    _clear(sums[0])
    count = 0
    for basin in range(1, basins + 1):
        if sums[basin, FORCED] >= WIND_SEA_FRACTION * sums[basin, VARIANCE]:
            for index in range(sums.shape[1]):
                sums[0, index] += sums[basin, index]
            sums[basin, VARIANCE] = 0.0
        count += sums[basin, VARIANCE] >= least
    if sums[0, VARIANCE] >= least:
        count += 1
        _write(sums[0], trains, 0, cell)
    for train in range(1, trains.shape[1] if basins else 0):
        highest = 1
        for basin in range(2, basins + 1):
            highest = basin if sums[basin, VARIANCE] > sums[highest, VARIANCE] else highest
        if sums[highest, VARIANCE] >= least:
            _write(sums[highest], trains, train, cell)
            sums[highest, VARIANCE] = 0.0
    return count


@inlined
def _write(sums: Floats, trains: Floats, train: int, cell: int) -> None:
    for quantity in range(4):
        trains[quantity, train, cell] = sums[quantity]
    nf, top = len(sums) - 4, 0
    for frequency in range(1, nf):
        top = frequency if sums[4 + frequency] > sums[4 + top] else top
    trains[PEAK_ROW, train, cell] = top
    for shift in range(-1, 2):
        trains[AT_PEAK + shift, train, cell] = sums[4 + min(max(top + shift, 0), nf - 1)]
