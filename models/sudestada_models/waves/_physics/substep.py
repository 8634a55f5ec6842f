"""One adaptive, semi-implicit step of the source terms (Tolman 1992; WAMDI Group 1988).

    E ← max(0, E + S Δt / (1 - D Δt)),   D = min(∂S/∂E, 0)

Δt is the longest step in which no bin below the cut-off changes by more than the smaller of a share of the Phillips
level and a share of its own value. Where that would be under the shortest allowed step, the change is clipped instead.
"""

import math
from typing import NamedTuple

from .._constants import GRAVITY
from .._kernel.jit import inlined, routine
from .._kernel.lanes import Lanes, Mask, floor, lane_bits, maximum, minimum, spread, where
from .._parameters import Physics, TimeSteps
from .._spectral_grid import SpectralGrid
from .block import (
    FINAL_USTAR,
    TAIL_START,
    TIME_LEFT,
    USTAR,
    Bins,
    Block,
    bins_of,
    circle,
    face_the_wind,
    row,
    rows_up_to,
    summarise_row,
    update_means,
)
from .bottom_friction import bottom_friction_rate
from .four_wave import FourWave, add_four_wave, four_wave_constants
from .linear_input import linear_input_level, set_linear_input_shape
from .packages import Package, finish_substep, package_constants, set_rates, start_step
from .surf_breaking import limit_height, surf_breaking_rate

_PARAMETRIC_CHANGE = 0.15 * 0.62e-3 / math.pi * (2 * math.pi) ** 4 / GRAVITY**2
"""The largest change of action density, times σ k³. The WAVEWATCH III manual misprints the level as 0.62e-4:
only 0.62e-3 gives the limiter of WAM for the equivalent setting in its own table."""
_RELATIVE_CHANGE = 0.1
_SIGNIFICANT_SHARE = 0.05
"""Bins under this share of the spectrum's peak may change as much as a bin at it."""


class Sources(NamedTuple):
    """All constants of the source terms."""

    bins: Bins
    package: Package
    four_wave: FourWave
    linear_input: float
    bottom_friction: float
    breaker_index: float
    breaker_strength: float
    miche_limit: float
    shortest_step: float


def source_constants(grid: SpectralGrid, physics: Physics, steps: TimeSteps) -> Sources:
    return Sources(
        bins_of(grid),
        package_constants(grid, physics),
        four_wave_constants(grid, physics.dia_constant),
        float(physics.linear_input),
        float(physics.bottom_friction),
        float(physics.breaker_index),
        float(physics.breaker_strength),
        float(physics.miche_limit),
        float(steps.shortest_source),
    )


@routine
def begin(block: Block, sources: Sources) -> None:
    """Derive what the first sub-step needs from freshly loaded spectra, depths and winds."""
    for frequency in range(sources.bins.nf):
        summarise_row(block, sources.bins, frequency)
    update_means(block, sources.bins)
    face_the_wind(block, sources.bins)
    start_step(block, sources.bins, sources.package)
    block.point[FINAL_USTAR] = block.point[USTAR]


@routine
def substep(block: Block, sources: Sources) -> None:
    """Advance each lane that has time left by its own step."""
    bins = sources.bins
    time_left = block.point[TIME_LEFT]
    active = time_left > 0.0
    top = where(active, block.point[TAIL_START], 0.0)
    rows = rows_up_to(bins, top)
    evaluate(block, sources, rows)

    pieces = 1.0 + floor(0.99 * time_left / maximum(_longest_step(block, bins, top, rows), 0.5))
    step = time_left / pieces
    clipped = (step < sources.shortest_step) & (step < time_left)
    step = maximum(step, minimum(time_left, sources.shortest_step))
    _update(block, bins, top, rows, step, clipped)

    finished = time_left - step < 0.01
    block.point[TIME_LEFT] = where(finished, 0.0, time_left - step)
    update_means(block, bins)
    finish_substep(block, bins, sources.package, active)
    block.point[FINAL_USTAR] = where(active, block.point[USTAR], block.point[FINAL_USTAR])
    if lane_bits(active & finished):
        limit_height(block, bins, sources.miche_limit, active & finished)


