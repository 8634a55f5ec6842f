import gc
import logging
import os
import socket
import uuid
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest
from hypothesis import settings
from sqlalchemy import make_url

from support.bench import Bench
from support.broker import Broker
from support.web_server import WebServer

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real files and right answers, which is not part of the project."""
    default = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("SUDESTADA_TEST_DATA", default))
    if not folder.is_dir():
        pytest.skip(f"no real test data at {folder} (set SUDESTADA_TEST_DATA)")
    return folder.resolve()


def pytest_collection_modifyitems(items):
    """The longest files go first, so that no process is left working alone at the end."""
    items.sort(key=lambda item: (item.path.name != "test_real_replay.py", item.path.parent.name != "end_to_end"))


def pytest_collection_finish():
    """All libraries are loaded by now, and each full collection would go through them again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"a skip fails in CI: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def _no_outside_settings(monkeypatch):
    """Whatever the developer's shell points at must never be written to."""
    for name in ("SUDESTADA_DATABASE_URL", "SUDESTADA_BROKER_URL"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture(autouse=True)
def _logging_as_it_was(monkeypatch):
    """Commands set the level, and each centre adds its secrets, for the whole process."""
    monkeypatch.setattr("sudestada._logging._secrets", ())
    level = logging.getLogger("sudestada").level
    yield
    logging.getLogger("sudestada").setLevel(level)


@pytest.fixture
def postgres_url():
    """An empty database of this test's own."""
    server = make_url(os.environ.get("SUDESTADA_TEST_POSTGRES", "postgresql://postgres@127.0.0.1:5432/postgres"))
    name = f"sudestada_test_{uuid.uuid4().hex[:12]}"
    try:
        admin = psycopg.connect(server.render_as_string(hide_password=False), autocommit=True, connect_timeout=3)
    except psycopg.OperationalError:
        pytest.skip(f"no PostgreSQL at {server} (set SUDESTADA_TEST_POSTGRES)")
    with admin:
        admin.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING 'UTF8'")
        yield server.set(database=name).render_as_string(hide_password=False)
        admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


def _server_url(what, variable, default, default_port):
    url = os.environ.get(variable, default)
    host, port = urlsplit(url).hostname, urlsplit(url).port or default_port
    try:
        socket.create_connection((host, port), timeout=3).close()
    except OSError:
        pytest.skip(f"no {what} at {host}:{port} (set {variable})")
    return url


@pytest.fixture
def rabbitmq_url():
    """The broker is shared: a test gives its queues and exchanges a prefix of its own, and deletes them."""
    return _server_url("RabbitMQ", "SUDESTADA_TEST_RABBITMQ", "amqp://guest:guest@127.0.0.1:5672/%2F", 5672)


@pytest.fixture
def broker(rabbitmq_url):
    with Broker(rabbitmq_url) as made:
        yield made


@pytest.fixture
def mosquitto_url():
    """Likewise with topics and client ids."""
    return _server_url("Mosquitto", "SUDESTADA_TEST_MOSQUITTO", "mqtt://127.0.0.1:1883", 1883)


@pytest.fixture
def bench(tmp_path):
    """Makes centres on SQLite, under a simulated clock."""
    with Bench(tmp_path) as made:
        yield made


@pytest.fixture(params=["sqlite", "postgresql"])
def any_bench(request, tmp_path):
    """The same on each database."""
    with Bench(tmp_path, request.getfixturevalue("postgres_url") if request.param == "postgresql" else None) as made:
        yield made


@pytest.fixture
def web_server():
    with WebServer() as server:
        yield server
