"""What assimilation and the site correction gain, through the daemon's own cycles.

    python benchmarks/wave_learning.py CASES FOLDER [global] [north_sea]

CASES holds global_2018-10 and north_sea_2017-10. They have analysed winds only, so each cycle is given the following
analyses as its forecast. All observations are in the store before the first cycle runs. Each case runs once without
assimilation, and once for each group of platforms that is withheld. FOLDER keeps the stores, and a run that is already
there is only reported.
"""

import dataclasses
import logging
import sys
import time
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from sudestada._clock import SimulatedClock
from sudestada._config import build_config, sqlite_url
from sudestada._input_files import input_files
from sudestada._pipeline.centre import Centre
from sudestada._pipeline.inputs import StoredInputs
from sudestada._replay import DEFAULT_FEED, Replay
from sudestada._wave_case import _fields_in
from sudestada.products._wave_scores.pairing import Pairing, sampled
from sudestada_adapters.writers._grib2 import grib2_messages
from sudestada_models.waves import WaveModel
from wave_skill import ICE_EDGE, north_sea_domain

HOUR, LATER = pd.Timedelta(hours=1), datetime(2300, 1, 1)
BANDS = {"0": (0, 0), "1-6": (0.01, 6), "7-12": (6.01, 12), "0-12": (0, 12), "13-24": (12.01, 24)}


@dataclasses.dataclass
class Case:
    winds: Path
    observations: list[Path]
    waves: dict
    withheld: list[list[str]]


def box(name, *values):
    return dict(zip(("name", "south", "north", "west", "east", "resolution"), (name, *values), strict=True))


def global_case(cases, _work):
    folder = cases / "global_2018-10"
    grids = [
        box("world", ICE_EDGE, 66, -180, 180, 2),
        box("hawaii", 16, 27, -164, -151, 0.5),
        box("brazil", -36, -23, -55, -42, 0.5),
    ]
    withheld = [
        ["pnboia_itajai", "46073", "Jason-3", "Sentinel-3A", "Sentinel-3B"],  # the two Sentinels flew in tandem
        ["pnboia_rio_grande", "46085", "41044", "Jason-2", "CryoSat-2", "SARAL"],
    ]
    waves = {"grids": grids, "spin_up_hours": 72, "forecast_hours": 12, "every_hours": 3}
    return Case(folder / "gfs", [folder / "buoys.csv", folder / "altimeter.csv"], waves, withheld)


def north_sea_case(cases, work):
    folder, tracks = cases / "north_sea_2017-10", "altimetry_NorthSea_20171027"
    north_sea_domain(folder, every=2).to_dataset().to_netcdf(work / "grid.nc")
    waves = {
        "grids": [{"file": str(work / "grid.nc")}],
        "boundary_feed": DEFAULT_FEED,
        "spin_up_hours": 12,
        "forecast_hours": 24,
        "site_correction": {"fewest_cycles": 4},  # the case has only ten
    }
    files = [folder / "buoys.csv", folder / f"{tracks}.csv", folder / "era5_waves.nc"]
    return Case(folder / "wind.nc", files, waves, [["HKNA"], ["Europlatform"], [tracks]])


def write_runs(case, folder):
    """A weather-model run for each cycle. The spin-up's is at an odd hour, so it makes no cycle."""
    fields = _fields_in([case.winds])
    times = pd.DatetimeIndex(sorted({moment for _, moment in fields}))
    first = times[0] + case.waves["spin_up_hours"] * HOUR
    runs = {times[0] - 3 * HOUR: times[times < first]}
    for cycle in times[(times >= first) & (times.hour % 6 == 0)]:
        runs[cycle] = times[(times >= cycle) & (times <= cycle + case.waves["forecast_hours"] * HOUR)]
    folder.mkdir(exist_ok=True)
    for run, moments in runs.items():
        steps = (
            xr.Dataset({name: fields[name, moment]().reset_coords(drop=True) for name in ("u10", "v10")}).expand_dims(
                time=[moment]
            )
            for moment in moments.to_numpy()
        )
        (folder / f"{run:%Y%m%d%H}.grib2").write_bytes(b"".join(grib2_messages(step, run) for step in steps))


@contextmanager
def hindcast(case, work, name, assimilation):
    buoys = pd.read_csv(case.observations[0], dtype={"station": str}).dropna(subset="hs_m").drop_duplicates("station")
    sites = [{"name": row.station, "lat": row.lat, "lon": row.lon} for row in buoys.itertuples()]
    common = {"sites": sites, "swells": 0, "grib2_every_hours": 0, "keep_states": 2}
    waves = case.waves | common | {"threads": 1} | assimilation
    config = build_config({"languages": ["en"], "products": {"waves": waves}}, home=work / name)
    config = dataclasses.replace(config, database_url=sqlite_url(config.home), broker_url=None)
    config.products["waves"].long_running = False
    with Centre.open(config, SimulatedClock(LATER)) as centre:
        if not (config.home / "finished").exists():
            if not (work / "winds").exists():
                write_runs(case, work / "winds")
            began, runs = time.process_time(), sorted(input_files([work / "winds"]), key=lambda file: file.name)
            arrivals = [(LATER, file) for file in input_files(case.observations)]
            arrivals += [(LATER + timedelta(hours=count), file) for count, file in enumerate(runs)]
            Replay(centre, DEFAULT_FEED).run(arrivals, on_schedule=False)
            (config.home / "finished").touch()
            print(f"{name}: {time.process_time() - began:.0f} s of CPU", file=sys.stderr)
        yield StoredInputs(centre)


