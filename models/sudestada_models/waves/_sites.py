"""The model's fields at chosen places."""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from .._interpolation import Bilinear
from ._sea_state import compass_degrees
from ._spectral_grid import Doubles


def at_sites(fields: xr.Dataset, lat: ArrayLike, lon: ArrayLike) -> pd.DataFrame:
    """A row for each site from the fields of one time: bilinear over the sea cells around it.

    The columns are `time`, `hs`, `tp`, `tm02`, `wave_dir`, `wind_speed` and `wind_dir`.
    """
    now = fields.isel(time=0)
    interpolate = Bilinear(now["lat"], now["lon"], lat, lon)

    def direction(name: str, weight: str) -> Doubles:
        angle, length = np.radians(now[name].to_numpy()), now[weight].to_numpy()
        return compass_degrees(np.arctan2(interpolate(length * np.sin(angle)), interpolate(length * np.cos(angle))))

    table = pd.DataFrame({name: interpolate(now[name].to_numpy()) for name in ("hs", "tp", "tm02", "wind_speed")})
    return table.assign(
        time=now["time"].to_numpy(), wave_dir=direction("dir", "hs"), wind_dir=direction("wind_dir", "wind_speed")
    )
