"""What only the latest month gets: the climate of the record, the outlook and its skill, and the maps as a file."""

from collections.abc import Mapping
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from sudestada_adapters.writers import write_netcdf
from sudestada_models import kriging, soil

from .._months import months_after
from .._seam import Output, Workspace
from . import bulletins
from .labels import LABELS
from .month import some
from .settings import SoilSettings

FEWEST_MAPPED = 5
MAPPED = ("storage", "storage_percentile", "balance")
_LIMITS = {"storage_percentile": (0, 100), "deviation": (0, np.inf), "positive": (0, 100)}


def is_latest(month: datetime, record: soil.Record, now: datetime) -> bool:
    """Of the months that have ended and have a balance."""
    balanced = np.isfinite(record.values["storage"][:, record.index(month) : record.index(now)]).any(axis=0)
    return bool(balanced[:1].any() and not balanced[1:].any())


def add_analysis(
    output: Output,
    month: datetime,
    record: soil.Record,
    settings: SoilSettings,
    names: Mapping[str, str],
    workspace: Workspace,
) -> None:
    balance = output.tables["balance"]
    climate, outlook = record.climate().dropna(), _outlook(month, record, balance)
    tables = {"climate": climate.join(record.stations[["lat", "lon"]], on="platform").round(2), "outlook": outlook}
    output.tables = {**output.tables, **{name: table for name, table in tables.items() if len(table)}}
    if outlook["storage_p50"].notna().any():
        output.bulletins = [*output.bulletins, bulletins.of_outlook(month, outlook, names)]
    output.files = _map_file(month, balance.join(record.stations[["lat", "lon"]], on="platform"), settings, workspace)
    lacking = {
        "percentiles and the outlook need ten earlier years": set(outlook["platform"][outlook["storage_p50"].isna()]),
        "named in the settings, but no data have come under that id": settings.stations.keys()
        - {*record.stations.index},
    }
    output.notes = [*output.notes, *(f"{some(ids)}: {why}" for why, ids in lacking.items() if ids)]


def _outlook(month: datetime, record: soil.Record, balance: pd.DataFrame) -> pd.DataFrame:
    """For the stations with a balance, with the skill of those that began in the same calendar month."""
    at, storage = record.index(month), balance.set_index("platform")["storage"].dropna()
    table = record.outlook(at, storage.reindex(record.stations.index).to_numpy())
    table = table.merge(record.hindcast(range(at % 12, at, 12)), on=["platform", "lead"])
    table.insert(1, "issued", f"{month:%Y-%m}")
    table.insert(2, "month", table["lead"].map(lambda lead: f"{months_after(month, lead):%Y-%m}"))
    return table[table["platform"].isin(storage.index)].round(2)


def kriged(stations: pd.DataFrame, name: str, settings: SoilSettings) -> xr.Dataset | None:
    """None with too few stations."""
    known = stations[["lat", "lon", name]].dropna().to_numpy(float)
    if len(known) < FEWEST_MAPPED:
        return None
    limits = (0, stations["field_capacity"].max()) if name == "storage" else _LIMITS.get(name, (-np.inf, np.inf))
    return kriging.kriged_map(known[:, 0], known[:, 1], known[:, 2], settings.map_radius_km, limits)


def _map_file(month: datetime, stations: pd.DataFrame, settings: SoilSettings, workspace: Workspace) -> list[Path]:
    fields, grid = {}, None
    for name in MAPPED:
        if found := kriged(stations, name, settings):
            grid = grid or found
            found = found.drop_dims("station").interp(lat=grid["lat"], lon=grid["lon"], method="nearest")
            words, units = LABELS[name].en, LABELS[name].unit
            fields[name] = found["estimate"].assign_attrs(long_name=words, units=units)
            fields[f"{name}_error"] = found["error"].assign_attrs(long_name=f"{words}: standard error", units=units)
    if not fields:
        return []
    about = {"title": f"Soil water balance of {month:%Y-%m}, kriged", **workspace.file_attributes}
    write_netcdf(xr.Dataset(fields, attrs=about).astype(np.float32), workspace.folder / "maps.nc")
    return [workspace.folder / "maps.nc"]
