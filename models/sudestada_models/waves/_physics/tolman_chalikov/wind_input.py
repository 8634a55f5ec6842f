"""Growth and decay by the wind (Chalikov and Belevich 1993), as a rate σβ in 1/s.

β is a piecewise quadratic in x = σ u_λ cos(θ - θ_wind) / g, where u_λ is the wind at the height of one apparent
wavelength; its coefficients follow the drag coefficient at that height. Negative rates are weakened for swell.
"""

import math

from ..._constants import GRAVITY, VON_KARMAN
from ..._kernel.functions import log
from ..._kernel.jit import inlined, routine
from ..._kernel.lanes import Lanes, maximum, minimum, spread, where
from ..block import ROUGHNESS, USTAR, WIND_SEA_SIGMA, Bins, Block, circle, row
from .drag import peak_sigma

_LEAST_COSINE = 0.0087
"""Half a degree off square to the wind."""


@inlined
def _beta(x: Lanes, drag: Lanes) -> Lanes:
    """10⁴ β."""
    neutral, quadratic_from = 1.075 + 75.0 * drag, 1.2 + 300.0 * drag
    a1, a2, a4 = 0.25 + 395.0 * drag, 0.35 + 150.0 * drag, 0.30 + 300.0 * drag
    a9, a10 = 0.35 + 240.0 * drag, -0.05 + 470.0 * drag
    a5 = a4 * neutral
    a0 = 0.25 * a5 * neutral
    a3 = (a0 - a2 - a1) / (a0 + a4 + a5)
    slope = (a9 * (quadratic_from - 1.0) * (quadratic_from - 1.0) + a10) / (quadratic_from - neutral)
    parabola = (a4 * x - a5) * x
    growing = where(x < quadratic_from, slope * (x - neutral), a9 * (x - 1.0) * (x - 1.0) + a10)
    opposed = where(x < -1.0, -a1 * x * x - a2, a3 * parabola - a0 * (1.0 - a3))
    return where(x < 0.5 * neutral, opposed, where(x < neutral, parabola, growing))


@routine
def set_wind_input(block: Block, bins: Bins, swell_decay: float) -> None:
    """Start the diagonal with the rate, and note the equivalent peak of the input S: ∫f⁻³ S df / ∫f⁻⁴ S df."""
    stretch = circle(block, bins, 0)
    for direction in range(bins.nd):
        stretch[direction] = -log(maximum(abs(block.wind_cosine[direction]), _LEAST_COSINE))
    peak = peak_sigma(block)
    third = fourth = spread(0.0)
    for frequency in range(bins.nf):
        sigma = bins.sigma[frequency]
        energy, rate = row(block.spectrum, bins, frequency), row(block.diagonal, bins, frequency)
        along_wind = log(2 * math.pi / (block.wavenumber[frequency] * block.point[ROUGHNESS]))
        wind_scale = block.point[USTAR] * (sigma / (VON_KARMAN * GRAVITY))
        decay = swell_decay + (1 - swell_decay) * minimum(maximum((sigma / peak - 0.6) * 5.0, 0.0), 1.0)
        gain = spread(0.0)
        for direction in range(bins.nd):
            profile = maximum(along_wind + stretch[direction], 2.0)
            beta = _beta(wind_scale * profile * block.wind_cosine[direction], VON_KARMAN**2 / (profile * profile))
            rate[direction] = beta * (1e-4 * sigma) * where(beta < 0.0, decay, 1.0)
            gain += maximum(rate[direction], 0.0) * energy[direction]
        # In the tail S falls as f⁻², so these weights are the last bin's width plus f/4 and f/5.
        tail = bins.variance_weight[frequency] - bins.area[frequency]
        third += gain * ((bins.area[frequency] + tail) / sigma**3)
        fourth += gain * ((bins.area[frequency] + 0.8 * tail) / sigma**4)
    block.point[WIND_SEA_SIGMA] = where(fourth > 1e-25, third / fourth, bins.sigma[bins.nf - 1])
