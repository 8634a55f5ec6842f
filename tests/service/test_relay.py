"""Uploads, and one daemon relaying to another, over real HTTP on loopback."""

import json
import socket
from contextlib import ExitStack, contextmanager

import httpx
import pytest

from sudestada._config import build_config
from sudestada._daemon import Daemon
from sudestada._errors import UserError
from sudestada._pipeline.relaying import Relay, check_relay
from sudestada._store.items import receive
from sudestada._store.withdrawals import apply_withdrawals
from sudestada._web.server import serving
from sudestada_adapters.sources import Delivery
from sudestada_adapters.sources._seam import Unreachable
from support import made_up
from support.bench import Bench
from support.command import eventually
from support.polling import poller

TOKEN = "made-up-token-0123456789"
LOGIN = {"Authorization": f"Bearer {TOKEN}"}


def buoy(hs):
    return made_up.ndbc(("2020-01-01", hs))


def heights(bench):
    return [json.loads(row.content)["hs"] for row in bench.work().rows("observations")]


@pytest.fixture
def port():
    """Ours throughout, but it refuses connections while nothing is served on it."""
    with socket.socket() as held:
        held.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


@contextmanager
def receiving(bench, port=0, **settings):
    bench.open(feeds={"in": {"source": "upload", "tokens": [TOKEN]} | settings})
    with serving(Daemon.whole(bench.centre), socket.create_server(("127.0.0.1", port))) as url:
        yield url


@pytest.fixture
def upstream(tmp_path, port):
    with ExitStack() as stack:

        def open_upstream(name, synthetic=False, **settings):
            relay = {"url": f"http://127.0.0.1:{port}", "token": TOKEN, "feeds": ["test"], "into": "in"}
            relays = {"down": relay | {"longest_backoff_seconds": 0} | settings}
            return stack.enter_context(Bench(tmp_path / name)).open(
                feeds={"test": {}}, relays=relays, synthetic=synthetic
            )

        yield open_upstream


def send_all(bench):
    """With a new relay each time, as after a restart. Returns its problem."""
    relay = Relay(bench.centre, "down")
    while relay.step():
        pass
    return bench.rows("feeds", name="relay:down")[0].error


def test_an_upload_needs_its_token_and_its_name_chooses_no_path(bench):
    with receiving(bench) as url, httpx.Client(base_url=url, trust_env=False) as client:
        for path, headers in (("in", {}), ("in", {"Authorization": "Bearer wrong"}), ("other", LOGIN)):
            assert client.put(f"/upload/{path}/41001.txt", content=buoy(9), headers=headers).status_code == 401
        sent = [client.put("/upload/in/..%2F%00%2F41001.txt", content=buoy(1), headers=LOGIN) for _ in range(2)]
        assert [(reply.status_code, reply.json()["new"]) for reply in sent] == [(201, True), (200, False)]
    assert (heights(bench), [item.name for item in bench.rows("items")]) == ([1], ["../?/41001.txt"])
    assert not list(bench.home.rglob("41001*"))


def test_uploads_past_the_limits_are_refused_with_the_cause(bench):
    limits = {"largest_item_mb": 0.001, "most_items_per_minute": 4}
    with receiving(bench, **limits) as url, httpx.Client(base_url=url, headers=LOGIN, trust_env=False) as client:
        replies = [
            client.post("/upload/in", content=bytes(2000)),
            client.post("/upload/in", content=iter([bytes(1000)] * 2)),
            client.post("/upload/in", content=b"a", headers={"Content-Digest": "sha-256=:AAAA:"}),
            client.post("/upload/in", files={"file": b"a"}),
            client.post("/upload/in", content=b"a"),
        ]
    assert [reply.status_code for reply in replies] == [413, 413, 400, 415, 429]
    assert "largest_item_mb (0.001)" in replies[1].json()["error"]
    assert 0 < int(replies[4].headers["Retry-After"]) <= 15
    assert bench.rows("items") == []


def test_a_relay_sends_its_feeds_in_order_across_an_outage(any_bench, upstream, port):
    source = upstream("a")
    source.deliver("41001.txt", buoy(1))
    source.deliver("41002.txt", buoy(7), feed="private")
    with receiving(any_bench, port):
        assert send_all(source) is None
    for hs in (2, 1):
        source.deliver("41001.txt", buoy(hs))
    assert "test: ConnectError" in send_all(source)
    with receiving(any_bench, port):
        assert send_all(source) is None
    assert [item.sha256 for item in any_bench.rows("items")] == [
        item.sha256 for item in source.rows("items", feed="test")
    ]
    assert heights(any_bench) == [1]


