"""Four-wave interactions by the discrete interaction approximation (Hasselmann et al. 1985), in m²/(Hz rad s).

Each bin E trades with a partner E₊ at (1 + λ) f and a partner E₋ at (1 - λ) f, and with their mirror images:

    δS = R C g⁻⁴ f¹¹ [E² (E₊/(1 + λ)⁴ + E₋/(1 - λ)⁴) - 2 E E₊ E₋/(1 - λ²)⁴]

The bin loses 2 δS and each partner gains δS. R is the depth scaling of Hasselmann and Hasselmann (1985).
Partners are interpolated first in frequency, a row at a time, and then in direction.
"""

import math
from typing import NamedTuple

import numpy as np

from .._constants import GRAVITY, TAIL_POWER
from .._kernel.functions import exp
from .._kernel.jit import inlined, routine
from .._kernel.lanes import Lanes, maximum, spread
from .._kernel.memory import Floats, Integers, Strip, skip, wrap_ends
from .._spectral_grid import SpectralGrid
from .block import DEPTH, MEAN_WAVENUMBER, Bins, Block, circle, row

_LAMBDA = 0.25


class Partner(NamedTuple):
    """Where a partner lies: between two rows, and between two directions on either side."""

    rows_away: int
    row_share: float
    """The weight of the higher row."""
    turn: int
    turn_share: float
    """The weight of the further direction."""
    factor: float
    """(1 ± λ)⁻⁴."""


class FourWave(NamedTuple):
    upper: Partner
    lower: Partner
    strength: Floats
    """C g⁻⁴ f¹¹, for the grid's rows and the tail rows that reach down into it."""
    source_row: Integers
    source_scale: Floats
    """Row r of the endless spectrum is the grid's row source_row[r - lower.rows_away] times this."""


def four_wave_constants(grid: SpectralGrid, dia_constant: float) -> FourWave:
    high, low = 1 + _LAMBDA, 1 - _LAMBDA
    lower_angle = math.acos((low**4 + 4 - high**4) / (4 * low**2))
    upper = _partner(grid, high, math.asin(math.sin(lower_angle) * low**2 / high**2))
    lower = _partner(grid, low, lower_angle)
    centres = grid.n_frequencies - lower.rows_away
    frequency = grid.first_frequency * grid.frequency_ratio ** np.arange(centres)
    endless = np.arange(lower.rows_away, centres + upper.rows_away + 1)
    nearest = endless.clip(0, grid.n_frequencies - 1)
    scale = np.where(endless < 0, 0, grid.frequency_ratio ** (-TAIL_POWER * (endless - nearest)))
    strength = dia_constant / GRAVITY**4 * frequency**11
    return FourWave(upper, lower, strength.astype(np.float32), nearest.astype(np.int64), scale.astype(np.float32))


def _partner(grid: SpectralGrid, frequency_factor: float, angle: float) -> Partner:
    rows_away = math.floor(math.log(frequency_factor) / math.log(grid.frequency_ratio))
    row_share = (frequency_factor / grid.frequency_ratio**rows_away - 1) / (grid.frequency_ratio - 1)
    turn, turn_share = divmod(angle / grid.direction_step, 1)
    return Partner(rows_away, row_share, int(turn), turn_share, frequency_factor**-4)


