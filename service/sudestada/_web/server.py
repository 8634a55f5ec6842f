"""The web server and its routes."""

import importlib
import logging
import pkgutil
import socket
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

import uvicorn
from fastapi import APIRouter, FastAPI, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, ProcessCollector, generate_latest
from sqlalchemy.exc import SQLAlchemyError
from starlette.exceptions import HTTPException

from .. import __version__
from .._daemon import Daemon
from .._errors import UserError, one_line
from .._pipeline.disk import lack_of_room
from .access import is_loopback, sign_in_routes
from .api import PREFIX
from .api.errors import REFUSALS
from .guard import OUTAGES, Guard, refuse
from .metrics import StoreCollector
from .upload import upload_routes

_log = logging.getLogger("sudestada")


def create_app(daemon: Daemon) -> FastAPI:
    """With the `routes(daemon)` of each module in `api` and `pages`, and the `error_page` of one in `pages`."""
    openapi = f"{PREFIX}/openapi.json"
    app = FastAPI(title="Sudestada", version=__version__, openapi_url=openapi, docs_url=None, redoc_url=None)
    pages = _modules("pages")
    app.state.daemon = daemon
    app.state.error_page = next((module.error_page for module in pages if hasattr(module, "error_page")), None)
    for router in (upload_routes(daemon), _probe_routes(daemon), sign_in_routes()):
        app.include_router(router, include_in_schema=False)
    for router in _routers(_modules("api"), daemon):
        app.include_router(router, prefix=PREFIX, responses=REFUSALS)
    for router in _routers(pages, daemon):
        app.include_router(router, include_in_schema=False)
    for kind in (HTTPException, RequestValidationError, *OUTAGES, Exception):
        app.add_exception_handler(kind, refuse)
    app.add_middleware(Guard)
    return app


def _modules(package: str) -> list[ModuleType]:
    found = pkgutil.iter_modules([str(Path(__file__).with_name(package))])
    return [importlib.import_module(f"{__package__}.{package}.{module.name}") for module in found]


def _routers(modules: list[ModuleType], daemon: Daemon) -> list[APIRouter]:
    return [module.routes(daemon) for module in modules if hasattr(module, "routes")]


def _probe_routes(daemon: Daemon) -> APIRouter:
    router = APIRouter()

    @router.get("/metrics")
    def metrics() -> Response:
        registry = CollectorRegistry()
        registry.register(StoreCollector(daemon.centre))
        ProcessCollector(registry=registry)
        try:
            return Response(generate_latest(registry), media_type=CONTENT_TYPE_LATEST)
        except SQLAlchemyError:
            return PlainTextResponse("the database cannot be read\n", 503)

    def verdict(problems: dict[str, str]) -> Response:
        about = {"status": "failing" if problems else "ok", "synthetic": daemon.centre.store.synthetic}
        return JSONResponse(about | {"problems": problems}, 503 if problems else 200)

    @router.get("/healthz")
    def health() -> Response:
        return verdict(daemon.problems() | _failing({"database": daemon.centre.store.db.ping}))

    @router.get("/readyz")
    def readiness() -> Response:
        centre = daemon.centre
        needs = {
            "database": centre.store.db.ping,
            "files": lambda: centre.store.files.probe(1),
            "queue": centre.bus.depths,
        }
        others = {"disk": lack_of_room(centre), "daemon": "it is stopping" if daemon.stopping.is_set() else None}
        return verdict(_failing(needs) | {name: cause for name, cause in others.items() if cause})

    return router


def _failing(checks: Mapping[str, Callable[[], object]]) -> dict[str, str]:
    problems = {}
    for name, check in checks.items():
        try:
            check()
        except Exception as error:
            problems[name] = one_line(error)
    return problems


def listen(host: str, port: int) -> socket.socket:
    """Bind before anything else starts, so that a port in use is a plain error."""
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (")[0]
        raise UserError(f"cannot listen on {host}:{port}: {cause}; choose another with --port") from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each reply's body would wait 40 ms
    return listener


@contextmanager
def serving(daemon: Daemon, listener: socket.socket) -> Iterator[str]:
    """Serve in the background, and give the address."""
    server = uvicorn.Server(
        uvicorn.Config(
            create_app(daemon), log_config=None, access_log=False, lifespan="off", timeout_graceful_shutdown=2
        )
    )
    host, port = listener.getsockname()[:2]
    if not is_loopback(host) and not daemon.centre.config.web.read_token:
        _log.warning("whoever reaches %s:%s can read the pages and the API; web.read_token prevents that", host, port)
    thread = threading.Thread(target=server.run, args=([listener],), name="web", daemon=True)
    thread.start()
    try:
        yield f"http://{f'[{host}]' if ':' in host else host}:{port}"
    finally:
        server.should_exit = True
        thread.join(5)
        listener.close()
