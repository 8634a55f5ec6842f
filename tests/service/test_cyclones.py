"""The cyclone watch, in the daemon and on files."""

import io

import numpy as np
import pytest
import xarray as xr

from sudestada._one_shot import run_product
from sudestada.products._cyclones.product import Cyclones
from support.made_up_lows import august_2005, bomb, run_file, station_file
from support.made_up_models import model_file
from support.made_up_sea import AREA, Sea

WATCH = {"areas": [AREA], "quiet_minutes": 0}


def steady(hour):
    return bomb(hour)[0], 10


def text(bench, language="en"):
    return " ".join([row for row in bench.bulletins("cyclones") if row.language == language][-1].text.split())


def messages(bench):
    return [(event["msg_type"], event["severity"]) for event in bench.events("warning.issued")]


def test_a_whole_run_gives_tracks_terms_jets_station_winds_and_a_warning(bench):
    bench.at("2020-01-01T04:00").open({"cyclones": {"areas": [AREA], "ahead_hours": 36}}, languages=["en", "es"])
    bench.work(
        run=run_file(bomb, [0, 36]), aloft=run_file(bomb, [12, 24], aloft=True), **{"stations.csv": station_file()}
    )
    assert "the rest of the run" in bench.job("cyclones", "2020-01-01").reason
    (result,) = bench.at("2020-01-01T04:11").tick().inputs.results("cyclones")
    assert result.table()["slp"].tolist() == pytest.approx([1005, 993, 981, 980], abs=0.1)
    assert result.table()["explosive"].tolist() == [False, True, True, False]
    terms = result.table("terms").set_index(["level", "time"]).loc[950].iloc[1]
    assert terms["tendency"] < terms["stretching"] / 2 < 0
    assert result.table("isallobaric")["wind_dir"].tolist() == pytest.approx([270] * 4, abs=2)
    assert messages(bench) == [("Alert", "Severe")]
    for words in (
        "Offshore Severe. From 2020-01-01 06:00 UTC to at least 2020-01-02 12:00 UTC",
        "a low deepens 24 hPa in 24 h, to 981 hPa at 2020-01-02 00:00 UTC. Its centre is over the area",
        "Low 1: 1005 hPa at 41.0°S 58.0°W on 2020-01-01 00:00 UTC, moving E at 15 kt.",
        "(1.3 bergerons)",
        "Leading term: divergence term",
        "Bonner's category",
    ):
        assert words in text(bench)
    assert "EXPLOSIVA: se profundiza 24 hPa en las 24 h" in text(bench, "es")
    product = bench.centre.config.products["cyclones"]
    assert all({name, *result.table(name)} <= product.labels.keys() for name in result.table_names)
    plots = {plot.name: plot for plot in product.plots(result, bench.inputs)}
    assert list(plots) == ["tracks", "budget-1", "terms-950", "terms-700", "isallobaric"]
    assert plots["tracks"].draw("es").axes[0].texts[-1].get_text().startswith("1: 980 hPa")
    assert "Calor diabático" in [axes.get_title("left") for axes in plots["terms-950"].draw("es").axes]
    assert "negative" in plots["budget-1"].draw("en").axes[0].get_title("left")
    assert "03:00 UTC" in plots["isallobaric"].draw("en").get_suptitle()


def test_a_run_says_what_it_lacks_and_only_a_whole_one_rules_a_low_out(bench):
    bench.at("2020-01-01T20:00").open({"cyclones": WATCH | {"ahead_hours": 12}})
    bench.work(short=run_file(steady, [12], run=6))
    assert "Cannot be ruled out. Caution: the run is shorter" in text(bench)
    assert "No vorticity terms, heating or low-level jets" in text(bench)
    assert "No isallobaric wind: it needs three stations" in text(bench)
    bench.work(second=run_file(steady, [12, 24], run=12))
    assert "Offshore None in this run." in text(bench)
    assert messages(bench) == []


