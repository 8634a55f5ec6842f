"""A mast's profiles as arrays, in groups that have the same working sensors."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._similarity import Floats

GRAVITY = 9.81
HEAT_CAPACITY = 1005.0


class Profiles(NamedTuple):
    rows: NDArray[np.intp]
    wind_heights: Floats
    wind: Floats
    theta_heights: Floats
    theta: Floats
    """Potential temperature (K), referred to the ground."""

    @property
    def buoyancy(self) -> Floats:
        """g/T."""
        return np.asarray(GRAVITY / self.theta.mean(axis=1))


def complete_profiles(wind: pd.DataFrame, temperature: pd.DataFrame, least: int = 2) -> Iterator[Profiles]:
    """Those with at least so many heights of each. A wind of zero is a stalled cup, and no measurement."""
    z_wind, z_theta = wind.columns.to_numpy(float), temperature.columns.to_numpy(float)
    u, theta = wind.to_numpy(float), temperature.to_numpy(float) + 273.15 + GRAVITY / HEAT_CAPACITY * z_theta
    working = pd.DataFrame(np.hstack([u > 0, np.isfinite(theta)]))
    for each in working.groupby(list(working.columns)).indices.values():
        rows = np.asarray(each)
        has_u, has_theta = np.split(working.iloc[rows[0]].to_numpy(), [len(z_wind)])
        if min(has_u.sum(), has_theta.sum()) >= least:
            yield Profiles(rows, z_wind[has_u], u[rows][:, has_u], z_theta[has_theta], theta[rows][:, has_theta])


def log_slope(heights: Floats, values: Floats) -> Floats:
    """Of each row against ln z, by least squares."""
    centred = np.log(heights) - np.log(heights).mean()
    return np.asarray(values @ centred / (centred @ centred))
