"""The live daemon under load, on made-up reports. It exits with 1 if a target is missed.

    python benchmarks/operation.py throughput|latency|soak|growth [--servers] [--workers N]

`--servers` uses PostgreSQL and RabbitMQ on loopback, found as the tests find them, with a database and queues of its
own. Items come through a watched folder or, in the soak, as uploads.
"""

import argparse
import itertools
import os
import re
import subprocess
import sys
import tempfile
import time
import uuid
from contextlib import ExitStack, contextmanager
from datetime import timedelta
from pathlib import Path

import httpx
import numpy as np
import pandas as pd
import pika
import psutil
import psycopg
import xarray as xr
from sqlalchemy import func, make_url, select

import small_items as made
from sudestada._clock import SystemClock
from sudestada._config import load_config
from sudestada._pipeline.centre import Centre
from sudestada._pipeline.inputs import StoredInputs
from sudestada._status import status
from sudestada._store import schema
from sudestada._store.database import analyse
from sudestada._store.tallies import FEED, read_totals
from sudestada_adapters.writers._grib2 import grib2_messages

TOKEN = "a-made-up-token-for-loopback"
STATIONS = 400
CONFIGURATION = f"""\
home = "home"
[feeds.inbox]
source = "folder"
path = "inbox"
settle_seconds = 0
every_seconds = 0.25
month = "2024-03"
[feeds.sent]
source = "upload"
tokens = ["{TOKEN}"]
month = "2024-03"
[products.ducts]
[products.soil]
"""


class Site:
    def __init__(self, folder, centre, web, processes):
        self.folder, self.centre, self.web, self.processes = folder, centre, web, processes
        self.sent, self._dropped = 0, []

    def drop(self, name, data):
        (self.folder / "new").write_bytes(data if isinstance(data, bytes) else data.encode())
        self.sent += 1
        self._dropped.append((self.folder / "new").rename(self.folder / "inbox" / f"{self.sent:07d}.{name}"))

    def upload(self, name, data):
        self.sent += 1
        self.web.put(f"/upload/sent/{name}", content=data).raise_for_status()

    def stored(self):
        with self.centre.store.db.read() as connection:
            return sum(totals.buckets("ingest")[-1][1] for totals in read_totals(connection, FEED).values())

    def tidy(self, stored):
        """Remove from the folder what has been read, as its owner would."""
        while self._dropped and int(self._dropped[0].name[:7]) <= stored:
            self._dropped.pop(0).unlink()

    def settle(self):
        """Until every item is stored, and every message and job that came of it is done."""
        events, jobs = schema.events.c, schema.jobs.c
        while True:
            with self.centre.store.db.read() as connection:
                pending = connection.scalar(select(events.id).where(events.unhandled.is_not(None)).limit(1))
                ducts = select(jobs.id).where(jobs.product == "ducts", jobs.state.in_(["waiting", "running"]))
                pending = pending or connection.scalar(ducts.limit(1))
                bad = connection.scalar(select(schema.items.c.cause).filter_by(state="quarantined").limit(1))
            assert not bad, bad
            if (stored := self.stored()) == self.sent and not pending:
                return self.tidy(stored)
            assert all(process.poll() is None for process in self.processes), "a process has ended"
            time.sleep(0.2)

    def family(self):
        return [each for p in self.processes for each in (psutil.Process(p.pid), *psutil.Process(p.pid).children())]

    def cpu_seconds(self):
        return sum(sum(process.cpu_times()[:2]) for process in self.family())


@contextmanager
def running(arguments, more=""):
    with ExitStack() as stack:
        folder, name = Path(stack.enter_context(tempfile.TemporaryDirectory())), f"sudestada_{uuid.uuid4().hex[:10]}"
        top, environment = "synthetic = true\n", os.environ | {"SUDESTADA_DATABASE_URL": "", "SUDESTADA_BROKER_URL": ""}
        os.environ.update(environment)
        if arguments.servers:
            server = os.environ.get("SUDESTADA_TEST_POSTGRES", "postgresql://postgres@127.0.0.1:5432/postgres")
            broker = os.environ.get("SUDESTADA_TEST_RABBITMQ", "amqp://guest:guest@127.0.0.1:5672/%2F")
            admin = stack.enter_context(psycopg.connect(server, autocommit=True))
            admin.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING 'UTF8'")
            stack.callback(admin.execute, f"DROP DATABASE {name} WITH (FORCE)")
            database = make_url(server).set(database=name).render_as_string(hide_password=False)
            top += f'database_url = "{database}"\nbroker_url = "{broker}"\nbroker_exchange = "{name}"\n'
        (folder / "inbox").mkdir()
        (folder / "sudestada.toml").write_text(top + CONFIGURATION + more)
        centre = stack.enter_context(Centre.open(load_config(folder / "sudestada.toml"), SystemClock()))
        if arguments.servers:
            stack.callback(remove_queues, broker, name, list(centre.bus.queue_arguments()))
        log, processes = stack.enter_context((folder / "log").open("w")), []
        for role in [["run", "--port", "0"]] + [["worker"]] * arguments.workers:
            processes.append(subprocess.Popen([sys.executable, "-m", "sudestada", *role], cwd=folder, stderr=log))
            stack.callback(processes[-1].wait)
            stack.callback(processes[-1].terminate)
        while not (address := re.search(r"http://[\d.:]+", text := (folder / "log").read_text())) or (
            text.count("working on") < arguments.workers
        ):
            assert processes[0].poll() is None, text
            time.sleep(0.2)
        login = {"Authorization": f"Bearer {TOKEN}"}
        web = stack.enter_context(httpx.Client(base_url=address[0], headers=login, trust_env=False, timeout=60))
        site = Site(folder, centre, web, processes)
        site.drop("stations.csv", made.station_list(STATIONS))
        yield site
        errors = [line for line in (folder / "log").read_text().splitlines() if " ERROR " in line]
        assert not errors, errors[0]


