import numpy as np
import pandas as pd
import pytest

from support import made_up


def soil_table(bench):
    return pd.concat(result.table() for result in bench.inputs.results("soil")).set_index(["platform", "month"])


@pytest.fixture
def farm(bench):
    return bench.at("2021-04-10").open({"soil": {"field_capacity_mm": 100}})


def test_each_month_starts_from_the_one_before(farm):
    table = soil_table(farm.work(stations=made_up.STATIONS, days=made_up.station_days("2020-01-01", "2021-03-31"))).loc[
        "A"
    ]
    assert len(table) == 15
    np.testing.assert_allclose((table.rain - table.aet - table.excess)[1:], np.diff(table.storage), atol=0.03)
    assert table.status.drop_duplicates().tolist() == ["provisional", "ok"]


def test_a_month_with_missing_days_is_reported_and_never_dry(farm):
    def without_a_week(table):
        return table[~((table.station == "A") & table.time.between("2021-01-05", "2021-01-11"))]

    table = soil_table(
        farm.work(
            stations=made_up.STATIONS, days=made_up.station_days("2020-01-01", "2021-02-28", change=without_a_week)
        )
    )
    january = table.loc["A", "2021-01"]
    assert (january.status, january.missing_days) == ("missing_days", 7)
    assert january[["rain", "storage", "deficit", "balance"]].isna().all()
    assert table.loc["A", "2021-02"].status == "provisional"
    assert "NO BALANCE: too few days (7 d missing)" in farm.bulletins("soil")[-2].text


def test_a_station_that_falls_silent_stays_in_the_bulletin(farm):
    farm.work(
        stations=made_up.STATIONS,
        a=made_up.station_days("2020-01-01", "2021-03-31", "A"),
        b=made_up.station_days("2020-01-01", "2021-02-28", "B"),
    )
    assert soil_table(farm).loc["B", "2021-03"][["status", "missing_days"]].tolist() == ["missing_days", 31]


def test_a_month_waits_for_its_last_day(farm):
    farm.at("2021-04-01T06:00").work(stations=made_up.STATIONS, days=made_up.station_days("2020-01-01", "2021-03-30"))
    assert farm.job("soil", "2021-03-01").reason.startswith("the month's last day from A, B")
    assert farm.work(last=made_up.station_days("2021-03-31", "2021-03-31")).job("soil", "2021-03-01").state == "done"


def test_late_rain_is_carried_forward(farm):
    before = soil_table(
        farm.work(stations=made_up.STATIONS, days=made_up.station_days("2020-01-01", "2021-03-31"))
    ).loc["A"]
    after = soil_table(farm.work(late="station,date,rain\nA,2021-01-20,400\n")).loc["A"]
    assert after.storage["2021-02"] > before.storage["2021-02"]
    pd.testing.assert_frame_equal(after[:"2020-12"], before[:"2020-12"])


def test_stations_without_a_position_fail_clearly_until_the_list_comes(farm):
    job = farm.work(days=made_up.station_days("2020-01-01", "2020-12-31")).job("soil", "2020-06-01")
    assert (job.state, job.reason) == ("failed", "A, B: no position is known; add a station list")
    assert farm.work(stations=made_up.STATIONS).job("soil", "2020-06-01").state == "done"


def test_each_sounding_gets_a_duct_bulletin_in_each_language(any_bench):
    bench = any_bench.at("2020-01-02").open({"ducts": {}}, languages=["es", "en"])
    bench.work(night=made_up.sounding("2020-01-01T00:00"), morning=made_up.sounding("2020-01-01T12:00"))
    night_english, _, english, spanish = bench.bulletins("ducts")
    assert "No trapping layer" in night_english.text
    assert "   640    740" in english.text
    assert "CONDUCTOS DE RADAR" in spanish.text


def test_a_sounding_without_usable_humidity_cannot_tell(bench):
    page = made_up.sounding(change=lambda levels: levels.assign(dewpoint=77.0))
    (bulletin,) = bench.at("2020-01-02").open({"ducts": {}}).work(page=page).bulletins("ducts")
    assert "Cannot tell" in bulletin.text
    assert "No trapping layer" not in bulletin.text
