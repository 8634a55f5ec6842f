"""A cycle's files: fields as NetCDF and GRIB2, and each site's spectra and NCEP bulletin."""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sudestada_adapters.formats._fields import time_of
from sudestada_adapters.writers import NetcdfSeries, write_netcdf
from sudestada_adapters.writers._grib2 import grib2_messages
from sudestada_adapters.writers._ncep_bulletin import ncep_bulletin
from sudestada_adapters.writers._site_spectra import for_wavespectra

from ... import __version__
from ..._store.files import safe_name
from .._seam import Workspace
from .integration import file_name
from .settings import WaveSettings

_BYTES_IN_AN_APPEND = 2**24
"""Each append opens the file, which costs more than writing one time of a small grid."""
_PRECISION = {
    "hs": 0.002,
    "tp": 0.01,
    "tm02": 0.01,
    "dir": 0.1,
    "spr": 0.1,
    "wavelength": 0.1,
    "wind_fraction": 0.002,
    "ustar": 0.001,
    "wind_speed": 0.01,
    "wind_dir": 0.1,
    "ice": 0.01,
    "trains": 1.0,
}


def write_fields(
    steps: Iterable[xr.Dataset],
    grid: str,
    cycle: datetime,
    settings: WaveSettings,
    workspace: Workspace,
    about: Mapping[str, Any],
) -> list[Path]:
    netcdf, grib = (workspace.folder / file_name("fields", grid, settings, suffix) for suffix in (".nc", ".grib2"))
    trains = ["", "_windsea", *(f"_swell{rank}" for rank in range(1, settings.swells + 1))]
    precision = {name + train: size for name, size in _PRECISION.items() for train in trains}
    series = NetcdfSeries(
        netcdf, _attributes(f"Wave forecast, grid {grid}", workspace) | dict(about), precision=precision
    )
    reference = xr.DataArray(np.datetime64(cycle, "s"), attrs={"standard_name": "forecast_reference_time"})
    held: list[xr.Dataset] = []

    def append_held() -> None:
        series.append(xr.concat(held, "time", join="override").assign_coords(forecast_reference_time=reference))
        held.clear()

    with grib.open("wb") as messages:
        for step in steps:
            held.append(step)
            if len(held) * step.nbytes > _BYTES_IN_AN_APPEND:
                append_held()
            if settings.grib2_every_hours and not (time_of(step["hs"]) - cycle) % timedelta(
                hours=settings.grib2_every_hours
            ):
                messages.write(grib2_messages(step, pd.Timestamp(cycle), made_up=bool(workspace.file_attributes)))
    if held:
        append_held()
    return [netcdf, grib] if settings.grib2_every_hours else [netcdf]


def write_sites(
    spectra: xr.Dataset,
    totals: pd.DataFrame,
    trains: pd.DataFrame,
    cycle: datetime,
    settings: WaveSettings,
    workspace: Workspace,
    caveats: str,
) -> list[Path]:
    files = [workspace.folder / "spectra.nc"]
    dataset = for_wavespectra(spectra, [site.name for site in settings.sites])
    write_netcdf(dataset.assign_attrs(_attributes("Wave spectra at sites", workspace)), files[0])
    model = "; ".join(filter(None, [f"Sudestada {__version__}", *workspace.file_attributes.values(), caveats]))
    for site in settings.sites:
        heights = totals[totals["platform"] == site.name].set_index("time")["hs"]
        text = ncep_bulletin(
            site.name, (site.lat, site.lon), model, cycle, heights, trains[trains["platform"] == site.name]
        )
        files.append(workspace.folder / f"{safe_name(site.name)}.bull")
        files[-1].write_text(text, encoding="utf-8")
    return files


def _attributes(title: str, workspace: Workspace) -> dict[str, Any]:
    return {"title": title, "source": f"Sudestada {__version__}"} | workspace.file_attributes
