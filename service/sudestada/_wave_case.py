"""The wave model alone, on a case in one NetCDF file."""

import dataclasses
import logging
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from rich.console import Console
from rich.progress import Progress

from sudestada_adapters import _netcdf
from sudestada_adapters.formats import DecodeError, decode
from sudestada_adapters.formats._fields import time_of
from sudestada_adapters.writers import NetcdfSeries
from sudestada_models.waves import (
    Ardhuin2010,
    Domain,
    Forcing,
    ForcingError,
    SpectralGrid,
    TolmanChalikov,
    UnstableRunError,
    WaveModel,
)
from sudestada_models.waves._forcing import loaders_of

from . import __version__
from ._errors import UserError
from ._input_files import input_files
from .products._waves.grids import physics_from

STEP_ATTRIBUTES = {
    "overall": "dt_global_s",
    "propagation": "dt_xy_s",
    "refraction": "dt_refraction_s",
    "shortest_source": "dt_source_min_s",
}
_log = logging.getLogger("sudestada")


def run_case(
    path: Path,
    out: Path,
    wind_files: Sequence[Path],
    *,
    threads: int | None,
    every_hours: float,
    longest_gap_hours: float,
    physics: dict[str, Any],
    swells: int | None,
) -> None:
    case = _read_case(path)
    check_output(out, [path, *wind_files])
    try:
        package = physics_from(physics)
    except ValueError as error:
        raise UserError(f"--set: {error}") from error
    try:
        fields = dict(loaders_of(case))
        if wind_files:
            fields = {key: load for key, load in fields.items() if key[0] not in ("u10", "v10")} | _fields_in(
                wind_files
            )
        forcing = Forcing(fields, longest_gap_hours=longest_gap_hours)
        start, end = forcing.times[0], forcing.times[-1]
        if "duration_h" in case.attrs and not wind_files:
            end = start + np.timedelta64(round(float(case.attrs["duration_h"]) * 3600), "s")
        model = _model(case, forcing, package, threads)
        _write_run(model, model.run(forcing, end, every_hours=every_hours, swells=swells), end, out)
        if model.boundary_points_without_waves:
            _log.warning("no waves were given for %d boundary points", model.boundary_points_without_waves)
    except ForcingError as error:
        raise UserError(f"{'--wind' if wind_files else path}: {error}") from error
    except (ValueError, UnstableRunError) as error:
        raise UserError(f"{path}: {error}") from error


def check_output(out: Path, inputs: Sequence[Path]) -> None:
    if out.resolve() in {file.resolve() for file in inputs}:
        raise UserError(f"{out}: the output would overwrite an input")
    if not out.parent.is_dir() or out.is_dir():
        raise UserError(f"{out}: {'it is a folder' if out.is_dir() else 'its folder does not exist'}")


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


def _model(case: xr.Dataset, forcing: Forcing, physics: Ardhuin2010 | TolmanChalikov, threads: int | None) -> WaveModel:
    domain = Domain.from_dataset(case) if forcing.has_boundary_waves else Domain.from_dataset(case).without_boundary()
    grid = (
        SpectralGrid.from_axes(case["frequency"], case["direction"])
        if "frequency" in case and "direction" in case
        else None
    )
    given = {ours: float(case.attrs[theirs]) for ours, theirs in STEP_ATTRIBUTES.items() if theirs in case.attrs}
    return WaveModel(
        domain,
        forcing.times[0],
        spectral_grid=grid,
        physics=physics,
        steps=dataclasses.replace(domain.time_steps(), **given),
        threads=threads,
    )


def _fields_in(paths: Sequence[Path]) -> dict[tuple[str, np.datetime64], Callable[[], xr.DataArray]]:
    fields = []
    for file in input_files(paths):
        try:
            grids = decode(file.read(), file.name).grids
        except DecodeError as error:
            raise UserError(f"{file.path}: {error}") from error
        if not grids:
            raise UserError(f"{file.path}: it holds no gridded fields")
        fields += grids
    return freshest_fields(fields)


def freshest_fields(fields: Sequence[xr.DataArray]) -> dict[tuple[str, np.datetime64], Callable[[], xr.DataArray]]:
    """For each variable and time, the field of the freshest model run."""
    by_run = sorted(fields, key=lambda field: time_of(field, "reference_time"))
    return {(str(field.name), np.datetime64(time_of(field))): field.load for field in by_run}


def _write_run(model: WaveModel, outputs: Iterator[xr.Dataset], end: np.datetime64, out: Path) -> None:
    """Nothing has the output's name until the run is whole."""
    unfinished, start = out.with_name(f".{out.name}.part"), model.time
    steps = {theirs: getattr(model.steps, ours) for ours, theirs in STEP_ATTRIBUTES.items()}
    series = NetcdfSeries(unfinished, {"title": "Wave fields", "source": f"Sudestada {__version__}"} | steps)
    try:
        with Progress(console=Console(stderr=True), transient=True) as progress:
            task = progress.add_task("Running the wave model", total=float((end - start) / np.timedelta64(1, "h")))
            for fields in outputs:
                series.append(fields.drop_vars(["wind_speed", "wind_dir"]))
                progress.update(task, completed=float((model.time - start) / np.timedelta64(1, "h")))
        unfinished.replace(out)
    finally:
        unfinished.unlink(missing_ok=True)
