"""A wave grid for any box, as a file and a picture."""

from pathlib import Path

import numpy as np
import xarray as xr

from sudestada_adapters._sea_floor import relief_file, shipped_sea_floor
from sudestada_adapters.writers import write_netcdf
from sudestada_adapters.writers._grid_preview import draw_grid
from sudestada_models.waves import Domain, domain_from_relief

from . import __version__
from ._errors import UserError
from ._wave_case import STEP_ATTRIBUTES, check_output


def make_grid(box: dict[str, float], bathymetry: Path | None, out: Path, preview: Path) -> str:
    """Write both files, and return a line about the grid. `box` has south, north, west, east and resolution."""
    for path in (out, preview):
        check_output(path, [bathymetry] if bathymetry else [])
    domain = _domain(box, bathymetry)
    steps = domain.time_steps()
    source = bathymetry.name if bathymetry else "NOAA ETOPO1 at 0.1 degree"
    about = {"title": "Wave grid", "source": f"Sudestada {__version__}, from {source}"}
    grid: xr.Dataset = domain.to_dataset().assign_attrs(
        about | {theirs: getattr(steps, ours) for ours, theirs in STEP_ATTRIBUTES.items()}
    )
    write_netcdf(grid, out)
    obstructed = (domain.mask > 0) & (np.minimum(grid["transparency_x"], grid["transparency_y"]) < 0.999)
    summary = (
        f"{len(domain.lon)} by {len(domain.lat)} cells of {box['resolution']:g}°{', all round' * domain.periodic}; "
        f"{np.count_nonzero(domain.mask):,} are sea and {int(obstructed.sum()):,} have islands; "
        f"time step {steps.overall:g} s"
    )
    draw_grid(grid, summary, preview)
    return summary


def _domain(box: dict[str, float], bathymetry: Path | None) -> Domain:
    corners = {name: box[name] for name in ("south", "north", "west", "east", "resolution")}
    try:
        if bathymetry is None:
            return domain_from_relief(shipped_sea_floor(), only=(), known_sea=None, positive_down=False, **corners)
        known_sea = shipped_sea_floor()
        with relief_file(bathymetry) as (relief, positive_down):
            return domain_from_relief(relief, only=(), known_sea=known_sea, positive_down=positive_down, **corners)
    except OSError as error:
        raise UserError(f"{bathymetry}: it cannot be read as NetCDF: {error.strerror or error}") from error
    except ValueError as error:
        raise UserError(f"{bathymetry or '--box'}: {error}") from error
