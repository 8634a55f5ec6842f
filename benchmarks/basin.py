"""The flat-basin model: python benchmarks/basin.py speed|record, or cauquenes|camels FILE."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from sudestada._one_shot import run_product
from sudestada.products._seam import PRODUCTS
from sudestada_models.basin import Divide, Network, SubBasin, calibrate, flow_scores, gr4j_baseline, simulate
from sudestada_models.basin._simulation import first_state

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.made_up_basins import weather
from support.made_up_records import csv

ROWS, COLUMNS, LINKS, DAYS = 9, 29, 576, 14_610


def made_up_plain() -> Network:
    """As many cells and links as the report's older model. Each row drains east, under roads with culverts."""
    ground = {(row, column): 0.3 * (COLUMNS - column) + 0.05 * row for row in range(ROWS) for column in range(COLUMNS)}
    subbasins = []
    for (row, column), height in ground.items():
        below = str((row, column + 1)) if column + 1 < COLUMNS else None
        own = {"channel_capacity_m3s": 10 + 3 * column, "parameters": {"slope": 1e-4, "infiltration_mm_h": 1}}
        subbasins.append(SubBasin(str((row, column)), 350, height, (0, 0.4, 2), below, **own))
    pairs = [(a, (a[0] + down, a[1] + east)) for down, east in ((0, 1), (1, 0), (1, 1)) for a in ground]
    pairs = [pair for pair in pairs if pair[1] in ground][:LINKS]
    return Network(
        subbasins, [Divide((str(a), str(b)), max(ground[a], ground[b]) + 0.3, 18e3, 200, 5) for a, b in pairs]
    )


def speed() -> None:
    network, random = made_up_plain(), np.random.default_rng(0)
    rain = weather(DAYS)[["rain"]].to_numpy() * random.gamma(4, 0.25, (DAYS, len(network.names)))
    pet = 2.8 + 2 * np.cos(2 * np.pi * np.arange(DAYS) / 365.25)[:, None] + 0 * rain
    simulate(network, rain[:1], pet[:1])  # compiles, or loads the cache
    began = time.process_time()
    days, state = simulate(network, rain, pet)
    cpu = time.process_time() - began
    print(f"{len(network.names)} sub-basins, {len(network.links)} divides, {DAYS} days: {cpu:.1f} CPU s")
    stored = (state - first_state(network)).drop(columns="front").to_numpy().sum()
    left = days["evaporation"].sum() + days["discharge"][:, network.cells["down"] < 0].sum() * 86.4 / 350
    print(
        f"error of mass {abs(1 - (stored + left) / rain.sum()):.0e}; spill on {(days['spill'] != 0).mean():.0%} of days"
    )


def record() -> None:
    """From one station's file to the table. The first run, which loads the libraries, is not shown."""
    PRODUCTS["basin"].long_running, seconds = False, {}  # so that its time is this process's
    with tempfile.TemporaryDirectory() as folder:
        for years in (6, 6, 60):
            (file := Path(folder) / "record.csv").write_text(csv(weather(365 * years, start="1960")))
            began = time.process_time()
            run_product("basin", [file], {"area_km2": 500}, None)
            seconds[years] = time.process_time() - began
    print(", ".join(f"{years} years in {cpu:.1f} CPU s" for years, cpu in seconds.items()))


def cauquenes(file: str) -> None:
    """Fitted on each half, and checked on the other."""
    for period in ({"fit_to": "1999-12-31"}, {"fit_from": "2000-01-01"}):
        settings = {"platform": "7336001", "area_km2": 622.1, "calibrate": True} | period
        print(run_product("basin", [Path(file)], settings, None, table="scores")[0].to_string(index=False))


def camels(file: str, area_km2: float = 769) -> None:
    """A basin of CAMELS-US, from its model's output: the rain includes that model's snowmelt."""
    days = pd.read_csv(file, sep=r"\s+")
    rain, pet, flow = (
        days["RAIM"].to_numpy(),
        days["PET"].clip(0).to_numpy(),
        days["OBS_RUN"].where(days["OBS_RUN"] > 0),
    )
    network, m3s_per_mm = Network([SubBasin("basin", area_km2)]), area_km2 / 86.4
    first = days.index < (365 + len(days)) / 2
    for name, chosen in (("first", first), ("second", ~first)):
        fit, check = (flow.where(half & (days.index >= 365)).to_numpy() for half in (chosen, ~chosen))
        fitted = calibrate(network, rain[:, None], pet[:, None], "basin", fit * m3s_per_mm)
        ours = simulate(fitted, rain[:, None], pet[:, None])[0]["discharge"][:, 0] / m3s_per_mm
        for model, simulated in (("basin", ours), ("gr4j", gr4j_baseline(rain, pet, fit))):
            scores = flow_scores(simulated, check)
            print(f"fitted on the {name} half, {model}: KGE {scores['kge']:.3f}, Nash-Sutcliffe {scores['nse']:.3f}")


if __name__ == "__main__":
    {"speed": speed, "record": record, "cauquenes": cauquenes, "camels": camels}[sys.argv[1]](*sys.argv[2:])
