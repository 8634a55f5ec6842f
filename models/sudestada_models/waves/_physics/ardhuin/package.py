"""The package of Ardhuin et al. (2010): how its terms are put together in a time step."""

from typing import NamedTuple

from ..._constants import GRAVITY
from ..._kernel.jit import inlined, routine
from ..._kernel.lanes import Mask, maximum, minimum, where
from ..._parameters import Ardhuin2010
from ..._spectral_grid import SpectralGrid
from ..block import (
    CUTOFF,
    MEAN_SIGMA,
    TAIL_START,
    USTAR,
    WIND_SEA_SIGMA,
    Bins,
    Block,
    circle,
    row,
    rows_up_to_in_all,
    summarise_row,
)
from .cumulative_breaking import (
    CumulativeBreaking,
    add_cumulative_breaking,
    cumulative_breaking_constants,
    note_breakers,
)
from .surface_stress import start_without_wave_stress, update_friction_velocity
from .swell_damping import SwellDamping, swell_damping_constants
from .whitecapping import Whitecapping, add_whitecapping, whitecapping_constants
from .wind_input import WindInput, set_air_sea_rates, wind_input_constants


class Ardhuin(NamedTuple):
    wind_input: WindInput
    swell_damping: SwellDamping
    whitecapping: Whitecapping
    cumulative: CumulativeBreaking
    charnock: float
    wave_stress_cap: float
    cutoff_over_mean: float
    cutoff_over_developed: float


def ardhuin_constants(grid: SpectralGrid, physics: Ardhuin2010) -> Ardhuin:
    return Ardhuin(
        wind_input_constants(physics),
        swell_damping_constants(grid, physics),
        whitecapping_constants(grid, physics),
        cumulative_breaking_constants(grid, physics),
        float(physics.charnock),
        float(physics.wave_stress_cap),
        float(physics.cutoff_over_mean),
        float(physics.cutoff_over_developed),
    )


@inlined
def start_step(block: Block, bins: Bins, package: Ardhuin) -> None:
    """Find u* and the cut-off from the spectrum and wind alone, so that the spectrum is the model's whole state."""
    start_without_wave_stress(block, package.charnock)
    set_air_sea_rates(block, bins, package.wind_input, package.swell_damping)
    follow_the_sea(block, bins, package)


@routine
def follow_the_sea(block: Block, bins: Bins, package: Ardhuin) -> None:
    """Update u*, and the cut-off: a multiple of the mean or of the Pierson-Moskowitz frequency g/(28 u*)."""
    update_friction_velocity(block, package.charnock, package.wave_stress_cap)
    block.point[CUTOFF] = maximum(
        package.cutoff_over_mean * maximum(block.point[MEAN_SIGMA], block.point[WIND_SEA_SIGMA]),
        package.cutoff_over_developed * GRAVITY / 28 / block.point[USTAR],
    )
    # As in WAVEWATCH III, with this package the last row always belongs to the tail.
    block.point[TAIL_START] = minimum(block.point[CUTOFF], bins.sigma[bins.nf - 2])


@routine
def set_rates(block: Block, bins: Bins, package: Ardhuin, rows: int) -> None:
    """Set the diagonal of the lowest `rows` rows to the rates of input and dissipation."""
    set_air_sea_rates(block, bins, package.wind_input, package.swell_damping)
    saturation = circle(block, bins, 1)
    longest_breaker = rows
    for frequency in range(rows):
        breaking = add_whitecapping(block, bins, package.whitecapping, frequency, saturation)
        if breaking:
            longest_breaker = min(longest_breaker, frequency)
        if longest_breaker <= frequency < rows - package.cumulative.gap:
            note_breakers(block, bins, package.cumulative, frequency, saturation, breaking)
        add_cumulative_breaking(block, bins, package.cumulative, frequency, longest_breaker)


@inlined
def finish_substep(block: Block, bins: Bins, package: Ardhuin, active: Mask) -> None:
    """Follow the changed spectrum, and replace what lies above the cut-off by the f⁻⁵ tail."""
    follow_the_sea(block, bins, package)
    cutoff = where(active, block.point[TAIL_START], 1e9)
    for frequency in range(max(rows_up_to_in_all(bins, cutoff), 1), bins.nf):
        in_tail = cutoff < bins.sigma[frequency]
        energy, below = row(block.spectrum, bins, frequency), row(block.spectrum, bins, frequency - 1)
        for direction in range(bins.nd):
            energy[direction] = where(in_tail, bins.tail_ratio * below[direction], energy[direction])
        summarise_row(block, bins, frequency)
