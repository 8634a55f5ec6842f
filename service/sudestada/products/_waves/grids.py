"""From the settings to domains, physics and the mosaic."""

import dataclasses
from datetime import datetime
from pathlib import Path

import numpy as np

from sudestada_adapters import _netcdf
from sudestada_adapters._sea_floor import shipped_sea_floor
from sudestada_adapters._settings import unknown
from sudestada_models.waves import (
    Ardhuin2010,
    Domain,
    Mosaic,
    SpectralGrid,
    TolmanChalikov,
    WaveModel,
    domain_from_relief,
)

from .._seam import RefusalError
from .settings import GridSettings, Parameters, WaveSettings

_PACKAGES: dict[str, type[Ardhuin2010 | TolmanChalikov]] = {"st4": Ardhuin2010, "tolman-chalikov": TolmanChalikov}


def physics_from(parameters: Parameters) -> Ardhuin2010 | TolmanChalikov:
    """Raises `ValueError` for an unknown package or parameter."""
    name = str(parameters.get("package", "st4"))
    if name not in _PACKAGES:
        raise ValueError(unknown("package", name, _PACKAGES))
    valid = [field.name for field in dataclasses.fields(_PACKAGES[name])]
    numbers = {key: value for key, value in parameters.items() if key != "package"}
    for key, value in numbers.items():
        if key not in valid or isinstance(value, str):
            raise ValueError(f"{key} must be a number" if key in valid else unknown(f"{name} parameter", key, valid))
    return _PACKAGES[name](**{key: float(value) for key, value in numbers.items()})


def grid_physics(grid: GridSettings, settings: WaveSettings) -> Ardhuin2010 | TolmanChalikov:
    try:
        return physics_from(grid.physics | settings.physics | settings.physics_by_grid.get(grid.name, {}))
    except ValueError as error:
        raise RefusalError(f"physics: {grid.name}: {error}") from error


def domains_from(settings: WaveSettings, base: Path) -> dict[str, Domain]:
    domains = {}
    for grid in settings.all_grids:
        try:
            domains[grid.name] = _domain(grid, base)
        except (ValueError, OSError, KeyError) as error:
            cause = f"{grid.file}: {getattr(error, 'strerror', None) or error}" if grid.file else error
            raise RefusalError(f"grids: {grid.name}: {cause}") from error
    return domains


def _domain(grid: GridSettings, base: Path) -> Domain:
    if grid.file:
        return Domain.from_dataset(_netcdf.load((base / grid.file).read_bytes()))
    return domain_from_relief(shipped_sea_floor(), **grid.model_dump(exclude={"name", "file", "physics"}))


def mosaic_from(settings: WaveSettings, domains: dict[str, Domain], start: datetime, *, open_boundary: bool) -> Mosaic:
    """With no waves for its open boundary, the outermost grid is computed up to its edges."""
    spectral_grid, models = SpectralGrid(settings.frequencies, settings.directions), dict[str, WaveModel]()
    for grid in settings.all_grids:
        domain = domains[grid.name] if models or open_boundary else domains[grid.name].without_boundary()
        physics = grid_physics(grid, settings)
        models[grid.name] = WaveModel(
            domain, np.datetime64(start), spectral_grid=spectral_grid, physics=physics, threads=settings.threads
        )
    try:
        return Mosaic(models)
    except ValueError as error:
        raise RefusalError(f"grids: {error}") from error
