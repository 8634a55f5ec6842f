"""The commands that work on files alone."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .._errors import UserError
from .options import Assignments, parse_assignments, say

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

Files = Annotated[list[Path], typer.Argument(metavar="FILE...", help="Files, or folders of them.")]
_PRODUCTS = "Such as ducts, indices, soil or waves. An unknown name lists them all."
_FILES_IN_FEEDS = "Files, or folders of them. FEED=PATH puts them in a feed of that name, such as one for each model."
_MOST_REJECTIONS_SHOWN = 20


def decode(
    files: Files,
    at: Annotated[str | None, typer.Option(metavar="LAT,LON", help="Where to read grids.")] = None,
    assignments: Assignments = None,
) -> None:
    """Print what the adapters read, as CSV. --set takes a feed's options, such as date_order=dmy."""
    import pandas as pd

    from sudestada_adapters.formats import DecodeError, DecodeOptions
    from sudestada_adapters.formats import decode as decode_bytes
    from sudestada_adapters.formats._decode import LEADING_COLUMNS
    from sudestada_adapters.writers import write_csv

    from .._config import validated
    from .._input_files import input_files
    from .._pipeline.checking import checked

    options, point = validated(DecodeOptions, parse_assignments(assignments), "--set"), _point(at) if at else None
    tables, stations, failed = [], [], 0
    for file in input_files(files):
        try:
            decoded = checked(decode_bytes(file.read(), file.name, options))
            tables += [_at_point(decoded.grids, point)] if decoded.grids else []
        except DecodeError as error:
            say(f"sudestada: {file.path}: {error}")
            failed += 1
            continue
        tables += [table.assign(kind=kind) for kind, table in decoded.observations.items()]
        stations += [] if decoded.platforms is None else [decoded.platforms]
        shown = decoded.rejected[: _MOST_REJECTIONS_SHOWN - 1] + decoded.rejected[_MOST_REJECTIONS_SHOWN - 1 :][-1:]
        for message in (*decoded.notes, *map(str, shown)):
            say(f"{file.path}: {message}")
        if decoded.rejected:
            say(f"{file.path}: {len(decoded.rejected)} reports could not be read")
        failed += any(reject.cut_short for reject in decoded.rejected)
    if tables or stations:
        table = _with_positions(_with_parts_merged(tables), stations)
        leading = ["kind", *LEADING_COLUMNS]
        last = ["flags"] if "flags" in table and table["flags"].fillna("").ne("").any() else []
        others = [name for name in table.columns if name not in (*leading, "flags", "variant")]
        write_csv(pd.DataFrame(table).reindex(columns=leading + others + last), sys.stdout)
    if failed:
        raise typer.Exit(1)


def _point(text: str) -> tuple[float, float]:
    try:
        lat, lon = map(float, text.split(","))
    except ValueError:
        raise UserError(f"--at {text}: expected LAT,LON in degrees, such as -40,-55") from None
    if not (abs(lat) <= 90 and abs(lon) <= 360):
        raise UserError(f"--at {text}: the latitude must be within ±90 and the longitude within ±360")
    return lat, lon


def _at_point(fields: list[xr.DataArray], point: tuple[float, float] | None) -> pd.DataFrame:
    import pandas as pd

    from sudestada_adapters.formats import DecodeError
    from sudestada_adapters.formats._fields import time_of

    if point is None:
        names = sorted({re.sub(r"_\d+$", "_LEVEL", str(field.name)) for field in fields})
        raise DecodeError(
            f"it holds {len(fields)} gridded fields ({', '.join(names)}); say where to read them with --at LAT,LON"
        )
    rows: dict[tuple[object, object], dict[str, object]] = {}
    for field, value in zip(fields, _values_at(fields, point), strict=True):
        times = {name: time_of(field, name) for name in ("time", "reference_time")}
        row = rows.setdefault((times["time"], times["reference_time"]), dict(times))
        row[str(field.name)] = round(value, 4)
        if field.name == "rain":
            row["rain_period_h"] = float(field["rain_period_h"])
    table = pd.DataFrame(list(rows.values())).assign(
        kind="grid", platform="", lat=point[0], lon=(point[1] + 180) % 360 - 180
    )
    return table[[*table.columns.drop("reference_time"), "reference_time"]]


def _values_at(fields: list[xr.DataArray], point: tuple[float, float]) -> Iterator[float]:
    import numpy as np

    from sudestada_adapters.formats import DecodeError
    from sudestada_models._interpolation import grid_signature, interpolator

    by_grid = {}
    for field in fields:
        if (grid := grid_signature(field)) not in by_grid:
            by_grid[grid] = interpolator(field, [point[0]], [point[1]])
            if np.isnan(by_grid[grid](field.copy(data=np.ones(field.shape)))[0]):
                lat, lon = (f"{float(field[axis].min()):g} to {float(field[axis].max()):g}" for axis in ("lat", "lon"))
                raise DecodeError(f"--at is outside its grid: latitudes {lat}, longitudes {lon}")
        if field.name == "wave_dir":  # between 350° and 10° lies north, not south
            radians = np.radians(field.to_numpy(), dtype=float)
            east, north = (by_grid[grid](field.copy(data=part(radians)))[0] for part in (np.sin, np.cos))
            yield round(float(np.degrees(np.arctan2(east, north))), 4) % 360
        else:
            yield float(by_grid[grid](field)[0])


def _with_parts_merged(tables: list[pd.DataFrame]) -> list[pd.DataFrame]:
    """The parts of a sounding may be in different files."""
    import pandas as pd

    if not any("part" in table for table in tables):
        return tables
    from .._store.reports import with_parts_merged

    soundings = pd.concat([table for table in tables if table["kind"].iloc[0] == "sounding"], ignore_index=True)
    others = [table for table in tables if table["kind"].iloc[0] != "sounding"]
    return [*others, with_parts_merged(soundings.drop(columns="kind")).assign(kind="sounding")]


def _with_positions(tables: list[pd.DataFrame], stations: list[pd.DataFrame]) -> pd.DataFrame:
    """Station lists give their ids and positions to the reports beside them. Alone, they are printed themselves."""
    import pandas as pd

    from .._register import with_station_lists

    if not tables:
        return pd.concat(stations, ignore_index=True).assign(kind="platform")
    table = pd.concat(tables, ignore_index=True)
    return with_station_lists(table, stations) if stations else table


def product(
    name: Annotated[str, typer.Argument(metavar="NAME", help=_PRODUCTS)],
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help=_FILES_IN_FEEDS)],
    assignments: Assignments = None,
    config: Annotated[Path | None, typer.Option(metavar="FILE", help="Take the settings from this file.")] = None,
    table: Annotated[str | None, typer.Option(metavar="NAME", help="Print this table, not the main one.")] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also write all its tables, bulletins, files and plots there.")
    ] = None,
) -> None:
    """Run one product on files, and print its main table as CSV."""
    from sudestada_adapters.writers import write_csv

    from .._one_shot import run_product

    rows, notes = run_product(name, files, parse_assignments(assignments), config, table=table, out=out)
    for note in notes:
        say(note)
    write_csv(rows, sys.stdout)
