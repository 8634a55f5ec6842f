"""A gridded forecast at the places and times of observations."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from .._interpolation import Bilinear


def sample_field(field: xr.DataArray, time: ArrayLike, lat: ArrayLike, lon: ArrayLike) -> NDArray[np.float64]:
    """Values of a field on `time`, `lat` and `lon`: linear in time, and bilinear over the neighbours that have a value.

    The result is NaN outside the field's area or period, and where all four neighbours are land.
    """
    values = field.transpose("time", "lat", "lon").to_numpy()
    steps = field["time"].to_numpy()
    second = np.timedelta64(1, "s")
    elapsed = (np.asarray(time, "datetime64[ms]") - steps[0]) / second
    position = np.interp(elapsed, (steps - steps[0]) / second, np.arange(len(steps)), left=np.nan, right=np.nan)
    before, after = (np.nan_to_num(rounded(position)).astype(int) for rounded in (np.floor, np.ceil))
    space = Bilinear(field["lat"], field["lon"], lat, lon)
    earlier, later = (space.combine(values[step, space.rows, space.columns]) for step in (before, after))
    return np.asarray(earlier + (position - before) * (later - earlier))
