"""Taking files from other programs, and from the daemons that relay to this one."""

import base64
import hashlib
import logging
import math
import re
from dataclasses import dataclass, replace

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from sqlalchemy.exc import SQLAlchemyError
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect

from sudestada_adapters.formats._text import printable_name
from sudestada_adapters.sources import Delivery
from sudestada_adapters.sources._receiving import Spool, TooLargeError, check_size
from sudestada_adapters.sources._upload import Upload

from .._daemon import Daemon
from .._errors import OutageError, one_line
from .._pipeline.centre import Centre
from .._pipeline.disk import lack_of_room
from .._pipeline.rate import Rate
from .._store.items import receive

_log = logging.getLogger("sudestada")
_DIGEST = re.compile(r"sha-256=:([^:]*):")  # RFC 9530
_COUNT = re.compile(r"[0-9]{1,18}")


class _RefusalError(Exception):
    def __init__(self, status: int, cause: str, headers: dict[str, str] | None = None) -> None:
        self.response = JSONResponse({"error": cause}, status, headers)


@dataclass(frozen=True)
class _Inlet:
    feed: str
    source: Upload
    rate: Rate


def upload_routes(daemon: Daemon) -> APIRouter:
    router, inlets = APIRouter(), dict[str, _Inlet]()

    def inlet_of(centre: Centre, name: str) -> _Inlet | None:
        """A reload may add, change or remove it."""
        feed = centre.config.feeds.get(name)
        if feed is None or not isinstance(feed.source, Upload):
            return None
        if name not in inlets or inlets[name].source is not feed.source:
            inlets[name] = _Inlet(name, feed.source, Rate(feed.source.settings.most_items_per_minute))
        return inlets[name]

    @router.api_route("/upload/{feed}", methods=["GET", "PUT", "POST"])
    @router.api_route("/upload/{feed}/{name:path}", methods=["PUT", "POST"])
    async def upload(request: Request) -> Response:
        centre = daemon.centre
        try:
            inlet = _admitted(centre, inlet_of(centre, request.path_params["feed"]), request)
            if request.method == "GET":  # a sender's check
                return JSONResponse({"feed": inlet.feed})
            response = await _take(centre, inlet, request)
            daemon.item_received()
            return response
        except _RefusalError as refusal:
            return refusal.response
        except ClientDisconnect:
            return Response(status_code=400)

    return router


def _admitted(centre: Centre, inlet: _Inlet | None, request: Request) -> _Inlet:
    """All that can be refused before the body is read."""
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    if inlet is None or scheme.lower() != "bearer" or not inlet.source.admits(token.strip()):
        raise _RefusalError(401, "no upload feed of this name has this token", {"WWW-Authenticate": "Bearer"})
    if request.query_params.get("synthetic") == "true" and not centre.store.synthetic:
        raise _RefusalError(409, "this store holds real data, so it cannot take made-up data")
    if not _COUNT.fullmatch(request.query_params.get("repeat", "0")):
        raise _RefusalError(400, "`repeat` must be a whole number")
    if seconds := inlet.rate.take():
        cause = f"the feed is past most_items_per_minute ({inlet.source.settings.most_items_per_minute})"
        raise _RefusalError(429, cause, {"Retry-After": str(math.ceil(seconds))})
    return inlet


async def _take(centre: Centre, inlet: _Inlet, request: Request) -> Response:
    if request.headers.get("content-type", "").lower().startswith("multipart/"):
        raise _RefusalError(415, "send the file itself as the body, as `curl -T FILE` does, and not a form")
    largest, digest = inlet.source.settings.largest_item_mb, hashlib.sha256()
    with Spool(largest) as spool:
        try:
            check_size(size := int(request.headers.get("content-length", 0)), largest)
            if lack := lack_of_room(centre, size):
                raise _RefusalError(507, f"{lack}; send it again later", {"Retry-After": "60"})
            async for chunk in request.stream():
                spool.write(chunk)
                digest.update(chunk)
        except TooLargeError as error:
            _log.warning("feed %s: an upload was refused: %s", inlet.feed, error)
            raise _RefusalError(413, str(error)) from None
        promised = _DIGEST.search(request.headers.get("content-digest", ""))
        if promised and promised[1] != base64.b64encode(digest.digest()).decode():
            raise _RefusalError(400, "the body does not have the SHA-256 that Content-Digest gives")
        is_new = await run_in_threadpool(_archive, centre, inlet.feed, request, spool, digest.hexdigest())
    return JSONResponse({"sha256": digest.hexdigest(), "new": is_new}, 201 if is_new else 200)


def _archive(centre: Centre, feed: str, request: Request, spool: Spool, sha256: str) -> bool:
    query = request.query_params
    given = request.path_params.get("name") or query.get("name")
    name, repeat = printable_name(given or "upload"), int(query["repeat"]) if "repeat" in query else None
    delivery = Delivery(name if given else sha256, "", name, spool.content(), query.get("withdraws") == "true")
    if repeat is not None:  # by content, as two upstreams need not be at the same version of a name
        delivery = replace(delivery, key=f"{sha256} {repeat}")
    try:
        return receive(centre.store, feed, delivery, centre.clock.now(), repeat=repeat)
    except (SQLAlchemyError, OSError, OutageError) as error:
        _log.error("feed %s: %s could not be archived: %s", feed, name, one_line(error))
        raise _RefusalError(503, "it could not be archived; send it again later") from error