@routine
def evaluate(block: Block, sources: Sources, rows: int) -> None:
    """Set the tendency S and the diagonal ∂S/∂E of the lowest `rows` rows."""
    bins = sources.bins
    face_the_wind(block, bins)
    set_rates(block, bins, sources.package, rows)
    surf = surf_breaking_rate(block, sources.breaker_index, sources.breaker_strength)
    seed_shape = circle(block, bins, 0)
    filter_sigma = set_linear_input_shape(block, bins, sources.linear_input, seed_shape)
    for frequency in range(rows):
        shallow = surf + bottom_friction_rate(block, bins, sources.bottom_friction, frequency)
        seed = linear_input_level(block, bins, frequency, filter_sigma)
        energy = row(block.spectrum, bins, frequency)
        tendency, diagonal = row(block.tendency, bins, frequency), row(block.diagonal, bins, frequency)
        for direction in range(bins.nd):
            rate = diagonal[direction] + shallow
            diagonal[direction] = rate
            tendency[direction] = rate * energy[direction] + seed * seed_shape[direction]
    add_four_wave(block, bins, sources.four_wave, rows)


@inlined
def _action_per_energy(block: Block, bins: Bins, frequency: int) -> Lanes:
    """N(k, θ) over E(f, θ)."""
    return block.group_speed[frequency] / (2 * math.pi * bins.sigma[frequency])


@inlined
def _largest_action_change(block: Block, bins: Bins, frequency: int) -> Lanes:
    wavenumber = block.wavenumber[frequency]
    return _PARAMETRIC_CHANGE / bins.sigma[frequency] / (wavenumber * wavenumber * wavenumber)


@inlined
def _longest_step(block: Block, bins: Bins, top: Lanes, rows: int) -> Lanes:
    peak = spread(0.0)
    for frequency in range(bins.nf):
        peak = maximum(peak, block.row_peak[frequency] * _action_per_energy(block, bins, frequency))
    significant = maximum(_SIGNIFICANT_SHARE * peak, _largest_action_change(block, bins, bins.nf - 1))

    fastest = spread(1e-9)
    for frequency in range(rows):
        to_energy = 1.0 / _action_per_energy(block, bins, frequency)
        most, least = _largest_action_change(block, bins, frequency) * to_energy, significant * to_energy
        energy = row(block.spectrum, bins, frequency)
        tendency, diagonal = row(block.tendency, bins, frequency), row(block.diagonal, bins, frequency)
        in_row = spread(0.0)
        for direction in range(bins.nd):
            allowed = minimum(maximum(_RELATIVE_CHANGE * energy[direction], least), most)
            in_row = maximum(in_row, abs(tendency[direction]) / allowed + minimum(diagonal[direction], 0.0))
        fastest = maximum(fastest, where(top >= bins.sigma[frequency], in_row, 0.0))
    return 1.0 / fastest


@inlined
def _update(block: Block, bins: Bins, top: Lanes, rows: int, step: Lanes, clipped: Mask) -> None:
    for frequency in range(rows):
        most = _largest_action_change(block, bins, frequency) / _action_per_energy(block, bins, frequency)
        most = where(top >= bins.sigma[frequency], where(clipped, most, 1e30), 0.0)
        energy = row(block.spectrum, bins, frequency)
        tendency, diagonal = row(block.tendency, bins, frequency), row(block.diagonal, bins, frequency)
        total = peak = spread(0.0)
        for direction in range(bins.nd):
            change = tendency[direction] * step / (1.0 - step * minimum(diagonal[direction], 0.0))
            updated = maximum(energy[direction] + maximum(minimum(change, most), -most), 0.0)
            energy[direction] = updated
            total += updated
            peak = maximum(peak, updated)
        block.row_sum[frequency] = total
        block.row_peak[frequency] = peak
