"""Outages, deaths, leadership, a wrong clock and silence."""

import errno
import json
import logging
import random
import threading
from collections import Counter
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import jsonschema
import pytest
from sqlalchemy import update

from sudestada._bus.cloud_events import cloud_event
from sudestada._bus.seam import MOST_ABANDONED, Depth, Event
from sudestada._errors import OutageError
from sudestada._logging import log_to_stderr
from sudestada._pipeline import ingest, storing
from sudestada._pipeline.feeds import FeedPoller
from sudestada._pipeline.planner import Schedule, plan_schedules
from sudestada._pipeline.presence import Presence
from sudestada._pipeline.watch import Watch
from sudestada._status import status
from sudestada._store import jobs, schema
from sudestada._store.files import FileStore
from sudestada.products import Alert, Output
from sudestada_adapters import Settings
from support import made_up
from support.small_product import RAIN, Total

REPORT = {"problems": {}, "reloads": 0, "reload_error": ""}
INBOX = {"inbox": {"source": "folder", "path": "inbox", "settle_seconds": 0, "silent_after_hours": 3}}


@pytest.fixture(params=["embedded", "servers"])
def either(request, bench):
    """Opens the bench on each pair of back ends."""
    if request.param == "embedded":
        return bench.open
    bench.database_url, broker = request.getfixturevalue("postgres_url"), request.getfixturevalue("broker")
    return lambda products=None: broker.open(bench, products)


def test_a_year_of_schedule_has_every_cycle_once_across_outages(either):
    """Two daemons take turns, the clock is now and then set back, and outages last up to 50 days."""
    chance, bench = random.Random(2021), either({"waves": {}, "soil": {}}).at("2021-01-01T00:10")
    daemons = [Presence(replace(bench.centre, process=name), "daemon") for name in "ab"]
    last = datetime(2021, 12, 31, 23, 50)
    while True:
        if (daemon := chance.choice(daemons)).beat(REPORT) or daemon.leads:
            plan_schedules(bench.centre)
        if bench.clock.time == last:
            break
        (hours,) = chance.choices([0.001, 2.5, 29, 100, -9, 1200], [20, 20, 30, 15, 10, 1])
        bench.clock.time = max(min(bench.clock.time + timedelta(hours=hours), last), datetime(2021, 1, 1))
    days = Counter(job.time.date() for job in bench.rows("jobs", product="waves"))
    assert (len(days), set(days.values())) == (365, {4})
    assert {job.time.hour for job in bench.rows("jobs", product="waves")} == {0, 6, 12, 18}
    assert [job.time for job in bench.rows("jobs", product="soil")] == [datetime(2021, m, 1) for m in range(1, 13)]


def test_one_daemon_leads_and_another_takes_over(any_bench):
    bench = any_bench.open()
    first, second, worker = (
        Presence(replace(bench.centre, process=name), role)
        for name, role in zip("abc", ["daemon"] * 2 + ["worker"], strict=True)
    )

    def leaders(*beating):
        for process in beating:
            process.beat(REPORT)
        return [process["id"] for process in status(bench.centre)["processes"] if process["leads"]]

    assert leaders(worker) == []
    assert leaders(first, second, worker) == ["a"]
    bench.at("2020-01-01T00:00:21")  # the first hangs
    assert leaders(worker, second) == ["b"]
    assert (leaders(first), first.leads) == (["b"], False)
    second.leave()
    assert leaders(first) == ["a"]
    assert (bench.metric("leaders"), bench.metric("processes", role="worker")) == (1, 1)


def test_the_work_of_a_dead_process_is_taken_over_at_once(any_bench):
    bench = any_bench.open(extra_products=[Total(Settings(), any_bench.home)])
    bench.stages, dead = [stage for stage in bench.stages if stage.kind != "jobs"], Presence(bench.centre, "daemon")
    dead.beat(REPORT)
    bench.work(first=RAIN.format(5)).deliver("second", RAIN.format(6))
    bench.stages[0].step()
    assert bench.centre.bus.receive("ingest")
    assert jobs.claim_next(bench.centre.store.db, bench.centre.config.products, bench.centre.process, bench.clock)
    successor = Presence(bench.open(extra_products=[Total(Settings(), bench.home)]).centre, "daemon")
    successor.beat(REPORT)
    assert (successor.leads, bench.work().bulletins("total")) == (False, [])
    dead._lock.release()  # as the system does when a process dies
    successor.beat(REPORT)
    assert successor.leads
    assert "Total 6.0 mm" in bench.work().bulletins("total")[-1].text


def test_after_an_outage_deadlines_wait_for_the_feeds(bench):
    daemon = Presence(bench.open(extra_products=[Total(Settings(), bench.home)]).centre, "daemon")
    daemon.beat(REPORT)
    bench.tick().at("2020-01-03T13:00")
    daemon.beat(REPORT)
    assert {job.reason for job in bench.tick().rows("jobs")} == {"rain; at 2020-01-03T13:15:00Z it will expire"}
    bench.at("2020-01-03T13:10").work(caught_up=RAIN.format(5)).at("2020-01-03T13:15").work()
    assert [job.state for job in bench.rows("jobs")] == ["done", "expired", "expired"]


