"""Reports a second from a file in a watched folder to committed rows, on made-up NDBC, altimeter and CSV files.

    python benchmarks/ingest.py [--reports N] [--inputs ndbc altimeter csv]

Each input runs as one file of N reports, as ten such files, and as one file of ten times N, each in a process of its
own on a new SQLite store. Archiving, decoding, quality control and the commit are timed; loading the libraries is not,
as a daemon does that once. CPU time and memory include the decoder's process. Peak memory is the most that the two hold
at once, sampled every 5 ms; beside it stands the sum of their own peaks, which come at different times. It needs Linux,
prints the table of docs/sources.md, and fails if a target is missed.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
import pandas as pd
from sqlalchemy import func, select

from sudestada._clock import SystemClock
from sudestada._config import build_config
from sudestada._pipeline.centre import Centre
from sudestada._pipeline.decoding import DECODER
from sudestada._pipeline.feeds import FeedPoller
from sudestada._pipeline.stages import drain, pipeline_stages
from sudestada._store.schema import observations
from sudestada_adapters.writers import _feed_files

TARGET_RATE = 20_000
MOST_SLOWING = 1.5
"""Of the CPU time for each report, at ten times the size."""
MOST_GROWTH = 1.3
"""Of the peak memory, at ten times the size."""
WARM_UP_REPORTS = 10_000


def varying(count, mean, swing, seed):
    noise = np.random.default_rng(seed).normal(0, swing / 30, count)
    return (mean + swing * np.sin(np.arange(count) / 40) + noise).round(1)


def ndbc(count, number):
    table = pd.DataFrame({"time": pd.date_range("2000-01-01", periods=count, freq="10min")})
    ranges = {"wind_dir": (180, 90), "wind_speed": (9, 5), "hs": (3, 2), "tp": (9, 3), "wave_dir": (180, 90)}
    table = table.assign(**{name: varying(count, *ranges[name], [seed, number]) for seed, name in enumerate(ranges)})
    return f"{41001 + number}.txt", _feed_files.ndbc_realtime(table)


def altimeter(count, number):
    second = np.arange(count)
    start = pd.Timestamp("2020-01-01") + pd.Timedelta(seconds=count * number)
    track = {"time": pd.date_range(start, periods=count, freq="s"), "lat": 66 * np.sin(second / 1073)}
    track |= {"lon": second * 0.049 % 360, "hs": varying(count, 3, 2, 0), "wind_speed": varying(count, 9, 5, 1)}
    return f"track{number}.nc", _feed_files.copernicus_l3(pd.DataFrame(track), "Made up")


def csv(count, number):
    """Fifty stations, hourly."""
    row = np.arange(count)
    hours = -(-count // 50)
    station, start = row // hours, pd.Timestamp("2000-01-01") + pd.Timedelta(hours=hours * number)
    table = {"station": [f"S{n:02d}" for n in station], "time": start + pd.to_timedelta(row % hours, unit="h")}
    table |= {"lat": -38 + station // 7 * 0.5, "lon": -64 + station % 7 * 0.5}
    ranges = {"temperature": (18, 6), "dewpoint": (6, 4), "slp": (1012, 9), "wind_speed": (6, 4), "wind_dir": (180, 90)}
    table |= {name: np.tile(varying(hours, *ranges[name], seed), 50)[:count] for seed, name in enumerate(ranges)}
    return f"hours{number}.csv", pd.DataFrame(table).to_csv(index=False).encode()


INPUTS = {"ndbc": ndbc, "altimeter": altimeter, "csv": csv}


def cpu_seconds():
    running = (
        Path(f"/proc/{DECODER._process.pid}/stat").read_text().rpartition(")")[2].split() if DECODER._process else []
    )
    return sum(os.times()[:4]) + sum(map(int, running[11:13])) / os.sysconf("SC_CLK_TCK")


def ingest(folder):
    feed = {"source": "folder", "path": folder, "settle_seconds": 0}
    with tempfile.TemporaryDirectory() as home:
        config = build_config({"feeds": {"files": feed}}, home=Path(home))
        with Centre.open(config, SystemClock()) as centre:
            stages = pipeline_stages(centre, threading.Event())
            wall, cpu = time.perf_counter(), cpu_seconds()
            FeedPoller(centre, "files", threading.Event()).poll()
            drain(stages)
            wall, cpu = time.perf_counter() - wall, cpu_seconds() - cpu
            with centre.store.db.read() as connection:
                return {
                    "rows": connection.scalar(select(func.count()).select_from(observations)),
                    "wall": wall,
                    "cpu": cpu,
                }


def measure_here(folder):
    for name in ("SUDESTADA_DATABASE_URL", "SUDESTADA_BROKER_URL"):
        os.environ.pop(name, None)
    ingest(folder / "warm-up")
    result = ingest(folder / "timed")
    DECODER.close()
    # Linux counts the memory of the process that started this one in ru_maxrss, but not in VmHWM.
    own = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
    print(json.dumps(result | {"peaks": (own + resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss) / 1024}))


def resident_mb(pid):
    """Of a process and its children."""
    try:
        own = int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * resource.getpagesize() / 2**20
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        command = Path(f"/proc/{pid}/cmdline").read_bytes()
        # Until a child has loaded its own program, it shows its parent's memory.
        started = [child for child in children if Path(f"/proc/{child}/cmdline").read_bytes() != command]
    except (FileNotFoundError, ProcessLookupError):
        return 0
    return own + sum(map(resident_mb, started))


def watched(folder):
    with subprocess.Popen([sys.executable, __file__, "--measure", folder], stdout=subprocess.PIPE) as process:
        peak = 0
        while process.poll() is None:
            peak = max(peak, resident_mb(process.pid))
            time.sleep(0.005)
        if process.returncode or not peak:
            sys.exit("the measurement failed")
        return json.load(process.stdout) | {"mb": peak}


def measure(make, files, reports):
    with tempfile.TemporaryDirectory() as folder:
        for part, sizes in (("warm-up", [WARM_UP_REPORTS]), ("timed", [reports] * files)):
            Path(folder, part).mkdir()
            for number, size in enumerate(sizes):
                name, data = make(size, number)
                Path(folder, part, name).write_bytes(data)
        result = watched(folder)
    if result["rows"] != files * reports:
        sys.exit(f"{make.__name__}: {result['rows']} rows were stored of {files * reports} reports")
    return result


def run_input(name, reports):
    """Prints its rows, and yields the targets that it misses."""
    base = None
    for files, each in ((1, reports), (10, reports), (1, 10 * reports)):
        run, case = measure(INPUTS[name], files, each), f"{files} × {each:,}"
        base, rate = base or run, run["rows"] / run["wall"]
        figures = (
            f"{run['wall']:.1f} | {run['cpu']:.1f} | {rate:,.0f} | {run['rows'] / run['cpu']:,.0f} | {run['mb']:.0f}"
        )
        print(f"| {name} | {case} | {figures} | {run['peaks']:.0f} |", flush=True)
        if rate < TARGET_RATE:
            yield f"{name}, {case}: under {TARGET_RATE:,} reports a second"
        if run["cpu"] / run["rows"] > MOST_SLOWING * base["cpu"] / base["rows"]:
            yield f"{name}, {case}: the time is not linear"
        if run["mb"] > MOST_GROWTH * base["mb"]:
            yield f"{name}, {case}: the peak memory is {run['mb'] / base['mb']:.2f} times that of one small file"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--reports", type=int, default=50_000, help="a year of a buoy's reports, by default")
    parser.add_argument("--inputs", nargs="+", choices=INPUTS, default=list(INPUTS))
    parser.add_argument("--measure", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.measure:
        return measure_here(arguments.measure)
    print(
        "| Input | Files × reports | Wall (s) | CPU (s) | Reports/s | Reports/CPU s | Peak (MB) | Sum of peaks (MB) |"
    )
    print("|---|---|---|---|---|---|---|---|")
    missed = [miss for name in arguments.inputs for miss in run_input(name, arguments.reports)]
    return "\n".join(f"missed: {miss}" for miss in missed) or None


if __name__ == "__main__":
    sys.exit(main())
