"""The working memory of the source terms: the spectra of 16 sea points and all that is derived from them.

A spectrum is E(f, θ) in m²/(Hz rad), a row of directions for each frequency. The terms that are proportional to E
add their rate to `diagonal`; `tendency` is formed from it, and the other terms then add to both.
"""

from typing import NamedTuple

import numpy as np

from .._constants import TAIL_POWER
from .._kernel.jit import inlined
from .._kernel.lanes import WIDTH, Lanes, lane_bits, maximum, spread, sqrt
from .._kernel.memory import Floats, Strip, aligned_zeros, skip, strip
from .._spectral_grid import SpectralGrid

# Places in `Block.point`. Units are SI; a direction is the unit vector towards where the wind comes from.
DEPTH, WIND_SPEED, WIND_COS, WIND_SIN, TIME_LEFT = range(5)
USTAR, ROUGHNESS, WAVE_STRESS, CUTOFF, WIND_SEA_SIGMA = range(5, 10)
VARIANCE, MEAN_SIGMA, MEAN_WAVENUMBER, SMOOTHEST, ROUGHEST, FINAL_USTAR, TAIL_START = range(10, 17)
_POINT_VALUES = 17

_CIRCLES = 10
PER_FREQUENCY = 8
EMPTY = 1e-12
"""A variance, in m², that counts as a flat sea."""


class Bins(NamedTuple):
    """The spectral grid as kernels need it."""

    nf: int
    nd: int
    sigma: Floats
    cos: Floats
    sin: Floats
    area: Floats
    """Δf Δθ of each row, without the tail."""
    variance_weight: Floats
    period_weight: Floats
    root_wavenumber_weight: Floats
    direction_step: float
    tail_ratio: float
    """E of a row over E of the row below, in the tail."""


def bins_of(grid: SpectralGrid) -> Bins:
    sigma, theta = 2 * np.pi * grid.frequency, np.radians(grid.direction)
    return Bins(
        nf=grid.n_frequencies,
        nd=grid.n_directions,
        sigma=sigma.astype(np.float32),
        cos=np.cos(theta).astype(np.float32),
        sin=np.sin(theta).astype(np.float32),
        area=(grid.bandwidth * grid.direction_step).astype(np.float32),
        variance_weight=grid.moment_weights().astype(np.float32),
        period_weight=(grid.moment_weights(-1) / sigma).astype(np.float32),
        root_wavenumber_weight=grid.moment_weights(1).astype(np.float32),
        direction_step=grid.direction_step,
        tail_ratio=grid.frequency_ratio**-TAIL_POWER,
    )


class Block(NamedTuple):
    """Views of one buffer. The first six say all about a point between sub-steps; the rest is scratch."""

    spectrum: Strip
    point: Strip
    wavenumber: Strip
    group_speed: Strip
    row_sum: Strip
    """Σ E over directions, by frequency."""
    row_peak: Strip
    tendency: Strip
    diagonal: Strip
    wind_cosine: Strip
    """cos(θ - θ_wind), by direction."""
    per_frequency: Strip
    circles: Strip


@inlined
def state_size(bins: Bins) -> int:
    """The number of items at the start of a buffer that must move with a point."""
    return bins.nf * (bins.nd + 4) + _POINT_VALUES


def new_buffer(bins: Bins) -> Floats:
    """Memory for one block."""
    state = bins.nf * (bins.nd + 4) + _POINT_VALUES
    scratch = 2 * (bins.nf + 1) * bins.nd + bins.nd + PER_FREQUENCY * bins.nf + 2 * _CIRCLES * bins.nd
    return aligned_zeros(state + scratch, WIDTH)


@inlined
def block_in(buffer: Floats, bins: Bins) -> Block:
    nf, nd = bins.nf, bins.nd
    spectrum = strip(buffer)
    point = skip(spectrum, nf * nd)
    wavenumber = skip(point, _POINT_VALUES)
    tendency = skip(spectrum, state_size(bins))
    diagonal = skip(tendency, (nf + 1) * nd)  # one spare row takes what falls outside the grid
    wind_cosine = skip(diagonal, (nf + 1) * nd)
    per_frequency = skip(wind_cosine, nd)
    return Block(
        spectrum,
        point,
        wavenumber,
        skip(wavenumber, nf),
        skip(wavenumber, 2 * nf),
        skip(wavenumber, 3 * nf),
        tendency,
        diagonal,
        wind_cosine,
        per_frequency,
        skip(per_frequency, PER_FREQUENCY * nf),
    )


@inlined
def row(spectrum: Strip, bins: Bins, frequency: int) -> Strip:
    """The directions of one frequency."""
    return skip(spectrum, frequency * bins.nd)


@inlined
def circle(block: Block, bins: Bins, number: int) -> Strip:
    """One of the scratch rows, with half a turn to spare at each end."""
    return skip(block.circles, 2 * number * bins.nd + bins.nd // 2)


@inlined
def summarise_row(block: Block, bins: Bins, frequency: int) -> None:
    energy = row(block.spectrum, bins, frequency)
    total = peak = spread(0.0)
    for direction in range(bins.nd):
        total += energy[direction]
        peak = maximum(peak, energy[direction])
    block.row_sum[frequency] = total
    block.row_peak[frequency] = peak


@inlined
def update_means(block: Block, bins: Bins) -> None:
    """Variance m0 (m²), mean frequency 2π m0/m₋₁ (rad/s) and mean wavenumber <√k>² (rad/m), tail included."""
    variance = period = root_wavenumber = spread(0.0)
    for frequency in range(bins.nf):
        energy = block.row_sum[frequency]
        variance += energy * bins.variance_weight[frequency]
        period += energy * bins.period_weight[frequency]
        root_wavenumber += energy * sqrt(block.wavenumber[frequency]) * bins.root_wavenumber_weight[frequency]
    mean_root = (root_wavenumber + EMPTY) / (variance + EMPTY)
    block.point[VARIANCE] = variance
    block.point[MEAN_SIGMA] = mean_frequency(bins, variance, period)
    block.point[MEAN_WAVENUMBER] = mean_root * mean_root


@inlined
def mean_frequency(bins: Bins, variance: Lanes, period_moment: Lanes) -> Lanes:
    """In rad/s; a flat sea has the highest frequency of the grid."""
    return (variance + EMPTY) / (period_moment + EMPTY / bins.sigma[bins.nf - 1])


@inlined
def rows_up_to(bins: Bins, sigma: Lanes) -> int:
    """How many rows lie at or below a frequency (rad/s) in at least one lane."""
    count = bins.nf
    while count > 0 and not lane_bits(sigma >= bins.sigma[count - 1]):
        count -= 1
    return count


@inlined
def rows_up_to_in_all(bins: Bins, sigma: Lanes) -> int:
    """How many rows lie at or below a frequency (rad/s) in every lane."""
    count = bins.nf
    while count > 0 and lane_bits(sigma < bins.sigma[count - 1]):
        count -= 1
    return count


@inlined
def face_the_wind(block: Block, bins: Bins) -> None:
    for direction in range(bins.nd):
        block.wind_cosine[direction] = (
            block.point[WIND_COS] * bins.cos[direction] + block.point[WIND_SIN] * bins.sin[direction]
        )
