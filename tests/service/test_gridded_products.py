"""The point and object scores on made-up models."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sudestada._errors import UserError
from sudestada._input_files import files_in_feeds
from sudestada._one_shot import run_product
from sudestada.products._point_scores.product import PointScores
from support.made_up_models import met_line, model_file, pair_line, stat_lines

RUN, NOON = "2020-01-01T00:00", "2020-01-01T12:00"


def points(bench, time="2020-03-01", **settings):
    return bench.at(time).open({"point-scores": {"plots": False} | settings}, languages=["en", "es"])


def table(bench, name="scores"):
    return [result for result in bench.inputs.results("point-scores") if not result.job.subject][-1].table(name)


def temperatures(time, *celsius):
    return "".join(met_line(f"S{at}", time, 11, value + 273.15, lat=-30 - 4 * at) for at, value in enumerate(celsius))


def test_every_value_is_paired_or_counted_by_its_reason(bench):
    def sloping(lat, lon):
        return (lon + 80).where(lat < -27)

    lines = [
        met_line("paired", NOON, 11, 292.15),
        met_line("paired", "2020-01-01T12:20", 11, 292.65),
        met_line("paired", NOON, "PRMSL", 101300),
        met_line("paired", "2020-01-20T07:00", 11, 292.15),
        met_line("paired", NOON, "APCP", 3),
        met_line("boiling", NOON, 11, 373.15, lat=-40),
        met_line("lost", NOON, 11, 292.15, lat="NA", lon="NA"),
        met_line("far", NOON, 11, 292.15, lat=10),
        met_line("gap", NOON, 11, 292.15, lat=-26),
        met_line("sonde", NOON, 11, 280, level=812, kind="ADPUPA"),
    ]
    points(bench).work(model=model_file(RUN, 12, t2m=sloping), observations="".join(lines))
    assert table(bench).iloc[:, :6].to_numpy().tolist() == [["temperature", "Z2", "FULL", 1, 0.5, 0.5]]
    reasons = (
        "paired duplicate no_field no_forecast no_period flagged no_position off_grid forecast_missing other_level"
    )
    assert table(bench, "observations").groupby("reason")["n"].sum().to_dict() == dict.fromkeys(reasons.split(), 1)
    english, spanish = (bulletin.text for bulletin in bench.bulletins("point-scores"))
    assert "temperature      Z2       FULL     station     12       1     0.50     0.50 °C" in english
    assert "Observed values:\n        1 paired\n" in english
    assert "Valores observados:\n        1 con par\n" in spanish


def test_soundings_at_levels_and_in_layers_with_wind_pictures_and_stat_lines(bench, tmp_path):
    def lapse(lat, lon, pressure):
        return 15 + 50 * np.log(pressure / 1000)

    model = model_file(RUN, 12, levels=(1000, 850, 700, 500), t=lapse, u=10, v=0)
    lines = [
        met_line("87576", NOON, variable, value, level=level, kind="ADPUPA")
        for level in (925, 850, 790, 600)
        for variable, value in (("TMP", lapse(0, 0, level) + 272.15), ("WIND", 10), ("WDIR", 180))
    ]
    settings = {"levels": [925, "850-700", 600], "thresholds": {"temperature": ">=5&&<=10"}, "method": "least-squares"}
    points(bench, **settings, plots=True, variables=["temperature", "u", "v"], copy_to="out")
    bench.work(model=model, sounding="".join(lines))
    scores = table(bench).query("variable == 'temperature'")
    assert (scores.level.tolist(), scores.n.tolist()) == (["P925", "P850-700"], [1, 2])
    np.testing.assert_allclose(scores.bias, 1, atol=2e-5)
    np.testing.assert_allclose(table(bench, "vector")[["vector_rmse", "dir_bias"]], [[200**0.5, 90]] * 2, atol=1e-4)
    assert table(bench, "categorical")[["fr", "hr", "or"]].to_numpy().tolist() == [[0, 0, 0], [0.5, 0.5, 0.5]]

    written = stat_lines((tmp_path / "out/20200101T1200_pairs.stat").read_text())
    widths = {"MPR": 15, "CNT": 100, "SL1L2": 7, "VL1L2": 14, "CTC": 6, "CTS": 97, "FHO": 4}
    assert {(line_type, len(cells)) for line_type, _, cells in written} == set(widths.items())
    header, cells = next(line[1:] for line in written if line[0] == "CTC")
    assert " ".join(header[9:20]) == "TMP K P850-700 TMP K P850-700 ADPUPA FULL LS_FIT 4 >=278.15&&<=283.15"
    assert cells == ["2", "1", "0", "0", "1", "0.5"]
    assert (tmp_path / "out/20200101T2359_temperature_sounding_aloft.png").read_bytes().startswith(b"\x89PNG")


def test_rain_over_the_gauges_own_period_by_mask_and_station(bench, tmp_path):
    (tmp_path / "north.poly").write_text("NORTH\n-25 -70\n-25 -50\n-33 -60\n")
    gauges = met_line("A", NOON, 61, 5, level=6, lat=-28) + met_line("B", NOON, 61, 8, level=6)
    points(bench, masks="north.poly", stations=["B", "C"], thresholds={"rian": 1})
    bench.work(gauges=gauges, later=model_file(RUN, 12, rain=10, rain_hours=12))
    assert table(bench, "observations")[["reason", "n"]].to_numpy().tolist() == [["no_field", 2]]
    bench.work(earlier=model_file(RUN, 6, rain=3, rain_hours=6))
    assert table(bench)[["level", "mask", "bias"]].to_numpy().tolist() == [
        ["A6", "B", -1],
        ["A6", "FULL", 0.5],
        ["A6", "NORTH", 2],
    ]
    notes = bench.job("point-scores", "2020-01-01T23:59").reason
    assert notes.endswith("no pair for the thresholds of rian; no pair for the station C")


def test_a_stream_pairs_each_time_alone_and_the_evening_adds_up_the_month(bench):
    points(bench, RUN)
    for feed, celsius in {"warm": 23, "right": 20}.items():
        for day in (0, 1):
            bench.deliver(f"{feed}{day}", model_file(RUN, 12 + 24 * day, t2m=celsius), feed)
    bench.work().at("2020-01-01T12:10").work(first=temperatures(NOON, 19, 20))
    assert "late observations" in bench.job("point-scores", NOON).reason
    bench.at("2020-01-01T13:30").work().at("2020-01-01T15:00").work(late=temperatures(NOON, 19, 20, 21, 20.5))
    assert (bench.job("point-scores", NOON).revision, bench.bulletins("point-scores")) == (2, [])

    bench.at("2020-01-02T00:00").tick()
    assert table(bench, "comparison")[["model", "other", "n", "better"]].to_numpy().tolist() == [
        ["right", "warm", 4, "right"]
    ]
    bench.at("2020-01-02T14:00").work(second=temperatures("2020-01-02T12:00", 22))
    gauges = json.loads(bench.rows("runs")[-1].gauges)
    assert {(g["labels"]["model"], g["value"]) for g in gauges if g["name"] == "point_score_bias"} == {
        ("right", -0.125),
        ("warm", 2.875),
    }
    bench.at("2020-01-03T00:00").tick()
    assert table(bench)[["model", "lead_h", "n"]].to_numpy().tolist() == [
        [model, lead, n] for model in ("right", "warm") for lead, n in ((12, 4), (36, 1))
    ]
    assert [bench.job("point-scores", time).revision for time in (NOON, "2020-01-01T23:59")] == [2, 1]


def test_one_shot_gives_a_period_once_and_compares_models_from_their_pairs(tmp_path, monkeypatch):
    monkeypatch.setattr(PointScores, "long_running", False)
    monkeypatch.setattr("sudestada.products._point_scores.period._RESULTS_AT_ONCE", 2)
    times = ["20200110_120000", "20200111_000000", "20200131_120000", "20200201_120000"]
    (tmp_path / "stations.csv").write_text("station,name,lat,lon\n87576,Ezeiza,-35,-60\n")
    for model, errors in {"WRF": (1, 2, 3, 4), "ETA": (5, 5, 8, 8)}.items():
        lines = (
            pair_line("87576", 280 + error, 280, model=model, time=time)
            for time, error in zip(times, errors, strict=True)
        )
        (tmp_path / f"{model}.stat").write_text("".join(lines))
    monthly, notes = run_product("point-scores", [tmp_path], {"plots": False}, None)
    assert monthly[["model", "n", "bias"]].to_numpy().tolist() == [
        ["ETA", 3, 6],
        ["WRF", 3, 2],
        ["ETA", 1, 8],
        ["WRF", 1, 4],
    ]
    assert notes[0].endswith("observed values: 6 paired")
    counted, _ = run_product("point-scores", [tmp_path], {"plots": False}, None, table="observations")
    assert counted["n"].tolist() == [6, 2]  # each value once, in its month
    season, _ = run_product("point-scores", [tmp_path], {"plots": False, "period": "season"}, None, table="comparison")
    assert season[["n", "mae_difference", "better"]].to_numpy().tolist() == [[4, 4, "WRF"]]


def test_one_shot_keeps_named_feeds_apart_and_tells_of_replacements(tmp_path, monkeypatch):
    monkeypatch.setattr(PointScores, "long_running", False)
    monkeypatch.chdir(tmp_path)
    Path("observed").write_text(temperatures(NOON, 20))
    for name, celsius in {"a.nc": 21, "b.nc": 23}.items():
        Path(name).write_bytes(model_file(RUN, 12, t2m=celsius))
    for name, kelvin in {"a.stat": 290, "b.stat": 291}.items():
        Path(name).write_text(pair_line("A", kelvin, 289))

    def scores(arguments):
        table, notes = run_product("point-scores", list(map(Path, arguments.split())), {"plots": False}, None)
        return dict(zip(table["model"], table["bias"], strict=True)), [note for note in notes if "replaced" in note]

    assert scores("wrf=a.nc eta=b.nc twin=a.nc wrf=a.nc observed") == ({"eta": 3, "twin": 1, "wrf": 1}, [])
    biases, (fields, pairs) = scores("a.nc b.nc a.stat b.stat observed")
    assert biases == {"replay": 3, "WRF": 2}
    assert "a.nc: 1 fields were replaced" in fields
    assert fields.endswith("a=PATH b=PATH")
    assert "a.stat: 1 pairs were replaced" in pairs


def test_a_path_that_exists_is_never_a_feed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("run=00", "00"):
        Path(name).touch()
    files = files_in_feeds(map(Path, ["run=00", "wrf=run=00"]))
    assert [(file.feed, file.name) for file in files] == [(None, "run=00"), ("wrf", "run=00")]
    for argument, message in {"wrf=": "FEED=PATH", "a b=00": "FEED=PATH", "wrf=absent": "absent: no such"}.items():
        with pytest.raises(UserError, match=message):
            files_in_feeds([Path(argument)])


@pytest.mark.parametrize(
    ("product", "settings", "message"),
    [
        ("point-scores", {"masks": "absent.poly"}, "absent.poly: No such file"),
        ("point-scores", {"levels": "high"}, "'high' is not a level"),
        ("point-scores", {"thresholds": {"rain": "wet"}}, "'wet' is not a threshold"),
        ("object-scores", {"thresholds": {"rian": 5}}, "the nearest valid one is 'rain'"),
        ("object-scores", {"weights": {"size": 5}}, "unknown attribute 'size'"),
    ],
)
def test_impossible_settings(product, settings, message):
    with pytest.raises(UserError, match=message):
        run_product(product, [], settings, None)


def test_objects_of_a_forecast_against_analyses_that_arrive_piece_by_piece(bench, tmp_path):
    def storm(peak, east):
        return lambda lat, lon: peak * np.exp(-((lat + 35) ** 2 + (lon + 60 - east) ** 2) / 9)

    bench.at("2020-01-02").open(
        {"object-scores": {"radius": 1, "rain_hours": 12, "copy_to": "out"}}, languages=["en", "es"]
    )
    bench.work(model=model_file(RUN, 12, rain=storm(40, 1), rain_hours=12))
    bench.deliver("second", model_file(NOON, 0, rain=storm(20, 0), rain_hours=6), "radar")
    assert "do not have rain over the same hours" in bench.work().job("object-scores", NOON).reason
    bench.deliver("first", model_file("2020-01-01T06:00", 0, rain=storm(20, 0), rain_hours=6), "radar")
    (result,) = bench.work().inputs.results("object-scores")
    (scores,), (match,) = result.table().itertuples(), result.table("clusters").itertuples()
    assert (scores.time, scores.level, scores.against, scores.n, scores.matched_area) == (
        pd.Timestamp(NOON),
        "A12",
        "radar",
        441,
        1,
    )
    assert (match.dx, match.dy, match.area_ratio) == pytest.approx((1, 0, 1))
    english, spanish = (bulletin.text for bulletin in bench.bulletins("object-scores") if bulletin.revision == 2)
    assert "Matched forecast objects: 1 / 1. Observed: 1 / 1." in english
    assert "35.00°S  60.00°W" in spanish
    assert (tmp_path / "out/20200101T1200_rain_A12_test_12h.png").read_bytes().startswith(b"\x89PNG")
