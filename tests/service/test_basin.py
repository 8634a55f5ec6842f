"""The product `basin` on made-up weather, in the daemon and on files."""

import numpy as np
import pandas as pd
import pytest

from sudestada._errors import UserError
from sudestada._one_shot import run_product
from sudestada.products import Job, RefusalError
from sudestada.products._basin import Basin
from sudestada.products._basin.settings import BasinSettings
from sudestada.products._basin.weather import measured
from sudestada_models.basin import Network, SubBasin, simulate
from support.made_up_basins import plain, weather
from support.made_up_models import model_file
from support.made_up_records import csv


class Reports:
    """In place of a store that holds these days and no result."""

    def __init__(self, days):
        self.days, self.now = days.assign(platform=days.station, time=pd.to_datetime(days.date)), pd.Timestamp.max

    def observations(self, kind, start, end, daily):
        return self.days[self.days.time.between(start, end, "left") & daily]

    def platforms(self):
        return pd.DataFrame(columns=["platform", "elevation"])

    def grids(self, *_):
        return pd.DataFrame({"feed": "", "time": self.days.time[:0], "reference_time": self.days.time[:0]})

    def results(self, *_, **__):
        return []

    jobs = results


def unbroken(days, folder, **settings):
    product = Basin(BasinSettings(**settings), folder)
    return product.run(Job(product.settings.end_of(pd.Timestamp(days.date.max()))), Reports(days), None).tables


def latest_bulletin(bench, language):
    rows = [row for row in bench.bulletins("basin") if row.language == language]
    return " ".join(max(rows, key=lambda row: (row.time, row.revision)).text.split())


def test_the_daemon_restarts_waits_reissues_and_forecasts(bench):
    (bench.home / "plain.json").write_text(plain())
    days = pd.concat([weather(368), weather(368, "B", lon=-58.5, seed=1)])
    days.loc[days.date == "2020-01-02", "rain"] = 90
    bench.at("2020-01-02T12:30").open({"basin": {"geojson": "plain.json"}}, languages=["en", "es"])
    bench.work(past=csv(days[days.date <= "2020-01-01"]))

    bench.at("2020-01-03T12:30").tick()
    assert "the rain of 2020-01-02 in $Upper^, Lower" in bench.job("basin", "2020-01-03T12:00").reason
    guessed = bench.at("2020-01-03T15:30").work().inputs.results("basin")[-1].table()
    assert guessed.rain_estimated.all()
    assert guessed.rain[0] == pytest.approx(days[(days.station == "A")].rain.iloc[np.r_[:31, 365]].mean(), rel=0.1)
    assert "NO RAIN DATA in $Upper^ (1 d), Lower (1 d)" in latest_bulletin(bench, "en")

    bench.at("2020-01-04T12:30").work(last=csv(days[days.date == "2020-01-03"]))
    assert not bench.inputs.results("basin")[-1].table().flood_days.any()
    forecast = {f"f{n}": model_file("2020-01-04", 12 + 24 * n, rain=40.0 / n, rain_hours=24) for n in (1, 2, 4)}
    results = bench.work(late=csv(days[days.date == "2020-01-02"]), **forecast).inputs.results("basin")
    whole, last = unbroken(days, bench.home, geojson="plain.json"), results[-1]
    assert [len(result.table()) for result in results] == [2 * 366, 2, 2]
    same = {"check_exact": True, "check_dtype": False}
    pd.testing.assert_frame_equal(pd.concat([one.table() for one in results], ignore_index=True), whole["days"], **same)
    pd.testing.assert_frame_equal(last.table("state"), whole["state"], **same)
    ongoing = [table[table.ongoing].reset_index(drop=True) for table in (last.table("events"), whole["events"])]
    pd.testing.assert_frame_equal(*ongoing, **same)

    assert bench.job("basin", "2020-01-04T12:00").revision > 1
    assert last.table().flood_days.tolist() == [2, 2]
    ahead = last.table("forecast")
    assert ahead[["rain", "flood_days"]].to_numpy().tolist() == [[40, 3], [40, 3], [20, 4], [20, 4]]
    english, spanish = (latest_bulletin(bench, language) for language in ("en", "es"))
    assert "Flood in Lower from 2020-01-04 to at least 2020-01-05" in english
    assert "SIN CALIBRAR: 2 de 2" in spanish
    assert "casos construidos" in spanish
    product = bench.centre.config.products["basin"]
    assert [len(plot.draw("es").axes) for plot in product.plots(last, bench.inputs)] == [4, 4]
    assert {name for table in last.table_names for name in (table, *last.table(table))} <= product.labels.keys()

    bench.at("2020-01-05T16:00").open({"basin": {"geojson": "plain.json", "parameters": {"crop_factor": 0.9}}}).tick()
    assert len(bench.inputs.results("basin")[-1].table()) == 2 * 369  # another setup starts afresh


