"""Warnings: those in force, every message as CAP, and the Atom feed."""

from typing import Literal

from fastapi import APIRouter, HTTPException, Request, Response
from sqlalchemy import select

from sudestada_adapters.writers._cap import ATOM_MEDIA, CAP_MEDIA

from ..._daemon import Daemon
from ..._store.marks import store_id
from ..._store.schema import warnings
from ..._store.warnings import last_messages, read_messages
from ..._warnings.cap import atom_feed
from ..._warnings.situation import message_summary, warning_situation
from . import PREFIX
from .formats import json_response, with_next
from .paging import Paging, address
from .router import strict_router
from .times import Period

Language = Literal["es", "en"] | None
_TITLES = {"en": "{}: warnings (automatic guidance)", "es": "{}: avisos (guía automática)"}
_TESTS = {"en": "TEST, SYNTHETIC DATA. ", "es": "PRUEBA, DATOS SINTÉTICOS (SYNTHETIC). "}


def _cap_address(request: Request, identifier: str) -> str:
    return address(request, f"{PREFIX}/warnings/messages/{identifier}.xml")


def routes(daemon: Daemon) -> APIRouter:
    router = strict_router("warnings")

    @router.get("/warnings")
    def warnings_in_force(request: Request, language: Language = None) -> Response:
        """The worst first. Only `state` "clear" means that there are none: an empty list alone does not."""
        situation = warning_situation(daemon.centre, language or daemon.centre.config.languages[0])
        for warning in situation["warnings"]:
            warning["href"] = _cap_address(request, warning["identifier"])
        return json_response(daemon.centre, situation)

    @router.get("/warnings/messages")
    def list_messages(request: Request, period: Period, page: Paging, place: str | None = None) -> Response:
        """Every Alert, Update and Cancel, the newest first. `datetime` chooses by when they were sent."""
        centre = daemon.centre
        conditions = [period.holds(warnings.c.sent), *([] if place is None else [warnings.c.place == place])]
        with centre.store.db.read() as connection:
            found = read_messages(connection, *conditions, limit=page.limit + 1, offset=page.offset)
        items = [
            message_summary(message, centre.config.languages) | {"href": _cap_address(request, message.identifier)}
            for message in found[: page.limit]
        ]
        following = page.following(len(found))
        links = [{"rel": "next", "href": following}] if following else []
        return with_next(
            json_response(centre, {"numberReturned": len(items), "links": links, "items": items}), following
        )

    @router.get(
        "/warnings/messages/{identifier}.xml", responses={200: {"content": {CAP_MEDIA: {}}}}, response_class=Response
    )
    def get_cap(identifier: str) -> Response:
        """A CAP 1.2 message, byte for byte as it was issued."""
        with daemon.centre.store.db.read() as connection:
            cap = connection.scalar(select(warnings.c.cap).where(warnings.c.identifier == identifier))
        if cap is None:
            raise HTTPException(404, f"there is no message {identifier[:100]!r}")
        return Response(cap, 200, {"Content-Disposition": f'inline; filename="{identifier}.xml"'}, CAP_MEDIA)

    @router.get("/warnings/feed.atom", responses={200: {"content": {ATOM_MEDIA: {}}}}, response_class=Response)
    def get_feed(request: Request, language: Language = None) -> Response:
        """The last message of each warning until it expires, be that a Cancel. The subtitle sums up the watch."""
        centre = daemon.centre
        chosen, issuer, now = language or centre.config.languages[0], centre.config.bulletins.issuer, centre.clock.now()
        about = {
            "id": f"urn:sudestada:store:{store_id(centre.store.db)}:warnings:{chosen}",
            "title": _TESTS[chosen] * centre.store.synthetic + _TITLES[chosen].format(issuer),
            "subtitle": warning_situation(centre, chosen)["summary"],
            "author": issuer,
            "language": chosen,
            "address": address(request),
        }
        with centre.store.db.read() as connection:
            messages = last_messages(connection, now)
        updated = max([now, *(message.sent for message in messages)])  # time alone can change the subtitle
        feed = atom_feed(about, updated, messages, lambda message: _cap_address(request, message.identifier))
        return Response(feed, media_type=ATOM_MEDIA)

    return router
