import base64
from datetime import timedelta

import pytest
import standardwebhooks

from sudestada._bus.cloud_events import matches
from sudestada._bus.seam import Depth
from sudestada._clock import SystemClock
from sudestada._errors import UserError
from sudestada._pipeline.webhooks import DELAYS, Webhook
from sudestada._requests.rerun import retry_quarantine
from sudestada._status import queue_depths, status
from support import made_up

SECRET = "whsec_" + base64.b64encode(b"a made-up key for tests!").decode()


@pytest.fixture
def hooked(any_bench, web_server):
    any_bench.clock.time = SystemClock().now()
    any_bench.open({"ducts": {}}, webhooks={"port": {"url": web_server.url + "/hook", "secret": SECRET}})
    return any_bench.work(sounding=made_up.sounding("2020-01-01T00:00"))  # no duct, so no alert


def post_all(bench):
    hook = Webhook(bench.centre, "port")
    while hook.step():
        pass
    hook.close()


def test_the_standard_library_accepts_our_signature_and_refuses_a_changed_body(hooked, web_server):
    web_server.pages["/hook"] = 204
    post_all(hooked)
    (body,), headers = web_server.bodies, dict(web_server.requests[0][1])
    event = standardwebhooks.Webhook(SECRET).verify(body, headers)
    assert (event["id"], event["data"]["text"]) == (headers["webhook-id"], hooked.bulletins("ducts")[0].text)
    with pytest.raises(standardwebhooks.WebhookVerificationError):
        standardwebhooks.Webhook(SECRET).verify(body.replace(b"87999", b"87998"), headers)


def test_a_receiver_that_fails_is_shown_and_tried_until_the_limit_and_then_on_request(hooked, web_server):
    web_server.pages["/hook"] = (307, {"Location": "/elsewhere"}, b"moved")
    for delay in (*DELAYS, timedelta(days=9), timedelta(0)):
        post_all(hooked)
        hooked.clock.time += delay
    assert [path for path, *_ in web_server.requests] == ["/hook"] * (len(DELAYS) + 1)
    assert queue_depths(hooked.centre)[0]["webhook:port"] == Depth(dead=1)
    assert (
        "HTTP 307" in next(feed for feed in status(hooked.centre)["feeds"] if feed["name"] == "webhook:port")["error"]
    )
    web_server.pages["/hook"] = 200
    retry_quarantine(hooked.centre)
    post_all(hooked)
    assert (queue_depths(hooked.centre)[0]["webhook:port"], len(set(web_server.bodies))) == (Depth(), 1)


def test_patterns_choose_as_rabbitmq_does(broker):
    keys = ["bulletin.issued.ducts.en", "alert.raised.centre.low_disk", "job.done.soil", "item.received.a+b"]
    broker.channel.exchange_declare(broker.exchange, "topic")
    broker.channel.confirm_delivery()
    for pattern in ("#", "bulletin.#", "*.*.*", "#.en", "job.done.soil.#", "*.issued.#.en", "job.*", "#.a+b", "#.do"):
        queue = broker.channel.queue_declare("", exclusive=True).method.queue
        broker.channel.queue_bind(queue, broker.exchange, pattern)
        for key in keys:
            broker.channel.basic_publish(broker.exchange, key, b"")
        routed = iter(lambda queue=queue: broker.channel.basic_get(queue, auto_ack=True)[0], None)
        assert [key for key in keys if matches(pattern, key)] == [method.routing_key for method in routed]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"events": ["bulletin.issued"]}, "fits no event"),
        ({"secret": "whsec_not/base64!!"}, "base64"),
        ({"url": "port"}, "http"),
    ],
)
def test_settings_that_could_never_work_are_refused(bench, change, cause):
    with pytest.raises(UserError, match=f"webhooks.port.*{cause}"):
        bench.open(webhooks={"port": {"url": "http://127.0.0.1/", "secret": SECRET} | change})
