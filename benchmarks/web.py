"""How long pages and point forecasts take, with a year of observations stored, at rest and during a wave cycle.

    python benchmarks/web.py [--stations 100] [--seconds 30] [--home DIR]

It runs the demo once, adds a made-up network of hourly stations, and repeats the last day's reports of every kind over
a year. The pages are those that links lead to from `/`. One client asks a real daemon, one request after another.
"""

import argparse
import random
import socket
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict, deque
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from html.parser import HTMLParser
from itertools import cycle
from pathlib import Path
from urllib.parse import parse_qs, urldefrag, urljoin, urlsplit

import httpx
import numpy as np
import pandas as pd

TOKEN, API, TARGET_MS = "made-up-token-of-the-benchmark", "/api/v1", 200
PAGES, POINTS, LISTS = "pages", "point forecasts", "a week of observations"
MOST_PAGES, MOST_ALIKE, MOST_PICTURES = 150, 10, 12
COMMAND = [sys.executable, "-m", "sudestada"]


def prepare(home, stations):
    subprocess.run([*COMMAND, "demo", "--once", "--home", home, "--port", "0"], check=True, capture_output=True)
    with (home / "sudestada.toml").open("a") as file:
        file.write(f'\n[web]\ntoken = "{TOKEN}"\n')
    rng, hours = np.random.default_rng(0), pd.date_range(end=pd.Timestamp.now(UTC).floor("h"), periods=24, freq="h")
    table = pd.MultiIndex.from_product([range(stations), hours], names=["number", "time"]).to_frame(index=False)
    number = table.pop("number")
    table = table.assign(station=number.map("MADEUP{}".format), lat=-28 - number % 10, lon=-60 - number // 10 % 10)
    means = {"temperature": 20, "dewpoint": 10, "slp": 1010, "wind_speed": 6, "wind_dir": 180}
    table = table.assign(**{name: rng.normal(mean, 1, len(table)).round(1) for name, mean in means.items()})
    (home / "inbox" / "synthetic-network.csv").write_text(table.to_csv(index=False))


def repeat_over_a_year(home):
    """In SQL, as ingest has its own benchmark."""
    with closing(sqlite3.connect(home / "sudestada.db", timeout=60)) as database, database:
        database.execute(
            "WITH RECURSIVE days(n) AS (SELECT 365 UNION ALL SELECT n - 1 FROM days WHERE n > 1),"
            " day AS MATERIALIZED (SELECT * FROM observations WHERE time > datetime('now', '-1 day'))"
            " INSERT OR IGNORE INTO observations (kind, platform, time, variant, lat, lon, content, item_id)"
            " SELECT kind, platform, datetime(time, -n || ' days') || '.000000', variant, lat, lon, content, item_id"
            " FROM days CROSS JOIN day"
        )
        return dict(database.execute("SELECT kind, count(*) FROM observations GROUP BY kind"))


@contextmanager
def daemon(home):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    arguments = ["run", "--config", home / "sudestada.toml", "--port", str(port)]
    with (home / "daemon.log").open("w") as log, subprocess.Popen([*COMMAND, *arguments], stderr=log) as process:
        try:
            headers = {"Authorization": f"Bearer {TOKEN}", "Accept": "text/html,*/*"}
            with httpx.Client(base_url=f"http://127.0.0.1:{port}", headers=headers, timeout=60, trust_env=False) as web:
                yield web
        finally:
            process.terminate()


def wait_for(what, is_so):
    deadline = time.monotonic() + 180
    while time.monotonic() < deadline:
        with suppress(httpx.TransportError):
            if is_so():
                return
        time.sleep(0.3)
    sys.exit(f"gave up waiting for {what}")


def is_at_rest(web):
    status = web.get(f"{API}/status").json()
    due = [job for job in status["jobs"] if job["time"] <= status["time"]]
    working = [job for job in due if job["state"] == "running" or job["reason"] == "a worker"]
    return not working and not any(queue["waiting"] for queue in status["queues"])


class Links(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.found = []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        if address := dict(attributes).get({"a": "href", "img": "src"}.get(tag)):
            self.found.append((tag, address))


def timed(web, address):
    began = time.perf_counter()
    response = web.get(address, follow_redirects=True)
    if response.status_code != 200:
        sys.exit(f"{address}: {response.status_code}: {response.text[:200]}")
    return response, 1000 * (time.perf_counter() - began)


def crawl(web):
    """The time of the first visit to each page and to some pictures. Of pages that are alike, a few will do."""
    pages, pictures, seen, alike, queue = [], [], {"/"}, Counter(), deque([("a", "/")])
    while queue and len(pages) < MOST_PAGES:
        tag, address = queue.popleft()
        if tag == "img":
            pictures += [(address, timed(web, address)[1])] if len(pictures) < MOST_PICTURES else []
            continue
        response, milliseconds = timed(web, address)
        if "text/html" not in response.headers["content-type"]:
            continue
        pages.append((address, milliseconds))
        for tag, link in Links(response.text).found:
            target = urlsplit(urldefrag(urljoin(str(response.url), link)).url)
            own, parts = target._replace(scheme="", netloc="").geturl(), target.path.split("/")
            shape = (tag, len(parts), *parts[: 3 if len(parts) > 3 else 2], *sorted(parse_qs(target.query)))
            is_download = target.path.startswith(API) and tag == "a"
            if target.port == web.base_url.port and not is_download and own not in seen and alike[shape] < MOST_ALIKE:
                seen.add(own)
                alike[shape] += 1
                (queue.appendleft if tag == "img" else queue.append)((tag, own))
    return pages, pictures


def requests(pages, stations):
    """Every position and every week is new, so that no answer can have been kept."""
    chance, now = random.Random(0), datetime.now(UTC)
    for page in cycle(chance.sample(pages, len(pages))):
        lon, lat = chance.uniform(-56, -41), chance.uniform(-55, -40)
        last = now - pd.Timedelta(days=358 * chance.random())
        week = f"{last - pd.Timedelta(days=7):%FT%TZ}/{last:%FT%TZ}"
        yield PAGES, page
        yield POINTS, f"{API}/collections/waves/position?coords=POINT({lon:.3f} {lat:.3f})"
        yield LISTS, f"{API}/observations/station?platform=MADEUP{chance.randrange(stations)}&datetime={week}"


def measure(web, asking, seconds, counts=lambda: True):
    """`counts` is asked around each few requests, and says whether the conditions hold."""
    found, spent, deadline = defaultdict(list), 0, time.monotonic() + seconds + 120
    while spent < seconds and time.monotonic() < deadline:
        if not counts():
            time.sleep(0.1)
            continue
        began = time.monotonic()
        some = [(kind, address, timed(web, address)[1]) for kind, address in (next(asking) for _ in range(9))]
        if counts():
            spent += time.monotonic() - began
            for kind, *sample in some:
                found[kind].append(sample)
    return found


def cycle_is_computing(web):
    """It asks for the latest cycle again whenever that is done."""
    jobs = web.get(f"{API}/products/waves/jobs").json()["items"]
    latest = next(job for job in jobs if job["revision"])
    if latest["state"] == "done":
        web.post(f"{API}/products/waves/jobs/{latest['time']}/rerun").raise_for_status()
    return latest["state"] == "running" and bool(latest["progress"])


def report(when, found):
    """Return whether pages and point forecasts meet the target."""
    met = True
    for kind, samples in found.items():
        median, high = np.percentile([milliseconds for _, milliseconds in samples], [50, 95])
        address, most = max(samples, key=lambda sample: sample[1])
        print(f"{when:14}{kind:24}{len(samples):6}{median:8.0f}{high:8.0f}{most:8.0f}  {address[:70]}", flush=True)
        met &= kind not in (PAGES, POINTS) or high < TARGET_MS
    return met


def main(home, stations, seconds):
    if not (home / "sudestada.toml").exists():
        prepare(home, stations)
    with daemon(home) as web:
        wait_for("the network", lambda: web.get(f"{API}/observations/station?platform=MADEUP0&limit=1").is_success)
        wait_for("the daemon to rest", lambda: is_at_rest(web))
        print("Made-up reports stored:", repeat_over_a_year(home))
        print(f"{'':38}{'n':>6}{'median':>8}{'95 %':>8}{'most':>8}  (ms), and the slowest")
        pages, pictures = crawl(web)
        met = report("first visit", {PAGES: pages} | ({"pictures": pictures} if pictures else {}))
        asking = requests([address for address, _ in pages], stations)
        met &= report("at rest", measure(web, asking, seconds))
        during = measure(web, asking, seconds, lambda: cycle_is_computing(web))
        met &= report("in a cycle", during) and bool(during)
    print(f"Pages and point forecasts are {'' if met else 'NOT '}under {TARGET_MS} ms at the 95th percentile.")
    return met


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=100)
    parser.add_argument("--seconds", type=float, default=30, help="of each measurement")
    parser.add_argument("--home", type=Path, help="a folder to keep the store in, for the next run")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not main(options.home or Path(scratch), options.stations, options.seconds))
