"""What the API has: EDR's landing page, conformance, collections and instances."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from ... import __version__
from ..._clock import iso
from ..._daemon import Daemon
from . import PREFIX
from .collections import all_collections, find_collection
from .collections.seam import Collection
from .coverage import CRS84, parameter
from .formats import MEDIA, json_response, with_next
from .paging import Page, address
from .places import KILOMETRES
from .router import strict_router
from .times import parse_time

_CONFORMS_TO = [
    "http://www.opengis.net/spec/ogcapi-common-1/1.0/conf/core",
    "http://www.opengis.net/spec/ogcapi-common-2/1.0/conf/collections",
    *(
        f"http://www.opengis.net/spec/ogcapi-edr-1/1.1/conf/{name}"
        for name in ("core", "collections", "json", "covjson")
    ),
]
_FORMATS = ["CoverageJSON", "GeoJSON", "JSON", "CSV", "NetCDF"]
_WKT = (
    'GEOGCS["WGS 84 (CRS84)",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],'
    'UNIT["degree",0.0174532925199433],AXIS["Longitude",EAST],AXIS["Latitude",NORTH]]'
)
_GREGORIAN = "http://www.opengis.net/def/uom/ISO-8601/0/Gregorian"
_OPENAPI = "application/vnd.oai.openapi+json;version=3.1"
_OTHERS = ("status", "platforms", "products", "scores")

Json = dict[str, Any]


def _link(request: Request, path: str, rel: str, media: str = MEDIA["json"]) -> Json:
    return {"href": address(request, PREFIX + path), "rel": rel, "type": media}


def _query(request: Request, path: str, query: str) -> Json:
    variables: Json = {"query_type": query}
    if query != "instances":
        variables |= {"output_formats": _FORMATS, "default_output_format": _FORMATS[0]}
        variables |= {"crs_details": [{"crs": CRS84, "wkt": _WKT}]}
    variables |= {"within_units": list(KILOMETRES)} if query == "radius" else {}
    media = MEDIA[{"instances": "json", "locations": "geojson"}.get(query, "coveragejson")]
    return _link(request, f"{path}/{query}", "data", media) | {"variables": variables}


def _described(request: Request, collection: Collection) -> Json:
    summary, run = collection.summary(), collection.run and iso(collection.run)
    path = f"/collections/{collection.id}" + (f"/instances/{run}" if run else "")
    queries = {name: _query(request, path, name) for name in collection.queries if not (run and name == "instances")}
    links = [{key: link[key] for key in ("href", "rel", "type")} for link in queries.values()]
    return {
        "id": run or collection.id,
        "title": summary.title,
        **summary.about,
        "links": [_link(request, path, "self"), *links],
        "extent": {
            "spatial": {"bbox": [list(summary.box)], "crs": CRS84},
            "temporal": {"interval": [summary.period], "trs": _GREGORIAN},
        },
        "data_queries": {name: {"link": link} for name, link in queries.items()},
        "crs": [CRS84],
        "output_formats": _FORMATS,
        "parameter_names": {name: parameter(name) for name in summary.variables},
    } | ({"distanceunits": list(KILOMETRES)} if "radius" in queries else {})


def routes(daemon: Daemon) -> APIRouter:
    router = strict_router("EDR")

    @router.get("", include_in_schema=False)
    @router.get("/")
    def landing_page(request: Request) -> Response:
        """Links to everything else."""
        links = [
            _link(request, "/", "self"),
            _link(request, "/openapi.json", "service-desc", _OPENAPI),
            _link(request, "/conformance", "conformance"),
            _link(request, "/conformance", "http://www.opengis.net/def/rel/ogc/1.0/conformance"),
            _link(request, "/collections", "data"),
            _link(request, "/collections", "http://www.opengis.net/def/rel/ogc/1.0/data"),
            *(_link(request, f"/{name}", "related") | {"title": name} for name in _OTHERS),
        ]
        about = f"Observations, forecasts, bulletins and scores from Sudestada {__version__}"
        return json_response(daemon.centre, {"title": "Sudestada", "description": about, "links": links})

    @router.get("/conformance")
    def conformance() -> Response:
        """The OGC conformance classes."""
        return json_response(daemon.centre, {"conformsTo": _CONFORMS_TO})

    @router.get("/collections")
    def collections(request: Request) -> Response:
        """The wave forecast, each kind of observation and each feed of grids, once they have data."""
        found = [_described(request, each) for each in all_collections(daemon.centre)]
        return json_response(daemon.centre, {"links": [_link(request, "/collections", "self")], "collections": found})

    @router.get("/collections/{collection}")
    def collection(request: Request, collection: str) -> Response:
        """Its extent, variables and queries."""
        return json_response(daemon.centre, _described(request, find_collection(daemon.centre, collection)))

    @router.get("/collections/{collection}/instances")
    def instances(
        request: Request,
        collection: str,
        limit: Annotated[int, Query(ge=1, le=100)] = 10,
        offset: Annotated[int, Query(ge=0, le=10**9)] = 0,
    ) -> Response:
        """The cycles or runs, the newest first."""
        (source := find_collection(daemon.centre, collection)).must_answer("instances")
        runs = source.instances(offset, limit + 1)
        following = Page(request, limit, offset).following(len(runs))
        links = [
            {"href": href, "rel": rel, "type": MEDIA["json"]}
            for rel, href in (("self", address(request)), ("next", following))
            if href
        ]
        body = {"links": links, "instances": [_described(request, source.instance(run)) for run in runs[:limit]]}
        return with_next(json_response(daemon.centre, body), following)

    @router.get("/collections/{collection}/instances/{instance}")
    def instance(request: Request, collection: str, instance: str) -> Response:
        """One cycle or run, named by its time."""
        source = find_collection(daemon.centre, collection).instance(parse_time(instance, "instance"))
        return json_response(daemon.centre, _described(request, source))

    return router
