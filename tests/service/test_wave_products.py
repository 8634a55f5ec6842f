import json
from datetime import datetime

import numpy as np
import pytest
import xarray as xr
from prometheus_client import CollectorRegistry

from sudestada._requests.rerun import rerun_cycle
from sudestada._web.metrics import StoreCollector
from support.made_up import wind_grib

WAVES = {
    "grids": [{"south": -44, "north": -38, "west": -52, "east": -44, "resolution": 1}],
    "sites": [{"name": "Offshore", "lat": -41, "lon": -46}],
    "forecast_hours": 12,
    "every_hours": 3,
    "spin_up_hours": 6,
    "threads": 1,
}
ALL = range(0, 13, 3)
FIRST, SECOND = "2020-01-01T00:00", "2020-01-01T06:00"


@pytest.fixture
def sea(bench):
    return bench.at("2020-01-01T04:00").open({"waves": WAVES, "wave-scores": {"lead_step_hours": 3}})


def heights(bench, cycle=-1):
    return bench.inputs.results("waves")[cycle].table().set_index("lead_h").hs


def test_a_cycle_waits_for_its_winds_and_a_cold_start_says_so(sea):
    assert "winds of the 2020-01-01T00:00:00Z model run" in sea.tick().job("waves", FIRST).reason
    assert sea.work(a=wind_grib(FIRST, [0, 3, 12])).job("waves", FIRST).state == "waiting"
    assert sea.work(b=wind_grib(FIRST, [6, 9])).job("waves", FIRST).state == "done"
    (bulletin,) = sea.bulletins("waves")
    assert "COLD START" in bulletin.text
    assert "SHORT" not in bulletin.text
    fields = sea.inputs.results("waves")[0].dataset("fields.nc")
    assert fields.hs.standard_name == "sea_surface_wave_significant_height"
    np.testing.assert_allclose(fields.hs.sel(lat=-41, lon=-46), heights(sea), atol=0.006)


def test_if_the_winds_end_early_the_forecast_is_shorter_and_is_reissued_when_they_come(sea):
    assert "it will forecast to 6 h" in sea.work(a=wind_grib(FIRST, [0, 3, 6])).job("waves", FIRST).reason
    assert (
        "SHORT FORECAST: the winds end at 6 h of 12 h" in sea.at("2020-01-01T05:30").work().bulletins("waves")[0].text
    )
    late = sea.work(b=wind_grib(FIRST, [9, 12])).bulletins("waves")[1].text
    assert "REVISION 2" in late
    assert "SHORT" not in late


@pytest.mark.parametrize(("own_leads", "own_hours"), [([], 0), ([0, 3], 3)])
def test_at_the_deadline_the_previous_winds_stand_in_until_the_late_ones_come(sea, own_leads, own_hours):
    sea.tick().work(a=wind_grib(FIRST, range(0, 19, 3), u=9)).at("2020-01-01T10:00").tick()
    sea.work(**({"b": wind_grib(SECOND, own_leads, u=14)} if own_leads else {}))
    promise = (
        "at 2020-01-01T11:30:00Z it will forecast to 12 h, degraded, with the winds of the 2020-01-01T00:00:00Z run"
    )
    assert sea.job("waves", SECOND).reason.endswith(promise)
    text = sea.at("2020-01-01T11:30").work().bulletins("waves")[-1].text
    assert f"DEGRADED: the latest winds did not come in time. After {own_hours} h, they are from the run of" in text
    assert "SHORT" not in text
    assert sea.inputs.results("waves")[-1].table().wind_speed.tolist() == [14] * len(own_leads) + [9] * (
        5 - len(own_leads)
    )
    late = sea.work(c=wind_grib(SECOND, ALL, u=14)).bulletins("waves")[-1]
    assert (late.revision, "DEGRADED" in late.text) == (2, False)


def test_winds_older_than_the_limit_do_not_stand_in(bench):
    bench.at("2020-01-01T04:00").open({"waves": WAVES | {"fallback_hours": 6}}).tick()
    bench.work(a=wind_grib(FIRST, range(0, 31, 3))).at("2020-01-01T17:45").tick()
    assert [job.state for job in bench.rows("jobs")] == ["done", "done", "expired"]


def test_a_cycle_that_comes_late_is_carried_into_the_next(sea):
    sea.at("2020-01-01T10:00").work(b=wind_grib(SECOND, ALL))
    assert heights(sea)[0] == 0
    assert heights(sea.work(a=wind_grib(FIRST, ALL)))[0] > 1


def test_the_next_cycle_goes_on_from_the_last_one_exactly(sea):
    sea.work(a=wind_grib(FIRST, ALL)).at("2020-01-01T10:00").work(b=wind_grib(SECOND, ALL))
    first, second = (
        result.dataset("fields.nc", ["hs"]).hs.sel(time="2020-01-01T12") for result in sea.inputs.results("waves")
    )
    np.testing.assert_array_equal(first, second)
    assert "start" not in sea.bulletins("waves")[1].text.lower()


