"""FTP, SFTP and S3, on servers that the tests start."""

import sys
from datetime import UTC, datetime
from pathlib import Path

import pytest

from sudestada_adapters.sources._seam import SOURCES, Unreachable
from support import file_servers
from support.polling import NOW, poll
from support.web_server import closed_port


@pytest.fixture(params=["ftp", "sftp", "s3"])
def server(request, tmp_path, monkeypatch):
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    with getattr(file_servers, request.param)(tmp_path) as started:
        yield started


def source(table, **changes):
    table = {"settle_seconds": 0} | table | changes
    kind = SOURCES[table.pop("source")]
    return kind(kind.settings_type(**table), Path())


def test_new_and_changed_files_come_once_and_one_too_large_spares_the_others(server):
    table, put = server
    feed, seen = source(table, pattern="*.txt*", largest_item_mb=0.001), {}
    assert "there is no folder" in poll(feed, seen)[0].cause
    for name in ("año 1.txt", "sub/b.txt", "c.txt.part", ".d.txt", "e.csv"):
        put(name, b"one")
    assert feed.check(NOW) is None
    found = poll(feed, seen)
    assert [(item.name, item.data) for item in found] == [("año 1.txt", b"one"), ("sub/b.txt", b"one")]
    assert file_servers.PASSWORD not in repr(found)
    put("big.txt", bytes(2000))
    put("sub/b.txt", b"three")
    big, changed = poll(feed, seen)
    assert (big.cause, changed.data) == ("it is larger than largest_item_mb (0.001)", b"three")


def test_folders_follow_the_cycles_and_old_files_can_be_left(server):
    table, put = server
    for hour in ("00", "06", "12"):
        put(f"{hour}/wind", hour.encode())
    assert [item.data for item in poll(source(table, url=table["url"] + "/{cycle:%H}"), {})] == [b"00", b"06"]
    keys = {"access_key": "made-up", "secret_key": "made-up"} if table["source"] == "s3" else {}
    recent = source(table, newer_than_hours=48, **keys)
    assert len(poll(recent, {}, datetime.now(UTC).replace(tzinfo=None))) == 3
    assert poll(recent, {}, datetime(2200, 1, 1)) == []


@pytest.mark.parametrize("server", ["ftp", "sftp"], indirect=True)
def test_a_growing_file_waits_and_a_wrong_login_is_named(server):
    table, put = server
    feed, seen = source(table, settle_seconds=1e-6), {}
    for data in (b"a", b"ab"):
        put("file", data)
        assert poll(feed, seen) == []
    assert [item.data for item in poll(feed, seen)] == [b"ab"]
    problem = source(table, password="wrong").check(NOW)
    assert (type(problem), "the login was refused" in problem) == (str, True)
    with closed_port() as port:
        away = source(table, url=f"{table['source']}://127.0.0.1:{port}/data")
        assert isinstance(away.check(NOW), Unreachable)
        assert "onnect" in poll(away, {})[0].cause


@pytest.mark.parametrize("server", ["sftp"], indirect=True)
def test_an_sftp_server_with_an_unknown_key_is_not_trusted(server, tmp_path):
    (failure,) = poll(source(server[0], known_hosts=tmp_path / "none"), {})
    assert "its key is not the one in" in failure.cause


@pytest.mark.parametrize(("name", "package"), [("sftp", "paramiko"), ("s3", "s3fs")])
def test_a_missing_extra_says_how_to_install_it(monkeypatch, name, package):
    monkeypatch.setitem(sys.modules, package, None)
    feed = source({"source": name, "url": f"{name}://127.0.0.1/data"})
    assert f'needs {package}: in Sudestada\'s folder, run `pip install ".[{name}]"`' in feed.check(NOW)
