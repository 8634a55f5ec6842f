"""The README's replay of real data, with one month of its soundings and its waves at 2°."""

import sqlite3
from contextlib import closing
from datetime import datetime
from pathlib import Path

import pandas as pd
import pytest

from sudestada._clock import SystemClock
from sudestada._config import load_config
from sudestada._pipeline.centre import Centre
from sudestada._pipeline.inputs import StoredInputs
from support.command import sudestada, table
from support.walk import walk_store

SHIPPED = Path(__file__).parents[2] / "deploy/replay.toml"
CONFIG = "coarse.toml"


@pytest.fixture(scope="module")
def command(shared_data):
    soundings, stations = (
        shared_data.glob("land/sounding/wyoming/87576_201701*"),
        shared_data.glob("land/station/daily/pampas*"),
    )
    return ["replay", "--config", CONFIG, shared_data / "marine/cases/global_2018-10", *soundings, *stations]


@pytest.fixture(scope="module")
def folder(tmp_path_factory, command):
    folder = tmp_path_factory.mktemp("replay")
    (folder / CONFIG).write_text(SHIPPED.read_text().replace("resolution = 1.0", "resolution = 2.0"))
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("SUDESTADA_DATABASE_URL", raising=False)
        patch.delenv("SUDESTADA_BROKER_URL", raising=False)
        sudestada(*command, cwd=folder)
    return folder


@pytest.fixture
def stored(folder):
    with Centre.open(load_config(folder / CONFIG, folder / "sudestada-home"), SystemClock()) as centre:
        yield StoredInputs(centre)


def test_all_kinds_of_bulletin_are_published(folder):
    bulletins = table("export", "bulletins", "--language", "en", cwd=folder)
    assert bulletins.groupby("product").time.nunique().to_dict() == {
        **dict.fromkeys(["ducts", "indices", "sounding-control", "tropopause"], 55),
        **dict.fromkeys(["waves", "warnings", "meteograms"], 40),
        "marine": 41,  # also for the cycle without winds, to say so
        "duct-climatology": 1,
        "soil": 648,
        "wave-scores": 11,
    }
    assert not bulletins.synthetic.any()


def test_a_second_run_changes_nothing(folder, command):
    def everything():
        with closing(sqlite3.connect(folder / "sudestada-home/sudestada.db")) as db:
            return hash(tuple(db.iterdump())), {path: path.stat().st_mtime_ns for path in folder.glob("*/files/**/*")}

    before = everything()
    assert "0 of 86 files were new" in sudestada(*command, cwd=folder).stderr
    assert everything() == before


def test_junin(stored):
    months = (
        pd.concat(result.table() for result in stored.results("soil")).query("platform == '87548'").set_index("month")
    )
    assert months.loc["2009-01", ["rain", "pet", "deficit"]].tolist() == pytest.approx([33.4, 189, 152], abs=0.5)
    assert months.excess["2012-10"] == pytest.approx(199, abs=0.5)


def test_ezeiza(stored):
    layers = pd.concat(result.table() for result in stored.results("ducts"))
    layer = layers[layers.time == datetime(2017, 1, 2, 12)].iloc[0]
    assert (layer.base_m, layer.top_m) == (480, 540)
    assert (layer.m_deficit, layer.max_angle_deg) == (pytest.approx(38.5, abs=0.05), pytest.approx(0.50, abs=0.005))
    assert layers.time.nunique() == 51


def test_the_waves_have_skill_at_the_buoys(stored):
    scores = stored.results("wave-scores")[-1].table()
    buoys = scores[scores.kind == "buoy"]
    assert buoys.n.sum() > 150
    assert buoys.rmse.max() < 0.4
    assert "altimeter" in set(scores.kind)


def test_a_browser_walks_every_page_of_the_replay(folder):
    texts = walk_store(folder / CONFIG, folder / "sudestada-home", drawn=["/soil"], language="es", dark=True)
    assert not any("SINTÉTICO" in text for text in texts.values())
    assert "Ningún pronóstico de olas cubre el presente" in texts["/"]
    assert "87576" in texts["/soundings"]
    assert "87548" in texts["/soil"]
