"""The dashboard's pages, without a browser."""

import html
import io
import re
from datetime import datetime

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.image import imread

from sudestada._dark_plots import darken
from sudestada._store import jobs
from sudestada._web.pages._outlook import outlooks
from sudestada._web.pages._shell import tables, wording
from sudestada.products import Job
from sudestada_adapters import Settings
from support.served import TOKEN, client_of
from support.shown_product import ODD_NAMES, Gauges, rain
from support.small_product import Total


def opened(bench, product=Gauges, **document):
    bench.at("2020-01-20").open(extra_products=[product(Settings(), bench.home)], languages=["en", "es"], **document)
    return client_of(bench, headers={"Accept": "text/html"})


def words(client, path, status=200, **query):
    """The text of a page's main part."""
    answer = client.get(path, params=query or None)
    assert answer.status_code == status
    main = answer.text.partition("<main")[2].partition(">")[2].partition("</main")[0]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", main)).split())


def test_a_product_gets_its_page_from_what_it_declares(any_bench):
    client = opened(any_bench)
    assert "has had no job yet" in words(client, "/products/gauges")
    any_bench.work(a=rain(("A", 1, 2.5), ("A", 5, 1), ("A", 6, 13), ("B", 2, 4)), b="station,name,lat,lon\nA,Alpha,0,0")
    latest = words(client, "/products/gauges")
    assert "Rain gauges A Alpha · 2020-01-05 00:00 UTC" in latest
    assert "Rain at A: 1.0 mm" in latest
    assert "The day · 1 row Station Rain mm Sky A 1 rainy" in latest
    assert "the job failed: A is unlucky" in words(client, "/products/gauges", day="2020-01-06")
    assert "Rain at A: 2.5 mm" in words(client, "/products/gauges", time="2019-12-31T21:00-03:00")
    nearest = words(client, "/products/gauges", subject="B", time="2020-01-05T00:00Z")
    assert "There is nothing for 2020-01-05 00:00 UTC. This is the nearest: 2020-01-02 00:00 UTC" in nearest
    spanish = words(client, "/products/gauges", lang="es")
    assert "Lluvia en A: 1.0 mm" in spanish
    assert "El día · 1 fila Estación Lluvia mm Cielo A 1 lluvioso" in spanish
    assert 'alt="Una imagen guardada"' in client.get("/products/gauges").text  # the language is remembered
    for path in ("/", "/operations", "/operations/jobs", "/operations/bulletins", "/operations/jobs/1", "/products"):
        assert "Pluviómetros" in words(client, path)


def test_the_browsers_language_comes_before_the_configured_one(bench):
    client = opened(bench)
    for accepted, language in (("pt-BR,es-AR;q=0.9,en;q=0.8", "es"), ("de", "en"), ("est", "en")):
        assert f'<html lang="{language}"' in client.get("/", headers={"Accept-Language": accepted}).text


def test_a_result_whose_rerun_failed_says_so(bench):
    client = opened(bench)
    bench.work(first=rain(("A", 1, 2))).work(second=rain(("A", 1, 13)))
    assert "the last run gave no result, so this is an earlier one. A is unlucky" in words(client, "/products/gauges")


def test_plots_are_drawn_when_asked_for_and_again_only_after_a_change(bench):
    client = opened(bench)
    product = bench.work(first=rain(("A", 1, 2))).centre.config.products["gauges"]

    def corner(**query):
        answer = client.get("/products/gauges/plot", params={"name": "bar-A"} | query)
        return imread(io.BytesIO(answer.content))[0, 0, :3].mean()

    words(client, "/products/gauges")
    assert product.drawn == 0
    assert (corner(), corner(), product.drawn) == (1, 1, 1)
    assert corner(theme="dark") < 0.2
    bench.work(second=rain(("A", 1, 3)))
    assert (corner(), product.drawn) == (1, 3)


def test_a_dark_figure_keeps_its_colour_scales_and_what_is_drawn_on_them():
    figure = Figure()
    chart, map = figure.subplots(2)
    (ink,), (on_map,), mesh = chart.plot([0], "k"), map.plot([0], "k"), map.pcolormesh([[0, 1]])
    darken(figure)
    assert min(ink.get_color()[:3]) > 0.8 > 0.2 > max(chart.get_facecolor()[:3])
    assert min(map.get_xticklabels()[0].get_color()[:3]) > 0.8
    assert (on_map.get_color(), mesh.get_cmap().name) == ((0, 0, 0, 1), "viridis")


def test_the_links_of_a_result_with_an_odd_name_lead_to_its_own_parts(bench):
    client = opened(bench, synthetic=True)
    bench.work(a=rain(*((name, 1, mm) for mm, name in enumerate(ODD_NAMES))))
    for mm, name in enumerate(ODD_NAMES):
        page = client.get("/products/gauges", params={"subject": name}).text
        table, *files = (client.get(html.unescape(link)) for link in re.findall(r'href="([^"]+)" download', page))
        assert pd.read_csv(io.StringIO(table.text)).iloc[0, :2].tolist() == ["'" * (name[0] == "=") + name, mm]
        assert [file.headers["content-type"] for file in files] == ["image/png", "application/octet-stream"]


def test_a_bad_address_gets_a_page_that_says_what_is_wrong(bench):
    client = opened(bench)
    bench.work(a=rain(("A", 1, 2)))
    for path, status, said in (
        ("/nowhere", 404, "There is no page at this address"),
        ("/products/other", 404, "There is no product “other”"),
        ("/products/gauges?subject=Z", 404, "There is no “Z” here"),
        ("/products/gauges?time=yesterday", 400, "“time” must be a time"),
        ("/products/gauges?time=0001-01-01T00:00%2B05:00", 400, "“time” must be a time"),
        ("/products/gauges?from-day=-1", 400, "“from-day” must be a whole number"),
        ("/products/gauges/plot?name=../other", 404, "no such figure"),
        ("/operations/jobs/" + "9" * 30, 404, "There is no such job"),
        ("/operations/jobs/1?revision=2", 404, "There is no “2” here"),
    ):
        assert said in words(client, path, status), path
    assert client.get("/static/..%2F__init__.py").status_code == 404


