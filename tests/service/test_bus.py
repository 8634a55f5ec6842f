"""The contract that every back end of the queue keeps."""

from datetime import datetime, timedelta

import pytest

from sudestada._bus.seam import RETRY_DELAYS, Depth, Event


def event(number, type="item.received"):
    return Event(str(number), type, datetime(2020, 1, 1), {"item": number})


@pytest.fixture
def bus(any_bench):
    return any_bench.open().centre.bus


def test_events_reach_their_queues_in_order(bus):
    bus.publish([event(1), event(2, "job.done"), event(3), event(4, "nobody.listens")])
    assert [bus.receive("ingest").event for _ in range(2)] == [event(1), event(3)]
    assert bus.receive("ingest") is None
    assert bus.receive("plan").event == event(2, "job.done")


def test_only_what_is_not_acknowledged_comes_back(bus, any_bench):
    bus.publish([event(1), event(2)])
    bus.acknowledge(bus.receive("ingest"))
    bus.receive("ingest")
    any_bench.clock.time += timedelta(hours=1)
    again = bus.receive("ingest")
    assert (again.event, again.attempts) == (event(2), 2)
    assert bus.receive("ingest") is None


def test_retries_are_delayed_and_end_in_the_dead_letters(bus, any_bench):
    bus.publish([event(1)])
    for delay in (*RETRY_DELAYS, timedelta(days=9)):
        bus.retry(bus.receive("ingest"), "broken")
        assert bus.receive("ingest") is None
        any_bench.clock.time += delay
    assert (bus.receive("ingest"), bus.depths()["ingest"]) == (None, Depth(waiting=0, dead=1))
    assert bus.revive() == 1
    assert bus.receive("ingest").attempts == 1
