import json
from datetime import datetime
from pathlib import Path

import pandas as pd
import pytest
from sqlalchemy import update

from sudestada._errors import UserError
from sudestada._explain import explain_input, explain_run, find_run, run_of_text
from sudestada._pipeline.retention import prune
from sudestada._reproduce import reproduce
from sudestada._requests.backfill import backfill
from sudestada._store import schema
from support import made_up

MONTH = datetime(2019, 12, 1)


def explained(bench, *which):
    with bench.centre.store.db.read() as connection:
        run = find_run(connection, *which, *(None,) * (4 - len(which)))
        return run, explain_run(bench.centre, connection, run)


@pytest.fixture
def soil(bench):
    """Rain and temperatures come in separate files, and one day is corrected later."""
    bench.at("2020-01-05").open({"soil": {"field_capacity_mm": 150}}, feeds={"test": {"columns": {"water": "rain"}}})
    year = ("2019-01-01", "2019-12-31", "A")
    bench.work(
        list=made_up.STATIONS,
        rain=made_up.station_days(
            *year, lambda days: days.drop(columns=["tmax", "tmin"]).rename(columns={"rain": "water"})
        ),
        temperatures=made_up.station_days(*year, lambda days: days.drop(columns="rain")),
        unrelated=made_up.sounding(),
    )
    return bench.at("2020-01-06").work(correction="station,date,rain\nA,2019-12-10,77\n")


def test_each_revision_lists_its_inputs_and_is_made_again_from_them(soil):
    soil.open({"soil": {"field_capacity_mm": 90}})  # the settings have changed since
    for revision, names in ((1, []), (2, ["correction"])):
        run, report = explained(soil, "soil", MONTH, "stations", revision)
        assert [item["name"] for item in report["items"]] == ["list", "rain", "temperatures", *names]
        assert (report["settings"]["field_capacity_mm"], report["version"]) == (150, "0.1.0")
        assert report["results"] == [{"product": "soil", "time": "2019-11-01T00:00:00Z", "subject": "", "revision": 1}]
        assert Path(report["items"][0]["raw"]).read_text() == made_up.STATIONS
        assert "are the same" in reproduce(soil.centre, run)


def test_a_result_that_does_not_follow_from_its_inputs_is_found_out(soil):
    run, _ = explained(soil, "soil", MONTH)
    with soil.centre.store.db.write() as connection:
        connection.execute(update(schema.runs).values(settings=json.dumps({"field_capacity_mm": 10})))
    with pytest.raises(UserError, match=r"DIFFERS in table balance, .*bulletin stations \(en\)"):
        reproduce(soil.centre, explained(soil, "soil", MONTH)[0])
    prune(soil.at("2021-01-01").open(retention={"raw_days": 30}).centre)
    with pytest.raises(UserError, match="retention has removed 4 of its raw inputs"):
        reproduce(soil.centre, run)


def test_a_backfill_of_old_wave_cycles_keeps_its_chain_and_a_cycle_is_made_again(bench):
    grid = {"south": -44, "north": -38, "west": -52, "east": -44, "resolution": 1}
    site = {"name": "Offshore", "lat": -41, "lon": -46}
    waves = {"grids": [grid], "sites": [site], "forecast_hours": 6, "every_hours": 3, "keep_states": 2, "threads": 1}
    old, recent = pd.date_range("2020-01-01", periods=3, freq="6h"), pd.date_range("2020-02-01", periods=2, freq="6h")
    bench.at("2020-03-01").open().work(**{str(cycle): made_up.wind_grib(cycle, [0, 3, 6]) for cycle in old})
    bench.open({"waves": waves}).work(**{str(cycle): made_up.wind_grib(cycle, [0, 3, 6]) for cycle in recent})
    assert backfill(bench.centre, datetime(2020, 1, 1), datetime(2020, 1, 1, 13), ["waves"], [], again=False)
    results = bench.inputs.results("waves")
    assert [bool(result.table("cycle").cold_start[0]) for result in results] == [True, False, False, True, False]
    assert [result.has_file("state.nc") for result in results] == [False, False, False, True, True]
    assert "1 bulletins are the same" in reproduce(bench.centre, explained(bench, "waves", datetime(2020, 2, 1, 6))[0])
    with pytest.raises(
        UserError, match=r"DIFFERS.*the state of 2020-01-01T00:00:00Z cannot be used: it is no longer kept"
    ):
        reproduce(bench.centre, explained(bench, "waves", datetime(2020, 1, 1, 6))[0])


def test_a_file_is_traced_whether_it_is_a_bulletin_or_an_input(bench):
    bench.at("2020-01-02").open({"ducts": {}}).work(
        sounding=made_up.sounding(), days="station,date,rain\nA,03/04/2020,1\n"
    )
    file = bench.home / "copy"
    with bench.centre.store.db.read() as connection:
        file.write_text(bench.bulletins("ducts")[0].text, newline="\r\n")
        assert run_of_text(connection, file).subject == "87999"
        file.write_bytes(made_up.sounding())
        assert [use["product"] for use in explain_input(bench.centre, connection, file)["used_by"]] == ["ducts"]
        file.write_text("station,date,rain\nA,03/04/2020,1\n")
        assert "date_order" in explain_input(bench.centre, connection, file)["cause"]
        file.write_text("never sent")
        with pytest.raises(UserError, match="no feed has delivered it"):
            explain_input(bench.centre, connection, file)


def test_a_backfill_fetches_a_period_and_runs_what_has_no_result(bench, web_server):
    times = [datetime(2020, 1, day, 12) for day in (1, 2, 3, 4)]
    bench.at("2020-03-01").open().work(stored_before=made_up.sounding(times[1]))
    web_server.pages |= {f"/{time:%d%H}": made_up.sounding(time) for time in times if time != times[1]}
    feed = {"source": "http", "urls": [web_server.url + "/{cycle:%d%H}"], "cycle_hours": 12, "pause_seconds": 0}
    bench.open({"ducts": {}}, feeds={"upper": feed})
    for again, runs in ((False, 3), (False, 3), (True, 6)):
        assert backfill(bench.centre, times[0], times[3], ["ducts"], ["upper"], again=again) == ["ducts: 3 done"]
        assert bench.metric("job_duration_seconds_count", product="ducts") == runs
    assert [bulletin.time for bulletin in bench.bulletins("ducts")] == times[:3]
    assert "/0412" not in [path for path, *_ in web_server.requests]
