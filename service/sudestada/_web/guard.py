"""What every request for a page or for the API goes through: access, refusals and security headers."""

import logging
from collections.abc import Callable

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import RedirectResponse
from sqlalchemy import exc
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.middleware.gzip import GZipMiddleware
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from .._daemon import Daemon
from .._errors import OutageError, one_line
from .access import admit
from .api import PREFIX
from .api.errors import refusal

ErrorPage = Callable[[Daemon, Request, int, str], Response]
OUTAGES = (OutageError, exc.OperationalError, exc.InterfaceError, exc.TimeoutError)

_log = logging.getLogger("sudestada")
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data: blob:; object-src 'none'; base-uri 'none';"
    " form-action 'self'; frame-ancestors 'self'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "private, no-cache",
}
"""A route may set its own."""


def _stands_apart(scope: Scope) -> bool:
    """Probes and metrics have no login, and uploads have their own."""
    path = scope["path"]
    return bool(path.rstrip("/") in ("/metrics", "/healthz", "/readyz") or path.startswith("/upload/"))


class Guard:
    def __init__(self, app: ASGIApp) -> None:
        self._app, self._compressing = app, GZipMiddleware(app, 4096, compresslevel=1)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or _stands_apart(scope):
            await self._app(scope, receive, send)
            return
        scope = {**scope, "method": "GET"} if scope["method"] == "HEAD" else scope  # the server leaves the body out
        request = Request(scope)
        synthetic = {"Sudestada-Synthetic": str(request.app.state.daemon.centre.store.synthetic).lower()}

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in (_HEADERS | synthetic).items():
                    headers.setdefault(name, value)
            await send(message)

        try:
            admit(request)
            if "\0" in scope["path"] or b"%00" in scope["query_string"]:  # no database or file system takes it
                raise HTTPException(400, "the address has a NUL character")
        except HTTPException as error:
            await (await run_in_threadpool(refuse, request, error))(scope, receive, send_with_headers)
        else:
            is_file = "/files/" in scope["path"] or scope["path"].endswith("/raw")  # large, and sent in ranges
            await (self._app if is_file else self._compressing)(scope, receive, send_with_headers)


def refuse(request: Request, error: Exception) -> Response:
    """As a page for a browser, if the dashboard has one; else as JSON."""
    status, cause = _status_and_cause(request, error)
    headers = _HEADERS | dict(getattr(error, "headers", None) or {})  # a 500 does not pass the guard on its way out
    if "Location" in headers:
        return RedirectResponse(headers["Location"], status)
    page: ErrorPage | None = request.app.state.error_page
    if page and not request.scope["path"].startswith(PREFIX) and "text/html" in request.headers.get("accept", ""):
        response = page(request.app.state.daemon, request, status, cause)
        response.headers.update(headers)
        return response
    return refusal(status, cause, headers)


def _status_and_cause(request: Request, error: Exception) -> tuple[int, str]:
    if isinstance(error, HTTPException):
        return error.status_code, str(error.detail)
    if isinstance(error, RequestValidationError):
        return 400, "; ".join(f"{problem['loc'][-1]}: {problem['msg']}" for problem in error.errors())
    if isinstance(error, OUTAGES):
        _log.error("%r could not be answered: %s", request.scope["path"], one_line(error))
        return 503, "the store cannot be read just now; the cause is in the server's log"
    return 500, "the server failed; the cause is in its log"
