"""Spectra at sites with the names and units that the wavespectra package reads."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

_NAMES = {"frequency": "freq", "direction": "dir", "wind_speed": "wspd", "wind_dir": "wdir", "depth": "dpt"}


def for_wavespectra(spectra: xr.Dataset, names: Sequence[str]) -> xr.Dataset:
    """From `efth` per radian on `time`, `site`, `frequency` and `direction`, to per degree."""
    efth = (spectra["efth"] * np.float32(np.pi / 180)).assign_attrs(spectra["efth"].attrs, units="m2 s degree-1")
    numbered = spectra.assign(efth=efth, site_name=("site", np.array(names, object))).reset_coords(["lat", "lon"])
    return numbered.rename(_NAMES).assign_coords(site=np.arange(1, len(names) + 1))