def test_cycles_that_expired_while_the_clock_ran_ahead_get_their_time(any_bench):
    bench = any_bench.open(extra_products=[Total(Settings(), any_bench.home)]).tick().at("2020-01-03T18:00").tick()
    assert [job.state for job in bench.rows("jobs")] == ["expired"] * 3
    Schedule(bench.at("2020-01-01T01:00").centre).step()
    assert [(job.state, job.due_at) for job in bench.work().rows("jobs")] == [
        ("waiting", datetime(2020, 1, 1, 12)),
        ("waiting", datetime(2020, 1, 2)),
        ("waiting", datetime(2020, 1, 3)),
    ]


def full_disk(*_, **__):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_full_disk_uses_up_no_tries(either, monkeypatch):
    bench = either({"ducts": {}})
    bench.deliver("wind", made_up.wind_grib("2020-01-01", [0]))
    bench.deliver("sounding", made_up.sounding())
    with monkeypatch.context() as full:
        full.setattr(FileStore, "probe", full_disk)
        full.setattr(storing, "save_field", lambda *_: 1 / 0)  # as NetCDF, which does not name the cause
        for _ in range(2 * MOST_ABANDONED):
            with pytest.raises(OutageError):
                bench.work()
    assert [item.state for item in bench.work().rows("items")] == ["accepted"] * 2


def test_a_job_outlasts_a_full_disk_and_says_why_it_waits(bench, monkeypatch):
    bench.open(extra_products=[Total(Settings(), bench.home)]).deliver("day", RAIN.format(5))
    with monkeypatch.context() as full:
        full.setattr(Total, "run", full_disk)
        for minute in range(5):
            with pytest.raises(OutageError):
                bench.at(f"2020-01-01T00:0{minute}").work()
    assert "No space left on device" in bench.job("total", "2020-01-01").reason
    assert len(bench.at("2020-01-01T00:06").work().bulletins("total")) == 1


def test_an_item_that_always_fails_holds_up_no_other_and_ends_in_quarantine(bench, monkeypatch):
    monkeypatch.setattr(storing, "save_field", lambda *_: 1 / 0)
    bench.open().work(a=RAIN.format(1), wind=made_up.wind_grib("2020-01-01", [0]), b=RAIN.format(2), c=RAIN.format(3))
    assert [item.state for item in bench.rows("items")] == ["accepted", "queued", "accepted", "accepted"]
    assert "ZeroDivisionError" in status(bench.centre)["items_to_be_tried_again"][0]["cause"]
    for hour in range(1, 6):
        bench.at(f"2020-01-01T0{hour}:00").work()
    assert (
        "5 attempts to read and store it failed, the last with ZeroDiv"
        in status(bench.centre)["quarantine"][0]["cause"]
    )
    assert set(bench.centre.bus.depths().values()) == {Depth()}


def test_an_item_that_keeps_killing_its_process_is_quarantined(bench):
    bench.open().deliver("deadly", RAIN.format(1))
    with bench.centre.store.db.write() as connection:
        connection.execute(update(schema.items).values(starts=MOST_ABANDONED))
    assert [item.state for item in bench.work(next=RAIN.format(2)).rows("items")] == ["quarantined", "accepted"]


def test_a_death_while_a_small_item_is_decoded_is_not_held_against_it(bench, monkeypatch):
    real, starts = ingest.decode_item, []
    monkeypatch.setattr(
        ingest, "decode_item", lambda *given: starts.append(bench.rows("items")[0].starts) or real(*given)
    )
    bench.open().work(day=RAIN.format(1))
    assert starts == [0]


def test_messages_that_the_queue_has_lost_are_sent_again(either):
    bench = either({"ducts": {}}).at("2020-01-02")
    bench.deliver("sounding", made_up.sounding())
    bench.stages[0].step()
    watch = Watch(bench.centre)
    assert [watch.step(), watch.step()] == [False, False]
    bench.centre.bus.acknowledge(bench.centre.bus.receive("ingest"))
    assert bench.work().bulletins("ducts") == []
    assert [watch.step(), watch.step(), watch.step()] == [False, True, False]
    assert len(bench.work().bulletins("ducts")) == 1


def test_a_change_that_is_delivered_twice_runs_no_job_twice(bench):
    bench.open({"ducts": {}}).work(sounding=made_up.sounding()).at("2020-01-02").work()
    with bench.centre.store.db.write() as connection:
        connection.execute(update(schema.events).values(relayed=False))
    assert bench.work().metric("job_duration_seconds_count", product="ducts") == 1


