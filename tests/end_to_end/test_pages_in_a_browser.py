"""What only a browser can show of the dashboard. The demo's and the replay's walks are beside their runs."""

import pytest
from playwright.sync_api import expect

from sudestada_adapters import Settings
from support.browser import Tab, chromium, served
from support.served import READ_TOKEN, TOKEN
from support.shown_product import ODD_NAMES, Gauges, rain
from support.walk import PAGES, walk

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    with chromium() as made:
        yield made


def opened(bench, **document):
    return bench.at("2020-01-20").open(extra_products=[Gauges(Settings(), bench.home)], **document).centre


def test_every_page_of_an_empty_store_says_that_it_is_empty(browser, bench):
    with served(bench.open().centre) as address:
        texts, problems = walk(browser, address)
    assert problems == []
    assert set(texts) >= set(PAGES)
    assert "No forecast has been checked for warnings" in texts["/"]
    assert "is not configured" in texts["/soil"]


def test_odd_names_stay_text(browser, bench):
    centre = opened(bench)
    bench.work(rain=rain(*((name, day, mm) for name in ODD_NAMES for day, mm in ((1, 50), (2, 13)))))
    bench.work(**dict(zip(ODD_NAMES, (bytes([0, n]) for n in range(9)), strict=False)))
    with served(centre) as address:
        tab = Tab(browser, address)
        for path in ("/", "/operations/jobs", "/operations/bulletins", "/operations/quarantine", "/products/gauges"):
            text = tab.open(path).inner_text("main")
            assert [name for name in ODD_NAMES if name not in text] == [], path
        for name in ODD_NAMES[::-1]:
            with tab.page.expect_navigation():
                tab.page.select_option("select[name=subject]", name)
            assert f"Rain at {name}: 50.0 mm" in tab.page.inner_text(".bulletin")
            assert tab.page.get_attribute(".picture img", "alt") == name
    assert tab.problems == []


def test_now_renews_itself_and_says_when_the_daemon_is_lost(browser, bench):
    centre = opened(bench)
    with served(centre) as address:
        tab = Tab(browser, address)
        tab.page.clock.install()
        page, lost = tab.open("/"), tab.page.locator("#lost")
        page.focus("main a[href='/products/gauges']")
        bench.at("2020-01-20T00:01").work(rain=rain(("A", 1, 50)))
        page.clock.run_for(10_000)
        expect(page.locator("#attention")).to_contain_text("A is flooded")
        assert page.evaluate("document.activeElement.textContent") == "Rain gauges"
        assert not lost.is_visible()
    page.clock.run_for(10_000)
    expect(lost).to_be_visible()
    assert "it is from 2020-01-20 00:01:00 UTC" in lost.inner_text()
    assert "NO CONNECTION" in page.title()
    with served(centre, int(address.rpartition(":")[2])):
        page.clock.run_for(10_000)
        expect(lost).to_be_hidden()
    assert page.title() == "Now · Sudestada"


def test_signing_in_leads_to_a_rerun_and_a_plot_that_fails_says_so(browser, bench):
    centre = opened(bench, web={"token": TOKEN, "read_token": READ_TOKEN})
    bench.work(rain=rain(("A", 1, 7)))
    with served(centre) as address:
        page = Tab(browser, address).open("/products/gauges")
        for token in ("wrong", TOKEN):
            page.get_by_label("Token").fill(token)
            page.get_by_role("button", name="Sign in").click()
            expect(page.locator("main")).to_contain_text("not the token" if token == "wrong" else "could not be drawn")
        page.get_by_text("Inputs and revisions").click()
        page.get_by_role("button", name="Rerun").click()
        expect(page.locator("main")).to_contain_text("A rerun was asked for")
    assert bench.rows("jobs")[0].state == "waiting"
