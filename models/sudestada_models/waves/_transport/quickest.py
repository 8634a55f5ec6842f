"""The QUICKEST scheme (Leonard 1979) with the ULTIMATE limiter (Leonard 1991)."""

from .._kernel.jit import inlined
from .._kernel.lanes import Lanes, maximum, minimum, where
from .._kernel.memory import Strip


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


@inlined
def face_flux(here: Strip, courant: Lanes) -> Lanes:
    """What passes from `here[0]` to `here[1]`, for a Courant number of either sign."""
    forward = courant >= 0.0
    upstream, own, downstream = (
        where(forward, here[-1], here[2]),
        where(forward, here[0], here[1]),
        where(forward, here[1], here[0]),
    )
    amount = outflow(upstream, own, downstream, minimum(abs(courant), 0.99), 1 / 6)
    return where(forward, amount, -amount)


@inlined
def apply_fluxes(values: Strip, flux: Strip, count: int) -> None:
    for index in range(count):
        values[index] = maximum(values[index] + (flux[index - 1] - flux[index]), 0.0)
