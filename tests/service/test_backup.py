import zipfile
from datetime import UTC, datetime

import pytest

from sudestada._backup import backup, restore
from sudestada._config import build_config
from sudestada._errors import OutageError, UserError
from sudestada._pipeline.retention import prune
from sudestada._pipeline.watch import Watch
from sudestada._store import schema
from support import file_servers, made_up
from support.bench import Bench
from support.small_product import RAIN
from support.web_server import closed_port

DUCTS = {"ducts": {}}


def filled(bench, **settings):
    bench.at("2020-01-03").open(DUCTS, **settings)
    bench.work(sounding=made_up.sounding(), wind=made_up.wind_grib("2020-01-01", [0]), stations=made_up.STATIONS)
    return bench.work(day=RAIN.format(5), rubbish="ñ\0").work(day=RAIN.format(6))


def everything(bench):
    files = bench.centre.store.files
    tables = {name: bench.rows(name) for name in schema.metadata.tables if name != "marks"}
    return {name: sorted(rows, key=repr) for name, rows in tables.items()}, {
        name: files.read(name) for name in files.all_under("")
    }


def restored(bench, archive, **settings):
    restore(build_config({"database_url": bench.database_url} | settings, home=bench.home), archive)
    return bench.at("2020-01-03").open(DUCTS, **settings)


@pytest.fixture
def bucket(tmp_path):
    with file_servers.s3(tmp_path) as (source, _):
        options = {"endpoint_url": source["endpoint_url"], "key": "made-up", "secret": "made-up-secret"}
        yield {"files_url": source["url"], "files_options": options}


def test_a_round_trip_through_postgresql_and_s3_changes_nothing(tmp_path, postgres_url, bucket):
    with Bench(tmp_path / "a") as first, Bench(tmp_path / "b", postgres_url) as second, Bench(tmp_path / "c") as third:
        backup(filled(first).centre, tmp_path / "first.zip")
        backup(restored(second, tmp_path / "first.zip", **bucket).centre, tmp_path / "second.zip")
        assert everything(restored(third, tmp_path / "second.zip")) == everything(second) == everything(first)
        assert len(everything(first)[1]) == 9
        assert len(second.work(later=made_up.sounding("2020-01-02")).bulletins("ducts")) == 2
        assert not (second.home / "files").exists()


def test_processes_with_different_homes_share_a_store_on_s3(tmp_path, postgres_url, bucket):
    with Bench(tmp_path / "a", postgres_url) as one, Bench(tmp_path / "b", postgres_url) as other:
        other.open(**bucket, retention={"grids_days": 1})
        assert other.centre.store.files.all_under("raw") == []
        one.open(**bucket).deliver("wind", made_up.wind_grib("2020-01-01", [0], u=9))
        other.work()
        inputs = one.inputs
        assert inputs.field(inputs.grids(["u10"], one.clock.time, one.clock.time).file[0]).max() == 9
        assert prune(other.at("2020-01-05").centre)["fields"] == 2
        assert one.centre.store.files.all_under("") == []


def test_a_file_store_that_is_down_is_an_outage_and_no_missing_file(bench):
    with closed_port() as port:
        options = {
            "endpoint_url": f"http://127.0.0.1:{port}",
            "key": "k",
            "secret": "s",
            "config_kwargs": {"retries": {"max_attempts": 0}},
        }
        bench.open(files_url="s3://bucket/store", files_options=options)
        with pytest.raises(OutageError, match="the file store s3://bucket/store"):
            bench.centre.store.files.read("raw/x")


def test_work_that_was_on_the_broker_goes_on_after_a_restore(bench, broker, tmp_path_factory):
    broker.open(bench, DUCTS).deliver("sounding", made_up.sounding())
    bench.stages[0].step()
    backup(bench.centre, archive := bench.home / "backup.zip")
    with Bench(tmp_path_factory.mktemp("new")) as new:
        watch = Watch(restored(new, archive).centre)
        watch.step(), watch.step()
        assert len(new.work().bulletins("ducts")) == 1


def test_a_raw_item_that_had_rotted_is_named_but_a_damaged_archive_is_refused(bench):
    filled(bench).centre.store.files.write(name := bench.centre.store.files.all_under("raw")[0], b"rotted")
    backup(bench.centre, archive := bench.home / "backup.zip")
    assert f"{name} was already damaged" in restore(build_config({}, home=bench.home / "new"), archive)[0]
    with zipfile.ZipFile(archive) as opened:
        inside = opened.getinfo("tables/items.jsonl").header_offset + 100
    data = archive.read_bytes()
    archive.write_bytes(data[:inside] + bytes(8) + data[inside + 8 :])
    with pytest.raises(UserError, match="this is not a whole backup"):
        restore(build_config({}, home=bench.home / "other"), archive)


def test_nothing_is_overwritten(bench):
    backup(filled(bench).centre, archive := bench.home / "backup.zip")
    assert bench.metric("last_backup_timestamp_seconds") == datetime(2020, 1, 3, tzinfo=UTC).timestamp()
    with pytest.raises(UserError, match="exists already"):
        backup(bench.centre, archive)
    with pytest.raises(UserError, match="this store is in use"):
        restored(bench, archive)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda name, data: (name.replace("files/grids", "files/grids/../.."), data), "has no place in a store"),
        (lambda name, data: (name, b"" if name == "tables/observations.jsonl" else data), "0 of its 2 rows"),
        (lambda name, data: (name.replace("files/grids", "other"), data), "7 of its 9 files"),
        (lambda name, data: (name, data.replace(b'"format": "0', b'"format": "9')), "a newer Sudestada"),
    ],
)
def test_a_backup_that_is_not_whole_is_refused_and_leaves_an_empty_store(any_bench, tmp_path_factory, change, cause):
    with Bench(tmp_path_factory.mktemp("old")) as old:
        backup(filled(old).centre, old.home / "good.zip")
    with zipfile.ZipFile(old.home / "good.zip") as good, zipfile.ZipFile(old.home / "bad.zip", "w") as bad:
        for name in good.namelist():
            bad.writestr(*change(name, good.read(name)))
    with pytest.raises(UserError, match=rf"bad\.zip: .*{cause}"):
        restored(any_bench, old.home / "bad.zip")
    assert any_bench.open().rows("items") == []
