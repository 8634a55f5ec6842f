"""One case in WAVEWATCH III and in Sudestada, back to back, with the same grid, physics and steps.

    python benchmarks/wave_speed.py CASE.nc --peer FOLDER [--repeats N]

FOLDER holds ww3_grid, ww3_prnc, ww3_shel and ww3_ounf: a serial build with the switches
PR3 UQ FLX0 LN1 ST4 STAB0 NL1 BT1 DB1 MLIM WNT1 WNX1. Whole processes are timed by the clock, start-up and output
included. Only the peer's ww3_shel counts, not its preparation and conversion programs; our kernels come from their
cache, as the peer comes compiled.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

OUTPUT_HOURS = 6


def namelist(**groups):
    def spelled(value):
        return {True: "T", False: "F"}[value] if isinstance(value, bool) else repr(value)

    return "".join(
        f"&{group}_NML\n" + "".join(f"  {key} = {spelled(value)}\n" for key, value in entries.items()) + "/\n"
        for group, entries in groups.items()
    )


def members(owner, **values):
    return {f"{owner}%{name}": value for name, value in values.items()}


def prepare_peer(case, folder):
    lat, lon, f = case.lat.values.astype(float), case.lon.values.astype(float), case.frequency.values.astype(float)
    start, stop = (f"{pd.Timestamp(t):%Y%m%d %H%M%S}" for t in case.time.values[[0, -1]])
    stride = str(OUTPUT_HOURS * 3600)
    np.savetxt(folder / "depth.txt", np.where(case.mask > 0, -case.depth, 10.0), fmt="%.3f")
    np.savetxt(folder / "mask.txt", case.mask, fmt="%d")
    winds = case[["u10", "v10"]].drop_encoding()
    winds.time.encoding = {
        "units": f"seconds since {pd.Timestamp(case.time.values[0])}",
        "dtype": "f8",
        "calendar": "standard",
    }
    winds.to_netcdf(folder / "wind.nc", encoding={name: {"_FillValue": 9e9} for name in winds.data_vars})
    steps = {"DTMAX": "dt_global_s", "DTXY": "dt_xy_s", "DTKTH": "dt_refraction_s", "DTMIN": "dt_source_min_s"}
    files = {
        "namelists.nml": "END OF NAMELISTS\n",
        "ww3_grid.nml": namelist(
            SPECTRUM=members(
                "SPECTRUM", XFR=round(float(f[1] / f[0]), 5), FREQ1=float(f[0]), NK=len(f), NTH=case.sizes["direction"]
            ),
            RUN=members("RUN", FLCX=True, FLCY=True, FLCTH=True, FLSOU=True),
            TIMESTEPS=members("TIMESTEPS", **{theirs: float(case.attrs[ours]) for theirs, ours in steps.items()}),
            GRID=members("GRID", NAME="case", TYPE="RECT", COORD="SPHE", CLOS="NONE", ZLIM=-0.1, DMIN=2.5),
            RECT=members(
                "RECT",
                NX=len(lon),
                NY=len(lat),
                SX=float(lon[1] - lon[0]),
                SY=float(lat[1] - lat[0]),
                X0=float(lon[0]),
                Y0=float(lat[0]),
            ),
            DEPTH=members("DEPTH", FILENAME="depth.txt"),
            MASK=members("MASK", FILENAME="mask.txt"),
        ),
        "ww3_prnc.nml": namelist(
            FORCING={"FORCING%FIELD%WINDS": True, "FORCING%GRID%ASIS": True},
            FILE=members(
                "FILE", FILENAME="wind.nc", LONGITUDE="lon", LATITUDE="lat", **{"VAR(1)": "u10", "VAR(2)": "v10"}
            ),
        ),
        "ww3_shel.nml": namelist(
            DOMAIN=members("DOMAIN", START=start, STOP=stop),
            INPUT={"INPUT%FORCING%WINDS": "T"},
            OUTPUT_TYPE={"TYPE%FIELD%LIST": "HS FP T02 DIR SPR UST"},
            OUTPUT_DATE=members("DATE%FIELD", START=start, STRIDE=stride, STOP=stop),
        ),
        "ww3_ounf.nml": namelist(
            FIELD=members("FIELD", TIMESTART=start, TIMESTRIDE=stride, LIST="HS", TYPE=4, TIMESPLIT=0),
            FILE=members("FILE", NETCDF=4),
        ),
    }
    for name, text in files.items():
        (folder / name).write_text(text)


def timed(command, folder):
    """Seconds by the clock, with the libraries held to one thread."""
    one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    began = time.perf_counter()
    done = subprocess.run(command, cwd=folder, env=os.environ | one_thread, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{command[0]} failed:\n{done.stdout[-1500:]}{done.stderr[-1500:]}")
    return time.perf_counter() - began


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("case", type=lambda text: Path(text).resolve())
    parser.add_argument("--peer", type=lambda text: Path(text).resolve(), required=True)
    parser.add_argument("--repeats", type=int, default=1)
    arguments = parser.parse_args()
    case = xr.load_dataset(arguments.case)
    point_steps = int((case.mask == 1).sum()) * case.duration_h * 3600 / case.dt_global_s
    ours = [
        sys.executable,
        "-m",
        "sudestada",
        "waves",
        "run",
        arguments.case,
        "--out",
        "ours.nc",
        "--every",
        str(OUTPUT_HOURS),
    ]
    commands = {
        "WAVEWATCH III, 1 thread": [arguments.peer / "ww3_shel"],
        "Sudestada, 1 thread": [*ours, "--threads", "1"],
        "Sudestada, 2 threads": [*ours, "--threads", "2"],
    }
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        prepare_peer(case, folder)
        for command in ([arguments.peer / "ww3_grid"], [arguments.peer / "ww3_prnc"], ours):
            timed(command, folder)
        rounds = [
            {name: timed(command, folder) for name, command in commands.items()} for _ in range(arguments.repeats)
        ]
        timed([arguments.peer / "ww3_ounf"], folder)
        peer_hs = xr.load_dataset(next(folder.glob("ww3*.nc"))).hs.values[-1]
        our_hs = xr.load_dataset(folder / "ours.nc").hs.values[-1]

    best = {name: min(times[name] for times in rounds) for name in commands}
    for name, seconds in best.items():
        ratio = best["WAVEWATCH III, 1 thread"] / seconds
        print(f"{name:26}{seconds:8.2f} s {1e6 * seconds / point_steps:8.1f} µs per point and step {ratio:7.1f} times")
    difference = np.sqrt(np.nanmean((our_hs - peer_hs) ** 2)) / np.nanmean(peer_hs)
    print(f"Final Hs of these runs, RMS difference over mean: {difference:.1%}")


if __name__ == "__main__":
    main()
