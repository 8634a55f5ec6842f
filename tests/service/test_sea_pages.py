"""The pages of waves, stations and skill, and the plots that they show, without a browser."""

import html
import re
from functools import lru_cache
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest

from sudestada._web.pages.stations import _summaries_apart
from sudestada.products import RefusalError
from sudestada.products._drawing.error_charts import Region
from sudestada.products._waves.settings import WaveSettings
from support.bench import Bench
from support.made_up import ndbc
from support.made_up_models import met_line, model_file
from support.made_up_waves import MadeUpWaves
from support.served import ODD_NAMES, READINGS, STATIONS, client_of, everything

SHELF = {"grids": [{"south": -44, "north": -36, "west": -60, "east": -52, "resolution": 2}], "forecast_hours": 0}
BUOYS = "buoy,time,lat,lon,hs\n" + "".join(
    f"{name},2020-01-01T0{hour}:00Z,-38.3,{lon},{hs}\n"
    for name, hour, lon, hs in (("near", 0, -57.3, 0.55), ("near", 3, -57.3, 0.75), ("broken", 3, -55, 45))
)


@pytest.fixture(scope="module")
def sea(tmp_path_factory):
    with Bench(tmp_path_factory.mktemp("sea")) as bench:
        yield everything(bench).work(buoys=BUOYS)


@lru_cache(1)
def client(bench):
    """Its routes take a while to build."""
    return client_of(bench)


def words(bench, path, status=200, **query):
    answer = client(bench).get(path, params=query)
    client(bench).cookies.clear()  # the language
    assert (answer.status_code, "<script>" in answer.text) == (status, False)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", answer.text.partition("<main")[2])).split())


def figures(bench, product):
    """By name, of its latest result, whose tables and columns must all have labels."""
    result, declared = bench.inputs.results(product, subject="")[-1], bench.centre.config.products[product]
    for each in bench.inputs.results(product):
        for table in each.table_names:
            assert {table, f"{table}."} & declared.labels.keys(), table
            assert [name for name in each.table(table) if not {name, f"{table}.{name}"} & declared.labels.keys()] == []
    return {plot.name: plot.draw for plot in declared.plots(result, bench.inputs)}


def line(axes, label):
    return next(line for line in axes.lines if line.get_label() == label).get_ydata().tolist()


def test_the_map_gets_each_grid_finest_first_in_hundredths_and_degrees(sea):
    planes = np.frombuffer(client(sea).get("/waves/map/field?step=2&part=total").content, "<i2")
    fine = sea.inputs.results("waves")[0].dataset("fields-fine.nc").isel(time=2)
    assert planes.size == 3 * (fine.hs.size + 10 * 10)
    hs, direction, period = planes[: 3 * fine.hs.size].reshape(3, *fine.hs.shape)
    for plane, values in ((hs, 100 * fine.hs), (direction, fine.dir), (period, 10 * fine.tp)):
        np.testing.assert_allclose(plane, values.fillna(-1), atol=0.51)
    land = np.unpackbits(np.frombuffer(client(sea).get("/waves/map/land").content, np.uint8)).reshape(1801, 3600)
    assert (land[900 - 350, 3600 - 620], land[900 - 400, 3600 - 500]) == (1, 0)


def test_the_map_gets_the_nearest_report_of_each_buoy_but_no_flagged_one(sea):
    def buoys(time):
        return client(sea).get("/waves/map/observed", params={"time": time}).json()["buoys"]

    assert buoys("2020-01-01T02:00") == [["near", "2020-01-01T03:00:00Z", -38.3, -57.3, 0.75]]
    assert buoys("2020-01-01T06:00") == []