def test_deepening_is_measured_across_analyses_that_come_one_by_one(bench):
    bench.at("2020-01-01T14:00").open({"cyclones": WATCH | {"areas": [{"name": "Plata", "box": [-37, -34, -58, -53]}]}})
    for hour in (12, 0):
        bench.work(**{f"a{hour}": run_file(august_2005, [hour], analyses=True)})
    last = bench.inputs.results("cyclones")[-1]
    assert (last.table()["fall_12h"].tolist(), len(last.table("past"))) == ([pytest.approx(10, abs=0.1)], 1)
    assert messages(bench) == [("Alert", "Moderate")]


def test_the_marine_synopsis_takes_the_tracks_and_the_warning(bench):
    sea = Sea(bench, {"marine": {"areas": [AREA]}, "cyclones": {}}, languages=["en", "es"]).at(4)
    bench.work(run=run_file(bomb, [0, 12, 24]))
    sea.at(5).bench.tick()
    sea.cycle(0)
    assert "EXPLOSIVE CYCLOGENESIS WARNING: Offshore" in sea.text()
    assert "Low 1005 at 41.0°S 58.0°W, moving E at 15 kt and deepening explosively. Expected 981" in sea.text()
    assert "profundizándose en forma explosiva" in sea.text(language="es")


def test_a_low_is_left_out_while_it_is_over_the_andes(bench):
    bench.open({"cyclones": {"quiet_minutes": 0}}).work(run=run_file(lambda hour: ((-25, hour - 68), 10), [0, 6]))
    assert bench.inputs.results("cyclones")[0].table()["lon"].tolist() == [-62]
    assert "Explosive deepening cannot be ruled out" in text(bench)


def test_the_height_of_1000_hpa_stands_in_for_the_pressure(bench):
    run = xr.load_dataset(io.BytesIO(run_file(bomb, [0, 24])))
    run["gh"] = (8.3 * (run["msl"] - 1000)).assign_attrs(units="gpm").assign_coords(level=((), 1000, {"units": "hPa"}))
    bench.open({"cyclones": {"quiet_minutes": 0}}).work(run=bytes(run.drop_vars("msl").to_netcdf(engine="scipy")))
    assert bench.inputs.results("cyclones")[0].table()["slp"].tolist() == pytest.approx([1005, 981], abs=0.3)
    assert "estimated from the height of 1000 hPa. No test over 12 h" in text(bench)


def test_too_little_is_refused_and_a_model_without_pressure_does_not_overrule_another(bench):
    bench.at("2020-01-01T10:00").open({"cyclones": WATCH})
    bench.deliver("winds", model_file("2020-01-01T06:00", 0, u10=3, v10=4), "winds")
    bench.deliver("half", model_file("2020-01-01T07:00", 0, u10=3), "half")
    bench.deliver("tiny", model_file("2020-01-01T08:00", 0, u10=3, v10=1, lat=np.arange(2.0)), "tiny")
    bench.work(run=run_file(bomb, [12]))
    assert "it needs sea-level pressure" in bench.job("cyclones", "2020-01-01T07:00").reason
    assert "at least 3 by 3 points" in bench.job("cyclones", "2020-01-01T08:00").reason
    assert [row.scope for row in bench.rows("watches")] == ["test"]


def test_real_lows_in_era5_with_no_settings(shared_data, tmp_path, monkeypatch):
    monkeypatch.setattr(Cyclones, "long_running", False)
    with xr.open_dataset(shared_data / "marine/nwp/era5_old_style_north_atlantic.nc") as era5:
        era5[["msl"]].to_netcdf(tmp_path / "msl.nc")
    table, notes = run_product("cyclones", [tmp_path / "msl.nc"], {}, None)
    first = table[table["lead_h"] == 0][["lat", "lon", "slp"]].round().to_numpy().tolist()
    assert (first[0], table["system"].value_counts().tolist()) == ([67, 6, 962], [2] * 5)
    assert [46, -39, 983] in first
    assert "cannot be ruled out" in notes[0]
