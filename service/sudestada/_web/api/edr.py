"""The queries of OGC API - Environmental Data Retrieval, on a collection or on one of its instances."""

from collections.abc import Callable
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Query, Request, Response

from ..._daemon import Daemon
from .collections import find_collection
from .collections.seam import Collection
from .coverage import CRS84, coverage_json
from .errors import must_be_among
from .formats import ANY_CASE, MEDIA, Rows, answers, features, json_response, table_response, with_next
from .observations import Asked, Box
from .paging import Paging, address
from .places import KILOMETRES, parse_box, parse_circle, parse_points, parse_polygon
from .router import strict_router
from .times import parse_time

_DATA = answers(*MEDIA) | {204: {"description": "There are no data for this query."}}
_Coords = Annotated[str, Query(description="Well-known text, longitude first.", examples=["POINT(-57 -38.3)"])]


def _format(
    f: Annotated[Literal["coveragejson", "json", "geojson", "csv", "netcdf"], ANY_CASE, Query()] = "coveragejson",
    crs: Annotated[str, Query(description="Only CRS84: longitude and latitude on WGS 84.")] = CRS84,
) -> str:
    must_be_among("crs", crs, (CRS84, "CRS84", "OGC:CRS84"), 400)
    return f


_Format = Annotated[str, Depends(_format)]


def _answer(collection: Collection, request: Request, rows: Rows, f: str, *, single: bool = False) -> Response:
    if rows.table.empty and not rows.following:
        return Response(status_code=204)
    rows = rows.at(address(request), MEDIA[f])
    if f != "coveragejson":
        return table_response(collection.centre, rows, f)
    return with_next(json_response(collection.centre, coverage_json(rows, single=single), f), rows.following)


def _add_queries(router: APIRouter, base: str, finder: Callable[..., Collection]) -> None:
    found = Depends(finder)

    @router.get(f"{base}/position", responses=_DATA)
    def position(request: Request, coords: _Coords, wanted: Asked, f: _Format, source: Collection = found) -> Response:
        """The forecast at a POINT, or at each of a MULTIPOINT."""
        source.must_answer("position")
        rows = source.position(parse_points(coords), wanted)
        return _answer(source, request, rows, f, single="MULTI" not in coords.upper())

    @router.get(f"{base}/locations", responses=answers("geojson"))
    def locations(
        request: Request,
        page: Paging,
        bbox: Box = None,
        f: Annotated[Literal["geojson", "json"], ANY_CASE, Query()] = "geojson",
        source: Collection = found,
    ) -> Response:
        """The sites or platforms that can be asked for by name."""
        source.must_answer("locations")
        table = source.locations()
        if bbox is not None:
            table = table[parse_box(bbox).holds(table["lat"].to_numpy(), table["lon"].to_numpy())]
        rows = Rows(table, "locations").paged(page).at(address(request), MEDIA["geojson"])
        listed = features(rows.table)
        for feature in listed["features"]:
            feature["id"] = feature["properties"]["platform"]
        return with_next(json_response(source.centre, rows.members() | listed, "geojson"), rows.following)

    @router.get(f"{base}/locations/{{location:path}}", responses=_DATA)
    def location(request: Request, location: str, wanted: Asked, f: _Format, source: Collection = found) -> Response:
        """A site's forecast, or a platform's reports."""
        source.must_answer("locations")
        return _answer(source, request, source.location(location, wanted), f)


def routes(daemon: Daemon) -> APIRouter:
    router, base = strict_router("EDR"), "/collections/{collection}"

    def whole(collection: str) -> Collection:
        return find_collection(daemon.centre, collection)

    def one_run(collection: str, instance: str) -> Collection:
        return whole(collection).instance(parse_time(instance, "instance"))

    _add_queries(router, base, whole)
    _add_queries(router, f"{base}/instances/{{instance}}", one_run)

    @router.get(f"{base}/radius", responses=_DATA)
    def radius(
        request: Request,
        collection: str,
        coords: _Coords,
        within: Annotated[float, Query(ge=0, le=10**8)],
        units: Annotated[Literal["km", "m", "nmi"], ANY_CASE, Query(alias="within-units")],
        wanted: Asked,
        f: _Format,
    ) -> Response:
        """The reports from within a distance of a POINT."""
        (source := whole(collection)).must_answer("radius")
        return _answer(source, request, source.within(parse_circle(coords, within * KILOMETRES[units]), wanted), f)

    @router.get(f"{base}/area", responses=_DATA)
    def area(request: Request, collection: str, coords: _Coords, wanted: Asked, f: _Format) -> Response:
        """The reports from within a POLYGON."""
        (source := whole(collection)).must_answer("area")
        return _answer(source, request, source.within(parse_polygon(coords), wanted), f)

    return router
