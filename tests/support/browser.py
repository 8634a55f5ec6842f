"""Headless Chromium on a centre's dashboard, served on loopback from this process.

To look at pages: `python tests/support/browser.py CONFIG OUT_DIR PATH... [--home DIR] [--size phone] [--dark]`.
"""

import argparse
import re
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from sudestada._clock import SystemClock
from sudestada._config import load_config
from sudestada._daemon import Daemon
from sudestada._pipeline.centre import Centre
from sudestada._web.server import listen, serving

SIZES = {"phone": (390, 844), "desktop": (1440, 900), "wall": (3840, 2160)}
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]
_LOAD_PICTURES = """() => Promise.all([...document.images].filter(image => image.checkVisibility()).map(image => {
    image.loading = "eager";
    return image.decode().catch(() => image.naturalWidth ? null : `no picture: ${image.src}`);
}))"""


def served(centre, port=0):
    """Gives the address. No stage runs, so the store stays as it is."""
    return serving(Daemon.whole(centre), listen("127.0.0.1", port))


@contextmanager
def chromium():
    program = shutil.which("chromium") or pytest.skip("the program chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=[*_QUIET, "--disable-quic"])
        try:
            yield browser
        finally:
            browser.close()


class Tab:
    """`problems` gathers console errors, failed answers, dialogs, and requests for any other place."""

    def __init__(self, browser, address, size="desktop", *, dark=False, language="en"):
        context = browser.new_context(
            viewport=_viewport(size), color_scheme="dark" if dark else "light", locale=language
        )
        self.address, self.page, self.problems = address, context.new_page(), []
        note = self.problems.append
        self.page.set_default_timeout(120_000)
        self.page.on("console", lambda said: said.type in ("error", "warning") and note(f"console: {said.text}"))
        self.page.on("pageerror", lambda error: note(f"script: {error}"))
        self.page.on("dialog", lambda dialog: (note(f"dialog: {dialog.message}"), dialog.dismiss()))
        self.page.on("response", lambda answer: answer.status >= 400 and note(f"{answer.status}: {answer.url}"))
        outside = re.compile(f"^(?!{re.escape(address)}/)")
        context.route(outside, lambda route: (note(f"outside: {route.request.url}"), route.abort()))

    def open(self, path, *, pictures=True):
        """With all its pictures, also those that are out of view."""
        self.page.goto(self.address + path)
        if pictures:
            self.problems += filter(None, self.page.evaluate(_LOAD_PICTURES))
        self._must_fit()
        return self.page

    def resize(self, size):
        self.page.set_viewport_size(_viewport(size))
        self._must_fit()

    def _must_fit(self):
        if self.page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            self.problems.append(f"wider than {self.page.viewport_size['width']} px: {self.page.url}")


def _viewport(size):
    return dict(zip(("width", "height"), SIZES[size], strict=True))


def main():
    parser = argparse.ArgumentParser(description="Write a screenshot of each page, and print what went wrong.")
    for name in ("config", "out", "--home"):
        parser.add_argument(name, type=Path)
    parser.add_argument("paths", nargs="+")
    parser.add_argument("--size", action="append", choices=SIZES)
    parser.add_argument("--dark", action="store_true")
    parser.add_argument("--language", default="en")
    asked = parser.parse_args()
    config = load_config(asked.config, asked.home)
    with Centre.open(config, SystemClock()) as centre, served(centre) as address, chromium() as browser:
        for size in asked.size or ["desktop"]:
            tab = Tab(browser, address, size, dark=asked.dark, language=asked.language)
            for path in asked.paths:
                file = asked.out / f"{'-'.join(re.findall(r'[A-Za-z0-9]+', path))[:60] or 'now'}-{size}.png"
                tab.open(path).wait_for_load_state("networkidle")
                tab.page.screenshot(path=file, full_page=True)
                print(file, *tab.problems, sep="\n  ")
                tab.problems.clear()


if __name__ == "__main__":
    main()
