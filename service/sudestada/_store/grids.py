"""Gridded fields: a small NetCDF file for each, and an index in the database."""

import hashlib
import json
import tempfile
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import xarray as xr
from sqlalchemy import ColumnElement, Connection, func, select

from sudestada_adapters import _netcdf
from sudestada_adapters.formats._fields import time_of
from sudestada_adapters.writers import write_netcdf

from .database import upsert
from .files import FileStore
from .schema import events, grids, items

_POSITION = ["lat", "lon"]


class SavedField(NamedTuple):
    variable: str
    reference_time: datetime
    time: datetime
    file: str


def save_field(files: FileStore, field: xr.DataArray) -> SavedField:
    """Write a field under a name that follows from its content."""
    reference, time = time_of(field, "reference_time"), time_of(field)
    digest = hashlib.sha256(b"".join(part.to_numpy().tobytes() for part in (field, field["lat"], field["lon"])))
    if "rain_period_h" in field.coords:
        digest.update(field["rain_period_h"].to_numpy().tobytes())
    name = f"grids/{reference:%Y%m%dT%H%M}/{field.name}-{time:%Y%m%dT%H%M}-{digest.hexdigest()[:16]}.nc"
    if not files.exists(name):
        with tempfile.TemporaryDirectory() as folder:
            # As variables, the positions of a projected or reduced grid are compressed.
            positions = [axis for axis in _POSITION if axis not in field.dims]
            write_netcdf(field.to_dataset().reset_coords(positions), Path(folder, "field.nc"))
            files.copy_in(name, Path(folder, "field.nc"))
    return SavedField(str(field.name), reference, time, name)


def load_field(files: FileStore, name: str) -> xr.DataArray:
    return next(iter(_netcdf.load(files.read(name)).set_coords(_POSITION).data_vars.values()))


def index_fields(connection: Connection, feed: str, fields: Sequence[SavedField], item_id: int) -> int:
    """Return how many fields are new or changed."""
    references = {field.reference_time for field in fields}
    query = select(grids).where(grids.c.feed == feed, grids.c.reference_time.between(min(references), max(references)))
    stored = {(row.variable, row.reference_time, row.time): row for row in connection.execute(query)}
    changed, written = 0, dict[tuple[str, datetime, datetime], str]()
    for field in fields:
        row = stored.get(key := field[:3])
        if field.file != written.get(key, row and row.file) and (row is None or item_id >= row.item_id):
            upsert(connection, grids, field._asdict() | {"feed": feed, "item_id": item_id})
            written[key] = field.file
            changed += 1
    return changed


def fields_replaced(connection: Connection) -> dict[int, int]:
    """By item, how many of its fields have given way to other values. For a store from which nothing was removed."""
    held = dict(connection.execute(select(grids.c.item_id, func.count()).group_by(grids.c.item_id)).all())
    accepted = map(json.loads, connection.scalars(select(events.c.data).where(events.c.type == "grids.accepted")))
    return {data["item"]: lost for data in accepted if (lost := data["fields"] - held.get(data["item"], 0))}


def find_fields(connection: Connection, *conditions: ColumnElement[Any]) -> pd.DataFrame:
    """Index rows, with `received_at`. Of those with one valid time, the freshest comes last."""
    query = select(grids, items.c.received_at).join(items).where(*conditions)
    rows = connection.execute(query.order_by(grids.c.time, grids.c.reference_time, grids.c.item_id))
    times = dict.fromkeys(("reference_time", "time", "received_at"), "datetime64[us]")
    return pd.DataFrame(rows.all(), columns=list(rows.keys())).astype(times)
