"""The height of the ground that ships in the package."""

from functools import cache
from importlib.resources import files

import xarray as xr

from . import _netcdf


@cache
def shipped_ground() -> xr.DataArray:
    """Metres at 0.5°, derived from NOAA's ETOPO5: the top of land or ice, and zero at sea."""
    return _netcdf.load((files("sudestada_adapters") / "_data" / "ground.nc").read_bytes())["z"]
