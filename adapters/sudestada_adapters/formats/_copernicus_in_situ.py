"""Time series of the Copernicus Marine in-situ service (OceanSITES layout)."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from ._netcdf_content import dataset_of, dates_of, numbers_of, variables_of
from ._reports import buoy_number, placed, provider_flags
from ._seam import Decoded, DecodeError, DecodeOptions, Item

# Our name: the parameters that give it, the preferred one first.
_PARAMETERS = {
    "hs": ("VHM0", "VAVH", "VGHS"),
    "tp": ("VTPK",),
    "tm02": ("VTM02", "VTZA"),
    "wave_dir": ("VMDR", "VPED"),
    "wind_speed": ("WSPD",),
    "wind_dir": ("WDIR",),
    "gust": ("GSPD",),
    "temperature": ("DRYT",),
    "dewpoint": ("DEWT",),
    "humidity": ("RELH",),
    "sea_temperature": ("TEMP",),
    "slp": ("ATMS",),
    "pressure": ("ATMP",),
}
_BAD = (3, 4, 6)
"""Bad but perhaps correctable, bad, and below detection."""
_DEEPEST_SURFACE = 5.0
"""Metres: below this, a temperature is not the sea surface's."""


class CopernicusInSitu:
    name = "copernicus-in-situ"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return variables_of(item).keys() >= {"TIME", "TIME_QC", "LATITUDE", "LONGITUDE"}

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        decoded, bad = Decoded(), {}
        with dataset_of(item) as dataset:
            table = pd.DataFrame({"time": dates_of(dataset["TIME"]).ravel()})
            table["time"] = table["time"].dt.round("s")  # days as floating-point numbers
            misplaced = _is_bad(dataset, "POSITION", len(table))
            for ours, theirs in (("lat", "LATITUDE"), ("lon", "LONGITUDE")):
                table[ours] = np.where(misplaced, np.nan, _each_time(dataset[theirs], len(table))[:, 0].round(5))
            for ours, parameters in _PARAMETERS.items():
                if present := [name for name in parameters if name in dataset]:
                    table[ours], bad[ours] = _best(dataset, present, len(table))
                    bad[ours] |= _is_bad(dataset, "TIME", len(table))
            platform = options.platform or _platform(dataset)
        if not bad:
            raise DecodeError("the in-situ file has no wave or weather parameter")
        table = provider_flags(table, bad).dropna(subset=list(bad), how="all")
        decoded.observations = {"buoy": placed(table, ["time"], decoded.rejected).assign(platform=platform)}
        return decoded


def _platform(dataset: xr.Dataset) -> str:
    wmo, code = (str(dataset.attrs.get(name, "")).strip() for name in ("wmo_platform_code", "platform_code"))
    if platform := buoy_number(wmo if len(buoy_number(wmo)) == 5 else code or wmo):
        return platform
    raise DecodeError("there is no global attribute `platform_code` to name the buoy; set `platform`")


def _each_time(variable: xr.DataArray, count: int) -> NDArray[Any]:
    """By time and depth. A mooring may give its position, and its depths, only once."""
    values = numbers_of(variable)
    if values.size == 1 or variable.dims == ("DEPTH",):
        return np.tile(values.ravel(), (count, 1))
    if len(values) != count or not values.size:
        raise DecodeError(f"the variable `{variable.name}` has {len(values)} values for {count} times")
    return values.reshape(count, -1)


def _is_bad(dataset: xr.Dataset, name: str, count: int) -> NDArray[Any]:
    if f"{name}_QC" not in dataset:
        return np.zeros(count, bool)
    return np.isin(_each_time(dataset[f"{name}_QC"], count)[:, 0], _BAD)


def _best(dataset: xr.Dataset, names: list[str], count: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """At each time the first good value among parameters and depths, else the first bad one; and which are bad."""
    values, bad = [], []
    for name in names:
        levels = _each_time(dataset[name], count)
        quality = _each_time(dataset[f"{name}_QC"], count) if f"{name}_QC" in dataset else np.zeros((count, 1))
        if name == "TEMP" and "DEPH" in dataset:
            levels = np.where(_each_time(dataset["DEPH"], count) > _DEEPEST_SURFACE, np.nan, levels)
        values.append(levels)
        bad.append(np.broadcast_to(np.isin(quality, _BAD), levels.shape))
    all_values, all_bad = np.hstack(values), np.hstack(bad)
    chosen = np.arange(count), np.where(np.isfinite(all_values), all_bad, 2).argmin(axis=1)
    return all_values[chosen].round(3), all_bad[chosen]


FORMAT = CopernicusInSitu()
