"""How the cells of two grids cover each other."""

import numpy as np
from scipy import sparse

from ._spectral_grid import Doubles


def offsets(source: Doubles, centre: float, *, periodic: bool) -> Doubles:
    return (source - centre + 180) % 360 - 180 if periodic else source - centre


def overlaps(centres: Doubles, size: float, source: Doubles, *, periodic: bool) -> sparse.csr_array:
    """Along one axis, in degrees: the share of each cell that each source cell covers. `periodic` is for longitudes."""
    source_size = float(np.median(np.abs(np.diff(source))))
    rows, columns, shares = [], [], []
    for index, centre in enumerate(centres):
        apart = offsets(source, centre, periodic=periodic)
        shared = np.minimum(apart + source_size / 2, size / 2) - np.maximum(apart - source_size / 2, -size / 2)
        touching = np.flatnonzero(shared > 1e-3 * min(size, source_size))
        rows.append(np.full(len(touching), index))
        columns.append(touching)
        shares.append(shared[touching] / size)
    places = (np.concatenate(rows), np.concatenate(columns))
    return sparse.csr_array((np.concatenate(shares), places), shape=(len(centres), len(source)))