def test_now_tells_waiting_from_late_by_the_usual_delay(any_bench):
    client = opened(any_bench, Total)
    for day in (20, 21, 22):
        any_bench.at(f"2020-01-{day}T02:00").tick().work(**{f"day{day}": rain(("A", day, 1))})
    any_bench.at("2020-01-23T02:30").tick()
    on_time = words(client, "/")
    assert "No job is late or has failed" in on_time
    assert "waiting total · 2020-01-23 00:00 UTC Waits for rain; at 2020-01-23 12:00 UTC it will expire" in on_time
    assert "2020-01-22 00:00 UTC 24 h ago 2020-01-24 00:00 UTC usually out 2 h later" in on_time
    assert "test 24 h ago" in on_time
    for time, attention in (
        ("2020-01-23T02:45", "late total · 2020-01-23 00:00 UTC Waits for rain"),
        ("2020-01-23T12:00", "expired total · 2020-01-23 00:00 UTC it waited until 2020-01-23 12:00 UTC for rain"),
    ):
        any_bench.at(time).tick()
        assert f"Needs attention {attention}" in words(client, "/")
    any_bench.at("2020-01-27")
    stopped = words(client, "/")
    assert "expired total · 2020-01-23" in stopped  # no result has followed it
    assert "missed total · 2020-01-24 00:00 UTC No daemon has planned this cycle" in stopped
    assert "No daemon is running" in stopped


def test_jobs_that_no_worker_takes_are_late_and_all_can_be_paged_through(bench):
    client = opened(bench)
    with bench.centre.store.db.write() as connection:
        jobs.request(connection, "gauges", [Job(datetime(2020, 1, 1), f"S{n}") for n in range(70)], bench.clock.now())
    assert "No job is late" in words(client, "/")
    bench.at("2020-01-20T00:11")
    assert re.search("Needs attention late .* And 67 more", words(client, "/"))
    first = client.get("/operations/jobs").text
    second = client.get("/operations/jobs" + re.search(r'href="(\?before=\d+)"', first)[1]).text
    assert sorted(map(int, re.findall(r"</a> S(\d+)", first + second))) == list(range(70))


def test_operations_gives_volume_latency_and_what_each_revision_read(any_bench):
    client = opened(any_bench)
    any_bench.at("2020-01-02T05:00").work(first=rain(("A", 1, 2)))
    assert re.search(r"test .* 1 33 B 1 33 B 1 0 0 0 ≤ 4 days", words(client, "/operations"))
    any_bench.at("2020-01-03T06:00").work(second=rain(("A", 1, 3)), junk=b"\0\1\2")
    assert re.search(r"test .* 2 36 B 3 69 B 2 0 0 1", words(client, "/operations"))
    latest, first = words(client, "/operations/jobs/1"), words(client, "/operations/jobs/1", revision=1)
    assert re.search("Inputs of revision 2 .* second new .* Rain at A: 3.0 mm", latest)
    assert re.search("Inputs of revision 1 .* first test .* Rain at A: 2.0 mm", first)
    assert any_bench.rows("items", name="junk")[0].cause in words(client, "/operations/quarantine")


def test_rerun_and_retry_need_the_token(bench):
    client = opened(bench, web={"token": TOKEN})
    bench.work(a=rain(("A", 1, 2)), junk=b"\0\1\2")
    changes = ("/operations/jobs/1/rerun", "/operations/quarantine/retry?item=2")
    assert [client.post(path).status_code for path in changes] == [401, 401]
    assert "Rerun: sign in first" in words(client, "/operations/jobs/1")
    client.headers["Authorization"] = f"Bearer {TOKEN}"
    rerun, retry = (client.post(path).text for path in changes)
    assert "A rerun was asked for" in rerun
    assert "Sent to be tried again: 1" in retry
    assert (bench.rows("jobs")[0].state, bench.rows("items")[1].state) == ("waiting", "queued")


def test_the_outlook_runs_from_now_and_takes_the_corrected_heights():
    times = pd.date_range("2020-01-01", periods=4, freq="6h")
    sites = pd.DataFrame({"platform": "A", "time": times, "hs": [9, 2, 3, 1.0], "hs_best": [9, 2, 4, np.nan]})
    (outlook,) = outlooks(sites, datetime(2020, 1, 1, 9))
    assert (outlook.hs, outlook.highest, outlook.highest_at, outlook.hours) == (3, 4, times[2], 9)
    assert outlooks(sites.drop(columns="hs_best"), datetime(2020, 1, 1, 9))[0].highest == 3
    assert outlooks(sites, datetime(2020, 1, 1, 18)) == outlooks(sites[:0], datetime(2020, 1, 1)) == []


def test_numbers_keep_their_digits():
    cases = {0: [1, 20], 1: np.float32([1013.3, 5]), 2: [1 / 3 + 1], 3: [0.125], 6: [0, 1e-3 / 3]}
    assert [tables._decimals(np.asarray(values, float)) for values in cases.values()] == list(cases)
    spans = {0.25: "0.25 s", 119: "119 s", 3599: "59 min", 9660: "2 h 41 min", 86400: "24 h", 864000: "10 días"}
    assert {seconds: wording.span(seconds, "es") for seconds in spans} == spans