def height_pairs(inputs):
    """With persistence: a buoy's last report by the cycle's time, and under a satellite the cycle's starting field."""
    forecasts = {result.job.time: result for result in inputs.results("waves")}
    start, end = min(forecasts), max(forecasts) + 25 * HOUR
    reports = inputs.observations("buoy").dropna(subset="hs")
    tables = []
    for pairs in Pairing(start, end, inputs).pairs():
        if len(pairs := pairs[pairs.variable == "hs"]):
            cycle = pairs.cycle.iloc[0]
            last = reports[reports.time.between(cycle - 3 * HOUR, cycle)].groupby("platform").hs.last()
            held = sampled(forecasts[cycle], "hs", pairs.assign(at=cycle))
            tables.append(pairs.assign(persistence=np.where(pairs.kind == "buoy", pairs.platform.map(last), held)))
    return pd.concat(tables)


def site_pairs(inputs):
    """Each site's published numbers with its buoy's nearest report."""
    rows = pd.concat(result.table() for result in inputs.results("waves"))
    reports = inputs.observations("buoy").dropna(subset="hs")[["platform", "time", "hs"]]
    for name, key, minutes, side in (("observed", "time", 30, "nearest"), ("persistence", "cycle", 180, "backward")):
        rows = pd.merge_asof(
            rows.sort_values(key),
            reports.rename(columns={"hs": name, "time": key}),
            on=key,
            by="platform",
            tolerance=pd.Timedelta(minutes=minutes),
            direction=side,
        )
    return rows.dropna(subset=["observed", "persistence"])


def report(title, pairs, before, after):
    def figures(rows):
        rmse = {name: np.sqrt(((rows[name] - rows.observed) ** 2).mean()) for name in ("persistence", before, after)}
        more = {"change %": 100 * (rmse[after] / rmse[before] - 1)}
        if "hs_low" in rows:
            more["corrected %"] = 100 * rows.corrected.mean()
            more["in range %"] = 100 * rows.observed.between(rows.hs_low, rows.hs_high).mean()
        return {"pairs": len(rows)} | rmse | more

    pairs = pairs.dropna(subset=["persistence", before, after])
    groups = {f"{band} h": pairs[pairs.lead_h.between(*ends)] for band, ends in BANDS.items()} | {"all": pairs}
    groups |= {f"{name}, 0-12 h": rows for name, rows in pairs[pairs.lead_h <= 12].groupby("platform")}
    table = pd.DataFrame.from_dict({name: figures(rows) for name, rows in groups.items() if len(rows)}, "index")
    print(f"\n{title}: RMSE of Hs in metres\n{table.round(3).to_string()}")


def study(case, work):
    with hindcast(case, work, "free", {}) as inputs:
        free, sites = height_pairs(inputs), site_pairs(inputs)
    folds, own_sites = [], []
    for number, withheld in enumerate(case.withheld):
        with hindcast(case, work, f"fold-{number}", {"assimilation": {"withhold": withheld}}) as inputs:
            pairs = height_pairs(inputs)
            pairs["withheld"] = pairs.platform.str.lower().isin([name.lower() for name in withheld])
            assert not (pairs.withheld & pairs.assimilated).any()
            folds.append(pairs)
            own_sites.append(site_pairs(inputs).query("platform not in @withheld"))
            fates = pd.concat(result.table("assimilation") for result in inputs.results("waves"))
            print(f"\nWithout {', '.join(withheld)}:", fates.groupby("fate").n.sum().to_dict())
    keys = ["platform", "time", "lat", "lon", "cycle"]
    both = pd.concat(folds).rename(columns={"forecast": "assimilating"}).drop(columns="persistence")
    both = both.merge(free[[*keys, "persistence"]].assign(free=free.forecast), on=keys)
    for kind, pairs in both[both.withheld].groupby("kind"):
        report(f"Withheld {kind}s", pairs, "free", "assimilating")
    report("Assimilated buoys, not independent", both.query("assimilated and kind == 'buoy'"), "free", "assimilating")
    for title, rows in (("no assimilation", sites), ("the site's buoy assimilated", pd.concat(own_sites))):
        share = f"{rows.hs_low.notna().mean():.0%} of {len(rows)} pairs had history enough"
        report(f"Site correction, {title} ({share})", rows.dropna(subset="hs_low"), "hs", "hs_best")


if __name__ == "__main__":
    logging.disable(logging.INFO)
    fields = WaveModel.fields
    WaveModel.fields = lambda self, swells=None: fields(self)  # gridded trains take a third of the time, unscored
    for name, make in (("north_sea", north_sea_case), ("global", global_case)):
        if name in sys.argv[3:] or len(sys.argv) == 3:
            (work := Path(sys.argv[2]).resolve() / name).mkdir(parents=True, exist_ok=True)
            print(f"\n===== {name}")
            study(make(Path(sys.argv[1]), work), work)
