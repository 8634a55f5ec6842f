"""Every page of a dashboard, opened in a browser."""

import os
import re
from urllib.parse import urlsplit

from sudestada._clock import SystemClock
from sudestada._config import load_config
from sudestada._pipeline.centre import Centre
from support import wave_map
from support.browser import Tab, chromium, served

PAGES = ["/", "/waves", "/soundings", "/soil", "/stations", "/skill", "/products", "/operations"]
PAGES += [f"/operations/{part}" for part in ("jobs", "bulletins", "quarantine")]
_BLANK = '<svg xmlns="http://www.w3.org/2000/svg" width="900" height="600"/>'
_LINKS = "links => links.map(link => link.href)"
_UNNAMED = """() => [
    ...[...document.querySelectorAll("img:not([alt]), svg[role=img]:not([aria-label])")],
    ...[...document.querySelectorAll("input:not([type=hidden]), select")].filter(e => !e.labels.length && !e.ariaLabel),
    ...[...document.querySelectorAll("a, button")].filter(
        e => !e.textContent.trim() && !e.ariaLabel && !e.querySelector("img[alt]:not([alt=''])")),
].map(element => `no name: ${element.outerHTML.slice(0, 120)}`)"""


def _kind(path):
    """Addresses that differ only in a number or in their query lead to the same kind of page."""
    return re.sub(r"/[^/]*[0-9]{2}[^/]*|/[0-9]$", "/N", urlsplit(path).path)


def walk(browser, address, drawn=(), **looks):
    """Follow the links from Now to one page of each kind, at desktop and phone width.

    Return each one's text by path, and all problems. Links that lead to no page, such as downloads, are fetched too.
    Plots are slow, so only the pages in `drawn` get real ones, unless SUDESTADA_TEST_ALL_PLOTS is set.
    """
    tab, texts, ahead, seen = Tab(browser, address, **looks), {}, ["/"], {"/"}

    def plot(route):
        if os.environ.get("SUDESTADA_TEST_ALL_PLOTS") or urlsplit(tab.page.url).path in drawn:
            return route.fallback()
        return route.fulfill(body=_BLANK, content_type="image/svg+xml")

    tab.page.route(re.compile(f"^{re.escape(address)}/.*&theme=(light|dark)$"), plot)
    for path in ahead:
        page = tab.open(path)
        texts[urlsplit(path).path] = page.inner_text("body")
        tab.problems += page.evaluate(_UNNAMED)
        if page.locator("h1").count() != 1:
            tab.problems.append(f"not one heading: {path}")
        for size in ("phone", "desktop"):
            tab.resize(size)
        for link in page.eval_on_selector_all(":is(main, nav) a[href]:not(.picture)", _LINKS):
            assert link.startswith(f"{address}/"), link
            if (kind := _kind(own := link.removeprefix(address))) in seen:
                continue
            seen.add(kind)
            if not kind.startswith("/api/"):
                ahead.append(own)
            elif not (answer := page.request.get(link)).ok:
                tab.problems.append(f"{answer.status}: {link}")
    page.context.close()
    return texts, tab.problems


def walk_store(config, home=None, *, use_map=False, **options):
    """Every configured product's page and all in the navigation must be reached, and have no problem."""
    with chromium() as browser, Centre.open(load_config(config, home), SystemClock()) as centre, served(centre) as at:
        texts, problems = walk(browser, at, **options)
        if use_map:
            wave_map.check(tab := Tab(browser, at))
            problems += tab.problems
    assert problems == []
    assert set(texts) >= {*PAGES, *(f"/products/{name}" for name in centre.config.products)}
    return texts