def test_each_hour_takes_the_freshest_wind_and_never_a_later_runs(sea):
    sea.at("2020-01-02").work(
        old=wind_grib("2019-12-31T21:00", [3, 6, 9], u=25), a=wind_grib(FIRST, ALL, u=5), b=wind_grib(SECOND, ALL, u=15)
    )
    first, second = (result.table().set_index("lead_h") for result in sea.inputs.results("waves"))
    assert (set(first.wind_speed), set(second.wind_speed)) == ({5}, {15})
    assert first.hs[6] < second.hs[0] < 2
    assert json.loads(sea.rows("runs")[1].inputs)["items"] == [2, 3]


def test_a_gap_is_bridged_and_named_but_a_long_one_means_a_cold_start(sea):
    sea.work(a=wind_grib(FIRST, [0, 3])).at("2020-01-01T16:00").work(b=wind_grib("2020-01-01T12:00", ALL))
    assert "No winds between 2020-01-01 03:00 UTC and 2020-01-01 12:00 UTC" in sea.bulletins("waves")[-1].text
    job = sea.at("2020-01-05T04:00").work(c=wind_grib("2020-01-05", ALL)).job("waves", "2020-01-05")
    assert job.reason.startswith("cold start: the state of 2020-01-01T12:00:00Z cannot be used: the winds since")
    assert heights(sea)[0] == 0


def test_a_changed_grid_means_a_cold_start_from_the_stored_winds(sea):
    sea.work(a=wind_grib(FIRST, ALL)).at("2020-01-01T10:00").open({"waves": WAVES | {"frequencies": 28}})
    assert "another grid" in sea.work(b=wind_grib(SECOND, ALL)).job("waves", SECOND).reason
    assert heights(sea)[0] > 1


def test_winds_that_miss_the_grid_fail_the_cycle_and_publish_nothing(sea):
    job = sea.work(a=wind_grib(FIRST, ALL, lat=(-40, 0))).job("waves", FIRST)
    assert job.state == "failed"
    assert "is missing at 44.00°S 52.00°W" in job.reason
    assert sea.bulletins("waves") == []
    assert not (sea.home / "files/products").exists()


def test_a_rerun_changes_nothing_and_old_states_are_let_go(bench):
    bench.at("2020-01-02").open({"waves": WAVES | {"keep_states": 2}})
    bench.work(**{hour: wind_grib(f"2020-01-01T{hour}:00", ALL) for hour in ("00", "06", "12")})
    assert [result.has_file("state.nc") for result in bench.inputs.results("waves")] == [False, True, True]
    assert rerun_cycle(bench.centre, "waves", datetime(2020, 1, 1, 12), None)[0].endswith("the result is unchanged")


@pytest.mark.parametrize("observations_first", [False, True])
def test_scores_come_by_lead_whichever_arrives_first(sea, observations_first):
    rows = [
        "-41,-46,03:00,1.0",
        "-41,-46,06:00,1.0",
        "-41,-46,06:30,2.0",
        "-41,-46,07:00,40",
        "-30,-20,08:00,2",
        "-41,-46,20:00,2",
        ",,09:00,2",
    ]
    buoy = "lat,lon,hour,hs,date,station\n" + "".join(
        f"{row},2020-01-01,B{number}\n" for number, row in enumerate(rows)
    )
    sea.at("2020-01-01T21:00")
    for name, data in [("wind", wind_grib(FIRST, ALL)), ("buoy", buoy)][:: -1 if observations_first else 1]:
        sea.work(**{name: data})
    hs, scores = heights(sea), sea.inputs.results("wave-scores")[-1]
    errors = np.array([hs[6] - 1, hs[6] + (hs[9] - hs[6]) / 6 - 2])
    expected = [2, errors.mean(), np.sqrt((errors**2).mean()), errors.std() / 1.5]
    assert scores.table().set_index("lead_h").loc[6, "n":"scatter_index"].tolist() == pytest.approx(expected, abs=0.01)
    counts = {"flagged": 1, "no_forecast": 1, "no_position": 1, "off_grid": 1, "used": 3}
    assert dict(scores.table("observations").values) == counts

    registry = CollectorRegistry()
    registry.register(StoreCollector(sea.centre))
    labels = {"kind": "buoy", "lead_h": "6", "synthetic": "false"}
    assert registry.get_sample_value("sudestada_wave_score_rmse_meters", labels) == pytest.approx(expected[2], abs=0.01)


def test_late_observations_of_an_earlier_day_reach_the_running_scores(sea):
    buoy = "station,time,lat,lon,hs\nB,{},-41,-46,2\n"
    sea.at("2020-01-03").work(wind=wind_grib("2020-01-01T18:00", ALL), new=buoy.format("2020-01-02T03:00"))
    sea.work(old=buoy.format("2020-01-01T21:00"))
    assert sea.inputs.results("wave-scores")[-1].table().lead_h.tolist() == [3, 9]


def test_made_up_forecasts_are_marked_in_their_files_too(bench):
    bench.at("2020-01-02").open({"waves": WAVES}, synthetic=True).work(wind=wind_grib(FIRST, ALL))
    assert "SYNTHETIC" in xr.load_dataset(next(bench.home.glob("files/products/waves/*/*/fields.nc"))).comment
    assert bench.bulletins("waves")[0].text.startswith("*** SYNTHETIC")