def remove_queues(broker, exchange, queues):
    with pika.BlockingConnection(pika.URLParameters(broker)) as connection:
        channel = connection.channel()
        channel.exchange_delete(exchange)
        for queue in queues:
            channel.queue_delete(queue)


def traffic():
    """Each hour: SYNOP, CSV and METAR items of 1 to 3 stations, 20 buoys' files of 6 reports, and 4 soundings."""
    for hour in range(31 * 24):
        groups = np.split(np.arange(STATIONS), np.cumsum(np.tile([1, 2, 3], STATIONS // 6)))
        for number, stations in enumerate(groups):
            yield (made.synop, made.csv)[number % 2](stations.tolist(), hour)
            yield made.metar(stations.tolist(), hour)
            if number % 10 == 0:
                yield made.ndbc(number // 10, hour)
            if number % 50 == 49:
                yield made.wyoming(number, hour)


def at_a_pace(items, per_second, send):
    began = time.monotonic()
    for number, item in enumerate(items):
        time.sleep(max(began + number / per_second - time.monotonic(), 0))
        send(*item)
        yield time.monotonic() - began


def warmed_up(site, count=500):
    items = traffic()
    for item in itertools.islice(items, count):
        site.drop(*item)
    site.settle()
    return items


def throughput(arguments):
    with running(arguments) as site:
        items = list(itertools.islice(warmed_up(site), round(arguments.rate * arguments.seconds)))
        began, cpu, behind = time.monotonic(), site.cpu_seconds(), []
        for elapsed in at_a_pace(items, arguments.rate, site.drop):
            if elapsed > len(behind) + 1:
                behind.append(site.sent - (stored := site.stored()))
                site.tidy(stored)
        site.settle()
        rate, cost = len(items) / (time.monotonic() - began), (site.cpu_seconds() - cpu) / len(items)
    print(f"{len(items):,} items offered at {arguments.rate:g} a second were done at {rate:.0f} a second", end="; ")
    print(f"{1000 * cost:.1f} ms of CPU each; at most {max(behind):.0f} were waiting")
    return rate >= 100


def latencies(site, first, count):
    """From the moment that a sounding is put in the folder until its bulletin is committed."""
    found, issued = [], select(func.count()).select_from(schema.bulletins.join(schema.jobs))
    for number in range(first, first + count):
        item = made.wyoming(0, number)
        time.sleep(made.RANDOM.uniform(0.05, 0.3))
        began = time.monotonic()
        site.drop(*item)
        while True:
            with site.centre.store.db.read() as connection:
                if connection.scalar(
                    issued.where(schema.jobs.c.product == "ducts", schema.jobs.c.time == made.at(number))
                ):
                    break
            time.sleep(0.02)
        found.append(time.monotonic() - began)
    return found


def latency(arguments):
    with running(arguments, '[products.waves]\npreset = "austral"\n') as site:
        latencies(site, 0, 3)
        idle = latencies(site, 3, 60)
        times, lat, lon = pd.date_range("2024-03-01", periods=17, freq="6h"), np.arange(-90, 91), np.arange(360)
        wind = (("time", "lat", "lon"), np.broadcast_to(8 + 6 * np.sin(lon / 20), (len(times), len(lat), len(lon))))
        winds = xr.Dataset({"u10": wind, "v10": wind}, {"time": times, "lat": lat * 1.0, "lon": lon * 1.0})
        site.drop("wind.grib2", grib2_messages(winds, times[0]))

        def progress():
            return next((job["progress"] for job in status(site.centre)["jobs"] if job["state"] == "running"), None)

        while not progress():
            time.sleep(1)
        busy = latencies(site, 63, 60)
        assert progress(), "the wave cycle did not last"
    for name, seconds in (("idle", idle), ("during a wave cycle on all cores", busy)):
        median, high, most = np.percentile(seconds, [50, 95, 100])
        print(f"Sounding to bulletin, {name}: median {median:.2f} s, 95 % {high:.2f} s, longest {most:.2f} s")
    return np.percentile(idle, 95) < 1 and np.percentile(busy, 95) < 5


def soak(arguments):
    with running(arguments) as site:
        samples = []
        for elapsed in at_a_pace(warmed_up(site), arguments.rate, site.upload):
            if elapsed > arguments.seconds:
                break
            if elapsed > 10 * len(samples):
                site.web.get("/metrics").raise_for_status()
                family = site.family()
                used = [sum(p.memory_info().rss for p in family) / 2**20, sum(p.num_fds() for p in family)]
                samples.append([*used, sum(p.num_threads() for p in family)])
        site.settle()
    sixths = [np.median(part, axis=0) for part in np.array_split(np.array(samples), 6)]
    print(f"{site.sent:,} items in {elapsed / 60:.0f} min. In each sixth of that time:")
    for at, name in enumerate(("MB", "open files", "threads")):
        print(f"  {name}: {', '.join(f'{part[at]:.0f}' for part in sixths)}")
    return sixths[-1][0] <= 1.05 * sixths[1][0]


def multiply(site, copies):
    """Repeat all stored rows, each time a month earlier."""
    steps = {"items": "id", "jobs": "id", "observations": "id", "bulletins": "id", "events": "sequence"}
    with site.centre.store.db.write() as connection:
        for name in ("items", "deliveries", "observations", "jobs", "runs", "bulletins", "events"):
            table = schema.metadata.tables[name]
            rows = [row._asdict() for row in connection.execute(select(table))]
            for copy in range(1, copies + 1):
                numbers = {steps.get(name), "item_id", "job_id"}
                connection.execute(
                    table.insert(), [earlier(row, copy, numbers) for row in rows if row.get("state") != "waiting"]
                )
        analyse(connection)


def earlier(row, copy, numbers):
    def changed(name, value):
        if name in numbers:
            return value - copy * 10**7
        if name in ("key", "sha256"):
            return f"{value} {copy}"
        return value - timedelta(days=31 * copy) if name == "time" else value

    return {name: changed(name, value) for name, value in row.items()}


def timings(site, items):
    def best(action):
        return min(timed(action) for _ in range(9))

    def timed(action):
        began = time.perf_counter()
        action()
        return 1000 * (time.perf_counter() - began)

    def ingest(some):
        for item in some:
            site.drop(*item)
        site.settle()

    inputs, day = StoredInputs(site.centre), (made.at(0), made.at(24))
    pieces = [list(itertools.islice(items, 400)) for _ in range(3)]
    return {
        "An item, into the store": min(timed(lambda some=some: ingest(some)) for some in pieces) / 400,
        "`status`": best(lambda: status(site.centre)),
        "`/metrics`": best(lambda: site.web.get("/metrics").raise_for_status()),
        "A station's day": best(lambda: inputs.observations("station", *day, platform="83007")),
        "All stations' hour": best(lambda: inputs.observations("station", made.at(1), made.at(2))),
        "The latest result": best(lambda: inputs.results("ducts", last=1)[0].table()),
    }


def growth(arguments):
    with running(arguments) as site:
        items = warmed_up(site, 3000)
        site.drop(*made.csv(range(STATIONS), -240, 240))
        site.settle()
        counts, found = [], []
        for copies in (0, 9):
            multiply(site, copies)
            with site.centre.store.db.read() as connection:
                tables = (schema.items, schema.observations)
                counts.append([connection.scalar(select(func.count()).select_from(table)) for table in tables])
            found.append(timings(site, items))
    print(
        "| ms | "
        + " | ".join(f"{n:,} items, {reports:,} reports" for n, reports in counts)
        + " | Ratio |\n|---|---|---|---|"
    )
    for name, small in found[0].items():
        print(f"| {name} | {small:.1f} | {found[1][name]:.1f} | {found[1][name] / small:.2f} |")
    return all(found[1][name] <= 2 * small for name, small in found[0].items())


def main():
    parts = {part.__name__: part for part in (throughput, latency, soak, growth)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--servers", action="store_true")
    parser.add_argument("--workers", type=int, default=0, help="beside the daemon")
    parser.add_argument("--rate", type=float, help="items offered each second: 110, or 20 in the soak")
    parser.add_argument("--seconds", type=float, help="120, or 1800 in the soak")
    arguments = parser.parse_args()
    arguments.rate = arguments.rate or (20 if arguments.part == "soak" else 110)
    arguments.seconds = arguments.seconds or (1800 if arguments.part == "soak" else 120)
    sys.exit(0 if parts[arguments.part](arguments) else "The target was missed.")


if __name__ == "__main__":
    main()
