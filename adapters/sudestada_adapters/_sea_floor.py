"""The sea floor that ships in the package."""

from importlib.resources import files

import xarray as xr

from . import _netcdf


def shipped_sea_floor() -> xr.DataArray:
    """Height in metres at 0.1°, derived from NOAA's ETOPO1; zero on land, in lakes and under ice sheets."""
    return _netcdf.load((files("sudestada_adapters") / "_data" / "sea_floor.nc").read_bytes())["z"]
