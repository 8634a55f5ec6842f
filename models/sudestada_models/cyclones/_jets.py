"""Low-level jets on pressure levels, by Bonner's criteria as Possia et al. (2011) apply them."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..instability._jet import _CRITERIA
from ._mesh import Mesh
from ._sphere import Array, direction_from, least_within

_HIGHEST_CORE, _CEILING = 0.81, 0.665
"""Shares of the surface pressure: about 1,500 and 3,000 m up, so that 850 and 700 hPa are within them at sea."""
_SCALE_HEIGHT_KM, _APART_KM = 8.0, 500.0


def low_level_jets(mesh: Mesh, levels: ArrayLike, u: Array, v: Array, surface_pressure: Array) -> pd.DataFrame | None:
    """The strongest core within 500 km: `lat`, `lon`, `level`, `wind_speed`, `wind_dir`, `drop`, `shear`, `category`.

    A core is the fastest wind up to 1,500 m above the ground. `drop` (m/s) and `shear` (m/s per km) lead to the
    slowest above it, up to 3,000 m. The arrays are as for `vorticity_budget`. None if the levels can show no jet.
    """
    from scipy.ndimage import maximum_filter

    p = np.asarray(levels, float)
    share, speed = p[:, None, None] / surface_pressure, np.hypot(u, v)
    low, aloft = (np.isfinite(speed) & (share >= least) for least in (_HIGHEST_CORE, _CEILING))
    if not (low.any(axis=0) & (aloft & ~low).any(axis=0)).any():
        return None
    cores = np.where(low, speed, 0)
    core = cores.argmax(axis=0)
    above = np.where(aloft & (p[:, None, None] < p[core]), speed, np.inf)
    fastest, drop = cores.max(axis=0), cores.max(axis=0) - above.min(axis=0)
    category = sum((fastest >= least) & (drop >= fall) for least, fall in _CRITERIA)
    strength = np.where(category, 1000 * category + fastest, 0)
    row, column = np.nonzero((strength > 0) & (strength == maximum_filter(strength, 3)))
    apart = least_within(mesh.points[row, column], -strength[row, column], _APART_KM)
    at = row[apart], column[apart]
    km = _SCALE_HEIGHT_KM * np.log(p[core[at]] / p[above.argmin(axis=0)[at]])
    return pd.DataFrame(
        {
            "lat": mesh.lat[at],
            "lon": (mesh.lon[at] + 180) % 360 - 180,
            "level": p[core[at]],
            "wind_speed": fastest[at],
            "wind_dir": direction_from(u[core[at], *at], v[core[at], *at]),
            "drop": drop[at],
            "shear": drop[at] / km,
            "category": np.asarray(category)[at],
        }
    )
