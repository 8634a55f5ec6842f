"""The sea floor: the one that ships in the package, or a user's own."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path

import xarray as xr

from . import _netcdf

_HEIGHTS = ("elevation", "z", "band1", "rose", "topo", "bedrock", "altitude", "height")
_DEPTHS = ("depth", "deptho", "bathymetry")
_AXES = {"lat": (("lat", "latitude", "y"), "degrees_north"), "lon": (("lon", "longitude", "x"), "degrees_east")}


def shipped_sea_floor() -> xr.DataArray:
    """Height in metres at 0.1°, derived from NOAA's ETOPO1; zero on land, in lakes and under ice sheets."""
    return _netcdf.load((files("sudestada_adapters") / "_data" / "sea_floor.nc").read_bytes())["z"]


@contextmanager
def relief_file(path: Path) -> Iterator[tuple[xr.DataArray, bool]]:
    """The relief in a NetCDF file such as GEBCO's or ETOPO's, unread as yet, and whether it is positive down."""
    with _netcdf.opened(path) as dataset:
        planes = {str(name).lower(): variable for name, variable in dataset.data_vars.items() if variable.ndim == 2}
        name = next(
            (name for name in (*_HEIGHTS, *_DEPTHS) if name in planes), next(iter(planes)) if len(planes) == 1 else None
        )
        if name is None:
            raise ValueError(f"it has no two-dimensional variable named {', '.join((*_HEIGHTS, *_DEPTHS))}")
        relief = planes[name].rename({_axis(planes[name], axis): axis for axis in _AXES})
        if abs(relief["lat"]).max() > 90.5:
            raise ValueError("its coordinates are not degrees of latitude and longitude")
        yield relief, relief.attrs.get("positive", "down" if name in _DEPTHS else "up") == "down"


def _axis(relief: xr.DataArray, axis: str) -> str:
    names, units = _AXES[axis]
    for name in map(str, relief.dims):
        if name in relief.coords and (name.lower() in names or relief[name].attrs.get("units") == units):
            return name
    raise ValueError(f"its variable {relief.name} has no {names[1]} coordinate")
