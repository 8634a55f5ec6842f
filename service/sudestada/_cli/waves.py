"""The wave model's own commands."""

from pathlib import Path
from typing import Annotated

import typer

from .._errors import UserError


def run(
    case: Annotated[Path, typer.Argument(metavar="CASE.nc", help="Grid, depth, mask, spectral grid, steps and winds.")],
    out: Annotated[Path, typer.Option(metavar="FIELDS.nc", help="Where to write the fields.")],
    more_wind: Annotated[list[Path] | None, typer.Argument(hidden=True)] = None,
    wind: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE...", help="Files or folders whose winds and period replace the case's."),
    ] = None,
    threads: Annotated[int | None, typer.Option(min=1, help="Default: all cores.")] = None,
    every: Annotated[float, typer.Option(metavar="HOURS", min=0.01, help="The output interval.")] = 3.0,
    longest_gap: Annotated[float, typer.Option(metavar="HOURS", help="The longest gap in the winds to bridge.")] = 12.0,
) -> None:
    """Run the wave model on a case, from a flat sea."""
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
    )
