import threading

import numpy as np
import pandas as pd
import xarray as xr

from sudestada._pipeline.feeds import FeedPoller
from sudestada._pipeline.retention import prune
from sudestada._status import status
from support import made_up
from support.faults import contents
from support.small_product import RAIN

EVERYTHING = dict.fromkeys(("raw_days", "grids_days", "product_files_days", "results_days"), 10) | {
    "observations_days": dict.fromkeys(("station", "buoy", "sounding"), 10)
}


def bring(bench, day):
    files = {
        "sounding": made_up.sounding(f"{day}T00:00"),
        "41001.txt": made_up.ndbc((day, 2)),
        "wind": made_up.wind_grib(day, [0, 3]),
        "days": f"station,date,rain\nA,{day},5\n",
        "hours": f"station,time,temperature\nA,{day}T00:00,15\n",
        "rubbish": day,
    }
    return bench.at(f"{day}T01:00").work(**{f"{day}/{name}": data for name, data in files.items()})


def files(bench, folder):
    return bench.centre.store.files.all_under(folder)


def test_by_default_only_old_events_go(bench):
    before = contents(bring(bench.open({"ducts": {}}), "2020-01-01").centre)
    assert set(prune(bench.at("2030-01-01").centre)) == {"events"}
    assert contents(bench.centre) | {"events": 0} == before | {"events": 0}
    assert (len(files(bench, "raw")), len(files(bench, "grids"))) == (6, 4)


def test_each_kind_goes_after_its_own_time(any_bench):
    bench = any_bench.open({"ducts": {}}, retention=EVERYTHING)
    bring(bring(bench, "2020-01-01"), "2020-01-08")
    assert "fields" not in prune(bench.at("2020-01-11T00:30").centre)
    removed = prune(bench.at("2020-01-12").centre)
    del removed["events"]
    assert removed == {"fields": 4, "raw items": 5, "jobs": 1} | {
        f"{kind} reports": 1 for kind in ("station", "buoy", "sounding")
    }
    assert [len(files(bench, folder)) for folder in ("raw", "grids", "bulletins")] == [7, 4, 1]
    assert len(bench.inputs.observations("station", daily=True)) == 2
    report = status(bench.centre)
    assert (report["products"][0]["done"], report["feeds"][0]["accepted"]) == (1, 10)
    assert [(bench.home / item["raw"]).read_text() for item in report["quarantine"]] == ["2020-01-08", "2020-01-01"]
    assert prune(bench.centre) == {}
    prune(bench.at("2030-01-01").centre)
    assert [bulletin.time.day for bulletin in bench.bulletins("ducts")] == [8]


def test_old_data_that_have_only_just_come_are_kept(bench):
    bench.at("2024-01-01").open({"ducts": {}}, retention=EVERYTHING)
    bench.work(a=made_up.sounding(), b=made_up.sounding("2020-02-01"), wind=made_up.wind_grib("2020-01-01", [0]))
    assert prune(bench.at("2024-01-05").centre) == {}


def test_bytes_that_a_newer_item_shares_or_a_relay_still_needs_are_kept(bench):
    relay = {"url": "http://127.0.0.1:1", "token": "t" * 16, "feeds": ["relayed"]}
    bench.open(retention=EVERYTHING, feeds={"relayed": {}}, relays={"port": relay})
    bench.deliver("unsent", RAIN.format(9), "relayed")
    bench.work(day=RAIN.format(5)).work(day=RAIN.format(6)).at("2020-01-20").work(day=RAIN.format(5))
    assert prune(bench.centre)["raw items"] == 2
    assert sorted(map(bench.centre.store.files.read, files(bench, "raw"))) == [RAIN.format(n).encode() for n in (5, 9)]


def test_a_file_that_stays_in_its_folder_is_not_read_again_but_sent_items_are_forgotten(any_bench):
    (any_bench.home / "inbox").mkdir()
    (any_bench.home / "inbox/41001.txt").write_bytes(made_up.ndbc(("2020-01-01", 2)))
    feeds = {
        "inbox": {"source": "folder", "path": "inbox", "settle_seconds": 0},
        "test": {"source": "upload", "tokens": ["t" * 16]},
    }
    bench = any_bench.open(retention=EVERYTHING, feeds=feeds)
    assert FeedPoller(bench.centre, "inbox", threading.Event()).poll()
    bench.work(**{"41002.txt": made_up.ndbc(("2020-01-01", 3)), "list": made_up.STATIONS}).at("2020-02-01")
    assert prune(bench.centre)["records of items"] == 1
    assert not FeedPoller(bench.centre, "inbox", threading.Event()).poll()
    assert [feed["accepted"] for feed in status(bench.centre)["feeds"]] == [1, 1]


def test_products_files_go_but_for_the_latest_results(bench):
    bench.open(
        retention={"product_files_days": 10},
        programs={"model": {"command": ["true"], "cron": "0 0 * * *", "outputs": ""}},
    )
    bench.tick().at("2020-01-03").tick()
    assert len(files(bench, "logs")) == 3
    prune(bench.at("2020-02-01").centre)
    assert [name.split("/")[2] for name in files(bench, "logs")] == ["20200103T0000"]


def test_the_analyses_that_the_rain_outlook_is_fitted_on_stay(any_bench, tmp_path):
    def fields(times, **more):
        sst = (("time", "lat", "lon"), np.full((2, 2, 2), 20.0 + len(more)), {"units": "degC"})
        axes = {"time": pd.to_datetime(times), "lat": [-40.0, -30], "lon": [-60.0, -50]}
        xr.Dataset({"sst": sst, "t2m": sst}, axes | more).to_netcdf(tmp_path / "made-up.nc")
        return (tmp_path / "made-up.nc").read_bytes()

    bench = any_bench.at("2020-03-01").open({"rain-outlook": {"issue": "2019-01"}}, retention={"grids_days": 10})
    run = ((), pd.Timestamp("2020-02-01"), {"standard_name": "forecast_reference_time"})
    bench.work(months=fields(["2019-12-15", "2020-01-15"]), run=fields(["2020-02-01", "2020-02-02"], reftime=run))
    assert prune(bench.at("2020-04-01").centre)["fields"] == 6
    kept = bench.rows("grids")
    assert sorted((row.variable, row.time.month) for row in kept) == [("sea_temperature", 1), ("sea_temperature", 12)]
    assert sorted(files(bench, "grids")) == sorted(row.file for row in kept)
    assert "fields" not in prune(bench.centre)
