"""A known set of made-up files through two daemons and a worker, while things break at seeded random moments."""

import difflib
import json
import os
import pprint
import random
import shutil
import subprocess
import threading
import time
from collections import Counter
from contextlib import ExitStack, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pandas as pd
from sqlalchemy import select

from sudestada._clock import SystemClock
from sudestada._config import load_config
from sudestada._pipeline.centre import Centre
from sudestada._status import status
from sudestada._store import schema
from sudestada._store.observations import kinds_stored, read_observations
from sudestada._store.results import all_bulletins

from . import made_up
from .command import COMMAND
from .own_servers import OwnPostgres, OwnRabbit, kill_tree, open_folder, small_disk

CONFIGURATION = """\
languages = ["en"]
[limits]
least_free_mb = 8
[feeds.inbox]
source = "folder"
path = "inbox"
every_seconds = 0.2
settle_seconds = 0
[products.ducts]
[products.soil]
[products.waves]
grids = [{ south = -44, north = -38, west = -52, east = -44, resolution = 1 }]
sites = [{ name = "Offshore", lat = -41, lon = -46 }]
forecast_hours = 12
every_hours = 3
spin_up_hours = 6
threads = 1
"""
_SHIFTED_CLOCK = """\
import datetime, pathlib
from sudestada._clock import SystemClock
real, shift = SystemClock.now, pathlib.Path(__file__).with_name("clock")
SystemClock.now = lambda self: real(self) + datetime.timedelta(seconds=int(shift.read_text()))
"""
_ROLES = (["run", "--port", "0"], ["run", "--port", "0"], ["worker"])


