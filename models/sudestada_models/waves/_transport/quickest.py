"""The QUICKEST scheme (Leonard 1979) with the ULTIMATE limiter (Leonard 1991)."""

from .._kernel.jit import inlined
from .._kernel.lanes import Lanes, maximum, minimum


@inlined
def outflow(upstream: Lanes, here: Lanes, downstream: Lanes, courant: Lanes, sharpness: Lanes | float) -> Lanes:
    """What leaves a cell through one face in a step, for a Courant number C from 0 to 1.

    It is C times the cell's value, plus the third-order correction C (1 - C) [(2 - C) b + (1 + C) a] / 6, where a and
    b are the differences behind and ahead. The limiter keeps the correction within C b and (1 - C) a, and at zero
    when those differ in sign. A sharpness of 1/6 gives the full scheme, and 0 gives first-order upwind.
    """
    behind, ahead = here - upstream, downstream - here
    to_ahead, to_behind = courant * ahead, behind - courant * behind
    correction = sharpness * (courant - courant * courant) * (2.0 * (ahead + behind) - to_ahead - to_behind)
    lowest, highest = minimum(to_ahead, to_behind), maximum(to_ahead, to_behind)
    return courant * here + maximum(minimum(correction, maximum(lowest, 0.0)), minimum(highest, 0.0))
