"""Gridded surface fields in CF NetCDF, on latitude-longitude grids."""

import re

import numpy as np
import xarray as xr

from ._fields import grid_field
from ._netcdf_content import dataset_of, variables_of
from ._seam import Decoded, DecodeError, DecodeOptions, Item
from ._units import conversion

# Our name: the names and CF standard names that mean it.
_VARIABLES = {
    "u10": ("u10", "10u", "u10m", "eastward_wind"),
    "v10": ("v10", "10v", "v10m", "northward_wind"),
    "temperature": ("t2m", "2t"),
    "sea_temperature": ("sst", "skt", "sea_surface_temperature"),
    "ice": ("ice", "siconc", "ci", "sea_ice_area_fraction"),
    "current_u": ("current_u", "uo", "eastward_sea_water_velocity"),
    "current_v": ("current_v", "vo", "northward_sea_water_velocity"),
    "hs": ("hs", "swh", "vhm0", "sea_surface_wave_significant_height"),
    "tp": ("tp", "pp1d", "vtpk", "sea_surface_wave_period_at_variance_spectral_density_maximum"),
    "tm02": ("tm02", "mp2", "vtm02"),
    "wave_dir": ("wave_dir", "mwd", "vmdr", "sea_surface_wave_from_direction"),
    "slp": ("msl", "air_pressure_at_mean_sea_level"),
}
_AXES = {"lat": ("lat", "latitude"), "lon": ("lon", "longitude"), "time": ("valid_time", "time")}


class CfGrid:
    name = "cf-grid"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        variables = variables_of(item)
        has_axes = all(any(variables.get(name) == 1 for name in _AXES[axis]) for axis in ("lat", "lon"))
        return has_axes and max(variables.values()) >= 2

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        decoded = Decoded()
        with dataset_of(item) as dataset:
            for name, variable in dataset.data_vars.items():
                names = (str(name).lower(), variable.attrs.get("standard_name"))
                ours = next((ours for ours, theirs in _VARIABLES.items() if set(names) & set(theirs)), None)
                is_rain = ours == "tp" and variable.attrs.get("units") == "m"  # ERA5's total precipitation
                if ours and variable.ndim >= 2 and not is_rain:
                    decoded.grids += _fields(ours, variable, dataset)
        if not decoded.grids:
            raise DecodeError(
                f"the NetCDF file has none of the gridded variables that are read: {', '.join(_VARIABLES)}"
            )
        return decoded


def _fields(ours: str, variable: xr.DataArray, dataset: xr.Dataset) -> list[xr.DataArray]:
    lat, lon, time = (_axis(dataset, axis, variable) for axis in _AXES)
    if not np.issubdtype(time.dtype, np.datetime64):
        raise DecodeError(f"the variable `{time.name}` has no units and calendar that give real dates")
    units = str(variable.attrs.get("units", ""))
    convert = conversion(ours, re.sub(r"[ *^]", "", units))
    if convert is None:
        raise DecodeError(f"the variable `{variable.name}` is in {units!r}, which is not a known unit for {ours}")
    wanted = [*time.dims, *lat.dims, *lon.dims]
    for dimension, size in variable.sizes.items():
        if dimension not in wanted and size > 1:
            raise DecodeError(f"the variable `{variable.name}` has {size} values along `{dimension}`; keep only one")
    values = variable.squeeze([name for name in variable.dims if name not in wanted]).transpose(*wanted).to_numpy()
    times = np.atleast_1d(time.to_numpy())
    references = np.broadcast_to(_reference_time(dataset, time).to_numpy(), times.shape)
    return [
        grid_field(
            ours, field * convert[0] + convert[1], lat.to_numpy(), lon.to_numpy(), _second(reference), _second(valid)
        )
        for field, reference, valid in zip(
            values.reshape(len(times), len(lat), len(lon)), references, times, strict=True
        )
    ]


def _axis(dataset: xr.Dataset, axis: str, variable: xr.DataArray) -> xr.DataArray:
    for name in _AXES[axis]:
        if name in dataset.variables and set(dataset[name].dims) <= set(variable.dims):
            return dataset[name]
    raise DecodeError(f"the variable `{variable.name}` has no {axis} coordinate")


def _reference_time(dataset: xr.Dataset, time: xr.DataArray) -> xr.DataArray:
    """Where the file names no model run, each field is its own analysis."""
    for name, variable in dataset.variables.items():
        if "forecast_reference_time" in (name, variable.attrs.get("standard_name")):
            return dataset[name]
    return time


def _second(time: np.datetime64) -> np.datetime64:
    return time + np.timedelta64(500, "ms")  # float32 hours land just short of whole seconds


FORMAT = CfGrid()
