"""The mariner's scales. Values are first rounded to a tenth, as bulletins print them, so that word and figure agree."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

BEAUFORT_FROM = (0.0, 0.3, 1.6, 3.4, 5.5, 8.0, 10.8, 13.9, 17.2, 20.8, 24.5, 28.5, 32.7)
"""The lowest mean wind at 10 m of each force, in m/s."""
_KNOTS_FROM = (0, 1, 4, 7, 11, 17, 22, 28, 34, 41, 48, 56, 64)
_SEA_STATE_UP_TO = (0.0, 0.1, 0.5, 1.25, 2.5, 4.0, 6.0, 9.0, 14.0)
KNOT = 1852 / 3600
"""In m/s."""


def tenths(values: ArrayLike) -> NDArray[np.float64]:
    return np.round(np.asarray(values, float), 1)


def beaufort(speed: float) -> int:
    """The force of a wind in m/s."""
    return int(np.searchsorted(BEAUFORT_FROM, tenths(speed), side="right")) - 1


def knots(speed: float) -> int:
    """Of a wind in m/s, and at least the lowest of its force: the scale's two tables differ by up to a knot."""
    return max(round(speed / KNOT), _KNOTS_FROM[beaufort(speed)])


def sea_state_code(hs: float) -> int:
    """WMO code table 3700, from the significant height in m. Upper bounds are inclusive."""
    return int(np.searchsorted(_SEA_STATE_UP_TO, tenths(hs), side="left"))


def octant(degrees: ArrayLike) -> NDArray[np.int_]:
    """0 for north, 1 for north-east, and so on."""
    return np.asarray(np.floor(np.asarray(degrees, float) / 45 + 0.5) % 8, int)
