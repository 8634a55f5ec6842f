"""Observations in the layouts of their providers, so that made-up data take the same path as real data."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._netcdf import LOCK
from ..formats._units import KNOT

_NDBC_HEADER = (
    "#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   APD MWD   PRES  ATMP  WTMP  DEWP  VIS PTDY  TIDE\n"
    "#yr  mo dy hr mn degT m/s  m/s     m   sec   sec degT   hPa  degC  degC  degC  nmi  hPa    ft\n"
)
_RULE = "-" * 77
_CF = {
    "temperature": ("t2m", "degC"),
    "slp": ("msl", "hPa"),
    "precipitable_water": ("tcwv", "mm"),
    "cloud": ("tcc", "okta"),
    "rain": ("rain", "mm"),
}


def ndbc_realtime(reports: pd.DataFrame) -> bytes:
    """From `time`, `wind_dir`, `wind_speed`, `hs`, `tp` and `wave_dir`."""
    rows = (
        f"{row['time']:%Y %m %d %H %M} {row['wind_dir']:3.0f} {row['wind_speed']:4.1f}   MM {row['hs']:5.1f} "
        f"{row['tp']:5.0f}    MM {row['wave_dir']:3.0f}     MM    MM    MM    MM   MM   MM    MM\n"
        for row in reports.sort_values("time", ascending=False).to_dict("records")
    )
    return (_NDBC_HEADER + "".join(rows)).encode()


def wyoming_page(
    levels: pd.DataFrame, platform: str, name: str, time: pd.Timestamp, position: tuple[float, float]
) -> bytes:
    """From `pressure`, `height`, `temperature`, `dewpoint`, `wind_dir` and `wind_speed`."""
    month = "JanFebMarAprMayJunJulAugSepOctNovDec"[3 * time.month - 3 : 3 * time.month]
    lines = [
        "<HTML>\n<BODY>",
        f"<H2>{platform} {name} Observations at {time:%HZ %d} {month} {time:%Y}</H2>\n<PRE>\n{_RULE}",
        "   PRES   HGHT   TEMP   DWPT   RELH   MIXR   DRCT   SKNT   THTA   THTE   THTV",
        f"    hPa     m      C      C      %    g/kg    deg   knot     K      K      K \n{_RULE}",
        *(
            f"{row['pressure']:7.1f}{row['height']:7.0f}{row['temperature']:7.1f}{row['dewpoint']:7.1f}{'':14}"
            f"{row['wind_dir']:7.0f}{row['wind_speed'] / KNOT:7.0f}{'':21}"
            for row in levels.to_dict("records")
        ),
        "</PRE><H3>Station information and sounding indices</H3><PRE>",
        f"{'Station number':>43}: {platform}",
        f"{'Observation time':>43}: {time:%y%m%d/%H%M}",
        f"{'Station latitude':>43}: {position[0]:.2f}",
        f"{'Station longitude':>43}: {position[1]:.2f}",
        f"{'Station elevation':>43}: {levels['height'].iloc[0]:.1f}",
        "</PRE>\n</BODY>\n</HTML>\n",
    ]
    return "\n".join(lines).encode()


def copernicus_l3(track: pd.DataFrame, platform: str) -> bytes:
    """From `time`, `lat`, `lon`, `hs` and `wind_speed`."""
    dataset = xr.Dataset(
        {
            "latitude": ("time", track["lat"], {"units": "degrees_north"}),
            "longitude": ("time", track["lon"] % 360, {"units": "degrees_east"}),
            "VAVH": ("time", track["hs"], {"units": "m"}),
            "WIND_SPEED": ("time", track["wind_speed"], {"units": "m s-1"}),
        },
        {"time": track["time"].to_numpy()},
        {"platform": platform, "processing_level": "L3"},
    )
    packed = {"dtype": "int16", "scale_factor": 0.001, "_FillValue": -32767}
    time = {"units": "seconds since 2000-01-01", "dtype": "float64"}
    return _netcdf(dataset, {"VAVH": packed, "WIND_SPEED": packed, "time": time})


def cf_forecast(fields: xr.Dataset) -> bytes:
    """A model's run that starts at the first time. `rain` is that of the step before each time."""
    times = fields["time"].to_numpy()
    named = {name: fields[ours].assign_attrs(units=unit) for ours, (name, unit) in _CF.items() if ours in fields}
    dataset = xr.Dataset(named, {"forecast_reference_time": times[0]}, {"comment": "SYNTHETIC: made-up data"})
    dataset["time_bounds"] = (("time", "ends"), np.c_[np.r_[times[:1], times[:-1]], times])
    dataset["time"].attrs["bounds"] = "time_bounds"
    return _netcdf(dataset, {"time": {"units": "hours since 2000-01-01"}})


def _netcdf(dataset: xr.Dataset, encoding: dict[str, Any]) -> bytes:
    with tempfile.TemporaryDirectory() as folder, LOCK:
        path = Path(folder, "file.nc")
        dataset.to_netcdf(path, engine="netcdf4", encoding=encoding)
        return path.read_bytes()
