"""The cost of one small item, from its bytes to its rows, on made-up reports with a few faults.

    python benchmarks/small_items.py [--stations N] [--days N] [--database URL]

A store gets a station list and some days of hourly reports. Bulletins and files with 1 to 10 reports then go through
decoding, quality control and storing, one after another in one transaction. The archive, the queue and the commit are
not timed. With `--database`, which must be empty, the server's work shows in the wall time only.
"""

import argparse
import hashlib
import tempfile
import time
from collections import defaultdict
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
from sqlalchemy import insert, select

from sudestada._clock import SystemClock
from sudestada._config import build_config
from sudestada._pipeline.centre import Centre
from sudestada._pipeline.checking import checked
from sudestada._pipeline.decoding import decode_item
from sudestada._register import reported_places
from sudestada._store.observations import batches_of, store_batch
from sudestada._store.platforms import note_reporters, read_register, store_platforms
from sudestada._store.schema import items, observations
from sudestada_adapters.formats import DecodeOptions
from sudestada_adapters.writers import _feed_files

START = datetime(2024, 3, 1)
OPTIONS = DecodeOptions(month="2024-03")
STATIONS_HEARD, HOURS_TIMED, BUOYS = 220, 2, 20
RANDOM = np.random.default_rng(0)


def icao(n):
    return "S" + "".join(chr(65 + n // 26**place % 26) for place in range(3))


def station_list(count):
    rows = (
        f"{83000 + n},{icao(n)},Town {n},{-50 + n // 20 % 130 * 0.7:.1f},{-70 + n % 20 * 0.8 + n // 2600 * 20:.1f},50\n"
        for n in range(count)
    )
    return "wmo,icao,name,lat,lon,elevation\n" + "".join(rows)


def weather(n, hour):
    """Temperature, dew point, pressure, wind direction and speed. One station in 50 is stuck; one report, a spike."""
    noise = RANDOM.normal(0, 1, 5)
    temperature = 18.3 if n % 50 == 7 else 18 + 6 * np.sin(hour / 3.82) + noise[0] + 25 * (RANDOM.random() < 0.02)
    return temperature, 6 + noise[1], 1012 + 6 * np.sin(hour / 9) + noise[2], 18 + round(3 * noise[3]), 6 + noise[4]


def at(hour):
    return START + timedelta(hours=hour)


def synop(stations, hour):
    lines = [f"SMAG01 SABM {at(hour):%d%H}00", f"AAXX {at(hour):%d%H}1"]
    for n in stations:
        t, td, p, dd, ff = weather(n, hour)
        lines.append(
            f"{83000 + n} 42960 4{dd:02}{ff:02.0f} 10{t * 10:03.0f} 20{td * 10:03.0f} 4{p * 10 % 10000:04.0f} 52010="
        )
    return "synop.txt", "\n".join(lines)


def metar(stations, hour):
    lines = [f"SAAG01 SABM {at(hour):%d%H}00"]
    for n in stations:
        t, td, p, dd, ff = weather(n, hour)
        lines.append(
            f"METAR {icao(n)} {at(hour):%d%H}00Z {dd:02}0{2 * ff:02.0f}KT 9999 FEW030 {t:02.0f}/{td:02.0f} Q{p:04.0f}="
        )
    return "metar.txt", "\n".join(lines)


def csv(stations, hour, hours=1):
    lines = ["station,time,temperature,dewpoint,slp,wind_dir,wind_speed"]
    for n in stations:
        for each in range(hour, hour + hours):
            t, td, p, dd, ff = weather(n, each)
            lines.append(f"{83000 + n},{at(each):%Y-%m-%d %H:%M},{t:.1f},{td:.1f},{p:.1f},{dd}0,{ff:.1f}")
    return "hours.csv", "\n".join(lines)


def ndbc(buoy, hour, hours=1):
    table = pd.DataFrame({"time": pd.date_range(at(hour), periods=6 * hours, freq="10min")})
    means = {"wind_dir": 180, "wind_speed": 9, "hs": 3, "tp": 9, "wave_dir": 180}
    table = table.assign(**{name: RANDOM.normal(mean, mean / 10, len(table)) for name, mean in means.items()})
    return f"{41001 + buoy}.txt", _feed_files.ndbc_realtime(table).decode()


def wyoming(n, hour):
    height = np.linspace(20, 25000, 100)
    levels = {"pressure": 1013 * np.exp(-height / 7500), "height": height, "wind_dir": 270, "wind_speed": 20}
    levels |= {"temperature": (t := np.maximum(20 - height / 150, -60)), "dewpoint": t - 8}
    page = _feed_files.wyoming_page(pd.DataFrame(levels), f"{83000 + n}", "Town", at(hour), (-34.8, -58.5))
    return "sounding.html", page.decode()


def temp(n, hour):
    start = f"{at(12 * hour):%d%H}1 {83000 + n}"
    standard = "99012 20456 27005 00120 19656 27008 92780 15456 27010 85500 10456 27012 70100 01456 27015 50570 15556 "
    standard += "27020 40740 27556 27025 30940 41556 27030 25060 50156 27035 20210 55556 27035 15390 58556 27030 10640"
    significant = " ".join(f"{(k - 1) % 9 + 1}" * 2 + f"{1000 - 25 * k:03} {20 * k:02}156"[:9] for k in range(1, 5))
    return "temp.txt", f"TTAA {start} {standard} 62556 27020 88999 77999=\nTTBB {start} 00012 20456 {significant}=\n"


def arrivals(first_hour):
    for hour in range(first_hour, first_hour + HOURS_TIMED):
        groups = np.split(np.arange(STATIONS_HEARD), np.cumsum(np.tile(np.arange(1, 11), 4))[:-1])
        for number, stations in enumerate(groups):
            yield from ((make, *make(stations.tolist(), hour)) for make in ((synop, csv)[number // 10 % 2], metar))
        for n in range(BUOYS):
            yield from ((make, *make(n, hour if make is ndbc else hour - first_hour)) for make in (ndbc, wyoming))
            yield temp, *temp(BUOYS + n, hour - first_hour)


def take(centre, connection, register, name, text):
    """Returns the CPU and wall time before each step and after the last."""
    row = {"sha256": "", "feed": "made-up", "name": name, "size": 0, "received_at": START, "state": "accepted"}
    item_id = connection.execute(insert(items).returning(items.c.id), row).scalar_one()
    clocks = [(time.process_time(), time.perf_counter())]
    decoded = decode_item(centre, text.encode(), name, OPTIONS, START)
    clocks.append((time.process_time(), time.perf_counter()))
    decoded = checked(decoded, None, register, connection)
    clocks.append((time.process_time(), time.perf_counter()))
    for kind, table in decoded.observations.items():
        note_reporters(connection, register, kind, reported_places(table))
        for batch in batches_of(kind, table):
            store_batch(connection, batch, item_id)
    clocks.append((time.process_time(), time.perf_counter()))
    if decoded.platforms is not None:
        store_platforms(connection, decoded.platforms, item_id)
    assert not decoded.rejected, decoded.rejected
    return clocks


def measure(centre, stations, hours):
    costs = defaultdict(list)
    with centre.store.db.write() as connection:
        take(centre, connection, None, "stations.csv", station_list(stations))
        register = read_register(connection)
        take(centre, connection, register, *csv(range(stations), 0, hours))
        for hour in range(hours - 7, hours):
            take(centre, connection, register, *metar(range(STATIONS_HEARD), hour))
        for buoy in range(BUOYS):
            take(centre, connection, register, *ndbc(buoy, 0, hours))
        take(centre, connection, register, *synop([0], 0))  # loads its library
    with centre.store.db.write() as connection:
        for make, name, text in list(arrivals(hours)):
            costs[make.__name__].append(np.diff(take(centre, connection, register, name, text), axis=0))
        o = observations.c
        rows = connection.execute(select(o.platform, o.time, o.variant, o.lat, o.lon, o.content).order_by(o.id)).all()
    print("| Item | Decode (ms) | Check (ms) | Store (ms) | CPU (ms) | Wall (ms) |\n|---|---|---|---|---|---|")
    for name, each in costs.items():
        cpu, wall = 1000 * np.mean(each, axis=0).T
        print(f"| {name} | " + " | ".join(f"{ms:.1f}" for ms in (*cpu, cpu.sum(), wall.sum())) + " |")
    flagged, digest = sum("flags" in row.content for row in rows), hashlib.sha256(repr(rows).encode()).hexdigest()
    print(f"{len(rows):,} rows, {flagged:,} of them flagged; digest {digest[:12]}")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--stations", type=int, default=400, help=f"at least {STATIONS_HEARD}")
    parser.add_argument("--days", type=int, default=4, help="of stored reports, up to 30")
    parser.add_argument("--database", help="a new SQLite store by default")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        config = build_config({"database_url": arguments.database}, home=Path(home))
        with Centre.open(config, SystemClock()) as centre:
            measure(centre, arguments.stations, 24 * arguments.days)


if __name__ == "__main__":
    main()
