import csv
import io
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from sudestada._cli.app import app
from sudestada._explain import find_run
from sudestada._pipeline.templates import template_faults
from sudestada._reproduce import reproduce
from sudestada._store.facts import encode_facts, facts_as_json
from sudestada_adapters import Settings
from support.served import ODD_NAMES, client_of
from support.small_product import Total


def opened(bench, files, **document):
    (bench.home / "own").mkdir(exist_ok=True)
    for name, source in files.items():
        (bench.home / "own" / name).write_text(source, encoding="utf-8")
    return bench.at("2020-01-02").open(
        extra_products=[Total(Settings(), bench.home)], bulletins={"templates": "own", "issuer": "Port"}, **document
    )


@pytest.fixture(autouse=True)
def _total_is_a_product(monkeypatch):
    from sudestada.products._seam import PRODUCTS

    monkeypatch.setitem(PRODUCTS.entries, "total", Total)


def rain(bench, amount=4, station="A", day=1):
    return bench.work(**{f"rain{amount}{day}": f"station,date,rain\n{station},2020-01-0{day},{amount}\n"})


def test_the_users_template_writes_it_and_is_kept_for_making_it_again(bench):
    rain(opened(bench, {"total.en.txt": "{{ issuer }}: {{ total | number(0, 1) }} mm, {{ inverse }}"}))
    assert bench.bulletins("total")[0].text.startswith("Port: 4.0 mm, 0.25\n\nAutomatic guidance")
    assert template_faults(bench.centre) == []
    opened(bench, {"total.en.txt": "Changed"})
    with bench.centre.store.db.read() as connection:
        run = find_run(connection, "total", datetime(2020, 1, 1), None, None)
    assert "1 bulletins are the same" in reproduce(bench.centre, run)


FAULTS = [
    ("Rain\n{% if total %}\n{{ total }\n", ", line 3: unexpected '}'"),
    ("Rain\n{{ totl }}", ", line 2: "),
    ("\n\n{{ 1 / (total - 4) }}", ", line 3: ZeroDivisionError"),
    ("\n{{ stations.__class__.__mro__ }}", ", line 2: access to attribute '__class__'"),
    ("{% include 'other.txt' %}", ", line 1: "),
    ("{{ stations * 10 ** 9 }}", ", line 1: this product is too long"),
    ("{% for a in range(99999) %}{% for b in range(99999) %}{% endfor %}{% endfor %}", ", line 1: its ranges"),
    ("{# nothing #}", ": it gives no text"),
]


def test_a_faulty_template_is_named_with_its_line_and_silences_nothing(bench, caplog):
    for day, (source, fault) in enumerate(FAULTS, 1):
        named = f"{bench.home}/own/total.en.txt{fault}"
        opened(bench, {"total.en.txt": source}).at("2020-02-01")
        assert f"faulty template: {named}" in caplog.text
        assert rain(bench, day=day).bulletins("total")[day - 1].text.startswith("RAIN\nTotal 4.0 mm at A")
        assert bench.rows("alerts", name="faulty_template")[0].message.startswith(named)
        caplog.clear()


def test_check_names_every_fault_before_there_is_any_bulletin(tmp_path, monkeypatch):
    monkeypatch.setattr("sudestada._cli.app.log_to_stderr", lambda *_: None)
    files = {
        "total.en.txt": "\n{% if 0 %}{{ totl }}{% endif %}",
        "total.html": "{{ body | uper }}",
        "totals.es.txt": "",
        "a.txt": "",
    }
    for name, source in files.items():
        (tmp_path / name).write_text(source)
    (tmp_path / "s.toml").write_text('home = "home"\nbulletins = { templates = "." }\n[products.total]')
    message = str(CliRunner().invoke(app, ["check", "--config", str(tmp_path / "s.toml")]).exception)
    assert "total.en.txt, line 2: unknown value 'totl'; the nearest valid one is 'total'" in message
    assert "total.html, line 1: unknown filter 'uper'" in message
    assert "totals.es.txt: unknown product 'totals'" in message
    assert "a.txt: name it like waves.es.txt" in message


def test_a_page_falls_back_on_the_next_template_and_keeps_its_notices(bench):
    files = {"total.en.html": "{{ nothing }}", "bulletin.html": "<h2>{{ bulletin.subject }} {{ total }}</h2>"}
    rain(rain(opened(bench, files, synthetic=True), station="<script>"), 5, "<script>")
    answer = client_of(bench).get("/api/v1/bulletins/2?f=html")
    for part in ("<h2>&lt;script&gt; 5.0</h2>", "*** SYNTHETIC", "REVISION 2", "<footer>Automatic guidance"):
        assert part in answer.text
    assert answer.headers["content-security-policy"].startswith("default-src 'none'")


def test_the_list_pages_and_odd_names_stay_text(bench):
    opened(bench, {}).at("2020-01-05")
    for day, name in enumerate(ODD_NAMES, 1):
        rain(bench, day, name, day)
    client = client_of(rain(bench, 8, "../x", 3))
    first = client.get("/api/v1/bulletins?limit=2").json()
    listed = first["items"] + client.get(first["links"][0]["href"]).json()["items"]
    assert [(row["subject"], row["revision"]) for row in listed] == [("../x", 2), ("=1+1", 1), ("<script>", 1)]
    rows = list(csv.DictReader(io.StringIO(client.get("/api/v1/bulletins?f=csv&revisions=all").text)))
    assert [row["subject"] for row in rows] == ["../x", "../x", "'=1+1", "<script>"]
    assert client.get("/api/v1/bulletins?product=none").json()["items"] == []
    assert client.get(listed[0]["href"]).json()["values"] == {
        "issuer": "Port",
        "total": 8,
        "stations": "../x",
        "inverse": 0.125,
    }
    for row in listed:
        answer = client.get(row["href"], params={"f": "text"})
        assert f"mm at {row['subject']}" in answer.text
        assert not set(answer.headers["content-disposition"].partition("=")[2]) & set("<=/")
    assert client.get("/api/v1/templates/total.en.txt").text == Total.templates["en"]
    assert client.get("/api/v1/bulletins/99").status_code == 404


def test_values_of_any_kind_become_json():
    values = {
        "a": (np.float32(0.5), np.nan, np.inf, pd.NaT, np.True_),
        "b": pd.DataFrame({"t": [pd.Timestamp(2020, 1, 1)]}),
    }
    assert facts_as_json(encode_facts(values)) == {
        "a": [0.5, None, None, None, True],
        "b": [{"t": "2020-01-01T00:00:00Z"}],
    }
