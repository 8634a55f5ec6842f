"""The contract that every back end of the queue keeps."""

import time
from datetime import datetime, timedelta

import pytest

from sudestada._bus import embedded, rabbit
from sudestada._bus.seam import Depth, Event
from support.bench import Bench
from support.command import eventually

DELAYS = (timedelta(seconds=0.5), timedelta(seconds=0.6))


def event(number, type="item.received"):
    return Event(str(number), type, datetime(2020, 1, 1), {"item": number}, number)


@pytest.fixture(params=["sqlite", "postgresql", "rabbitmq"])
def restart(request, tmp_path, monkeypatch):
    """A function that gives the queue as a new process finds it, an hour after the last one ended."""
    for module in (embedded, rabbit):
        monkeypatch.setattr(module, "RETRY_DELAYS", DELAYS)
    broker = request.getfixturevalue("broker") if request.param == "rabbitmq" else None
    with Bench(tmp_path, request.getfixturevalue("postgres_url") if request.param == "postgresql" else None) as bench:
        began = time.monotonic()
        monkeypatch.setattr(bench.clock, "now", lambda: bench.clock.time + timedelta(seconds=time.monotonic() - began))

        def open_again():
            bench.close()
            bench.clock.time += timedelta(hours=1)
            return (broker.open(bench) if broker else bench.open()).centre.bus

        yield open_again


def test_events_reach_their_queues_in_order(restart):
    bus = restart()
    bus.publish([event(1), event(2, "job.done"), event(3), event(4, "nobody.listens")])
    assert [message.event for message in bus.receive("ingest", 5)] == [event(1), event(3)]
    assert bus.receive("ingest") == []
    assert bus.receive("plan")[0].event == event(2, "job.done")


def test_only_what_is_not_acknowledged_comes_back(restart):
    bus = restart()
    bus.publish([event(1), event(2)])
    bus.acknowledge(bus.receive("ingest"))
    bus.receive("ingest")
    assert bus.depths()["ingest"] == Depth(waiting=1)
    for abandoned in (1, 2):
        bus = restart()
        (again,) = bus.receive("ingest", 5)
        assert (again.event, again.attempts, again.abandoned) == (event(2), 1, abandoned)
        assert bus.receive("ingest") == []


def test_a_message_that_is_given_back_comes_again_at_once_and_has_lost_no_try(restart):
    bus = restart()
    bus.publish([event(1)])
    for _ in range(5):
        bus.release(bus.receive("ingest"))
    assert [(message.attempts, message.abandoned) for message in bus.receive("ingest")] == [(1, 0)]


def test_retries_are_delayed_and_end_in_the_dead_letters(restart):
    bus = restart()
    bus.publish([event(1)])
    (message,) = bus.receive("ingest")
    for delay in DELAYS:
        failed = time.monotonic()
        assert bus.retry(message, "broken")
        (message,) = eventually(lambda: bus.receive("ingest"))
        assert time.monotonic() - failed > 0.95 * delay.total_seconds()
    assert not bus.retry(message, "broken")
    bus = restart()
    assert (bus.receive("ingest"), bus.depths()["ingest"]) == ([], Depth(waiting=0, dead=1))
    assert bus.revive() == 1
    assert bus.receive("ingest")[0].attempts == 1
