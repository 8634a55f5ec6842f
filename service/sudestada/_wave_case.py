"""The wave model alone, on a case in one NetCDF file."""

import dataclasses
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import xarray as xr
from rich.console import Console
from rich.progress import Progress

from sudestada_adapters import _netcdf
from sudestada_adapters.formats import DecodeError, decode
from sudestada_adapters.formats._fields import time_of
from sudestada_adapters.writers import NetcdfSeries
from sudestada_models.waves import Domain, Forcing, ForcingError, SpectralGrid, UnstableRunError, WaveModel

from . import __version__
from ._errors import UserError
from ._input_files import input_files

_STEP_ATTRIBUTES = {
    "overall": "dt_global_s",
    "propagation": "dt_xy_s",
    "refraction": "dt_refraction_s",
    "shortest_source": "dt_source_min_s",
}
_FIELDS = ["hs", "tp", "tm02", "dir", "spr", "ustar"]


def run_case(
    path: Path,
    out: Path,
    wind_files: Sequence[Path],
    *,
    threads: int | None,
    every_hours: float,
    longest_gap_hours: float,
) -> None:
    case = _read_case(path)
    if out.resolve() in {file.resolve() for file in (path, *wind_files)}:
        raise UserError(f"{out}: the output would overwrite an input")
    if not out.parent.is_dir() or out.is_dir():
        raise UserError(f"{out}: {'it is a folder' if out.is_dir() else 'its folder does not exist'}")
    try:
        forcing = Forcing(_fields_in(wind_files) if wind_files else case, longest_gap_hours=longest_gap_hours)
        start, end = forcing.times[0], forcing.times[-1]
        if "duration_h" in case.attrs and not wind_files:
            end = start + np.timedelta64(round(float(case.attrs["duration_h"]) * 3600), "s")
        _write_run(_model(case, start, threads), forcing, end, every_hours, out)
    except ForcingError as error:
        raise UserError(f"{'--wind' if wind_files else path}: {error}") from error
    except (ValueError, UnstableRunError) as error:
        raise UserError(f"{path}: {error}") from error


def _read_case(path: Path) -> xr.Dataset:
    try:
        case = _netcdf.load(path.read_bytes())
    except (OSError, ValueError) as error:
        raise UserError(f"{path}: it cannot be read as NetCDF: {getattr(error, 'strerror', None) or error}") from error
    if missing := [name for name in ("lat", "lon", "depth") if name not in case.variables]:
        raise UserError(
            f"{path}: a case needs the variables lat, lon and depth, and this one lacks {', '.join(missing)}"
        )
    return case


def _model(case: xr.Dataset, start: np.datetime64, threads: int | None) -> WaveModel:
    domain = Domain.from_dataset(case)
    grid = (
        SpectralGrid.from_axes(case["frequency"], case["direction"])
        if "frequency" in case and "direction" in case
        else None
    )
    given = {ours: float(case.attrs[theirs]) for ours, theirs in _STEP_ATTRIBUTES.items() if theirs in case.attrs}
    return WaveModel(
        domain, start, spectral_grid=grid, steps=dataclasses.replace(domain.time_steps(), **given), threads=threads
    )


def _fields_in(paths: Sequence[Path]) -> dict[tuple[str, np.datetime64], Callable[[], xr.DataArray]]:
    """For each variable and time, the field of the freshest model run."""
    fields = []
    for file in input_files(paths):
        try:
            grids = decode(file.read(), file.name).grids
        except DecodeError as error:
            raise UserError(f"{file.path}: {error}") from error
        if not grids:
            raise UserError(f"{file.path}: it holds no gridded fields")
        fields += grids
    fields.sort(key=lambda field: time_of(field, "reference_time"))
    return {(str(field.name), np.datetime64(time_of(field))): field.load for field in fields}


def _write_run(model: WaveModel, forcing: Forcing, end: np.datetime64, every_hours: float, out: Path) -> None:
    """Nothing has the output's name until the run is whole."""
    unfinished, start = out.with_name(f".{out.name}.part"), model.time
    steps = {theirs: getattr(model.steps, ours) for ours, theirs in _STEP_ATTRIBUTES.items()}
    series = NetcdfSeries(unfinished, {"title": "Wave fields", "source": f"Sudestada {__version__}"} | steps)
    try:
        with Progress(console=Console(stderr=True), transient=True) as progress:
            task = progress.add_task("Running the wave model", total=float((end - start) / np.timedelta64(1, "h")))
            for fields in model.run(forcing, end, every_hours=every_hours):
                series.append(fields[_FIELDS])
                progress.update(task, completed=float((model.time - start) / np.timedelta64(1, "h")))
        unfinished.replace(out)
    finally:
        unfinished.unlink(missing_ok=True)