def test_a_site_has_its_buoy_its_bulletin_and_a_spectrum_that_lies_where_waves_come_from(sea):
    for name in ODD_NAMES:
        assert f"WAVE FORECAST: {name} (" in words(sea, "/waves/site", name=name)
    assert "Viento desde O 270°" in words(sea, "/waves/site", lang="es")
    plots = figures(sea, "waves")
    assert line(plots["height-<script>"]("es").axes[0], "Boya near") == [0.55, 0.75]
    arrows = plots["height-=1+1"]("en").axes[2].collections[0]
    assert (arrows.U[0], arrows.V[0]) == pytest.approx((1, 0)), "a west wind flies east"
    polar = plots["spectrum-=1+1"]("en").axes[0]
    peak = polar.transData.transform(polar.collections[0].get_paths()[-1].vertices).mean(axis=0)
    right, up = peak - polar.transData.transform((0, 0))
    assert right < -5 * abs(up), "and its sea lies to the west"
    assert plots["trains-../x"]("en").axes[2].get_ylim() == (0, 360)


@pytest.mark.parametrize(
    ("path", "query", "status", "expected"),
    [
        ("/waves/point", {"lat": -41, "lon": 305}, 200, "41.00°S 55.00°W The model's own values on a grid of 1°"),
        ("/waves/point", {"lat": -35, "lon": -62}, 200, "is on land"),
        ("/waves/point", {"lat": 0, "lon": -20}, 200, "outside the sea"),
        ("/waves/point", {"lat": "nan", "lon": 0}, 400, "Give a latitude"),
        ("/waves/site", {"name": "nowhere"}, 404, "no “nowhere”"),
        ("/waves/site/spectrum", {"at": "2020-01-01T01:00"}, 404, "no spectrum"),
        ("/waves/map/field", {"step": 3}, 404, "no such step"),
        ("/stations/history", {"platform": "Z"}, 404, "Nothing has been reported"),
        ("/stations/history", {"platform": "A", "until": "9999-12-31"}, 404, "no reports of that year"),
        ("/stations/meteograms", {}, 200, "not turned on"),
        ("/skill/plot", {"name": "x"}, 404, "no such figure"),
    ],
)
def test_what_cannot_be_shown_is_explained(sea, path, query, status, expected):
    assert expected in words(sea, path, status, **query)


def test_wave_scores_are_drawn_from_the_pairs_that_they_count(sea):
    scores, plots = sea.inputs.results("wave-scores")[0].table(), figures(sea, "wave-scores")
    assert line(plots["lead-hs"]("en").axes[0], "Buoys, independent") == scores["rmse"].tolist()
    assert sorted(plots["scatter-hs"]("en").axes[0].collections[0].get_offsets()[:, 0]) == pytest.approx([0.55, 0.75])
    dots = plots["map-hs"]("en").axes[0].collections[0]
    assert dots.get_offsets()[0].tolist() == pytest.approx([360 - 57.3, -38.3])
    assert dots.get_array()[0] == pytest.approx(scores["bias"].mean(), abs=1e-3)
    assert "Running scores of Hs" in words(sea, "/skill")


def test_a_forecast_that_is_degraded_stale_missing_or_gone_says_so(bench):
    waves = MadeUpWaves(WaveSettings(**SHELF, grib2_every_hours=0), bench.home)
    waves.status = {"degraded": True, "wanted_hours": 96, "spinning_up": True, "lacking": "boundary"}
    assert "no wave forecast yet" in words(bench.open(extra_products=[waves]), "/waves")
    text = words(bench.work(**{"41001.txt": ndbc(("2020-01-01", 1))}), "/waves")
    assert re.findall(r"[A-Z ]{5,}(?=:)", text) == [" DEGRADED", " SHORT FORECAST", " COLD START", " NO BOUNDARY WAVES"]
    state = client(bench).get("/waves/map/state").json()
    waves.run = Mock(side_effect=RefusalError("no winds"))
    bench.at("2020-01-02T01:00").work(**{"41001.txt": ndbc(("2020-01-02", 1))})
    for path, query in (("/waves", {}), ("/waves/point", {"lat": -42, "lon": -54})):
        assert "STALE: this cycle is 25 h old" in (text := words(bench, path, **query))
        assert "MISSING: the cycle of 2020-01-02 00:00 UTC" in text
    assert client(bench).get("/waves/map/state").json() != state
    assert "no wave forecast for the cycle" in words(bench, "/waves", time="2020-01-02")
    bench.centre.store.files.remove_folder("products")
    assert "no longer kept" in words(bench, "/waves")
    assert "no longer kept" in words(bench, "/waves/map/field", 404)