def test_with_two_upstreams_an_item_is_stored_once_and_a_late_copy_undoes_nothing(bench, upstream, port):
    early, late = upstream("early"), upstream("late")
    with receiving(bench, port):
        for source, hs in ((early, 1), (early, 2), (late, 1), (late, 2)):
            source.deliver("41001.txt", buoy(hs))
            send_all(source)
            assert heights(bench) == [1 if (source, hs) == (early, 1) else 2]
    assert len(bench.rows("items")) == 2


def test_a_deletion_is_relayed_too(bench, upstream, port):
    source = upstream("a")
    source.deliver("41001.txt", buoy(1))
    receive(source.centre.store, "test", Delivery("41001.txt", "", "41001.txt", b"{}", True), source.clock.now())
    with receiving(bench, port):
        send_all(source)
    assert heights(bench) == [1]
    apply_withdrawals(bench.centre.store.db, bench.clock.now())
    assert heights(bench) == []
    with receiving(bench) as url:
        assert 'items_received_total{feed="in"} 2' in httpx.get(url + "/metrics", trust_env=False).text


def test_an_item_too_large_for_the_receiver_holds_up_no_other_and_goes_later(bench, upstream, port):
    source = upstream("a")
    source.deliver("big", bytes(8_000_000))
    source.deliver("41001.txt", buoy(1))
    with receiving(bench, port, largest_item_mb=1):
        assert send_all(source) == "test: 1 items are past the receiver's largest_item_mb"
    with receiving(bench, port):
        assert send_all(source) is None
    assert [item.name for item in bench.rows("items")] == ["41001.txt", "big"]


@pytest.mark.parametrize(
    ("settings", "cause"), [({"token": "x" * 16}, "HTTP 401"), ({"synthetic": True}, "made-up data")]
)
def test_what_the_receiver_refuses_waits(bench, upstream, port, settings, cause):
    source = upstream("a", **settings)
    source.deliver("41001.txt", buoy(1))
    with receiving(bench, port):
        assert cause in send_all(source)
    assert bench.rows("items") == []


def test_check_tries_the_receiver_and_the_token(bench, upstream, port):
    right, wrong = (upstream(token, token=token).centre.config.relays["down"] for token in (TOKEN, "x" * 16))
    assert isinstance(check_relay(right), Unreachable)
    with receiving(bench, port):
        assert (check_relay(right), check_relay(wrong)[:33]) == (None, "in: the receiver answers HTTP 401")


def test_a_running_daemon_relays_what_its_folder_brings(bench, tmp_path):
    (tmp_path / "up/inbox").mkdir(parents=True)
    with receiving(bench) as url, Bench(tmp_path / "up") as source:
        folder = {"source": "folder", "path": "inbox", "settle_seconds": 0, "every_seconds": 0.05}
        source.open(feeds={"in": folder}, relays={"down": {"url": url, "token": TOKEN, "feeds": ["in"]}})
        (tmp_path / "41001.txt").write_bytes(buoy(3))
        with Daemon.whole(source.centre).running():
            (tmp_path / "41001.txt").rename(tmp_path / "up/inbox/41001.txt")
            assert eventually(lambda: heights(bench), 20) == [3]


def test_a_feed_past_its_rate_is_slowed_down_and_loses_nothing(bench, tmp_path, monkeypatch):
    (tmp_path / "inbox").mkdir()
    for name in "abc":
        (tmp_path / "inbox" / name).write_text(name)
    table = {"source": "folder", "path": "inbox", "settle_seconds": 0, "most_items_per_minute": 2}
    feed, waits = poller(bench, **table), []
    monkeypatch.setattr(feed._stopping, "wait", lambda seconds: waits.append(seconds) or True)
    feed.poll()
    assert (len(bench.rows("items")), len(waits), 0 < waits[0] <= 30) == (2, 1, True)
    poller(bench, **table).poll()
    assert len(bench.rows("items")) == 3


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"feeds": {"in": {"source": "upload", "tokens": ["short"]}}}, "feeds.in.tokens.1: a token needs 16"),
        (
            {"relays": {"a": {"url": "http://127.0.0.1", "token": TOKEN, "feeds": ["gfs"]}}},
            "relays.a.feeds: unknown feed",
        ),
    ],
)
def test_mistakes_in_the_settings_are_named(document, message):
    with pytest.raises(UserError, match=message):
        build_config(document)