def test_a_feed_that_falls_silent_raises_an_alert_until_it_brings_data(bench):
    watch = Watch(bench.open(feeds=INBOX).centre)
    for time, silent in (("00:00", 0), ("02:59", 0), ("03:01", 1), ("05:00", 1)):
        bench.at(f"2020-01-01T{time}")
        watch.step()
        assert (bench.metric("feed_silent", feed="inbox"), len(bench.events("alert.raised"))) == (silent, silent)
    bench.deliver("error page", "<html>Too busy</html>", "inbox")
    bench.work()
    watch.step()
    assert [(alert["name"], alert["subject"]) for alert in status(bench.centre)["alerts"]] == [("feed_silent", "inbox")]
    bench.deliver("day", RAIN.format(5), "inbox")
    bench.work()
    watch.step()
    assert (status(bench.centre)["alerts"], len(bench.events("alert.cleared"))) == ([], 1)


def test_low_disk_pauses_the_feeds_and_loses_nothing(bench):
    (bench.home / "inbox").mkdir()
    (bench.home / "inbox/day").write_text(RAIN.format(5))
    for least, items in ((10**9, 0), (1, 1)):
        bench.open(feeds=INBOX, limits={"least_free_mb": least})
        FeedPoller(bench.centre, "inbox", threading.Event()).poll()
        Watch(bench.centre).step()
        assert (len(bench.rows("items")), len(bench.rows("alerts", name="low_disk"))) == (items, 1 - items)
        assert ("limits.least_free_mb" in (status(bench.centre)["feeds"][0]["error"] or "")) == (not items)


class Warner(Total):
    gives_scores = True

    def run(self, job, inputs, workspace):
        table = inputs.observations("station", job.time, job.time + timedelta(days=1))[["time", "rain"]]
        return Output({"rain": table}, alerts=[Alert("downpour", "A", "over 50 mm")] * int(table.rain[0] > 50))


def test_the_latest_jobs_alerts_are_in_force_and_scores_go_out(bench):
    bench.at("2020-02-01").open(extra_products=[Warner(Settings(), bench.home)])
    for day, rain, in_force in ((2, 60, 1), (3, 70, 1), (1, 0, 1), (4, 0, None)):
        bench.work(day=f"station,date,rain\nA,2020-01-0{day},{rain}\n")
        assert bench.metric("alerts", origin="total", name="downpour") == in_force
    assert (len(bench.events("alert.raised")), len(bench.events("alert.cleared"))) == (1, 1)
    assert bench.events("scores.issued")[0]["scores"] == [{"time": "2020-01-02T00:00:00Z", "rain": 60}]
    published = json.loads((Path(__file__).parents[2] / "docs/event-1.schema.json").read_text())
    for row in bench.rows("events"):
        event = Event(row.id, row.type, row.time, json.loads(row.data))
        jsonschema.validate(json.loads(cloud_event(event, "store", synthetic=False)), published)


def test_metrics_count_volume_latency_flags_and_lateness(any_bench):
    bench = any_bench.at("2020-01-01T12:40").open({"ducts": {}})
    bench.deliver("sounding", sounding := made_up.sounding())
    bench.at("2020-01-01T12:40:02").work(**{"41001.txt": (buoy := made_up.ndbc(("2020-01-01T12:30", 45)))})
    of_feed = {"items_received_total": 2, "bytes_received_total": len(sounding) + len(buoy), "ingest_seconds_sum": 2}
    assert {name: bench.metric(name, feed="test") for name in of_feed} == of_feed
    assert [bench.metric("feed_latency_seconds_bucket", feed="test", le=le) for le in ("300.0", "900.0", "3600.0")] == [
        0,
        1,
        2,
    ]
    assert bench.metric("flags_total", feed="test", check="range") == 1
    assert bench.metric("job_lateness_seconds_sum", product="ducts") == 2402
    assert bench.at("2020-01-01T12:41:02").metric("feed_age_seconds", feed="test") == 60


def test_json_logs_carry_the_item_and_the_job_and_no_secret(bench, capsys, monkeypatch):
    monkeypatch.setenv("SOME_TOKEN", "a-very-secret-token")
    monkeypatch.setattr(logging.getLogger(), "handlers", [])
    monkeypatch.setattr(logging.getLogger("sudestada"), "level", logging.NOTSET)
    log_to_stderr(logging.INFO, as_json=True)
    try:
        bench.at("2020-01-02").open({"ducts": {}}, feeds={"up": {"source": "upload", "tokens": ["${SOME_TOKEN}"]}})
        bench.work(**{'a-very-secret-token\n"': made_up.sounding()})
    finally:
        log_to_stderr(logging.NOTSET)
    item, *_alerts, job = map(json.loads, capsys.readouterr().err.splitlines())
    assert (item["item"], item["feed"], item["message"]) == (1, "test", '***\n": 1 reports from feed test')
    assert (job["job"], job["product"], job["level"]) == (1, "ducts", "info")
