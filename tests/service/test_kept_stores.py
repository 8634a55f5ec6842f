"""Stores of made-up data that earlier versions wrote open whole. tools/keep_store.py adds one; none may be changed."""

import io
import json
import sqlite3
import tomllib
import zipfile
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from sudestada._backup import restore
from sudestada._cli.app import app
from sudestada._config import load_config
from sudestada._status import status
from sudestada._store.database import known_formats
from support import made_up
from support.bench import Bench

STORES = sorted((Path(__file__).parents[1] / "stores").glob("*.zip"))
CASES = [(store, "sqlite") for store in STORES]
CASES += [(store, "postgresql") for store in STORES if zipfile.Path(store, "backup.zip").exists()]


def table(text):
    return pd.read_csv(io.StringIO(text), dtype=str)


@pytest.mark.parametrize(("store", "database"), CASES, ids=lambda value: getattr(value, "stem", value))
def test_it_opens_whole_and_work_goes_on(store, database, tmp_path, request, monkeypatch):
    zipfile.ZipFile(store).extractall(tmp_path)
    with closing(sqlite3.connect(tmp_path / "home/sudestada.db")) as db:
        counts = {
            name: db.execute(f"SELECT count(*) FROM {name}").fetchone()[0]
            for name in (
                "items",
                "deliveries",
                "superseded_observations",
                "platforms",
                "grids",
                "jobs",
                "runs",
                "events",
            )
        }
    configuration, home, url = tmp_path / "sudestada.toml", tmp_path / "home", None
    if database == "postgresql":
        home, url = tmp_path / "restored", request.getfixturevalue("postgres_url")
        monkeypatch.setenv("SUDESTADA_DATABASE_URL", url)
        restore(load_config(configuration, home), tmp_path / "backup.zip")

    monkeypatch.setattr("sudestada._cli.app.log_to_stderr", lambda *_: None)
    for what in ("observations", "bulletins"):
        printed = CliRunner().invoke(app, ["export", what, "--config", str(configuration), "--home", str(home)])
        then = table((tmp_path / f"{what}.csv").read_text())
        now = table(printed.stdout)[then.columns]
        pd.testing.assert_frame_equal(*(t.sort_values(list(then.columns), ignore_index=True) for t in (now, then)))

    with Bench(home, url) as bench:
        bench.at("2020-01-01T16:00").open(tomllib.loads(configuration.read_text())["products"])
        assert {name: len(bench.rows(name)) for name in counts} == counts
        report = status(bench.centre)
        assert (report["feeds"][0]["accepted"], report["feeds"][0]["quarantined"]) == (counts["items"] - 1, 1)
        assert sum(product["bulletins"] for product in report["products"]) == len(then)
        assert sum(product["done"] for product in report["products"]) == len(bench.rows("jobs", state="done"))
        assert all(
            bench.centre.store.files.exists(name)
            for run in bench.rows("runs")
            for name in json.loads(run.files).values()
        )
        assert all(
            len(result.table().columns)
            for name in bench.centre.config.products
            for result in bench.inputs.results(name)
        )

        revised = made_up.wind_grib("2020-01-01", [0, 3, 6], u=13)
        bench.work(
            revised=revised,
            wind=made_up.wind_grib("2020-01-01T12:00", [0, 3, 6]),
            day="station,date,rain\nA,2019-12-11,9\n",
        )
        assert (bench.job("waves", "2020-01-01T12:00").state, bench.job("waves", "2020-01-01T12:00").reason) == (
            "done",
            "",
        )
        assert bench.rows("jobs", state="failed") == []
        assert not any(job.attempts for job in bench.rows("jobs"))
        assert not any(depth.waiting for depth in bench.centre.bus.depths().values())


def test_the_present_format_has_its_store():
    assert STORES[-1].stem == known_formats()[-1], "run tools/keep_store.py"
