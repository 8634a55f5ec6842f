import signal
import sqlite3
from contextlib import closing
from datetime import UTC, datetime

import httpx
import pandas as pd

from support import made_up
from support.bench import Bench
from support.command import address, background, eventually, sudestada, table

INBOX = (
    '[feeds.inbox]\nsource = "folder"\npath = "inbox"\nevery_seconds = 0.1\nsettle_seconds = 0.1\n[products.ducts]\n'
)


def metrics(url):
    return httpx.get(url + "/metrics", trust_env=False).text


def prepare(folder, configuration):
    (folder / "inbox").mkdir()
    (folder / "sudestada.toml").write_text(configuration)


def test_the_daemon_takes_feeds_survives_bad_items_and_stops_cleanly(tmp_path, web_server):
    web = (
        f'[feeds.web]\nsource = "http"\nurls = ["{web_server.url}/41001.txt"]\nevery_seconds = 0.1\npause_seconds = 0\n'
    )
    prepare(tmp_path, INBOX + web)
    web_server.pages["/41001.txt"] = b"<html>Too busy</html>"
    with background("run", "--port", 0, cwd=tmp_path) as daemon:
        url = address(tmp_path)
        (tmp_path / "inbox/cut.grib2").write_bytes(made_up.wind_grib("2020-01-01", [0])[:-30])
        (tmp_path / "inbox/sounding.html").write_bytes(made_up.sounding())
        for line in ('bulletins_total{product="ducts"} 2', 'quarantined{feed="inbox"} 1', 'quarantined{feed="web"} 1'):
            eventually(lambda line=line: line in metrics(url))
        web_server.pages["/41001.txt"] = made_up.ndbc(("2020-01-01", 2.5))
        eventually(lambda: 'reports_total{feed="web"} 1' in metrics(url))
        assert 'quarantined{feed="web"} 0' in metrics(url)
        assert httpx.get(url + "/healthz", trust_env=False).json()["status"] == "ok"
        assert (
            "cannot listen on 127.0.0.1"
            in sudestada("run", "--port", url.rpartition(":")[2], cwd=tmp_path, status=1).stderr
        )
        daemon.send_signal(signal.SIGTERM)
        assert daemon.wait(20) == 0
    assert table("export", "observations", "--kind", "buoy", cwd=tmp_path).hs.tolist() == [2.5]


def test_the_daemon_on_rabbitmq_and_postgresql_reports_an_outage_and_catches_up(tmp_path, broker, postgres_url):
    with Bench(tmp_path / "sudestada-home", postgres_url) as bench:
        broker.open(bench)
    urls = f'database_url = "{postgres_url}"\nbroker_url = "{broker.url}"\nbroker_exchange = "{broker.exchange}"\n'
    prepare(tmp_path, urls + INBOX)
    with background("run", "--port", 0, cwd=tmp_path) as daemon:
        url = address(tmp_path)
        broker.cut()
        (tmp_path / "inbox/sounding.html").write_bytes(made_up.sounding())
        eventually(lambda: "the broker at" in httpx.get(url + "/healthz", trust_env=False).text)
        assert "sudestada_queue_up 0" in metrics(url)
        assert "THE QUEUE IS DOWN" in sudestada("status", cwd=tmp_path).stdout
        broker.up = True
        eventually(lambda: 'bulletins_total{product="ducts"} 2' in metrics(url))
        eventually(lambda: httpx.get(url + "/healthz", trust_env=False).status_code == 200)
        daemon.send_signal(signal.SIGTERM)
        assert daemon.wait(20) == 0


def test_a_long_job_holds_up_no_short_one_and_is_handed_back_at_a_stop(tmp_path):
    prepare(
        tmp_path,
        INBOX + "[products.waves]\ngrids = [{south = -50, north = -30, west = -52, east = -30, resolution = 0.05}]\n",
    )
    cycle = pd.Timestamp(datetime.now(UTC).replace(tzinfo=None)).floor("6h")
    (tmp_path / "inbox/wind").write_bytes(made_up.wind_grib(cycle, range(0, 97, 6)))

    def wave_state():
        with closing(sqlite3.connect(tmp_path / "sudestada-home/sudestada.db")) as db:
            return db.execute(
                "SELECT state, progress IS NOT NULL FROM jobs WHERE product = 'waves' ORDER BY time"
            ).fetchone()

    with background("run", "--port", 0, cwd=tmp_path) as daemon:
        url = address(tmp_path)
        eventually(lambda: wave_state() == ("running", 1))
        (tmp_path / "inbox/sounding.html").write_bytes(made_up.sounding())
        eventually(lambda: 'bulletins_total{product="ducts"} 2' in metrics(url))
        assert wave_state() == ("running", 1)
        daemon.send_signal(signal.SIGINT)
        assert daemon.wait(20) == 0
    assert wave_state() == ("waiting", 0)


def test_a_daemon_and_a_worker_share_the_work_and_double_nothing(tmp_path, postgres_url):
    prepare(tmp_path, f'database_url = "{postgres_url}"\n' + INBOX)
    with background("run", "--port", 0, cwd=tmp_path), background("worker", cwd=tmp_path, log="worker.txt"):
        url = address(tmp_path)
        eventually(lambda: "working on" in (tmp_path / "worker.txt").read_text())
        for time in pd.date_range("2020-01-01", periods=60, freq="12h"):
            (tmp_path / f"inbox/{time:%j%H}.html").write_bytes(made_up.sounding(time))
        eventually(lambda: 'jobs{product="ducts",state="done"} 60' in metrics(url))
    bulletins = table("export", "bulletins", cwd=tmp_path)
    assert (len(bulletins), bulletins.revision.max()) == (120, 1)
    assert "ERROR" not in (tmp_path / "worker.txt").read_text() + (tmp_path / "log.txt").read_text()
