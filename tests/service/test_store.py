import json

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import text

from sudestada._errors import UserError
from sudestada._pipeline import ingest, storing
from sudestada._requests.rerun import retry_quarantine
from sudestada._status import status
from sudestada._store import schema
from sudestada._store.files import safe_name
from support import made_up

DAY = "station,date,rain,tmax\nA,2020-01-01,{},30\n"


def test_the_migrations_give_the_declared_tables(any_bench):
    with any_bench.open().centre.store.db.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []


def test_a_store_from_a_newer_version_is_refused(bench):
    with bench.open().centre.store.db.write() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(UserError, match="a newer Sudestada wrote this store"):
        bench.open()


def test_the_same_bytes_are_stored_once(any_bench):
    bench = any_bench.open()
    assert [bench.deliver(name, DAY.format(5)) for name in ("a.csv", "a.csv", "copy.csv")] == [True, False, False]
    bench.work(overlapping=DAY.format(5) + "A,2020-01-02,0,31\n")
    assert bench.inputs.observations("station").rain.tolist() == [5, 0]
    assert bench.rows("superseded_observations") == []


def test_a_correction_supersedes_the_first_report_and_keeps_it(any_bench):
    bench = any_bench.open()
    for rain in (5, 50, 5):
        bench.work(same_file=DAY.format(rain))
        assert bench.inputs.observations("station").rain.tolist() == [rain]
    assert [json.loads(row.content)["rain"] for row in bench.rows("superseded_observations")] == [5, 50]


def test_files_with_different_variables_add_up_and_a_blank_withdraws_a_value(bench):
    bench.open().work(a=DAY.format(-7), b="station,date,tmin\nA,2020-01-01,12\n")
    (report,) = bench.inputs.observations("station").itertuples()
    assert (report.tmax, report.tmin, report.flags) == (30, 12, "rain:range")
    table = bench.work(c=DAY.format("")).inputs.observations("station")
    assert "rain" not in table
    assert (table.tmin[0], table["flags"][0]) == (12, "")


@pytest.mark.parametrize("feeds", ["aaa", "abb"])
def test_items_whose_messages_come_out_of_order_leave_the_last_correction(bench, feeds):
    bench.open()
    for feed, day in zip(feeds, (DAY.format(5), DAY.format(6), DAY.format("5.0")), strict=True):
        bench.deliver("day", day, feed)
    bench.stages[0].step()
    first, second, third = bench.centre.bus.receive("ingest", 3)
    for message in (first, third, second, second) if feeds == "aaa" else (second, first, first):
        ingest.ingest(bench.centre, [message])
    assert bench.inputs.observations("station").rain.tolist() == [5 if feeds == "aaa" else 6]


def test_a_station_list_gives_positions_whenever_it_comes(any_bench):
    bench = any_bench.open().work(day=DAY.format(5))
    assert bench.inputs.observations("station").lat.isna().all()
    assert bench.work(stations=made_up.STATIONS).inputs.observations("station").lat.tolist() == [-34.5]


def test_altimeter_points_in_the_same_second_are_both_kept(bench):
    bench.open().work(track="mission,time,lat,lon,hs\nJ,2020-01-01T00:00Z,1.00,0,2\nJ,2020-01-01T00:00Z,1.06,0,3\n")
    assert bench.inputs.observations("altimeter").hs.tolist() == [2, 3]


def test_two_reports_for_one_time_in_a_file_are_not_passed_over_in_silence(bench):
    bench.open().work(day=DAY.format(5) + "A,2020-01-01,6,30\n")
    assert bench.inputs.observations("station").rain.tolist() == [6]
    assert (
        "a later report in the file replaces" in status(bench.centre)["items_with_rejected_reports"][0]["rejections"][0]
    )


def test_bad_items_are_quarantined_with_their_cause_and_nothing_is_lost(any_bench):
    bad = {
        "cut.grib2": (made_up.wind_grib("2020-01-01", [0])[:-40], "truncated"),
        "gfs.f003": (b"<html><body>Data file is not present</body></html>", "HTML"),
        "mystery.bin": (bytes(range(200)), "unknown format"),
        "41001.txt": (made_up.ndbc(("2020-01-01T01", 2), ("2020-01-01", 3))[:-20], "truncated"),
    }
    bench = any_bench.open().work(**{name: data for name, (data, _) in bad.items()}, good=DAY.format(5))
    quarantine = {item["name"]: item for item in status(bench.centre)["quarantine"]}
    assert quarantine.keys() == bad.keys()
    for name, (data, cause) in bad.items():
        assert cause in quarantine[name]["cause"]
        assert (bench.home / quarantine[name]["raw"]).read_bytes() == data
    assert len(bench.inputs.observations("station")) == len(bench.inputs.observations("buoy")) == 1
    assert len(bench.rows("events", type="item.quarantined")) == 4


def test_the_quarantine_can_be_retried_with_better_settings(bench):
    bench.open().work(unclear="station,date,rain\nA,03/04/2020,1\n")
    assert bench.rows("items")[0].state == "quarantined"
    retry_quarantine(bench.open(feeds={"test": {"date_order": "dmy"}}).centre)
    assert bench.rows("items")[0].state == "accepted"
    assert bench.inputs.observations("station").time[0].month == 4


def test_a_failure_while_storing_leaves_nothing_half_done_and_is_retried(any_bench, monkeypatch):
    bench = any_bench.open()
    with monkeypatch.context() as broken:
        broken.setattr(storing, "count_change", lambda *_: 1 / 0)
        bench.work(day=DAY.format(5))
    assert (bench.rows("observations"), bench.rows("items")[0].state) == ([], "queued")
    bench.at("2020-01-01T00:01").work()
    assert len(bench.rows("observations")) == len(bench.rows("events", type="observations.accepted")) == 1


def test_made_up_data_never_join_real_ones_and_never_lose_their_mark(bench, tmp_path):
    bench.open().work(day=DAY.format(5))
    with pytest.raises(UserError, match="holds real data"):
        bench.open(synthetic=True)
    bench.home = tmp_path / "other"
    bench.open(synthetic=True)
    assert bench.open().centre.store.synthetic


def test_names_from_outside_choose_no_path():
    names = [safe_name(text) for text in ("../../x", "..", "a/b", "a b", "Río", "", "x" * 500)]
    assert len(set(names)) == len(names)
    assert all("/" not in name and name[0] != "." and len(name) < 90 for name in names)
