"""The wave model's own commands."""

import sys
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from .._errors import UserError
from .options import Assignments, ConfigFile, parse_assignments, parse_time, say


def run(
    case: Annotated[Path, typer.Argument(metavar="CASE.nc", help="Grid, depth, mask, spectral grid, steps and winds.")],
    out: Annotated[Path, typer.Option(metavar="FIELDS.nc", help="Where to write the fields.")],
    more_wind: Annotated[list[Path] | None, typer.Argument(hidden=True)] = None,
    wind: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE...",
            help="Files or folders whose winds and period replace the case's; also ice, currents and waves.",
        ),
    ] = None,
    threads: Annotated[int | None, typer.Option(min=1, help="Default: all cores.")] = None,
    every: Annotated[float, typer.Option(metavar="HOURS", min=0.01, help="The output interval.")] = 3.0,
    longest_gap: Annotated[float, typer.Option(metavar="HOURS", help="The longest gap in the winds to bridge.")] = 12.0,
    swells: Annotated[
        int | None, typer.Option(metavar="N", min=0, max=9, help="Add the wind sea and N swells.")
    ] = None,
    assignments: Assignments = None,
) -> None:
    """Run the wave model on a case, from a flat sea. --set takes physics, such as package=tolman-chalikov."""
    from .._wave_case import run_case

    if more_wind and not wind:
        raise UserError(f"{more_wind[0]}: only one case can be run; wind files go after --wind")
    run_case(
        case,
        out,
        [*(wind or []), *(more_wind or [])],
        threads=threads,
        every_hours=every,
        longest_gap_hours=longest_gap,
        physics=parse_assignments(assignments),
        swells=swells,
    )


def grid(
    box: Annotated[str, typer.Option(metavar="SOUTH,NORTH,WEST,EAST", help="The corner cells' centres, in degrees.")],
    resolution: Annotated[float, typer.Option(metavar="DEGREES")],
    out: Annotated[Path, typer.Option(metavar="GRID.nc")] = Path("grid.nc"),
    bathymetry: Annotated[
        Path | None, typer.Option(metavar="FILE", help="GEBCO or ETOPO NetCDF. Default: the shipped one.")
    ] = None,
    preview: Annotated[Path | None, typer.Option(metavar="FILE.png", help="Default: beside the grid.")] = None,
) -> None:
    """Build a domain, with a preview. It has depth, mask, island obstructions and time steps."""
    from .._wave_grid import make_grid

    try:
        corners = dict(zip(("south", "north", "west", "east"), map(float, box.split(",")), strict=True))
    except ValueError:
        raise UserError(f"--box {box}: expected SOUTH,NORTH,WEST,EAST in degrees, such as -56,-25,-70,-40") from None
    preview = preview or out.with_suffix(".png")
    say(
        f"{out}: {make_grid(corners | {'resolution': resolution}, bathymetry, out, preview)}. The preview is {preview}."
    )


def calibrate(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Winds, and buoy or altimeter files.")],
    fit: Annotated[str, typer.Option(metavar="START/END", help="The period to fit on, without its end.")],
    check: Annotated[str, typer.Option(metavar="START/END", help="Another period, to report on.")],
    config: ConfigFile = None,
    assignments: Assignments = None,
) -> None:
    """Fit each grid's wind-wave coupling. It prints the scores as CSV; --set takes the wave forecast's settings."""
    from sudestada_adapters.writers import write_csv

    from .._wave_calibration import calibrate as fit_and_check

    periods = {"fit": _period("--fit", fit), "check": _period("--check", check)}
    write_csv(fit_and_check(files, periods, config, parse_assignments(assignments), say), sys.stdout)


def _period(option: str, text: str) -> tuple[datetime, datetime]:
    times = [parse_time(part) for part in text.split("/")] if text.count("/") == 1 else []
    if not times or times[0] >= times[1]:
        raise UserError(f"{option} {text}: expected a start and a later end, such as 2018-10-10/2018-10-13")
    return times[0], times[1]