def test_a_feature_s_parameters_come_before_those_of_the_settings(tmp_path):
    (tmp_path / "plain.json").write_text(plain(parameters={"crop_factor": 0.8}))
    settings = BasinSettings(geojson="plain.json", parameters={"slope": 0.01, "storm_hours": 3})
    upper = Basin(settings, tmp_path).layout.network.subbasins[0]
    assert upper.parameters == {"crop_factor": 0.8, "slope": 1e-4, "infiltration_mm_h": 1, "storm_hours": 3}
    assert upper.area_km2 == pytest.approx(111.19**2 * np.cos(np.radians(35.5)), rel=1e-3)


def test_single_reports_make_a_day_only_if_they_cover_it(bench):
    times = pd.date_range("2020-01-01 18:00", "2020-01-04 12:00", freq="6h").delete(5)
    reports = pd.DataFrame({"station": "A", "time": times, "rain": 1.0 + np.arange(11), "rain_period_h": 6})
    bench.at("2020-01-05T00:00").open().work(reports=csv(reports.assign(discharge=reports.rain)))
    product, days = Basin(BasinSettings(area_km2=9), bench.home), pd.to_datetime(["2020-01-01", "2020-01-03"])
    found = measured(*days.to_pydatetime(), product.layout, product.settings, bench.inputs)
    assert found.rain[:, 0] == pytest.approx([10, np.nan, 38], nan_ok=True)
    assert found.discharge[0, 0] == 2


def test_a_file_is_calibrated_on_one_period_and_checked_on_another(tmp_path):
    days = weather(1461).drop(columns=["lat", "lon", "tmax", "tmin"]).assign(ETP=3.0)
    river = Network([SubBasin("a", 300, parameters={"field_capacity_mm": 60, "crop_factor": 0.7})])
    flow = simulate(river, days[["rain"]], days[["ETP"]])[0]["discharge"][:, 0]
    days["Caudal (l/s)"] = 1000 * np.where(days.date >= "2022", 2 * flow, flow)
    (file := tmp_path / "river.csv").write_text(csv(days))
    settings = {"area_km2": 300, "calibrate": True, "fit_to": "2021-12-31", "calibration_runs": 120}
    scores = run_product("basin", [file], settings, None, table="scores")[0].set_index(["model", "period"])
    assert scores.n.tolist() == [731, 731, 365, 365]
    assert scores.kge["basin", "fit"] > 0.7
    assert scores.volume_ratio["basin", "check"] == pytest.approx(0.5, abs=0.1)


@pytest.mark.parametrize(
    ("days", "settings", "words"),
    [
        (weather(100), {}, "needs 365 days of rain.*has 100"),
        (weather(400).drop(columns="tmax"), {}, "has no evaporation"),
        (weather(400).assign(rain=lambda days: days.rain[:380]), {}, "no rain has been measured since 2020-01-15"),
        (pd.concat([weather(9), weather(9, "B")]), {}, "2 stations give rain"),
        (weather(400).assign(discharge=1.0), {"calibrate": True}, "needs 730 days .* there are 35"),
    ],
)
def test_too_little_data_is_refused(days, settings, words, tmp_path):
    with pytest.raises(RefusalError, match=words):
        unbroken(days, tmp_path, area_km2=10, **settings)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("{", "line 1"),
        (plain().replace("-36", "6000000"), "feature 1: its coordinates must be longitude and latitude"),
        (plain(elevation_m="high"), "feature 1: elevation_m"),
        (plain(downstream="Nowhere"), "drains to 'Nowhere'"),
    ],
    ids=range(4),
)
def test_a_bad_file_is_named_with_its_fault(text, words, tmp_path):
    (file := tmp_path / "plain.json").write_text(text)
    with pytest.raises(UserError, match=f"plain.json: .*{words}"):
        run_product("basin", [file], {"geojson": str(file)}, None)
