"""The package of Tolman and Chalikov (1996): how its terms are put together in a time step."""

from typing import NamedTuple

from ..._kernel.jit import inlined, routine
from ..._kernel.lanes import Mask, maximum, minimum, where
from ..._parameters import TolmanChalikov
from ..block import (
    CUTOFF,
    TAIL_START,
    USTAR,
    WIND_SEA_SIGMA,
    WIND_SPEED,
    Bins,
    Block,
    row,
    rows_up_to_in_all,
    summarise_row,
)
from .dissipation import Dissipation, add_dissipation, dissipation_constants
from .drag import update_drag
from .wind_input import set_wind_input

_BLEND_FROM, _CUTOFF = 2.5, 3.0
"""Multiples of the input's peak frequency, between which the spectrum gives way to the tail."""


class TolmanChalikovTerms(NamedTuple):
    dissipation: Dissipation
    drag_cap: float
    swell_decay: float


def tolman_chalikov_constants(physics: TolmanChalikov) -> TolmanChalikovTerms:
    return TolmanChalikovTerms(dissipation_constants(physics), float(physics.drag_cap), float(physics.swell_decay))


@inlined
def start_step(block: Block, bins: Bins, package: TolmanChalikovTerms) -> None:
    """Find u* and the input's peak, which depend on each other, from the spectrum and wind alone."""
    block.point[USTAR] = 0.04 * block.point[WIND_SPEED]
    block.point[WIND_SEA_SIGMA] = bins.sigma[bins.nf - 1]
    for _ in range(2):
        follow_the_sea(block, package)
        set_wind_input(block, bins, package.swell_decay)
    follow_the_sea(block, package)


@routine
def follow_the_sea(block: Block, package: TolmanChalikovTerms) -> None:
    update_drag(block, package.drag_cap)
    block.point[CUTOFF] = block.point[TAIL_START] = _CUTOFF * block.point[WIND_SEA_SIGMA]


@routine
def set_rates(block: Block, bins: Bins, package: TolmanChalikovTerms, rows: int) -> None:
    """Set the diagonal of the lowest `rows` rows to the rates of input and dissipation."""
    set_wind_input(block, bins, package.swell_decay)
    add_dissipation(block, bins, package.dissipation, rows)


@inlined
def finish_substep(block: Block, bins: Bins, package: TolmanChalikovTerms, active: Mask) -> None:
    """Follow the changed spectrum, and blend it into the f⁻⁵ tail."""
    follow_the_sea(block, package)
    peak, cutoff = block.point[WIND_SEA_SIGMA], block.point[TAIL_START]
    first = rows_up_to_in_all(bins, where(active, minimum(_BLEND_FROM * peak, cutoff), 1e9))
    for frequency in range(max(first, 1), bins.nf):
        rising = (bins.sigma[frequency] / peak - _BLEND_FROM) / (_CUTOFF - _BLEND_FROM)
        share = where(active, where(cutoff < bins.sigma[frequency], 1.0, minimum(maximum(rising, 0.0), 1.0)), 0.0)
        energy, below = row(block.spectrum, bins, frequency), row(block.spectrum, bins, frequency - 1)
        for direction in range(bins.nd):
            energy[direction] += share * (bins.tail_ratio * below[direction] - energy[direction])
        summarise_row(block, bins, frequency)
