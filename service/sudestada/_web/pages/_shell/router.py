"""Routes whose failures are pages too."""

import logging
from collections.abc import Callable

from fastapi import APIRouter, Request, Response
from sqlalchemy.exc import OperationalError

from ...._daemon import Daemon
from ...._errors import OutageError, one_line
from .page import Page, PageError

_log = logging.getLogger("sudestada")
View = Callable[[Page], Response]


class PageRouter(APIRouter):
    def __init__(self, daemon: Daemon) -> None:
        super().__init__(include_in_schema=False)
        self._daemon = daemon

    def page(self, path: str, view: View) -> "PageRouter":
        def answer(request: Request) -> Response:
            page = Page(self._daemon, request)
            try:
                return view(page)
            except Exception as error:
                failure = _explained(page, error)
                return page.render("error.html", status=failure.status, code=failure.status, message=str(failure))

        self.add_api_route(path, answer, methods=["GET"])
        return self


def _explained(page: Page, error: Exception) -> PageError:
    if isinstance(error, PageError):
        return error
    is_outage = isinstance(error, OperationalError | OutageError)
    _log.error("the page %s failed: %s", page.request.url.path, one_line(error), exc_info=not is_outage)
    if is_outage:
        return PageError(page.t("The store cannot be read just now.", "Ahora no se puede leer el almacén."), 503)
    words = ("This could not be shown. The log has the cause.", "No se pudo mostrar. El registro tiene la causa.")
    return PageError(page.t(*words), 500)
