"""The wave map in a browser, on made-up fields of a global grid with another nested across the date line."""

import re

import pytest
from playwright.sync_api import expect

from sudestada.products._waves.settings import WaveSettings
from support.browser import Tab, chromium, served
from support.made_up_waves import MadeUpWaves, height
from support.wave_map import view_of

GRIDS = [
    {"south": -76, "north": 60, "west": -180, "east": 180, "resolution": 4},
    {"name": "fine", "south": -36, "north": -24, "west": 174, "east": 190, "resolution": 1},
]
_GO_TO = """([lat, lon]) => {
    const form = document.getElementById("position");
    [form.lat.value, form.lon.value] = [lat, lon];
    form.requestSubmit();
}"""
_COMMONEST_BAND = """() => {
    const [canvas, copy] = [document.querySelector("canvas"), new OffscreenCanvas(30, 30).getContext("2d")];
    copy.drawImage(canvas, 15 - Math.round(canvas.width / 2), 15 - Math.round(canvas.height / 2));
    const { data } = copy.getImageData(0, 0, 30, 30);
    const colours = Array.from({ length: 900 }, (_, at) => `rgb(${data.slice(4 * at, 4 * at + 3).join(", ")})`);
    const count = (item) => colours.filter((colour) => colour === item.style.borderColor).length;
    const [item] = [...document.querySelectorAll("#legend li")].sort((a, b) => count(b) - count(a));
    return [item, item.nextSibling].map((bound) => Number(bound.textContent));
}"""


def test_the_map(bench):
    waves = MadeUpWaves(WaveSettings(grids=GRIDS, forecast_hours=6, every_hours=3, grib2_every_hours=0), bench.home)
    bench.open(extra_products=[waves]).work(buoy="buoy,time,lat,lon,hs\n<script>,2020-01-01T00:00Z,-28,-178,11.5\n")
    (icon := bench.home / "blank.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>')
    with served(bench.centre) as address, chromium() as browser:
        tab = Tab(browser, address, "phone")
        page = tab.page
        page.clock.install()
        page.route("**/waves/point/plot*", lambda route: route.fulfill(path=icon))  # each takes a while to draw
        tab.open("/waves#view=-30,180,40")
        expect(page.locator("#counts")).to_contain_text("buoys 1", timeout=60_000)

        def read(lat, lon):
            """What the map says with that place at its centre."""
            page.evaluate(_GO_TO, [lat, lon])
            page.press("canvas", "+")
            page.press("canvas", "-")
            expect(page.locator("#readout")).to_contain_text(f"{abs(lat):.2f}°S {abs(lon):.2f}°", timeout=60_000)
            return page.inner_text("#readout")

        for lat, lon, grid in ((-32, -175, 1), (-52, 178, 0)):  # in the nest, and in the global grid's seam
            hs = re.search(r"Hs ([\d.]+) m, Tp \d+ s, from SW 225°", read(lat, lon))[1]
            assert float(hs) == pytest.approx(height(lat, lon, 0, grid), abs=0.07)
            band = page.evaluate(_COMMONEST_BAND)
            assert band[0] <= float(hs) <= band[1], "the colour there is the legend's for that height"
        assert "Ice" in read(-72, -170)
        assert "<script>: Hs observed 11.5 m, 2020-01-01 00:00 UTC" in read(-28, -178)

        before, box, touch = view_of(page), page.locator("canvas").bounding_box(), page.context.new_cdp_session(page)
        for kind, gap in (("touchStart", 40), ("touchMove", 80), ("touchEnd", 0)):
            fingers = [{"x": box["x"] + box["width"] / 2 + side * gap, "y": box["y"] + 200} for side in (-1, 1)]
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers if gap else []})
        assert view_of(page)[2] == pytest.approx(2 * before[2], rel=0.01), "a pinch zooms"

        bench.at("2020-01-02").work(later="buoy,time,lat,lon,hs\nB,2020-01-02T00:00Z,-28,-170,1\n")
        page.clock.fast_forward(60_000)
        expect(page.locator("#valid")).to_contain_text("2020-01-02 00:00 UTC", timeout=60_000)
        assert tab.problems == []
