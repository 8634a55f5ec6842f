"""The centre on RabbitMQ, and what its consumers get."""

import json
import select
import subprocess
import sys
import time
from pathlib import Path

import jsonschema
import pytest

from sudestada._bus.seam import BrokerError, Depth
from sudestada._status import status
from sudestada._store.events import relay
from support import made_up
from support.bench import Bench

PROJECT = Path(__file__).parents[2]
DUCTS = {"ducts": {}}


@pytest.fixture
def bench(bench):
    return bench.at("2020-01-03T00:00")


def queue_one(bench):
    bench.deliver("sounding", made_up.sounding())
    relay(bench.centre.store.db, bench.centre.bus.publish)
    return bench.centre.bus


def test_consumers_get_cloud_events_that_fit_the_schema(any_bench, broker):
    bench = broker.open(any_bench.at("2020-01-03T00:00"), DUCTS)
    bench.centre.bus.depths()
    queue = broker.channel.queue_declare("", exclusive=True).method.queue
    broker.channel.queue_bind(queue, broker.exchange, "#")
    bench.deliver("sounding", made_up.sounding(), feed="upper.air")
    bench.work(rubbish="no format")
    got = {}
    while (message := broker.channel.basic_get(queue, auto_ack=True))[0]:
        delivery, properties, body = message
        got[delivery.routing_key] = event = json.loads(body)
        jsonschema.validate(event, json.loads((PROJECT / "docs/event-1.schema.json").read_text()))
        assert (properties.message_id, properties.delivery_mode) == (event["id"], 2)
    assert sorted(got) == [
        "alert.raised.ducts.elevated_duct",
        "bulletin.issued.ducts.en",
        "item.quarantined.test",
        "item.received.test",
        "item.received.upper_air",
        "job.done.ducts",
        "observations.accepted.sounding.upper_air",
    ]
    assert got["bulletin.issued.ducts.en"]["data"]["text"] == bench.bulletins("ducts")[0].text


def test_the_example_consumer_prints_a_bulletin(bench, broker):
    broker.callback(broker.channel.queue_delete, broker.exchange)
    arguments = [broker.direct_url, broker.exchange, "bulletin.issued.*.en", broker.exchange]
    command = [sys.executable, "-W", "ignore", PROJECT / "deploy/consumer.py", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as consumer:
        try:
            assert consumer.stdout.readline() == "Waiting for events\n"
            (bulletin,) = broker.open(bench, DUCTS).work(sounding=made_up.sounding()).bulletins("ducts")
            assert select.select([consumer.stdout], [], [], 20)[0]
            assert consumer.stdout.readline().strip() == bulletin.text.splitlines()[0]
        finally:
            consumer.kill()


def test_an_outage_shows_in_the_status_and_loses_nothing(bench, broker):
    bus = queue_one(broker.open(bench, DUCTS))
    in_hand = bus.receive("ingest")
    broker.cut()
    bench.deliver("later", made_up.sounding("2020-01-02T12:00"))
    with pytest.raises(BrokerError, match=r"the broker at 127\.0\.0\.1:\d+"):
        bench.work()
    assert "the broker at" in status(bench.centre)["broker_error"]
    broker.up = True
    bus.acknowledge(in_hand)
    assert len(bench.work().bulletins("ducts")) == 2
    assert set(bus.depths().values()) == {Depth()}


def test_a_busy_consumer_keeps_its_connection(bench, broker):
    bus = queue_one(broker.open(bench, query="?heartbeat=1"))
    in_hand = bus.receive("ingest")
    time.sleep(4)
    bus.acknowledge(in_hand)
    assert bus.receive("ingest") == []


def test_a_deleted_queue_is_made_again_and_its_event_is_not_dropped(bench, broker):
    broker.open(bench, DUCTS).work(first=made_up.sounding("2020-01-02T12:00"))
    broker.channel.queue_delete(next(iter(bench.centre.bus.queue_arguments())))
    with pytest.raises(BrokerError, match="Unroutable"):
        queue_one(bench)
    assert len(bench.work().bulletins("ducts")) == 2


def test_one_refusal_among_many_confirms_keeps_the_events_in_the_outbox(bench, broker):
    centre = broker.open(bench, DUCTS).centre
    centre.bus.depths()
    limit = {"x-max-length": 2, "x-overflow": "reject-publish"}
    full = broker.channel.queue_declare("", exclusive=True, arguments=limit).method.queue
    broker.channel.queue_bind(full, broker.exchange, "item.#")
    for day in range(1, 4):
        bench.deliver(f"{day}", made_up.sounding(f"2020-01-0{day}T00:00"))
    with pytest.raises(BrokerError, match="NackError"):
        relay(centre.store.db, centre.bus.publish)
    broker.channel.queue_delete(full)
    assert relay(centre.store.db, centre.bus.publish)
    assert len(bench.work().bulletins("ducts")) == 3


def test_a_foreign_message_is_set_aside(bench, broker):
    bus = broker.open(bench).centre.bus
    bus.depths()
    broker.channel.confirm_delivery()
    broker.channel.basic_publish("", next(iter(bus.queue_arguments())), b"\xff")
    assert (bus.receive("ingest"), bus.depths()["ingest"]) == ([], Depth(dead=1))


def test_two_stores_on_one_broker_keep_their_messages_apart(bench, broker, tmp_path):
    bus = queue_one(broker.open(bench))
    with Bench(tmp_path / "other") as other:
        assert broker.open(other).centre.bus.receive("ingest") == []
    assert bus.receive("ingest")


def test_messages_in_the_embedded_queue_move_to_the_broker(bench, broker):
    queue_one(bench.open(DUCTS))
    assert len(broker.open(bench, DUCTS).work().bulletins("ducts")) == 1
    assert bench.rows("messages") == []


@pytest.mark.parametrize("url", ["http://me:secret@127.0.0.1", "amqp://me:secret@127.0.0.1:port", "amqp:///"])
def test_a_wrong_address_is_refused_without_showing_it(bench, url):
    with pytest.raises(BrokerError, match=r"^broker_url must be of the form") as refusal:
        bench.open(broker_url=url)
    assert "secret" not in str(refusal.value)
