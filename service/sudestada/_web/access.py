"""Who may read and who may change things. Every route passes here, so none can forget to ask."""

import hmac
import ipaddress
import re
from datetime import UTC, timedelta
from enum import IntEnum
from urllib.parse import parse_qs, quote, urlencode, urlsplit

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import RedirectResponse

from .._daemon import Daemon
from .api import PREFIX
from .settings import WebSettings

SIGN_IN, SIGN_OUT = "/sign-in", "/sign-out"
_SESSION = timedelta(days=30)
_LARGEST_FORM = 8192
_OWN_PATH = re.compile(r"/(?![/\\])[!-~]*")
_HOST = re.compile(r"([\w.-]+|\[[0-9a-fA-F:.]+\])(:[0-9]{1,5})?", re.ASCII)
_CHALLENGE = {"WWW-Authenticate": "Bearer"}


class Right(IntEnum):
    NONE = 0
    READ = 1
    CHANGE = 2


def _daemon(request: Request) -> Daemon:
    daemon: Daemon = request.app.state.daemon
    return daemon


def _settings(request: Request) -> WebSettings:
    return _daemon(request).centre.config.web


def origin(request: Request) -> str:
    """Scheme, host and port, as users know them."""
    return (_settings(request).url or f"{request.scope['scheme']}://{_host(request)}").rstrip("/")


def _host(request: Request) -> str:
    return request.headers.get("host", "localhost")


def _tokens(request: Request) -> dict[Right, bytes]:
    given = {Right.CHANGE: _settings(request).token, Right.READ: _settings(request).read_token}
    return {right: token.get_secret_value().encode() for right, token in given.items() if token}


def _right_of(request: Request, token: str) -> Right:
    given = token.strip().encode(errors="replace")
    return max((r for r, own in _tokens(request).items() if hmac.compare_digest(given, own)), default=Right.NONE)


def _cookie_name(request: Request) -> str:
    """Browsers share a host's cookies among its ports."""
    return f"sudestada-{request.scope['server'][1]}"


def _session(token: bytes, until: str) -> str:
    """It does not reveal the token, and ends when the token is changed."""
    return f"{until}.{hmac.new(token, f'session until {until}'.encode(), 'sha256').hexdigest()}"


def _now(request: Request) -> int:
    return int(_daemon(request).centre.clock.now().replace(tzinfo=UTC).timestamp())


def signed_in(request: Request) -> Right:
    """What this browser's cookie allows."""
    found = re.fullmatch(r"([0-9]{1,12})\.[0-9a-f]{64}", request.cookies.get(_cookie_name(request), ""))
    if not found or int(found[1]) < _now(request):
        return Right.NONE
    rights = (r for r, token in _tokens(request).items() if hmac.compare_digest(found[0], _session(token, found[1])))
    return max(rights, default=Right.NONE)


def _bearer(request: Request) -> Right:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    return _right_of(request, token) if scheme.lower() == "bearer" else Right.NONE


def may_change(request: Request) -> bool:
    return max(_bearer(request), signed_in(request)) == Right.CHANGE


def _is_from_own_page(request: Request) -> bool:
    if site := request.headers.get("sec-fetch-site"):
        return site == "same-origin"
    return request.headers.get("origin") in (origin(request), f"{request.scope['scheme']}://{_host(request)}")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def _check_host(request: Request) -> None:
    """Another site could point its own name at loopback, and so read from a visitor's browser (DNS rebinding)."""
    settings, found = _settings(request), _HOST.fullmatch(_host(request))
    if not found:
        raise HTTPException(400, "the Host header is not a host")
    name, server = found[1].lower(), request.scope["server"][0]
    if settings.read_token or not is_loopback(server) or re.fullmatch(r"[0-9.]+|\[.*|(.+\.)?localhost", name):
        return
    if name not in (settings.host.lower(), urlsplit(settings.url or "").hostname):
        raise HTTPException(421, f"this server is not known as {name}; behind a proxy, set web.url")


def admit(request: Request) -> None:
    """Raise unless the request may go on."""
    _check_host(request)
    path, settings = request.scope["path"], _settings(request)
    if request.method not in ("GET", "HEAD", "OPTIONS") and path not in (SIGN_IN, SIGN_OUT):
        _admit_change(request)
    elif settings.read_token and path not in (SIGN_IN, SIGN_OUT) and not path.startswith("/static/"):
        if _bearer(request) or signed_in(request):
            return
        if path.startswith(PREFIX) or "text/html" not in request.headers.get("accept", ""):
            raise HTTPException(401, "reading needs a token: send `Authorization: Bearer TOKEN`", _CHALLENGE)
        query = request.scope["query_string"].decode("latin-1")
        back = urlencode({"next": quote(path) + (query and f"?{query}")})
        raise HTTPException(303, "sign in first", {"Location": f"{SIGN_IN}?{back}"})


def _admit_change(request: Request) -> None:
    if not _settings(request).token:
        raise HTTPException(403, "changes are off, as web.token is not set")
    if _bearer(request) == Right.CHANGE:
        return
    if signed_in(request) == Right.CHANGE:
        if not _is_from_own_page(request):
            raise HTTPException(403, "a browser may ask for changes only from this server's own pages")
    elif _bearer(request) or signed_in(request):
        raise HTTPException(403, "this token is for reading only")
    else:
        raise HTTPException(401, "changes need the token: sign in, or send `Authorization: Bearer TOKEN`", _CHALLENGE)


async def read_form(request: Request) -> dict[str, str]:
    """The fields of a small HTML form."""
    body = b""
    async for chunk in request.stream():
        if len(body := body + chunk) > _LARGEST_FORM:
            raise HTTPException(413, "the form is too large")
    return {name: values[0] for name, values in parse_qs(body.decode(errors="replace")).items()}


def sign_in_routes() -> APIRouter:
    router = APIRouter(include_in_schema=False)

    def refuse_other_sites(request: Request) -> None:
        if {"origin", "sec-fetch-site"} & set(request.headers) and not _is_from_own_page(request):
            raise HTTPException(403, "sign in and out on this server's own pages")

    @router.post(SIGN_IN)
    async def sign_in(request: Request) -> Response:
        refuse_other_sites(request)
        form = await read_form(request)
        back = form["next"] if _OWN_PATH.fullmatch(form.get("next", "")) else "/"
        if not (right := _right_of(request, form.get("token", ""))):
            return RedirectResponse(f"{SIGN_IN}?{urlencode({'failed': 'true', 'next': back})}", 303)
        response, seconds = RedirectResponse(back, 303), int(_SESSION.total_seconds())
        session = _session(_tokens(request)[right], str(_now(request) + seconds))
        secure = origin(request).startswith("https:")
        response.set_cookie(_cookie_name(request), session, seconds, httponly=True, samesite="lax", secure=secure)
        return response

    @router.post(SIGN_OUT)
    def sign_out(request: Request) -> Response:
        refuse_other_sites(request)
        response = RedirectResponse("/", 303)
        response.delete_cookie(_cookie_name(request))
        return response

    return router
