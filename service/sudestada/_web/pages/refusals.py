"""The form for signing in, and the page for a request that is refused."""

from fastapi import APIRouter, Request, Response

from ..._daemon import Daemon
from ..access import SIGN_IN
from ._shell import Page, PageRouter


def routes(daemon: Daemon) -> APIRouter:
    return PageRouter(daemon).page(SIGN_IN, lambda page: page.render("sign_in.html"))


def error_page(daemon: Daemon, request: Request, status: int, cause: str) -> Response:
    page = Page(daemon, request)
    message = page.t("There is no page at this address.", "No hay ninguna página en esta dirección.")
    return page.render("error.html", status=status, code=status, message=message if cause == "Not Found" else cause)
