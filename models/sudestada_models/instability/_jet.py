"""The low-level jet, by Bonner's criteria."""

import numpy as np

from .._ascent import Ascent, at_pressure
from ._parcel import reaches_ground

_CRITERIA = np.array([(12.0, 6.0), (16.0, 8.0), (20.0, 10.0)])
"""For categories 1 to 3, in m/s: the speed at the core, and its fall above."""
_HIGHEST_CORE, _CEILING, _WIDEST_GAP = 1500.0, 3000.0, 2000.0
"""Metres."""
_RIPPLE = 2.0
"""A minimum counts once the wind has risen again by this many m/s, or high resolution would hide every jet."""
_NAMES = ("jet_category", "jet_speed", "jet_dir", "jet_height")


def low_level_jet(ascent: Ascent) -> dict[str, float]:
    """The category, and the core's speed (m/s), direction and height (m above ground).

    A jet is a maximum up to 1,500 m, from which the wind falls enough by the next minimum or by 3,000 m. The category
    is 0 if there is none, and NaN if none is seen but the winds do not cover those heights.
    """
    unknown = dict.fromkeys(_NAMES, np.nan)
    if not reaches_ground(ascent):
        return unknown
    z = at_pressure(np.minimum(ascent.wind_pressure, ascent.pressure[0]), ascent.pressure, ascent.rise)
    bridged = (np.diff(z.clip(max=_CEILING), prepend=0) <= _WIDEST_GAP) & (np.diff(z, prepend=0) <= _CEILING)
    gaps = np.flatnonzero(~bridged)
    z = z[: gaps[0]] if len(gaps) else z
    if len(z) < 2:
        return unknown
    speed = np.append(ascent.wind_speed[: len(z)][z < _CEILING], np.interp(_CEILING, z, ascent.wind_speed[: len(z)]))
    peaks = np.flatnonzero((speed[1:-1] > speed[:-2]) & (speed[1:-1] >= speed[2:])) + 1
    jets = []
    for core in peaks[z[peaks] <= _HIGHEST_CORE]:
        least = np.minimum.accumulate(speed[core:])
        same_jet = np.logical_and.accumulate((speed[core:] < least + _RIPPLE) & (speed[core:] <= speed[core]))
        met = np.array([speed[core], speed[core] - least[same_jet][-1]]).round(6) >= _CRITERIA
        if category := met.all(axis=1).sum():
            jets.append((float(category), speed[core], ascent.wind_dir[core], z[core]))
    if jets:
        return dict(zip(_NAMES, max(jets), strict=True))
    covered = z[0] <= 300 and z[-1] >= _CEILING
    return unknown | {"jet_category": 0.0 if covered else np.nan}
