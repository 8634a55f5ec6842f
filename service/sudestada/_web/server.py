"""The web server and its routes."""

import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import uvicorn
from fastapi import FastAPI, Response
from fastapi.responses import JSONResponse, PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, ProcessCollector, generate_latest
from sqlalchemy import select
from sqlalchemy.exc import SQLAlchemyError

from .._daemon import Daemon
from .._errors import UserError
from .metrics import StoreCollector
from .upload import upload_routes


def create_app(daemon: Daemon) -> FastAPI:
    app = FastAPI(title="Sudestada", openapi_url=None)
    app.include_router(upload_routes(daemon.centre))
    registry = CollectorRegistry()
    registry.register(StoreCollector(daemon.centre))
    ProcessCollector(registry=registry)

    @app.get("/metrics")
    def metrics() -> Response:
        try:
            return Response(generate_latest(registry), media_type=CONTENT_TYPE_LATEST)
        except SQLAlchemyError:
            return PlainTextResponse("the database cannot be read\n", 503)

    @app.get("/healthz")
    def health() -> Response:
        problems = daemon.problems()
        try:
            with daemon.centre.store.db.read() as connection:
                connection.execute(select(1))
        except SQLAlchemyError:
            problems["database"] = "it cannot be reached"
        body = {
            "status": "failing" if problems else "ok",
            "synthetic": daemon.centre.store.synthetic,
            "problems": problems,
        }
        return JSONResponse(body, 503 if problems else 200)

    return app


def listen(host: str, port: int) -> socket.socket:
    """Bind before anything else starts, so that a port in use is a plain error."""
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (")[0]
        raise UserError(f"cannot listen on {host}:{port}: {cause}; choose another with --port") from error


@contextmanager
def serving(daemon: Daemon, listener: socket.socket) -> Iterator[str]:
    """Serve in the background, and give the address."""
    server = uvicorn.Server(
        uvicorn.Config(create_app(daemon), log_level="warning", lifespan="off", timeout_graceful_shutdown=2)
    )
    host, port = listener.getsockname()[:2]
    thread = threading.Thread(target=server.run, args=([listener],), name="web", daemon=True)
    thread.start()
    try:
        yield f"http://{f'[{host}]' if ':' in host else host}:{port}"
    finally:
        server.should_exit = True
        thread.join(5)
        listener.close()
