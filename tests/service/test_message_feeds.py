"""AMQP on a real RabbitMQ, and WIS2 on a real Mosquitto."""

import base64
import gzip
import hashlib
import json
import uuid
from contextlib import closing, suppress
from urllib.parse import urlsplit

import pika
import pytest
from hypothesis import given
from hypothesis import strategies as st
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from sudestada._pipeline import feeds
from sudestada._store.withdrawals import apply_withdrawals
from sudestada_adapters.sources._notification import Notification
from sudestada_adapters.sources._seam import Unreachable
from support import made_up
from support.command import eventually
from support.polling import NOW, feed_error, poller
from support.web_server import WebServer, closed_port

pytestmark = pytest.mark.filterwarnings("ignore:BlockingConnection is deprecated")


def buoy(hs):
    return made_up.ndbc(("2020-01-01", hs))


def heights(bench):
    bench.work()
    apply_withdrawals(bench.centre.store.db, bench.clock.now())
    return {row.platform: json.loads(row.content)["hs"] for row in bench.rows("observations")}


def disk_full(*arguments):
    raise OSError("the disk is full")


@pytest.fixture
def rabbit(rabbitmq_url):
    """A channel, and a name for an exchange and a queue."""
    name = f"sudestada-test-{uuid.uuid4().hex[:12]}"
    with closing(pika.BlockingConnection(pika.URLParameters(rabbitmq_url))) as connection:
        channel = connection.channel()
        channel.confirm_delivery()
        channel.exchange_declare(name, "topic")
        yield channel, name
        for queue in (name, f"{name}.refused"):
            channel.queue_delete(queue)
        channel.exchange_delete(name)


def test_an_amqp_message_is_acknowledged_only_once_it_is_archived(bench, rabbitmq_url, rabbit, monkeypatch):
    channel, name = rabbit
    feed = poller(bench, source="amqp", url=rabbitmq_url, queue=name, exchange=name, routing_keys=["buoys.*"])
    assert (feed.poll(), feed_error(bench)) == (False, None)
    for key in ("buoys.a", "others.a"):
        channel.basic_publish(name, key, buoy(len(key)), pika.BasicProperties(headers={"filename": "../41001.txt"}))
    with monkeypatch.context() as patch:
        patch.setattr(feeds, "receive_all", disk_full)
        assert not feed.poll()
    assert "the disk is full" in feed_error(bench)
    eventually(feed.poll, 10)
    assert heights(bench) == {"41001": 7}
    bench.centre.config.feeds["feed"].source.close()
    assert channel.queue_declare(name, passive=True).method.message_count == 0


def test_an_amqp_message_past_the_limit_is_set_aside_whole(bench, rabbitmq_url, rabbit):
    channel, name = rabbit
    channel.queue_declare(name, arguments={"x-max-length": 10})
    for body in (bytes(5000), b"one", b"two"):
        channel.basic_publish("", name, body)
    poller(bench, source="amqp", url=rabbitmq_url, queue=name, largest_item_mb=0.001).poll()
    assert [item.size for item in bench.rows("items")] == [3, 3]
    assert f"moved to the queue {name}.refused" in feed_error(bench)
    assert channel.basic_get(f"{name}.refused", auto_ack=True)[2] == bytes(5000)


def test_a_broker_out_of_reach_is_named_without_its_password(bench):
    with closed_port() as port:
        amqp = {"source": "amqp", "url": f"amqp://me:hunter2@127.0.0.1:{port}", "queue": "q"}
        wis2 = {
            "source": "wis2",
            "brokers": [f"mqtt://me:hunter2@127.0.0.1:{port}"],
            "topics": ["#"],
            "allowed_hosts": [],
        }
        for table in (amqp, wis2):
            poller(bench, **table).poll()
            source = bench.centre.config.feeds["feed"].source
            assert isinstance(source.check(NOW), Unreachable)
            assert f"://127.0.0.1:{port}: " in feed_error(bench)
            assert "hunter2" not in feed_error(bench)
            source.close()


def notification(data_id, href, *, minute=0, rel="canonical", of=None, **properties):
    if of is not None:
        properties["integrity"] = {"method": "sha512", "value": base64.b64encode(hashlib.sha512(of).digest()).decode()}
    properties |= {"data_id": data_id, "pubtime": f"2020-01-01T00:{minute:02d}:00Z", "datetime": None}
    links = [{"rel": rel, "href": href}]
    return json.dumps({"id": str(uuid.uuid4()), "type": "Feature", "properties": properties, "links": links})


class Wis2Bench:
    """A feed on a topic and a session of its own, whose links may lead to `server` alone."""

    def __init__(self, bench, broker, server):
        self.bench, self.broker, self.server, self.name = bench, broker, server, f"sudestada-test-{uuid.uuid4().hex}"
        self.publisher, self.marks = self.connect(""), 0
        self.publisher.loop_start()
        self.start()

    def connect(self, client_id):
        client, address = Client(CallbackAPIVersion.VERSION2, client_id), urlsplit(self.broker)
        client.username_pw_set(address.username, address.password)
        client.connect(address.hostname, address.port or 1883)
        return client

    def start(self):
        session = {"brokers": [self.broker], "topics": [f"{self.name}/#"], "client_id": self.name}
        hosts = [self.server.url.removeprefix("http://")]
        self.feed = poller(self.bench, source="wis2", allowed_hosts=hosts, backoff_seconds=0, **session)
        self.source = self.bench.centre.config.feeds["feed"].source
        self.feed.poll()

    def publish(self, *payloads):
        for payload in payloads:
            self.publisher.publish(f"{self.name}/data", payload, qos=1).wait_for_publish(10)

    def deliver(self, *payloads):
        """Publish, and poll until a mark behind them has come through."""
        self.marks += 1
        mark = f"mark {self.marks}"
        self.publish(*payloads, notification(mark, "", content={"encoding": "utf-8", "value": mark}))
        eventually(lambda: (self.feed.poll(), self.bench.rows("items", name=mark))[1], 20)

    def close(self):
        self.source.close()
        self.publisher.disconnect()
        self.publisher.loop_stop()
        cleaner = self.connect(self.name)  # a clean session ends the lasting one
        cleaner.loop(1)
        cleaner.disconnect()