def test_stations_show_their_last_report_and_history_without_flagged_values(any_bench):
    bench = any_bench.at("2020-01-01T09:00").open().work(stations=STATIONS + "Q,Río Cuarto,-33,-64\n", rows=READINGS)
    bench.work(more="station,time,temperature\nQ,2020-01-01T08:00Z,7\nQ,2020-01-01T09:00Z,8.5\n")
    text = words(bench, "/stations")
    assert [name for name in ODD_NAMES if f"{name} 7 h ago 2020-01-01 02:00 UTC 22.0 1012.0" not in text] == []
    assert "Q Río Cuarto now 2020-01-01 09:00 UTC 8.5" in (found := words(bench, "/stations", q="RIO"))
    assert "=1+1" not in found
    history = words(bench, "/stations/history", platform="A")
    assert "Its last report is of 2020-01-01 02:00 UTC" in history
    assert "2020-01-01 01:00 – 1011 temperature:range" in history


def test_a_days_summary_is_not_drawn_as_a_report_at_midnight():
    times = pd.to_datetime(["2020-01-01T00:00", "2020-01-01T01:00"])
    drawn = _summaries_apart(
        pd.DataFrame({"time": times, "period_h": [24, None], "temperature": [20, 11], "rain": [5, None]})
    )
    assert drawn["temperature"].dropna().tolist() == [11]
    assert drawn.dropna(subset="rain")[["time", "rain_period_h"]].to_numpy().tolist() == [
        [pd.Timestamp("2020-01-02"), 24]
    ]


def test_models_are_set_against_each_other_at_points_and_by_objects(bench):
    def blob(east):
        return lambda lat, lon: 20.0 * ((abs(lat + 35) < 3) & (abs(lon + 60 - east) < 3))

    objects = {"thresholds": {"wind_speed": ">=10"}, "radius": 0, "observed": "truth", "plots": False}
    bench.at("2020-01-03").open({"point-scores": {"plots": False}, "object-scores": objects})
    for feed, warm, east in (("good", 0.5, 1), ("$poor^$", 3, 2), ("truth", None, 0)):
        fields = {"t2m": 20 + warm} if warm else {}
        bench.deliver(feed, model_file("2020-01-01", 12, u10=blob(east), v10=0, **fields), feed)
    lines = (met_line(f"S{n}", "2020-01-01T12:00", 11, 293.15 + n % 2 * 1.5, lat=-30 - 3 * n) for n in range(4))
    bench.work(observations="".join(lines))
    for product in bench.centre.config.products.values():
        product.settings = product.settings.model_copy(update={"plots": True})
    plots = {name.split("-")[0]: draw("en").axes for name, draw in figures(bench, "point-scores").items()}
    assert line(plots["lead"][1], "good") == [-0.25]
    assert line(plots["models"][0], r"\$poor^\$ − good") == [1.5]
    assert plots["map"][2].collections[0].get_array().tolist() == pytest.approx([-1, 0.5, -1, 0.5], abs=1e-4)
    assert plots["scatter"][0].lines[0].get_ydata().tolist() == [23] * 4
    (moved,) = figures(bench, "object-scores")["map-wind_speed-Z10"]("en").axes
    assert np.diff(moved.lines[0].get_xdata()) == pytest.approx(2)
    page = client(bench).get("/skill/points").text
    pictures = re.findall(r'<img src="(/skill[^"]+)', page)
    assert (len(pictures), client(bench).get(html.unescape(pictures[-1])).content[:4]) == (4, b"\x89PNG")
    assert "Median interest" in words(bench, "/skill/objects")


def test_an_error_map_across_the_date_line_stays_whole():
    region = Region(pd.Series([-20.0, -10]), pd.Series([170.0, -175]))
    assert (region.width < 30, region.x(-175) - region.x(170)) == (True, 15)
