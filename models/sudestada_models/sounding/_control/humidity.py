"""Dew points against the temperature and the relative humidity."""

import numpy as np

from .._air import dewpoint_of, saturation_pressure
from .ascent import Ascent, from_the_others

_SUPERSATURATION = 0.5
"""Kelvin, for rounding."""
_MISMATCH = 1.5, 5.0
"""Kelvin of dew point, and points of relative humidity. Beyond both, the two disagree."""
_COLDEST_COMPARED = -40.0
"""Below it, services differ on the saturation pressure."""
_SIGN_FITS = 8.0


def check_humidity(ascent: Ascent) -> None:
    """Humidity is what is measured, so where it is given, a dew point that disagrees with it is computed again."""
    humidity, saturation = ascent.columns["humidity"], saturation_pressure(ascent.t)
    computed = dewpoint_of(np.minimum(humidity, 100) / 100 * saturation)
    implied = 100 * saturation_pressure(ascent.td) / saturation
    disagree = (np.abs(computed - ascent.td) > _MISMATCH[0]) & (np.abs(implied - humidity) > _MISMATCH[1])
    for at in np.flatnonzero(disagree & (ascent.t > _COLDEST_COMPARED)):
        ascent.change(at, "dewpoint", computed[at], "humidity")
    impossible = ascent.td > ascent.t + _SUPERSATURATION
    sound = np.where(impossible, np.nan, ascent.td)
    for at in np.flatnonzero(impossible):
        turned = -ascent.td[at]
        if turned <= min(ascent.t[at], 0) and abs(turned - from_the_others(ascent, sound, at)) < min(
            _SIGN_FITS, -turned / 2
        ):
            ascent.change(at, "dewpoint", turned, "sign")
        else:
            ascent.change(at, "dewpoint", np.nan, "humidity")
