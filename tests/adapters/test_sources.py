import time
from datetime import datetime

import pytest
from pydantic import ValidationError

from sudestada_adapters.sources import Delivery, Failure
from sudestada_adapters.sources._folder import Folder, FolderSettings
from sudestada_adapters.sources._http import Http, HttpSettings

NOW = datetime(2020, 1, 1, 7, 30)


def poll(source, seen):
    found = list(source.poll(NOW, dict(seen)))
    seen.update({item.key: item.version for item in found if isinstance(item, Delivery)})
    return found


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
