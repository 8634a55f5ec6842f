"""Fields and the coast as the bytes that the dashboard's map reads."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ._netcdf import _file
from ._sea_floor import shipped_sea_floor

NO_VALUE, ICE = -1, -2
_SCALES = (100, 1, 10)


def map_planes(source: bytes | Path, step: int, names: Sequence[str], sea: NDArray[np.bool_]) -> bytes:
    """One time of a size (in hundredths), a direction (degrees) and perhaps a period (tenths), as 16-bit planes.

    Rows run from the south. The size is `NO_VALUE` off the sea, `ICE` where it has no waves, and 0 without that train.
    """
    planes = np.full((len(_SCALES), *sea.shape), NO_VALUE, "<i2")
    with _file(source) as file:
        read = {name: np.ma.filled(file[name][step].astype(np.float32), np.nan) for name in {"hs", *names}}
    for plane, name, scale in zip(planes, names, _SCALES, strict=False):
        plane[:] = np.nan_to_num(np.rint(read[name] * scale), nan=NO_VALUE)
    planes[0] = np.where(sea, np.where(np.isnan(read["hs"]), ICE, np.maximum(planes[0], 0)), NO_VALUE)
    return planes.tobytes()


def land_bits() -> bytes:
    """A bit for each 0.1° node, the first in the highest: 1,801 rows from the south pole, of 3,600 from 0°E."""
    return np.packbits(shipped_sea_floor().transpose("lat", "lon").to_numpy() >= 0).tobytes()
