"""What the wave map costs with the three grids of the preset `austral`, seven satellites and 900 buoys, all made up.

    python benchmarks/wave_map.py [SCREENSHOT.png]

It needs the program `chromium`. Drawing is timed by the clock, in a window of 1440 by 900 pixels.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from sudestada.products._waves.settings import WaveSettings
from sudestada_adapters.writers._feed_files import copernicus_l3
from support.bench import Bench
from support.browser import Tab, chromium, served
from support.made_up_waves import MadeUpWaves, height
from support.served import client_of

CYCLE, STEPS = pd.Timestamp("2020-01-01"), 8
_DRAW = """async (layer) => {
    const [{ Painter }, { View }, { Field, Land }, { LAYERS }] = await Promise.all(
        ["painter", "view", "fields", "layers"].map((name) => import(`/static/map-${name}.js`)));
    const setup = JSON.parse(document.getElementById("map").dataset.setup);
    const bytes = async (address) => (await fetch(address)).arrayBuffer();
    const field = async ({ part }) => new Field(setup.grids, await bytes(`${setup.field}&part=${part}`));
    const [fields, view] = [await Promise.all(LAYERS[layer].map(field)), new View()];
    const painter = new Painter(document.querySelector("canvas"), view, new Land(await bytes(setup.land)));
    painter.reset();
    return [false, true].map((moving) => Array.from({ length: 7 }, () => {
        const began = performance.now();
        view.pan(moving ? 5 : 0, 0);
        painter.draw({ frame: { layer, fields }, sites: [], moving });
        painter.pen.getImageData(0, 0, 1, 1);
        return performance.now() - began;
    }).sort((a, b) => a - b)[3]);
}"""


def observations():
    chance, seconds = np.random.default_rng(0), np.arange(3 * 3600)
    lat, lon = chance.uniform(-60, 0, 900), chance.uniform(-170, -90, 900)
    buoys = {"buoy": [f"B{n}" for n in range(900)], "time": CYCLE, "lat": lat, "lon": lon, "hs": height(lat, lon, 0, 0)}
    yield "buoys", pd.DataFrame(buoys).round({"lat": 2, "lon": 2, "hs": 2}).to_csv(index=False)
    for number in range(7):
        turn = 2 * np.pi * seconds / 6700
        lat, lon = 66 * np.sin(turn), (51 * number + np.degrees(turn) * 0.93) % 360 - 180
        times = CYCLE + pd.to_timedelta(seconds - 5400, unit="s")
        track = pd.DataFrame({"time": times, "lat": lat, "lon": lon, "hs": height(lat, lon, 0, 0), "wind_speed": 8.0})
        yield f"track{number}", copernicus_l3(track[seconds % 1000 < 600], f"Made up {number}")


def report(client, what, addresses):
    spent = []
    for address in addresses:
        began = time.process_time()
        answer = client.get(address).raise_for_status()
        spent.append(1000 * (time.process_time() - began))
    later = f"{np.median(spent[1:]):7.0f}"
    print(f"{what:34}{spent[0]:7.0f}{later}{answer.num_bytes_downloaded / 1000:7.0f}", flush=True)


def main(screenshot=None):
    settings = WaveSettings(preset="austral", forecast_hours=STEPS - 1, grib2_every_hours=0)
    with tempfile.TemporaryDirectory() as home, Bench(Path(home)).at(str(CYCLE)) as bench:
        bench.open(extra_products=[MadeUpWaves(settings, Path(home))], synthetic=True).work(**dict(observations()))
        client = client_of(bench)
        print(f"{'CPU of server and client, ms':34}{'first':>7}{'later':>7}{'kB':>7}")
        report(client, "the page", ["/waves"] * 5)
        report(client, "the coast", ["/waves/map/land"] * 3)
        report(client, "a step of all three grids", [f"/waves/map/field?step={step}" for step in range(STEPS)])
        report(client, "the observations of a step", ["/waves/map/observed"] * 3)
        report(client, "a point's forecast", [f"/waves/point?lat=-{40 + n}&lon=180" for n in range(5)])
        with served(bench.centre) as address, chromium() as browser:
            page = Tab(browser, address).open("/waves")
            page.wait_for_selector("#counts:not(:empty)")
            if screenshot:
                page.screenshot(path=screenshot)
            for layer in ("total", "trains"):
                step, pan = page.evaluate(_DRAW, layer)
                print(f"drawing the layer {layer}: {step:.0f} ms for a new step, {pan:.0f} ms while panning")


if __name__ == "__main__":
    main(*sys.argv[1:])