@routine
def add_four_wave(block: Block, bins: Bins, constants: FourWave, rows: int) -> None:
    """Add the term and its diagonal to the lowest `rows` rows. The next row takes what falls outside them."""
    kd = maximum(0.75 * block.point[MEAN_WAVENUMBER] * block.point[DEPTH], 0.5)
    depth_scaling = 1.0 + 5.5 / kd * (1.0 - 0.833 * kd) * exp(-1.25 * kd)
    upper, lower, nd = constants.upper, constants.lower, bins.nd
    above, below = circle(block, bins, 0), circle(block, bins, 1)
    exchange, mirror_exchange = circle(block, bins, 2), circle(block, bins, 3)
    by_upper, mirror_by_upper = circle(block, bins, 4), circle(block, bins, 5)
    by_lower, mirror_by_lower = circle(block, bins, 6), circle(block, bins, 7)

    for centre in range(rows - lower.rows_away):
        _interpolate_row(block, bins, constants, upper, centre, above)
        _interpolate_row(block, bins, constants, lower, centre, below)
        energy = row(block.spectrum, bins, constants.source_row[centre - lower.rows_away])
        scale = spread(constants.source_scale[centre - lower.rows_away])
        strength = depth_scaling * constants.strength[centre]
        tendency, diagonal = row(block.tendency, bins, min(centre, rows)), row(block.diagonal, bins, min(centre, rows))
        for direction in range(nd):
            own = scale * energy[direction]
            plus, mirror_plus = _either_side(skip(above, direction), upper)
            mirror_minus, minus = _either_side(skip(below, direction), lower)
            weighted = strength * own
            total, mirror_total = own * (plus + minus), own * (mirror_plus + mirror_minus)
            bracket, mirror_bracket = total - 2.0 * plus * minus, mirror_total - 2.0 * mirror_plus * mirror_minus
            exchange[direction], mirror_exchange[direction] = weighted * bracket, weighted * mirror_bracket
            by_upper[direction] = weighted * (own - 2.0 * minus)
            by_lower[direction] = weighted * (own - 2.0 * plus)
            mirror_by_upper[direction] = weighted * (own - 2.0 * mirror_minus)
            mirror_by_lower[direction] = weighted * (own - 2.0 * mirror_plus)
            both = bracket + mirror_bracket
            tendency[direction] -= 2.0 * weighted * both
            diagonal[direction] -= 2.0 * strength * (both + total + mirror_total)
        for number in range(2, 8):
            wrap_ends(circle(block, bins, number), nd, upper.turn + 1 if number in (4, 5) else lower.turn + 1)
        _give(block, bins, upper, centre, rows, (exchange, mirror_exchange), (by_upper, mirror_by_upper))
        _give(block, bins, lower, centre, rows, (mirror_exchange, exchange), (mirror_by_lower, by_lower))


@inlined
def _interpolate_row(block: Block, bins: Bins, constants: FourWave, partner: Partner, centre: int, out: Strip) -> None:
    index = centre + partner.rows_away - constants.lower.rows_away
    low = row(block.spectrum, bins, constants.source_row[index])
    high = row(block.spectrum, bins, constants.source_row[index + 1])
    low_weight = spread(partner.factor * (1 - partner.row_share) * constants.source_scale[index])
    high_weight = spread(partner.factor * partner.row_share * constants.source_scale[index + 1])
    for direction in range(bins.nd):
        out[direction] = low_weight * low[direction] + high_weight * high[direction]
    wrap_ends(out, bins.nd, partner.turn + 1)


@inlined
def _either_side(here: Strip, partner: Partner) -> tuple[Lanes, Lanes]:
    """The values at the partner's angle, clockwise and anticlockwise."""
    near, far, turn = 1 - partner.turn_share, partner.turn_share, partner.turn
    return near * here[turn] + far * here[turn + 1], near * here[-turn] + far * here[-turn - 1]


@inlined
def _give(
    block: Block,
    bins: Bins,
    partner: Partner,
    centre: int,
    rows: int,
    exchange: tuple[Strip, Strip],
    derivative: tuple[Strip, Strip],
) -> None:
    """Share δS among the partner's four bins. Each pair is for the partner that lies clockwise, then anticlockwise."""
    low, high = centre + partner.rows_away, centre + partner.rows_away + 1
    if high < 0 or low >= rows:
        return
    low = low if low >= 0 else rows
    near, far, share = 1 - partner.turn_share, partner.turn_share, partner.row_share
    _share_out(block.tendency, bins, (low, high), exchange, partner.turn, (near, far), (1 - share, share))
    row_weights = (partner.factor * (1 - share) ** 2, partner.factor * share**2)
    _share_out(block.diagonal, bins, (low, high), derivative, partner.turn, (near**2, far**2), row_weights)


@inlined
def _share_out(
    target: Strip,
    bins: Bins,
    rows: tuple[int, int],
    values: tuple[Strip, Strip],
    turn: int,
    turn_weights: tuple[float, float],
    row_weights: tuple[float, float],
) -> None:
    low, high = row(target, bins, rows[0]), row(target, bins, rows[1])
    behind, ahead = skip(values[0], -turn), skip(values[1], turn)
    for direction in range(bins.nd):
        near, far = behind[direction] + ahead[direction], behind[direction - 1] + ahead[direction + 1]
        arriving = turn_weights[0] * near + turn_weights[1] * far
        low[direction] += row_weights[0] * arriving
        high[direction] += row_weights[1] * arriving
