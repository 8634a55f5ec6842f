"""The station register, and the checks that use the store."""

import itertools
from datetime import datetime
from pathlib import Path

import pandas as pd
import pytest
from alembic import command
from alembic.config import Config
from sqlalchemy import create_engine, text

from sudestada._cli.stored import _status_lines
from sudestada._register import Register, with_station_lists
from sudestada._station_entries import Station, stations_of
from sudestada._status import status
from sudestada._store import database, observations
from sudestada_adapters.formats import decode
from support import made_up_stations as files

DAY = "station,date,{}\n{},2020-01-01,{}\n"


def platform_of(register, reported, kind="station", *place):
    return getattr(register.find(reported, kind, *place), "platform", None)


@pytest.mark.parametrize("reported", ["87001", "0-20000-0-87001", "0-32-0-A", "saaa", "17", "INVENTADA AERO", "puerto"])
def test_every_id_and_name_is_the_one_platform(reported):
    register = Register(stations_of(decode(files.STATION_LIST.encode(), "list").platforms, 1))
    assert platform_of(register, reported) == "87001"


def test_a_name_is_never_guessed():
    names = {"87001": "CÓRDOBA AERO", "87002": "Cordoba Obs.", "87003": "RIO GRANDE B.A.", "87004": "JUNIN (MZA)"}
    register = Register(Station(platform, name, -35, -60) for platform, name in names.items())
    found = [platform_of(register, name) for name in ("cordoba aero", "CORDOBA OBSERVATORIO", "Córdoba", "Junín (BA)")]
    assert found == ["87001", "87002", None, None]
    assert (platform_of(register, "Río Grande"), platform_of(register, "rio_grande", "buoy")) == ("87003", None)
    assert platform_of(register, "Río Grande", "station", -32, -52) is None


def test_two_wmo_numbers_stay_two_stations_and_a_code_goes_to_the_later():
    register = Register([Station("87001", ids=("SAAA",), item_id=1), Station("87002", ids=("SAAA",), item_id=2)])
    assert (sorted(register.stations), platform_of(register, "SAAA")) == (["87001", "87002"], "87002")


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_lists_and_reports_may_come_in_any_order(bench, order):
    bench.open()
    for text_ in ([files.INTA, files.INTA_CODES, "id,lat,lon\nNH0099,-34.5,-58.25\n"][at] for at in order):
        bench.work(file=text_)
    assert bench.inputs.observations("station")[["platform", "lat"]].values.tolist() == [["87001", -34.5]] * 2
    assert bench.inputs.platforms().platform.tolist() == ["87001", "NH0007"]


def test_an_unknown_station_is_kept_listed_and_used_once_registered(any_bench, monkeypatch):
    bench = any_bench.open().work(a=DAY.format("rain,tmax", "Inventada", "5,30"), b=DAY.format("tmax", "SAAA", 31))
    report = status(bench.centre)
    assert [(s["platform"], s["reports"]) for s in report["unknown_stations"]] == [("Inventada", 1), ("SAAA", 1)]
    assert "SAAA: 1 station reports to 2020-01-01T00:00:00Z" in _status_lines(report)

    bench.work(stations=files.STATION_LIST)
    for asked in (None, "87001", "SAAA"):
        (day,) = bench.inputs.observations("station", platform=asked).itertuples()
        assert (day.platform, day.lat, day.rain, day.tmax) == ("87001", -34.5, 5, 31)
    assert status(bench.centre)["unknown_stations"] == []
    monkeypatch.setattr(observations, "_ROWS_IN_HAND", 1)
    with bench.centre.store.db.read() as connection:
        assert len(pd.concat(observations.stream_observations(connection, "station", None, None, None))) == 1


def test_a_later_list_undoes_a_match_that_has_become_doubtful(bench):
    bench.open().work(day=DAY.format("rain", "Junín", 5), first="omm,name\n87001,JUNIN AERO\n")
    assert bench.inputs.observations("station").platform[0] == "87001"
    bench.work(second="omm,name\n87002,JUNIN (MZA)\n")
    assert status(bench.centre)["unknown_stations"][0]["candidates"] == ["87001", "87002"]
    assert bench.work(third="omm,alias\n87002,Junín\n").inputs.observations("station").platform[0] == "87002"


