"""The route for the dashboard's own files."""

from pathlib import PurePosixPath

from fastapi import APIRouter, Response

from ..._daemon import Daemon
from ._shell.assets import MEDIA_TYPES, assets


def routes(daemon: Daemon) -> APIRouter:
    router = APIRouter(include_in_schema=False)

    @router.get("/static/{name}")
    async def static(name: str, v: str = "") -> Response:
        if name not in assets():
            return Response(status_code=404)
        headers = {"Cache-Control": "max-age=31536000, immutable" if v else "no-cache"}
        return Response(assets()[name], headers=headers, media_type=MEDIA_TYPES[PurePosixPath(name).suffix])

    @router.get("/favicon.ico")
    async def icon() -> Response:
        return await static("icon.svg")

    return router
