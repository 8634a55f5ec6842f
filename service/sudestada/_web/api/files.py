"""Stored files. A request names a row of the database, never a path."""

import json
from contextlib import ExitStack
from pathlib import PurePosixPath
from typing import Annotated

from fastapi import APIRouter, HTTPException, Path, Response
from fastapi.responses import FileResponse
from sqlalchemy import select
from starlette.background import BackgroundTask

from ..._daemon import Daemon
from ..._pipeline.centre import Centre
from ..._status import item_summary
from ..._store.items import raw_name
from ..._store.schema import items
from .errors import must_be_among
from .formats import MEDIA, attachment, json_response
from .results import Run
from .router import strict_router

_BYTES = "application/octet-stream"
_TYPES = {
    ".nc": MEDIA["netcdf"],
    ".csv": MEDIA["csv"],
    ".png": "image/png",
    ".txt": "text/plain",
    ".bull": "text/plain",
}
"""None that a browser would run."""
_Item = Annotated[int, Path(ge=1, le=2**53)]


def _download(centre: Centre, stored: str, name: str, media: str) -> Response:
    files, gone = centre.store.files, HTTPException(404, f"{name!r} is no longer kept")
    if stored.startswith("/") or ".." in PurePosixPath(stored).parts or not files.exists(stored):
        raise gone
    held = ExitStack()
    path = held.enter_context(files.on_disk(stored))
    # An operator may have moved one of the store's top folders to another disk, but no link leads out of that.
    if files.folder and not path.resolve().is_relative_to((files.folder / stored.partition("/")[0]).resolve()):
        raise gone
    return FileResponse(path, 200, attachment(name), media, BackgroundTask(held.close))


def routes(daemon: Daemon) -> APIRouter:
    router = strict_router("files")

    @router.get("/products/{product}/jobs/{time}/files/{name:path}", response_class=FileResponse)
    def result_file(run: Run, name: str) -> Response:
        """One file of a result. Ranges of bytes may be asked for."""
        must_be_among("file", name, stored := json.loads(run.files))
        return _download(daemon.centre, stored[name], name, _TYPES.get(PurePosixPath(name).suffix, _BYTES))

    def summary_of(item: int) -> dict[str, str]:
        with daemon.centre.store.db.read() as connection:
            row = connection.execute(select(items).filter_by(id=item)).first()
        if row is None:
            raise HTTPException(404, f"there is no item {item}")
        return item_summary(daemon.centre, row)

    @router.get("/items/{item}")
    def received_item(item: _Item) -> Response:
        """What became of a file or message that a feed brought. A result's `inputs` lists these numbers."""
        return json_response(daemon.centre, summary_of(item))

    @router.get("/items/{item}/raw", response_class=FileResponse)
    def raw_item(item: _Item) -> Response:
        """Its bytes, as they came."""
        found = summary_of(item)
        return _download(daemon.centre, raw_name(found["sha256"]), found["name"].rpartition("/")[2], _BYTES)

    return router