def known_files(rounds):
    """Soundings; buoy files that overlap, correct each other and hold spikes; winds; station days; and rubbish."""
    files = [("stations.csv", made_up.STATIONS.encode())]
    start = pd.Timestamp("2020-01-01")
    for number in range(rounds):
        files.append(("sounding.html", made_up.sounding(start + pd.Timedelta(hours=12 * number))))
        for part in (2 * number, 2 * number + 1):
            hours = range(2 * part, 2 * part + 5)
            heights = [
                14.0 if hour % 11 == 7 else 2 + hour % 5 / 10 + part % 2 * (hour % 3 == 0) / 10 for hour in hours
            ]
            rows = [(start + pd.Timedelta(hours=hour), round(hs, 1)) for hour, hs in zip(hours, heights, strict=True)]
            files.append(("41001.txt", made_up.ndbc(*rows)))
        if number % 4 == 1:
            cycle = start + pd.Timedelta(days=200, hours=6 * (number // 4))
            files.append(("wind.grib2", made_up.wind_grib(cycle, range(0, 13, 3), u=8 + number % 7)))
        if number == rounds // 2:
            files += [("days.csv", made_up.station_days("2019-01-01", "2020-02-29")), ("rubbish", b"no format")]
    return [(f"{number:04d}/{name}", data) for number, (name, data) in enumerate(files)]


def contents(centre):
    """All that must not depend on what happened on the way."""
    with centre.store.db.read() as connection:
        observations = {
            kind: read_observations(connection, kind, None, None, None)[0].to_csv() for kind in kinds_stored(connection)
        }
        bulletins = connection.execute(all_bulletins().add_columns(schema.bulletins.c.body)).all()
        return observations | {
            "bulletins": [(row.product, row.time, row.subject, row.revision, row.body) for row in bulletins],
            "bulletin files": len(centre.store.files.all_under("bulletins")),
            "items": sorted(connection.execute(select(*schema.items.c["name", "state", "reports", "flagged"]))),
            "superseded": len(connection.execute(select(schema.superseded_observations.c.id)).all()),
            "events": Counter(
                type
                for type in connection.scalars(select(schema.events.c.type))
                if type[:5] != "alert" and type != "job.expired"
            ),
        }


def differences(found, expected):
    lines = (pprint.pformat(each, width=200).splitlines() for each in (expected, found))
    return "\n".join(list(difflib.unified_diff(*lines, n=2, lineterm=""))[:80])


class _Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        with suppress(ValueError, OSError):  # its sender may be killed halfway
            event = json.loads(self.rfile.read(int(self.headers["content-length"])))
            self.server.events.setdefault(event["id"], []).append(event["data"])
            self.send_response(204)
            self.end_headers()

    def log_message(self, *_):
        pass


class Site(ExitStack):
    """Like a service manager, it starts again whatever has ended."""

    def __init__(self, on_servers):
        super().__init__()
        self.on_servers, self.done, self.processes, self.servers = on_servers, Counter(), [None] * len(_ROLES), []

    def __enter__(self):
        with ExitStack() as stack:
            self._set_up(stack)
            self.push(stack.pop_all())
        return self

    def _set_up(self, stack):
        self.folder = stack.enter_context(open_folder())
        self.disk = stack.enter_context(small_disk(self.folder / "disk", 300))
        self.receiver = ThreadingHTTPServer(("127.0.0.1", 0), _Receiver)
        self.receiver.events = {}
        threading.Thread(target=self.receiver.serve_forever, daemon=True).start()
        stack.callback(self.receiver.server_close)
        stack.callback(self.receiver.shutdown)
        top = 'home = "disk/home"\n'
        if self.on_servers:
            self.broker = stack.enter_context(OwnRabbit(self.folder / "rabbit"))
            self.database = stack.enter_context(OwnPostgres(self.disk / "postgres", self.folder / "postgres.txt"))
            self.servers = [self.broker.wait_until_up(), self.database.wait_until_up()]
            top += f'database_url = "{self.database.url}"\nbroker_url = "{self.broker.url}"\n'
        hook = f'[webhooks.test]\nurl = "http://127.0.0.1:{self.receiver.server_port}"\nsecret = "{"s" * 16}"\n'
        (self.folder / "sudestada.toml").write_text(top + CONFIGURATION + hook)
        (self.folder / "inbox").mkdir()
        self.centre = stack.enter_context(Centre.open(load_config(self.folder / "sudestada.toml"), SystemClock()))
        self.set_clock(0)
        (self.folder / "sitecustomize.py").write_text(_SHIFTED_CLOCK)
        paths = os.pathsep.join(filter(None, [str(self.folder), os.environ.get("PYTHONPATH")]))
        self.environment = os.environ | {"PYTHONPATH": paths, "NO_PROXY": "127.0.0.1"}
        stack.callback(lambda: [kill_tree(process) for process in self.processes if process])

    def supervise(self, seconds):
        until = time.monotonic() + seconds
        while True:
            for server in self.servers:
                server.start()
            for number, process in enumerate(self.processes):
                if process is None or process.poll() is not None:
                    with (self.folder / f"log-{number}.txt").open("a") as log:
                        command = [*COMMAND, *_ROLES[number]]
                        self.processes[number] = subprocess.Popen(
                            command, cwd=self.folder, env=self.environment, stderr=log
                        )
            if time.monotonic() >= until:
                return
            time.sleep(min(0.2, seconds))

    def deliver(self, name, data):
        (self.folder / "inbox" / name).parent.mkdir()
        (self.folder / "new").write_bytes(data)
        (self.folder / "new").rename(self.folder / "inbox" / name)

    def working(self):
        """The numbers of the processes that are past their start-up, and of those that have work in hand."""
        with suppress(Exception), self.centre.store.db.read() as connection:
            pids = dict(connection.execute(select(*schema.processes.c["id", "pid"])).all())
            leases = connection.scalars(select(schema.jobs.c.lease).filter_by(state="running")).all()
            takers = connection.scalars(select(schema.messages.c.taker)).all()
            busy = {pids.get(id) for id in (*takers, *(lease.partition("-")[0] for lease in leases))}
            return [
                [n for n, process in enumerate(self.processes) if process.pid in some] for some in (pids.values(), busy)
            ]
        return [], []

    def set_clock(self, seconds):
        (self.folder / "clock.new").write_text(f"{seconds:+d}\n")
        (self.folder / "clock.new").rename(self.folder / "clock")

    def fill_disk(self, leaving):
        with suppress(OSError), (self.disk / "ballast").open("ab", buffering=0) as ballast:
            for size in (2**22, 2**12):
                with suppress(OSError):
                    while shutil.disk_usage(self.disk).free - size >= leaving:
                        ballast.write(bytes(size))

    def free_disk(self):
        (self.disk / "ballast").unlink(missing_ok=True)

    def is_at_rest(self, items):
        with suppress(Exception):
            report = status(self.centre)
            with self.centre.store.db.read() as connection:
                events = schema.events.c
                pending = connection.scalar(select(events.id).where(~events.relayed | events.unhandled.is_not(None)))
            unfinished = [
                job for job in report["jobs"] if job["state"] in ("waiting", "running") and job["time"] < "2021"
            ]
            (feed,) = (feed for feed in report["feeds"] if feed["name"] == "inbox")
            busy = pending or unfinished or report["broker_error"] or any(q["waiting"] for q in report["queues"])
            return feed["accepted"] + feed["quarantined"] == items and not busy

    def logs(self):
        ends = [path.read_text()[-2500:] for path in sorted(self.folder.glob("log-*.txt"))]
        with suppress(Exception):
            ends.append(json.dumps(status(self.centre)))
        return "\n\n".join(ends)


def disturb(site, files, kills, others, seed):
    """Each kill hits a process that is at work, a random moment after some files have come."""
    chance, waiting = random.Random(seed), list(files)
    faults = ["kill"] * kills + others
    chance.shuffle(faults)
    free_at = None
    for step, fault in enumerate(faults):
        patience = time.monotonic() + 30
        while not site.working()[0] and time.monotonic() < patience:
            site.supervise(0.2)
        for _ in range(round(len(waiting) / (len(faults) - step))):
            site.deliver(*waiting.pop(0))
        site.supervise(chance.uniform(0, 0.7))
        if fault == "kill":
            up, busy = site.working()
            victim = site.processes[chance.choice(busy or up or range(len(_ROLES)))]
            victim.kill()
            victim.wait()
            site.done["kills with work in hand"] += bool(busy)
        elif fault in ("full disk", "low disk"):
            site.fill_disk(leaving=0 if fault == "full disk" else 2**22)
            free_at = step + 1
        elif fault.startswith("clock"):
            site.set_clock(chance.choice([90, 7 * 3600, 3 * 86400]) * (1 if fault == "clock ahead" else -1))
        else:
            {"broker": site.broker.kill, "broker loses all": site.broker.lose_all_data, "database": site.database.kill}[
                fault
            ]()
        site.done[fault] += 1
        site.supervise(chance.expovariate(1 / 1.5))
        if free_at is not None and step >= free_at:
            site.free_disk()
    site.free_disk()
    site.set_clock(0)
