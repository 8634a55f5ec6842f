import pickle
import time
from types import SimpleNamespace

import pytest
from pydantic import ValidationError

from sudestada_adapters.sources import Failure, _politeness
from sudestada_adapters.sources._folder import Folder, FolderSettings
from sudestada_adapters.sources._http import Http
from sudestada_adapters.sources._http_settings import HttpSettings
from sudestada_adapters.sources._seam import Unreachable
from support.polling import NOW, poll
from support.web_server import WebServer, closed_port


def test_a_folder_delivers_new_and_changed_files_once(tmp_path):
    source, seen = Folder(FolderSettings(path="in", settle_seconds=0), tmp_path), {}
    assert isinstance(poll(source, seen)[0], Failure)
    (tmp_path / "in/sub").mkdir(parents=True)
    for name in ("sub/a.txt", "b.txt.part", ".hidden"):
        (tmp_path / "in" / name).write_text("one")
    assert [(item.name, item.data) for item in poll(source, seen)] == [("sub/a.txt", b"one")]
    assert poll(source, seen) == []
    (tmp_path / "in/sub/a.txt").write_text("three")
    assert [item.data for item in poll(source, seen)] == [b"three"]


def test_a_file_that_still_grows_is_left_alone(tmp_path):
    source, seen = Folder(FolderSettings(path=tmp_path, settle_seconds=0.05), tmp_path), {}
    for text in ("a", "ab"):
        (tmp_path / "file").write_text(text)
        assert poll(source, seen) == []
        time.sleep(0.06)
    assert [item.data for item in poll(source, seen)] == [b"ab"]


def http(tmp_path, *urls, **settings):
    return Http(HttpSettings(urls=list(urls), pause_seconds=0, **settings), tmp_path)


def test_a_fixed_address_is_fetched_again_only_when_it_has_changed(tmp_path, web_server):
    source, seen = http(tmp_path, web_server.url + "/41001.txt"), {}
    web_server.pages["/41001.txt"] = b"one"
    assert [(item.name, item.data) for item in poll(source, seen)] == [("41001.txt", b"one")]
    assert poll(source, seen) == []
    web_server.pages["/41001.txt"] = b"two"
    assert [item.data for item in poll(source, seen)] == [b"two"]
    assert [status for _, _, status in web_server.requests] == [200, 304, 200]


def test_cycles_are_fetched_lead_by_lead_as_they_appear(tmp_path, web_server):
    source, seen = http(tmp_path, web_server.url + "/{cycle:%d%H}/f{lead:03d}", cycles_back=1, delay_hours=3), {}
    web_server.pages["/0100/f000"] = b"0"
    assert [item.name for item in poll(source, seen)] == ["f000"]
    web_server.pages["/0100/f006"] = b"6"
    web_server.requests.clear()
    assert [item.name for item in poll(source, seen)] == ["f006"]
    assert [path[-3:] for path, _, _ in web_server.requests] == ["003", "006", "009", "012"]


def test_one_failing_address_spares_the_others_and_shows_no_secret(tmp_path, web_server):
    web_server.pages |= {"/bad": 500, "/big": b"x" * 2000, "/good": b"x"}
    urls = (f"{web_server.url}/{name}?token=hunter2" for name in ("bad", "big", "good"))
    bad, big, good = poll(http(tmp_path, *urls, headers={"Authorization": "Bearer hunter2"}, largest_item_mb=0.001), {})
    assert (bad.cause, good.data) == ("HTTP 500 Internal Server Error", b"x")
    assert "larger than" in big.cause
    assert web_server.requests[0][1]["Authorization"] == "Bearer hunter2"
    assert "hunter2" not in repr([bad, big, good])


@pytest.mark.parametrize("url", ["file:///tmp/x", "http://127.0.0.1/{cycle.__class__}{step}"])
def test_bad_addresses_are_refused_with_the_settings(url):
    with pytest.raises(ValidationError):
        HttpSettings(urls=[url])


@pytest.fixture
def clock(monkeypatch):
    """The time that pauses and back-offs go by."""
    clock = SimpleNamespace(now=1000.0, monotonic=lambda: clock.now)
    clock.sleep = lambda seconds: setattr(clock, "now", clock.now + seconds)
    monkeypatch.setattr(_politeness, "time", clock)
    monkeypatch.setattr(_politeness, "_LAST_TURN", {})
    return clock


