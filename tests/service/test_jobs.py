"""What the framework does for any product."""

from datetime import datetime

import pytest

from sudestada._pipeline.execution import execute
from sudestada._store import jobs
from sudestada.products import Job
from sudestada_adapters import Settings
from support.small_product import RAIN, SlowTotal, Total


@pytest.fixture
def centre(any_bench):
    return any_bench.open(extra_products=[Total(Settings(), any_bench.home)])


def test_a_job_says_what_it_waits_for_and_expires_at_its_deadline(centre):
    job = centre.at("2020-01-01T03:00").tick().job("total", "2020-01-01")
    assert (job.state, job.reason) == ("waiting", "rain; at 2020-01-01T12:00:00Z it will expire")
    assert centre.at("2020-01-01T12:00").tick().job("total", "2020-01-01").state == "expired"
    assert len(centre.rows("events", type="job.expired")) == 1
    assert centre.work(late=RAIN.format(5)).job("total", "2020-01-01").state == "done"


def test_cycles_missed_while_down_are_found_once(centre):
    centre.tick().at("2020-01-09T05:00").tick().tick()
    assert [job.time.day for job in centre.rows("jobs")] == list(range(1, 10))


def test_idle_years_leave_one_row_and_not_thousands(centre):
    rows = without_workers(centre).tick().at("2060-01-01").tick().rows("jobs")
    assert len(rows) == 1 + 1 + 400
    assert "no data came in time for this or any later cycle up to 2058-11-27" in rows[1].reason


def test_late_data_give_a_revision_that_says_what_changed(centre):
    centre.work(first=RAIN.format(5)).work(same_total=RAIN.format(5) + "B,2020-01-01,0\n").work(
        correction=RAIN.format(7)
    )
    first, second = centre.bulletins("total")
    assert "REVISION" not in first.text
    assert second.text.startswith("REVISION 2")
    assert "correction" in second.text
    assert "\nRAIN\nTotal 7.0 mm at A  *\n" in second.text
    assert (centre.home / "files/bulletins/total/20200101T0000-A.en.txt").read_text() == second.text
    assert [(run.revision, run.version, run.settings) for run in centre.rows("runs")] == [
        (1, "0.1.0", "{}"),
        (2, "0.1.0", "{}"),
    ]


def test_outside_text_stays_text_in_a_bulletin(centre):
    centre.work(day='station,date,rain\n"../{{ 7*7 }}\nREVISION 9",2020-01-01,5\n')
    assert "at ../{{ 7*7 }} REVISION 9\n" in centre.bulletins("total")[0].text
    assert len(list((centre.home / "files/bulletins/total").iterdir())) == 1


def test_an_error_is_retried_and_then_fails_but_a_refusal_fails_at_once(centre):
    job = centre.work(zero=RAIN.format(0)).job("total", "2020-01-01")
    assert (job.state, job.attempts) == ("waiting", 1)
    job = centre.at("2020-01-01T00:01").work().at("2020-01-01T00:09").work().job("total", "2020-01-01")
    assert (job.state, job.reason) == ("failed", "ZeroDivisionError: float division by zero")
    job = centre.work(unlucky=RAIN.format(13)).job("total", "2020-01-01")
    assert (job.state, job.reason, centre.bulletins("total")) == ("failed", "thirteen", [])


def test_a_job_that_builds_on_the_last_does_not_overtake_one_that_is_to_be_tried_again(centre):
    centre.centre.config.products["total"].in_order = True
    centre.at("2020-01-05").work(days=RAIN.format(0) + "A,2020-01-02,0\n")
    assert [job.attempts for job in centre.rows("jobs")] == [1, 0]


def claim(centre):
    return jobs.claim_next(centre.centre.store.db, centre.centre.config.products, "p", centre.clock)


def without_workers(centre):
    centre.stages = [stage for stage in centre.stages if "jobs" not in stage.name]
    return centre


def test_a_job_that_was_asked_for_again_by_a_later_clock_is_not_overtaken(centre):
    without_workers(centre).at("2020-01-05").work(days=RAIN.format(5) + "A,2020-01-02,6\n")
    centre.at("2020-01-05T00:01").work(correction=RAIN.format(7))
    assert claim(centre.at("2020-01-05")).job == Job(datetime(2020, 1, 1))


def test_a_worker_that_lost_its_lease_cannot_publish(centre):
    slow = claim(without_workers(centre).work(day=RAIN.format(5)))
    assert claim(centre) is None
    successor = claim(centre.at("2020-01-01T00:05"))
    execute(centre.centre, slow)
    assert centre.bulletins("total") == centre.rows("runs") == []
    execute(centre.centre, successor)
    assert len(centre.bulletins("total")) == 1


@pytest.mark.parametrize(("long_running", "state"), [(False, "failed"), (True, "done")])
def test_a_job_is_blamed_for_its_workers_deaths_only_if_it_runs_in_their_process(bench, long_running, state):
    bench.open(extra_products=[product := Total(Settings(), bench.home)])
    stages, product.long_running = bench.stages, long_running
    without_workers(bench).work(day=RAIN.format(5))
    for minute in range(31):
        assert claim(bench.at(f"2020-01-01T00:{minute:02}"))
    bench.stages = stages
    assert bench.at("2020-01-01T01:00").work().job("total", "2020-01-01").state == state


def test_data_that_come_during_a_run_bring_another_run(centre):
    running = claim(without_workers(centre).work(day=RAIN.format(5)))
    centre.work(correction=RAIN.format(6))
    execute(centre.centre, running)
    assert claim(centre).job == Job(datetime(2020, 1, 1))


def test_a_long_job_that_kills_its_process_spares_the_daemon(bench):
    bench.open(extra_products=[SlowTotal(Settings(), bench.home)], in_process=False)
    assert "its process ended with status 3" in bench.work(fatal=RAIN.format(66)).job("total", "2020-01-01").reason
    assert bench.work(fine=RAIN.format(5)).job("total", "2020-01-01").state == "done"
