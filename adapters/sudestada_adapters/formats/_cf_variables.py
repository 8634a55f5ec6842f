"""Which variables of a CF NetCDF grid are read, under which names and in which units."""

import re

import xarray as xr

from ._fields import GRAVITY
from ._seam import DecodeError
from ._units import Conversion, conversion

# Our name: the names and CF standard names that mean it, the preferred ones first.
AT_THE_SURFACE = {
    "u10": "u10 10u u10m uwnd ugrd_10maboveground eastward_wind x_wind grid_eastward_wind",
    "v10": "v10 10v v10m vwnd vgrd_10maboveground northward_wind y_wind grid_northward_wind",
    "gust": "gust i10fg wind_speed_of_gust",
    "temperature": "t2m 2t air_temperature",
    "dewpoint": "d2m 2d",
    "sea_temperature": "sea_temperature sst analysed_sst sea_surface_temperature thetao skt",
    "ice": "ice siconc ci sea_ice_area_fraction",
    "current_u": "current_u uo eastward_sea_water_velocity surface_eastward_sea_water_velocity",
    "current_v": "current_v vo northward_sea_water_velocity surface_northward_sea_water_velocity",
    "hs": "hs swh vhm0 sea_surface_wave_significant_height",
    "tp": "tp pp1d vtpk sea_surface_wave_period_at_variance_spectral_density_maximum",
    "tm02": "tm02 mp2 vtm02 t02",
    "wave_dir": "wave_dir mwd vmdr sea_surface_wave_from_direction sea_surface_wave_to_direction",
    "slp": "slp msl air_pressure_at_mean_sea_level air_pressure_at_sea_level",
    "pressure": "sp surface_air_pressure",
    "rain": "rain precipitation_amount lwe_thickness_of_precipitation_amount",
    "precipitable_water": "precipitable_water tcwv pwat prw pr_wtr pwat_entireatmosphere "
    "atmosphere_mass_content_of_water_vapor lwe_thickness_of_atmosphere_mass_content_of_water_vapor",
    "cloud": "tcc clt tcdc_entireatmosphere cloud_area_fraction",
}
_ALOFT = {
    "temperature": "t air_temperature",
    "height": "gh geopotential_height z geopotential",
    "u": "u uwnd eastward_wind x_wind grid_eastward_wind",
    "v": "v vwnd northward_wind y_wind grid_northward_wind",
    "omega": "omega w lagrangian_tendency_of_air_pressure",
    "humidity": "r relative_humidity",
}
_STATISTIC = re.compile(r": *(maximum|minimum|standard_deviation|variance)")
"""Such a field has the standard name of the variable that it is about."""
_HEIGHTS = {"u10": 10, "v10": 10, "temperature": 2}
_WATER: dict[str, Conversion] = {"m": (1000, 0), "cm": (10, 0), "mm": (1, 0), "kgm-2": (1, 0), "kg/m2": (1, 0)}
_OWN_UNITS: dict[str, dict[str, Conversion]] = {
    "height": {"m2s-2": (1 / GRAVITY, 0), "m2/s2": (1 / GRAVITY, 0), "gpm": (1, 0)},
    "omega": {"pas-1": (1, 0), "pa/s": (1, 0), "pascal/s": (1, 0), "hpas-1": (100, 0), "hpa/s": (100, 0)},
    "rain": _WATER,
    "precipitable_water": _WATER,
    "cloud": {"": (8, 0), "1": (8, 0), "(0-1)": (8, 0), "fraction": (8, 0), "percent": (0.08, 0)},
    "humidity": {"%": (1, 0), "percent": (1, 0), "1": (100, 0)},
    "wave_dir": {"degrees_true": (1, 0), "degreestrue": (1, 0)},
}
_SPELLINGS = {"degk": "k", "degrees_k": "k", "deg_c": "degc", "degree_c": "degc", "second": "s", "millibars": "hpa"}


def meaning(variable: xr.DataArray, aloft: bool) -> tuple[str, int] | None:
    """Our name for a variable, and its rank among others that mean the same."""
    names = (str(variable.name).lower(), str(variable.attrs.get("standard_name")))
    if _STATISTIC.search(str(variable.attrs.get("cell_methods"))) and "gust" not in " ".join(names):
        return None
    if names[0] == "tp" and _units(variable) in ("m", "mm", "kgm-2"):  # ECMWF's total precipitation
        return "rain", 0
    if names[0] == "w" and "pa" not in _units(variable):  # in m/s it is not omega
        return None
    for ours, theirs in (_ALOFT if aloft else AT_THE_SURFACE).items():
        ranks = [rank for rank, name in enumerate(theirs.split()) if name in names]
        if ranks and (aloft or not _is_at_another_height(variable, ours)):
            return ours, ranks[0]
    return None


def _is_at_another_height(variable: xr.DataArray, ours: str) -> bool:
    """A standard name such as `eastward_wind` does not say that it is the wind at 10 m."""
    if ours not in _HEIGHTS or str(variable.name).lower() in AT_THE_SURFACE[ours].split()[:2]:
        return False
    stated = [float(number) for number in re.findall(r"\d+", str(variable.name))[-1:]]
    for axis in variable.coords.values():
        if not stated and axis.size == 1 and axis.attrs.get("standard_name") == "height":
            stated = [float(axis.item())]
    return any(abs(height - _HEIGHTS[ours]) > 0.5 for height in stated)


def is_along_grid(variable: xr.DataArray) -> bool:
    return str(variable.attrs.get("standard_name")).startswith(("x_wind", "y_wind", "grid_"))


def to_our_units(variable: xr.DataArray, ours: str) -> Conversion:
    units = _units(variable)
    convert = _OWN_UNITS.get(ours, {}).get(units) or conversion({"u": "u10", "v": "v10"}.get(ours, ours), units)
    if convert is None:
        stated = variable.attrs.get("units")
        raise DecodeError(f"the variable `{variable.name}` is in {stated!r}, which is not a known unit for {ours}")
    towards = variable.attrs.get("standard_name") == "sea_surface_wave_to_direction"
    return convert[0], convert[1] + 180 * towards


def hectopascals_per_unit(axis: xr.DataArray) -> float | None:
    """None unless the axis is one of air pressure."""
    return {"hpa": 1.0, "mb": 1.0, "mbar": 1.0, "millibar": 1.0, "pa": 0.01}.get(_units(axis))


def _units(variable: xr.DataArray) -> str:
    units = re.sub(r"[ *^.]", "", str(variable.attrs.get("units", ""))).lower()
    return _SPELLINGS.get(units, units)
