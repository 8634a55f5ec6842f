"""A forecaster's use of the wave map, in a browser."""

import re

from playwright.sync_api import expect

_PICTURE = "document.querySelector('#map canvas').toDataURL()"


def view_of(page):
    """Latitude, longitude and scale, once they have changed."""
    page.wait_for_function("() => document.getElementById('map').dataset.view !== window.lastView")
    view = page.evaluate("() => window.lastView = document.getElementById('map').dataset.view")
    return [float(number) for number in view.split(",")]


def check(tab):
    """Pans, zooms, plays, changes the layer and asks for a point. The latest cycle must have sea and two steps."""
    page = tab.open("/waves")
    root, canvas, patient = page.locator("#map"), page.locator("#map canvas"), {"timeout": 60_000}
    expect(root).to_have_attribute("data-layer", "total", **patient)
    lat, lon = page.evaluate(_SEA)
    page.fill("#position [name=lat]", str(lat))
    page.fill("#position [name=lon]", str(lon))
    page.click("#position button")
    page.wait_for_selector("#point tr[aria-current]")
    start = view_of(page)

    page.click("#zoom-in")
    canvas.hover()
    closer = view_of(page)
    page.mouse.wheel(0, -250)
    assert start[2] < closer[2] < view_of(page)[2], "the button and the wheel zoom in"
    page.evaluate(f"window.before = {_PICTURE}")
    canvas.press("ArrowRight")
    east = view_of(page)
    assert 0 < (east[1] - start[1]) % 360 < 90, "the right arrow goes east"
    box = canvas.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.wait_for_function(f"() => {_PICTURE} !== window.before")
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 40, y, steps=2)
    page.mouse.up()
    assert abs((east[1] - view_of(page)[1]) % 360 - 40 / east[2]) < 0.01, "the map stays under the mouse"

    page.click("#position button")
    page.wait_for_selector("#point[aria-busy=false]")
    page.evaluate("document.getElementById('point').replaceChildren()")
    canvas.click(position={"x": box["width"] / 2, "y": box["height"] / 2})
    in_table = float(page.inner_text("#point tr[aria-current] b"))
    on_map = float(re.search(r"Hs ([\d.]+) m", page.inner_text("#readout"))[1])
    assert abs(on_map - in_table) < 0.11, "the map and the point forecast agree"

    first = root.get_attribute("data-time")
    page.click("#play")
    expect(root).not_to_have_attribute("data-time", first, **patient)
    page.click("#play")
    page.select_option("#layer", "trains")
    expect(page.locator("#legend ol")).to_have_count(2, **patient)
    expect(page.locator("#map-problem")).to_be_hidden()


# The sea nearest to the middle of the outermost grid that is not under a site's mark.
_SEA = """async () => {
    const { Field, Land } = await import("/static/map-fields.js");
    const setup = JSON.parse(document.getElementById("map").dataset.setup);
    const bytes = async (address) => (await fetch(address)).arrayBuffer();
    const field = new Field(setup.grids, await bytes(`${setup.field}&step=${setup.step}`));
    const [land, grid] = [new Land(await bytes(setup.land)), field.grids.at(-1)];
    const places = [...grid.size].map((size, node) => {
        const [row, column] = [Math.floor(node / grid.columns), node % grid.columns];
        const away = Math.hypot(row - grid.rows / 2, column - grid.columns / 2);
        return [grid.south + row * grid.latStep, grid.west + column * grid.lonStep, size, away];
    });
    const clear = ([lat, lon]) => setup.sites.every((site) => Math.hypot(site.lat - lat, site.lon - lon) > 0.7);
    const open = places.filter((place) => place[2] > 0 && !land.at(...place) && clear(place));
    return open.sort((a, b) => a[3] - b[3])[0].slice(0, 2).map((degrees) => Number(degrees.toFixed(2)));
}"""
