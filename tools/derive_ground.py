"""Derive the height of the ground that ships in the package: python tools/derive_ground.py ETOPO5 OUT.nc

ETOPO5 (variable ROSE) has the top of the ice sheets, which is what the air meets.
"""

import sys

import numpy as np
import xarray as xr
from scipy import ndimage

CELLS, STEP_M = 6, 20


def main(path, out):
    surface = xr.load_dataset(path).ROSE.values.clip(min=0)
    mean = ndimage.uniform_filter(surface, CELLS + 1, mode=("nearest", "wrap"))[::CELLS, ::CELLS]
    height = (STEP_M * (mean / STEP_M).round()).astype(np.int16)
    dataset = xr.Dataset(
        {"z": (("lat", "lon"), height, {"units": "m", "long_name": "mean height of the ground or ice; 0 at sea"})},
        coords={
            "lat": ("lat", np.linspace(-90, 90, len(height)), {"units": "degrees_north"}),
            "lon": ("lon", np.linspace(0, 360, height.shape[1], endpoint=False), {"units": "degrees_east"}),
        },
        attrs={"Conventions": "CF-1.8", "source": "Derived from NOAA ETOPO5, in the public domain"},
    )
    dataset.to_netcdf(out, encoding={"z": {"zlib": True, "complevel": 9, "shuffle": True}})


if __name__ == "__main__":
    main(*sys.argv[1:])
