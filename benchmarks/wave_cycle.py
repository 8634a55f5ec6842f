"""Time and peak memory of a 96 h cycle of the `austral` preset, from GRIB2 files to published bulletins.

    python benchmarks/wave_cycle.py GFS_FOLDER

The folder's latest analyses are made into one weather-model run. The cycle starts from a flat sea.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from sudestada._wave_case import _fields_in
from sudestada_adapters.writers._grib2 import grib2_messages

CONFIGURATION = """\
[products.waves]
preset = "austral"
sites = [{ name = "Mar del Plata", lat = -38.3, lon = -57.0 }, { name = "Drake Passage", lat = -58, lon = -65 }]
"""


def write_run(source, folder):
    fields = _fields_in([source])
    start = max(moment for _, moment in fields) - np.timedelta64(99, "h")
    for lead in range(0, 97, 3):
        moment = start + np.timedelta64(lead, "h")
        winds = xr.Dataset({name: fields[name, moment]().reset_coords(drop=True) for name in ("u10", "v10")})
        (folder / f"f{lead:03}").write_bytes(grib2_messages(winds.expand_dims(time=[moment]), pd.Timestamp(start)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "winds").mkdir()
        (folder / "sudestada.toml").write_text(CONFIGURATION)
        write_run(Path(sys.argv[1]), folder / "winds")
        began = time.perf_counter()
        subprocess.run([sys.executable, "-m", "sudestada", "replay", "winds"], cwd=folder, check=True)
        minutes, usage = (time.perf_counter() - began) / 60, resource.getrusage(resource.RUSAGE_CHILDREN)
        print(f"{minutes:.1f} min, {(usage.ru_utime + usage.ru_stime) / 60:.1f} min of CPU")
        print(f"{usage.ru_maxrss / 2**20:.2f} GB in the largest process")
        for file in sorted(folder.glob("*/files/products/waves/*/*/*")):
            print(f"{file.stat().st_size / 1e6:9.1f} MB {file.name}")