@pytest.fixture
def wis2(bench, mosquitto_url, web_server):
    with closing(Wis2Bench(bench, mosquitto_url, web_server)) as made:
        yield made


def test_wis2_copies_updates_and_deletions(bench, wis2, web_server):
    web_server.pages |= {"/1": buoy(1), "/2": buoy(2), "/other": buoy(5)}
    first = notification("ar/41001.txt", web_server.url + "/1", of=buoy(1))
    wis2.deliver(first, first, notification("ar/41002.txt", web_server.url + "/other"))
    assert (heights(bench), len(web_server.requests)) == ({"41001": 1, "41002": 5}, 2)
    wis2.deliver(notification("ar/41001.txt", web_server.url + "/2", minute=5, rel="update", of=buoy(2)), first)
    assert heights(bench) == {"41001": 2, "41002": 5}
    wis2.deliver(notification("ar/41001.txt", web_server.url + "/2", minute=9, rel="deletion"), first)
    assert heights(bench) == {"41002": 5}
    assert [json.loads(row.content)["hs"] for row in bench.rows("superseded_observations")] == [1, 2]
    wis2.deliver(notification("ar/41001.txt", web_server.url + "/1", minute=20))
    assert (heights(bench), feed_error(bench)) == ({"41001": 1, "41002": 5}, None)
    assert wis2.source.check(NOW) is None


def test_a_deletion_waits_for_decoding_and_brings_back_what_it_had_corrected(bench, wis2, web_server):
    bench.work(**{"41001.txt": buoy(1)})
    web_server.pages["/2"] = buoy(2)
    wis2.deliver(notification("a/41001.txt", web_server.url + "/2"), notification("a/41001.txt", "", rel="deletion"))
    assert not apply_withdrawals(bench.centre.store.db, NOW)
    assert heights(bench) == {"41001": 1}
    assert [item.state for item in bench.rows("items", name="a/41001.txt")] == ["withdrawn", "notice applied"]


def test_wis2_links_are_checked_and_a_bad_notification_costs_no_other(bench, wis2, web_server, caplog):
    with WebServer() as elsewhere:
        web_server.pages |= {"/away": (302, {"Location": elsewhere.url}, b""), "/wrong": buoy(9)}
        packed = {"encoding": "gzip", "value": base64.b64encode(gzip.compress(buoy(3))).decode(), "size": len(buoy(3))}
        wis2.deliver(
            notification("41001", elsewhere.url),
            notification("41002", web_server.url + "/away"),
            notification("41003", f"file://{bench.home}/sudestada.db"),
            notification("41004", web_server.url + "/wrong", of=buoy(1)),
            "{not json",
            notification("41005", elsewhere.url, of=buoy(3), content=packed),
        )
        eventually(lambda: (wis2.feed.poll(), "integrity check; given up" in caplog.text)[1], 10)
        assert (heights(bench), elsewhere.requests) == ({"41005": 3}, [])
    for cause in ("41001: its link leads to", "41002: it redirects to", "41003: its link is not", "not a WIS2 notif"):
        assert cause in caplog.text


def test_wis2_loses_nothing_over_a_failing_cache_a_full_disk_and_a_restart(bench, wis2, web_server, monkeypatch):
    web_server.pages |= {"/1": 500, "/2": buoy(2), "/3": buoy(3)}
    wis2.deliver(notification("41001", web_server.url + "/1"))
    wis2.publish(notification("41002", web_server.url + "/2"))
    with monkeypatch.context() as patch:
        patch.setattr(feeds, "receive_all", disk_full)
        eventually(lambda: (wis2.feed.poll(), any(path == "/2" for path, _, _ in web_server.requests))[1], 10)
    wis2.source.close()
    wis2.publish(notification("41003", web_server.url + "/3"))
    web_server.pages["/1"] = buoy(1)
    wis2.start()
    wis2.deliver()
    assert heights(bench) == {"41001": 1, "41002": 2, "41003": 3}


def test_the_examples_of_the_wis2_standard_are_read(shared_data):
    notices = [Notification.read(path.read_bytes()) for path in sorted(shared_data.glob("land/station/wis2/*.json"))]
    assert [notice.is_deletion for notice in notices] == [False, False, False, True]
    assert (notices[0].published, notices[0].integrity[0]) == ("2022-03-20T04:50:18.000000", "sha512")
    assert not notices[0].describes(b"encoded bytes from the file")


_JSON = st.sampled_from([None, 1, "", "\0", "gzip", "base64", "sha256", "AAAA", "0001-01-01T00:00+09:00", [], [1], {}])


@given(
    st.sampled_from(["data_id", "pubtime", "integrity", "content"]),
    _JSON | st.fixed_dictionaries(dict.fromkeys(("method", "value", "encoding"), _JSON)),
)
def test_a_damaged_notification_is_read_or_refused(key, value):
    message = json.loads(notification("a", "http://127.0.0.1/a"))
    message["properties"][key] = value
    with suppress(ValueError):
        assert Notification.read(json.dumps(message).encode()).data_id.isprintable()
