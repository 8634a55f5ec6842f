"""The drag of the sea on the wind (Chalikov 1995), and the effect of stability (Tolman 2002)."""

import math

import numpy as np

from ..._constants import GRAVITY, VON_KARMAN, WIND_HEIGHT
from ..._kernel.functions import exp, log, tanh
from ..._kernel.jit import inlined
from ..._kernel.lanes import Lanes, maximum, minimum, sqrt
from ..._parameters import TolmanChalikov
from ..._spectral_grid import Doubles
from ..block import DEPTH, ROUGHNESS, USTAR, WIND_SEA_SIGMA, WIND_SPEED, Block

_REFERENCE_KELVIN = 273.0


def effective_wind_factor(physics: TolmanChalikov, speed: Doubles, air_less_sea: Doubles | float) -> Doubles:
    """What to multiply the wind (m/s) by, for an air-sea temperature difference (K): unstable air raises more sea.

    It is √(c₀ / (1 + c tanh(f (S - S₀)))), with the bulk stability S = z g ΔT / (U² T₀) and U at least 5 m/s.
    """
    stability = WIND_HEIGHT * GRAVITY * air_less_sea / (np.maximum(speed, 5.0) ** 2 * _REFERENCE_KELVIN)
    damping = physics.stability_effect * np.tanh(physics.stability_sharpness * (stability - physics.stability_offset))
    return np.asarray(np.sqrt(physics.wind_factor_squared / (1 + damping)))


@inlined
def peak_sigma(block: Block) -> Lanes:
    """The wind sea's peak in rad/s, from that of the input: f = 3.6e-4 + 0.92 f_i - 6.3e-10 / f_i³, scaled by u*/g."""
    scale = block.point[USTAR] / (2 * math.pi * GRAVITY)
    scaled = maximum(block.point[WIND_SEA_SIGMA] * scale, 0.006)  # the fit turns negative at 0.0046
    return (3.6e-4 + 0.92 * scaled - 6.3e-10 / (scaled * scaled * scaled)) / scale


@inlined
def update_drag(block: Block, drag_cap: float) -> None:
    """Set u* (m/s) and the roughness (m).

    C = 10⁻³ (0.021 + 10.4 / (R^1.23 + 1.85)), R = ln(z g / (0.2 √α U²)), α = 0.57 (u*/c_p)^1.5
    """
    sigma, wind = peak_sigma(block), block.point[WIND_SPEED]
    deep = sigma * sigma * block.point[DEPTH] / GRAVITY
    kd = deep / sqrt(maximum(tanh(deep), 1e-4))
    for _ in range(2):
        hyperbolic = tanh(kd)
        kd -= (kd * hyperbolic - deep) / (hyperbolic + kd * (1.0 - hyperbolic * hyperbolic))
    slowness = kd / (sigma * block.point[DEPTH])
    root_drag = block.point[USTAR] / wind
    for _ in range(3):
        r = log(WIND_HEIGHT * GRAVITY / (0.2 * math.sqrt(0.57)) / (wind * wind)) - 0.75 * log(
            root_drag * wind * slowness
        )
        root_drag = sqrt(minimum(1e-3 * (0.021 + 10.4 / (exp(1.23 * log(maximum(r, 0.1))) + 1.85)), drag_cap))
    block.point[USTAR] = root_drag * wind
    block.point[ROUGHNESS] = WIND_HEIGHT * exp(-VON_KARMAN / root_drag)
