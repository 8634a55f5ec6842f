"""JONSWAP bottom friction (Hasselmann et al. 1973)."""

from .._constants import GRAVITY
from .._kernel.jit import inlined
from .._kernel.lanes import Lanes, where
from .block import DEPTH, Bins, Block

_ROUNDING = 1e-6


@inlined
def bottom_friction_rate(block: Block, bins: Bins, friction: float, frequency: int) -> Lanes:
    """-2Γ (c_g/C - ½) / (g d), in 1/s, for a friction coefficient Γ in m²/s³."""
    shallowness = block.group_speed[frequency] * block.wavenumber[frequency] / bins.sigma[frequency] - 0.5
    return where(shallowness > _ROUNDING, shallowness, 0.0) * (-2 * friction / GRAVITY) / block.point[DEPTH]