def test_a_late_list_sets_off_the_jobs_of_its_stations(bench):
    days = "".join(
        f"Inventada,{day:%Y-%m-%d},2,{25 + day.day % 3},{day.day % 5}\n" for day in pd.date_range("2019", "2019-12-31")
    )
    bench.at("2020-01-10").open({"soil": {}}).work(days="station,date,rain,tmax,tmin\n" + days)
    assert bench.job("soil", "2019-12-01").state == "failed"
    bench.work(stations=files.STATION_LIST)
    (row,) = bench.inputs.results("soil", last=1)[0].table().itertuples()
    assert (row.platform, row.month, row.rain) == ("87001", "2019-12", 62)


def test_a_metar_does_not_replace_the_synop_of_its_hour(bench):
    bench.open(feeds={"test": {"month": "2020-03"}}).work(a=files.STATION_LIST, b=files.SYNOP, c=files.METAR)
    assert bench.inputs.observations("station", platform="87001").temperature.tolist() == [-5.2, -5]


def test_a_correction_stays_when_the_first_report_comes_after_it(bench):
    correction = "SMAG01 SABM 151200 CCA\nAAXX 15124\n87003 42960 00000 10162=\n"
    bench.open(feeds={"test": {"month": "2020-03"}}).work(a=correction).work(b=files.SYNOP)
    report = bench.inputs.observations("station", platform="87003")
    assert (report.temperature[0], "pressure" in report) == (16.2, False)


def hourly(bench, values, first_hour=0):
    for hour, value in enumerate(values, first_hour):
        bench.work(hour=f"station,time,temp\nA,{datetime(2020, 1, 1) + pd.Timedelta(hours=hour)},{value}\n")
    return bench.inputs.observations("station")["flags"].tolist()


def test_reports_that_come_one_by_one_are_checked_against_the_store(any_bench):
    assert hourly(any_bench.open(), [20, 21, 45, 22, 23]) == ["", "", "temperature:step", "", ""]


def test_a_stuck_sensor_shows_in_the_stored_history(bench):
    bench.open().work(past="station,time,temp\n" + "".join(f"A,2020-01-01 {hour}:00,12.3\n" for hour in range(23)))
    assert hourly(bench, [12.3, 12.3, 13], 23)[-3:] == ["", "temperature:stuck", ""]


def test_neighbours_are_found_in_the_store(any_bench):
    stations = "station,lat,lon\n" + "".join(f"{name},-35.{at},-60\n" for at, name in enumerate("ABCD"))
    others = "station,time,temp\n" + "".join(f"{name},2020-01-01 00:00,20\n" for name in "BCD")
    assert hourly(any_bench.open().work(stations=stations, others=others), [40]) == [
        "temperature:neighbours",
        "",
        "",
        "",
    ]


def test_a_report_from_the_future_is_kept_but_not_used(bench):
    table = bench.open().work(day="station,date,rain\nA,2202-01-01,5\n").inputs.observations("station")
    assert (table["flags"][0], table.rain.count()) == ("rain:time", 0)


def test_a_store_from_before_the_register_keeps_its_reports(bench, tmp_path):
    config, engine = Config(), create_engine(f"sqlite:///{tmp_path}/sudestada.db")
    config.set_main_option("script_location", str(Path(database.__file__).parent / "migrations"))
    with engine.begin() as config.attributes["connection"]:
        command.upgrade(config, "0001")
        for statement in (
            "items VALUES (1, 'x', 'test', 'x', 1, '2020-01-01 00:00:00', 'accepted', '', '', 1, 0, 0, NULL)",
            "platforms VALUES ('A', 'Made up', -34.5, -58, NULL, 1)",
            """observations VALUES (1, 'station', 'A', '2020-01-01 00:00:00', '', NULL, NULL, '{"rain": 5}', 1)""",
        ):
            config.attributes["connection"].execute(text(f"INSERT INTO {statement}"))
    engine.dispose()
    assert bench.open().inputs.observations("station").iloc[0][["platform", "lat", "rain"]].tolist() == ["A", -34.5, 5]


def test_smns_names_are_found_in_its_list(shared_data):
    def read(name):
        return decode(next((shared_data / "land/station/smn").glob(name)).read_bytes(), name)

    tables = [
        table.assign(kind=k) for name in ("dato*", "temp*", "norm*") for k, table in read(name).observations.items()
    ]
    reports = with_station_lists(pd.concat(tables), [read("estaciones*").platforms])
    assert set(reports.platform[reports.lat.isna()]) == {"SAN MIGUEL"}  # which the list does not have
    ezeiza = reports[(reports.platform == "87576") & (reports.time == "2026-08-20 03:00")]
    assert ezeiza.temperature.tolist() == [5.6]