def test_feeds_share_the_pause_between_requests_to_a_host(tmp_path, web_server, clock):
    for name in "ab":
        poll(Http(HttpSettings(urls=[f"{web_server.url}/{name}{n}" for n in (1, 2)], pause_seconds=5), tmp_path), {})
    assert (len(web_server.requests), clock.now) == (4, 1015)


@pytest.mark.parametrize(("page", "asked_at"), [(503, [0, 30, 90, 210]), ((429, {"Retry-After": 100}, b""), [0, 100])])
def test_a_busy_server_is_left_alone_for_longer_and_longer(tmp_path, web_server, clock, page, asked_at):
    source, times = http(tmp_path, web_server.url + "/a", web_server.url + "/b"), []
    web_server.pages |= {"/a": page, "/b": b"b"}
    for second in range(0, 300, 10):
        clock.now = second
        assert all(isinstance(found, Failure) for found in poll(source, {}))
        times += [second] * (len(web_server.requests) - len(times))
    assert times == asked_at
    clock.now, web_server.pages["/a"] = 1000, b"a"
    assert [item.data for item in poll(source, {})] == [b"a", b"b"]


def test_a_mirror_stands_in_without_getting_our_secrets_or_doubling_items(tmp_path, web_server):
    with WebServer() as mirror:
        settings = {"root": web_server.url, "mirrors": [mirror.url + "/m"], "cycles_back": 1, "backoff_seconds": 0}
        source, seen = http(tmp_path, "{cycle:%H}", headers={"Key": "hunter2"}, **settings), {}
        web_server.pages["/06"], mirror.pages["/m/06"] = 500, b"data"
        assert [item.data for item in poll(source, seen)] == [b"data"]
        web_server.pages["/06"] = b"data"
        assert poll(source, seen) == []
        assert "Key" not in mirror.requests[0][1]


def test_redirects_are_followed_only_to_allowed_hosts_and_not_for_ever(tmp_path, web_server):
    with WebServer() as other:
        web_server.pages |= {
            "/near": (302, {"Location": "/file"}, b""),
            "/file": b"data",
            "/far": (302, {"Location": other.url}, b""),
            "/loop": (302, {"Location": "/loop"}, b""),
        }
        own = web_server.url.removeprefix("http://")
        near, far, loop = poll(http(tmp_path, "near", "far", "loop", root=web_server.url, allowed_hosts=[own]), {})
        assert (near.data, other.requests) == (b"data", [])
    assert "not in allowed_hosts" in far.cause
    assert "redirects more than" in loop.cause


def test_a_cut_download_and_one_of_unstated_excess_are_failures(tmp_path, web_server):
    web_server.pages |= {
        "/cut": (200, {"Content-Length": 9}, b"abc"),
        "/big": (200, {"Content-Length": None}, bytes(9999)),
    }
    cut, big = poll(http(tmp_path, "cut", "big", root=web_server.url, largest_item_mb=0.001), {})
    assert "RemoteProtocolError" in cut.cause
    assert "larger than largest_item_mb" in big.cause


def test_a_server_that_has_no_recent_cycle_at_all_is_reported(tmp_path, web_server):
    (failure,) = poll(http(tmp_path, web_server.url + "/{cycle}/{lead}"), {})
    assert failure.cause == "the server has no file of the last 2 cycles"


def test_check_tells_a_wrong_address_from_a_server_out_of_reach(tmp_path, web_server):
    with closed_port() as port:
        assert isinstance(http(tmp_path, f"http://127.0.0.1:{port}/a").check(NOW), Unreachable)
    wrong = http(tmp_path, web_server.url + "/a").check(NOW)
    assert (type(wrong), wrong[-13:]) == (str, "404 Not Found")
    assert http(tmp_path, web_server.url + "/{cycle}").check(NOW) is None


def test_a_source_in_use_can_be_handed_to_another_process(tmp_path, web_server):
    web_server.pages["/a"] = b"a"
    source = http(tmp_path, web_server.url + "/a")
    polling = source.poll(NOW, {})
    next(polling)
    assert pickle.loads(pickle.dumps(source)).settings == source.settings
