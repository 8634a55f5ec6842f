"""Answers as JSON, GeoJSON, CSV or NetCDF. Each says so if the data are made up."""

import io
import json
import re
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
import xarray as xr
from fastapi import HTTPException, Query, Response
from pydantic import BeforeValidator

from sudestada_adapters.writers import write_csv, write_netcdf

from ... import __version__
from ..._clock import iso
from ..._pipeline.centre import Centre
from ..._store.files import safe_name
from .paging import Page
from .variables import described

MEDIA = {
    "json": "application/json",
    "geojson": "application/geo+json",
    "coveragejson": "application/prs.coverage+json",
    "csv": "text/csv",
    "netcdf": "application/x-netcdf",
}
ANY_CASE = BeforeValidator(str.lower)
TableFormat = Annotated[Literal["json", "geojson", "csv", "netcdf"], ANY_CASE, Query()]
"""For a route's argument `f`."""


def answers(*formats: str) -> dict[int | str, dict[str, Any]]:
    """For a route's `responses`, so that OpenAPI lists its media types; all of `TableFormat` by default."""
    return {200: {"content": {MEDIA[name]: {} for name in formats or ("json", "geojson", "csv", "netcdf")}}}


def attachment(name: str) -> dict[str, str]:
    """The header that names a download, whatever the name holds."""
    stem, suffix = re.fullmatch(r"(.*?)(\.[A-Za-z0-9]{1,8})?", name, re.DOTALL).groups("")  # type: ignore[union-attr]
    return {"Content-Disposition": f'attachment; filename="{safe_name(stem)}{suffix}"'}


def _plain(value: Any) -> Any:
    return iso(value) if isinstance(value, datetime) else value.tolist()


def json_response(centre: Centre, body: Mapping[str, Any], f: str = "json", status: int = 200) -> Response:
    """Times may be datetimes."""
    marked = {**body, "synthetic": centre.store.synthetic}
    text = json.dumps(marked, default=_plain, allow_nan=False, separators=(",", ":"))
    return Response(text, status, media_type=MEDIA[f])


def json_values(column: "pd.Series[Any]") -> list[Any]:
    """With None for what is missing, and times as text."""
    values = column.to_numpy()
    missing = ~np.isfinite(values) if values.dtype.kind == "f" else column.isna().to_numpy()
    if values.dtype.kind == "M":
        whole = (values == values.astype("datetime64[s]")) | missing
        values = np.datetime_as_string(values, "s" if whole.all() else "ms", "UTC")
    plain = values.astype(object)
    plain[missing] = None
    return list(plain.tolist())


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    columns = {str(name): json_values(column) for name, column in table.items()}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


@dataclass(frozen=True)
class Rows:
    """A table to answer with."""

    table: pd.DataFrame
    name: str
    """Of the download, without its suffix."""
    about: Mapping[str, Any] = field(default_factory=dict)
    """What holds for all rows: members in JSON, attributes in NetCDF, and further columns in CSV."""
    units: Mapping[str, str] | None = None
    """By column; by default, those of the project's variables."""
    following: str | None = None
    """The next page's address."""
    link: Mapping[str, str] | None = None
    """To this page."""

    def paged(self, page: Page) -> "Rows":
        rest = self.table.iloc[page.offset :]
        return replace(self, table=rest.iloc[: page.limit], following=page.following(len(rest)))

    def at(self, href: str, media: str) -> "Rows":
        return replace(self, link={"rel": "self", "href": href, "type": media})

    def members(self) -> dict[str, Any]:
        links = [self.link] if self.link else []
        links += [{**(self.link or {}), "rel": "next", "href": self.following}] if self.following else []
        return {**self.about, "numberReturned": len(self.table), "links": links}

    def known_units(self) -> dict[str, str]:
        units = {
            name: described(name)[1] if self.units is None else self.units.get(name) for name in self.table.columns
        }
        return {name: unit for name, unit in units.items() if unit}


def table_response(centre: Centre, rows: Rows, f: str = "json") -> Response:
    if f == "csv":
        response = Response(_csv(centre, rows), 200, attachment(f"{rows.name}.csv"), MEDIA[f])
    elif f == "netcdf":
        response = netcdf_response(centre, as_dataset(rows), rows.name)
    else:
        content = features(rows.table) if f == "geojson" else {"items": records(rows.table)}
        response = json_response(centre, rows.members() | {"units": rows.known_units()} | content, f)
    return with_next(response, rows.following)


def with_next(response: Response, following: str | None) -> Response:
    if following:
        response.headers["Link"] = f'<{following}>; rel="next"'
    return response


def features(table: pd.DataFrame) -> dict[str, Any]:
    if not {"lat", "lon"} <= set(table):
        raise HTTPException(400, "f: these rows have no positions, so they cannot be GeoJSON")
    features = []
    for row in records(table):
        position = [row.pop("lon"), row.pop("lat")]
        geometry = None if None in position else {"type": "Point", "coordinates": position}
        features.append({"type": "Feature", "geometry": geometry, "properties": row})
    return {"type": "FeatureCollection", "features": features}


def _flat(about: Mapping[str, Any]) -> dict[str, Any]:
    """For formats that have no lists, times or nulls."""
    return {
        name: "; ".join(value) if isinstance(value, list) else iso(value) if isinstance(value, datetime) else value
        for name, value in about.items()
        if value is not None
    }


def _csv(centre: Centre, rows: Rows) -> str:
    about = _flat(rows.about) | ({"synthetic": True} if centre.store.synthetic else {})
    table = rows.table.assign(**{name: value for name, value in about.items() if name not in rows.table})
    text = io.StringIO()
    write_csv(pd.DataFrame([list(table.columns)]), text, header=False)  # a column's name may be a user's text too
    write_csv(table, text, header=False)
    return text.getvalue()


def as_dataset(rows: Rows) -> xr.Dataset:
    """CF's point data, if the rows have times and positions."""
    variables, units = dict[str, Any](), rows.known_units()
    for label, column in rows.table.items():
        name = re.sub(r"^(?![A-Za-z])|^(?=row$)", "x", re.sub(r"\W", "_", str(label), flags=re.ASCII))[:200]
        while name in variables:
            name += "_"
        values = column.to_numpy()
        values = values if values.dtype.kind in "fiubM" else column.astype(object).fillna("").to_numpy(str)
        unit = {"units": unit} if (unit := units.get(str(label))) and values.dtype.kind in "fiu" else {}
        variables[name] = ("row", values, {"long_name": str(label)} | unit)
    about = _flat({**rows.about, "next_page": rows.following})
    dataset = xr.Dataset(variables, attrs={k: str(v).lower() if isinstance(v, bool) else v for k, v in about.items()})
    if not {"time", "lat", "lon"} <= variables.keys():
        return dataset
    dataset["lat"].attrs |= {"standard_name": "latitude", "units": "degrees_north"}
    dataset["lon"].attrs |= {"standard_name": "longitude", "units": "degrees_east"}
    return dataset.set_coords(["time", "lat", "lon"]).assign_attrs(featureType="point")


def netcdf_response(centre: Centre, dataset: xr.Dataset, name: str) -> Response:
    about = {"source": f"Sudestada {__version__}", "synthetic": str(centre.store.synthetic).lower()}
    with tempfile.TemporaryDirectory() as folder:
        write_netcdf(dataset.assign_attrs(about), path := Path(folder, "answer.nc"))
        return Response(path.read_bytes(), 200, attachment(f"{name}.nc"), MEDIA["netcdf"])
