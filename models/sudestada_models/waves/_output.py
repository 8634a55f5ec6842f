"""A grid's state as datasets: fields, and spectra at sites."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from .._interpolation import Bilinear
from ._domain import Domain
from ._sea_state import ATTRIBUTES, compass_degrees, sea_state_of_sums
from ._solver import Solver
from ._spectral_grid import SpectralGrid
from ._trains import train_parameters

_TRAIN_NAMES = {
    ("hs", "windsea"): "sea_surface_wind_wave_significant_height",
    ("tp", "windsea"): "sea_surface_wind_wave_period_at_variance_spectral_density_maximum",
    ("dir", "windsea"): "sea_surface_wind_wave_from_direction",
    ("hs", "swell1"): "sea_surface_primary_swell_wave_significant_height",
    ("tp", "swell1"): "sea_surface_primary_swell_wave_period_at_variance_spectral_density_maximum",
    ("dir", "swell1"): "sea_surface_primary_swell_wave_from_direction",
}


def spectral_axes(grid: SpectralGrid) -> dict[str, Any]:
    return {name: (name, getattr(grid, name), ATTRIBUTES[name]) for name in ("frequency", "direction")}


def fields_of(
    solver: Solver, domain: Domain, time: np.datetime64, swells: int | None, ice: NDArray[Any] | None
) -> xr.Dataset:
    cells = solver.cells
    waves: dict[str, Any] = sea_state_of_sums(solver.directional_sums(), solver.grid)
    waves["ustar"] = cells.ustar / solver.wind_factor
    attributes = dict(ATTRIBUTES)
    if swells is not None:
        sums, waves["trains"] = solver.train_sums(swells)
        parameters = train_parameters(sums, cells.depth, solver.grid)
        for number, train in enumerate(["windsea", *(f"swell{rank}" for rank in range(1, swells + 1))]):
            for name, values in parameters.items():
                waves[f"{name}_{train}"] = values[number]
                attributes[f"{name}_{train}"] = _train_attributes(name, train)
    wind = {
        "wind_speed": cells.wind_speed / solver.wind_factor,
        "wind_dir": compass_degrees(np.arctan2(cells.wind_sin, cells.wind_cos, dtype=float)),
    }
    closed = solver.open_water == 0
    grids = {name: solver.mesh.to_grid(np.where(closed, np.nan, values)) for name, values in waves.items()}
    grids |= {name: solver.mesh.to_grid(values) for name, values in wind.items()}
    if ice is not None:
        grids["ice"] = np.where(domain.mask > 0, solver.mesh.from_points(ice), np.nan).astype(np.float32)
    return xr.Dataset(
        {name: (("time", "lat", "lon"), values[None], attributes[name]) for name, values in grids.items()},
        {"time": [time], "lat": ("lat", domain.lat, ATTRIBUTES["lat"]), "lon": ("lon", domain.lon, ATTRIBUTES["lon"])},
    )


def _train_attributes(name: str, train: str) -> dict[str, str]:
    whose = "the wind sea" if train == "windsea" else f"swell {train.removeprefix('swell')}"
    attributes = {"units": ATTRIBUTES[name]["units"], "long_name": f"{whose}: {ATTRIBUTES[name]['long_name']}"}
    return attributes | ({"standard_name": _TRAIN_NAMES[name, train]} if (name, train) in _TRAIN_NAMES else {})


def spectra_at(solver: Solver, domain: Domain, time: np.datetime64, lat: ArrayLike, lon: ArrayLike) -> xr.Dataset:
    around, cells = Bilinear(domain.lat, domain.lon, lat, lon), solver.cells
    corners = solver.mesh.cell_of[around.rows, around.columns]

    def interpolated(values: NDArray[Any], counts: NDArray[Any]) -> NDArray[Any]:
        return around.combine(np.where(counts, values[..., corners], np.nan))

    sea, speed = corners >= 0, cells.wind_speed / solver.wind_factor
    east, north = (interpolated(speed * part, sea) for part in (cells.wind_sin, cells.wind_cos))
    by_site = {
        "wind_speed": interpolated(speed, sea),
        "wind_dir": compass_degrees(np.arctan2(east, north)),
        "depth": interpolated(cells.depth, sea),
    }
    efth = interpolated(cells.spectra, sea & (solver.open_water[corners] > 0)).astype(np.float32).transpose(2, 0, 1)
    position = {
        name: ("site", np.asarray(values, float), ATTRIBUTES[name]) for name, values in (("lat", lat), ("lon", lon))
    }
    return xr.Dataset(
        {"efth": (("time", "site", "frequency", "direction"), efth[None], ATTRIBUTES["efth"])}
        | {name: (("time", "site"), values[None], ATTRIBUTES[name]) for name, values in by_site.items()},
        {"time": [time]} | position | spectral_axes(solver.grid),
    )
