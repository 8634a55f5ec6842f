"""CF NetCDF files, written whole or a time step at a time."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from .._netcdf import LOCK

_MOST_STEPS = 32767
_COMPRESSED = {"zlib": True, "complevel": 1, "shuffle": True}


def write_netcdf(dataset: xr.Dataset, path: Path, *, compress: bool = True) -> None:
    """Write a dataset as it is."""
    with LOCK:
        _with_cf_attributes(dataset).to_netcdf(path, engine="netcdf4", encoding=_encoding(dataset, compress))


class NetcdfSeries:
    """A file that grows along `time`, so that a long run is never held in memory."""

    def __init__(
        self, path: Path, attributes: dict[str, Any] | None = None, *, precision: Mapping[str, float] | None = None
    ) -> None:
        """A variable with a `precision` is packed into 16 bits: from zero up to 32,767 steps of that size."""
        self._path, self._attributes, self._precision = path, attributes or {}, precision or {}
        self._start: np.datetime64 | None = None

    def append(self, step: xr.Dataset) -> None:
        """Add the times of a dataset, which has the same variables each time."""
        packed = {name: size for name, size in self._precision.items() if name in step}
        step = step.assign(
            {name: step[name].clip(0, _MOST_STEPS * size, keep_attrs=True) for name, size in packed.items()}
        )
        with LOCK:
            if self._start is None:
                self._create(step)
                return
            with netCDF4.Dataset(self._path, "a") as file:
                count = len(file["time"])
                new = slice(count, count + step.sizes["time"])
                file["time"][new] = (step["time"].to_numpy() - self._start) / np.timedelta64(1, "h")
                for name, variable in step.data_vars.items():
                    if "time" in variable.dims:
                        values = variable.to_numpy()
                        file[str(name)][new] = np.ma.array(np.nan_to_num(values), mask=np.isnan(values))

    def _create(self, step: xr.Dataset) -> None:
        self._start = step["time"].to_numpy()[0].astype("datetime64[s]")
        encoding = _encoding(step, compress=True)
        for name in self._precision.keys() & encoding.keys():
            encoding[name] |= {"dtype": "int16", "scale_factor": np.float32(self._precision[name]), "_FillValue": -1}
        since = str(self._start).replace("T", " ")
        encoding["time"] = {
            "units": f"hours since {since}",
            "calendar": "standard",
            "dtype": "float64",
            "_FillValue": None,
        }
        dataset = _with_cf_attributes(step).assign_attrs(self._attributes)
        dataset.to_netcdf(self._path, engine="netcdf4", encoding=encoding, unlimited_dims=["time"])


def _with_cf_attributes(dataset: xr.Dataset) -> xr.Dataset:
    dataset = dataset.drop_encoding().assign_attrs(Conventions="CF-1.8")
    if "time" in dataset.coords:
        dataset = dataset.assign_coords(time=dataset["time"].assign_attrs(standard_name="time"))
    return dataset


def _encoding(dataset: xr.Dataset, compress: bool) -> dict[str, dict[str, Any]]:
    arrays = [name for name, variable in dataset.data_vars.items() if variable.ndim and variable.dtype.kind in "fiu"]
    encoding: dict[str, dict[str, Any]] = {str(name): dict(_COMPRESSED) for name in arrays if compress}
    return encoding | {
        str(name): {"_FillValue": None} for name, axis in dataset.coords.items() if axis.dtype.kind == "f"
    }
