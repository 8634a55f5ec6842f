"""What is kept between items stays true, and an item's work does not grow with the store."""

import pandas as pd
import pytest
from sqlalchemy import event

from sudestada._pipeline.checking import checked
from sudestada._pipeline.storing import store_items
from sudestada._register import Register, reported_places
from sudestada._store.database import Database
from sudestada._store.items import receive
from sudestada._store.observations import batches_of, store_batch
from sudestada._store.platforms import note_reporters
from sudestada_adapters.formats import DecodeOptions, decode
from sudestada_adapters.sources import Delivery
from support.bench import Bench

HEADER = "station,time,lat,lon,temperature\n"


def reports(names, hours=(0,), lat=-35, temperature=20):
    return HEADER + "".join(
        f"{name},2020-01-{1 + hour // 24:02} {hour % 24:02}:00,{lat},{-60 + n / 10},{temperature + hour % 2}\n"
        for n, name in enumerate(names)
        for hour in hours
    )


def check(connection, text):
    return checked(decode(text.encode(), "made-up.csv"), None, Register([]), connection).observations["station"]


def take(connection, text):
    table = check(connection, text)
    note_reporters(connection, Register([]), "station", reported_places(table))
    return sum(store_batch(connection, batch, 1) for batch in batches_of("station", table))


def is_outlier(connection):
    return check(connection, reports("X", temperature=40))["flags"].tolist() == ["temperature:neighbours"]


def test_neighbours_are_known_at_once_and_forgotten_with_a_rollback(any_bench):
    db = any_bench.open().work(first=reports("Z", lat=0)).centre.store.db
    with db.write() as connection:
        assert not is_outlier(connection)
        undone = connection.begin_nested()
        take(connection, reports("ABC"))
        assert is_outlier(connection)
        undone.rollback()
        take(connection, reports("DEF"))  # as many changes as before, and as many stations
        assert is_outlier(connection)


def test_neighbours_that_another_process_stored_bear_witness(any_bench):
    db = any_bench.open().work(first=reports("Z", lat=0)).centre.store.db
    other = Database(any_bench.database_url or f"sqlite:///{db.file}")
    with db.read() as connection:
        assert not is_outlier(connection)
    with other.write() as connection:
        take(connection, reports("ABC"))
    other.close()
    with db.read() as connection:
        assert is_outlier(connection)


def test_a_station_list_reaches_the_neighbours(bench):
    bench.open().work(first=reports("ABC", lat=10), second=reports("Z", lat=0))
    bench.work(stations="id,lat,lon\nA,-35,-60\nB,-35,-60.1\nC,-35,-60.2\n")
    bench.work(without_positions="station,time,temperature\n" + "".join(f"{n},2020-01-05 00:00,20\n" for n in "ABC"))
    bench.work(outlier=reports("X", hours=[96], temperature=40))
    assert [item.flagged for item in bench.rows("items")] == [0, 0, 0, 0, 1]


@pytest.mark.parametrize("name", ["Río", "a\0b", "a'\\b"])
def test_any_name_is_found_again(bench, name):
    text = reports("Z", range(100)) + reports([name]).removeprefix(HEADER)
    with bench.open().work(first=text).centre.store.db.write() as connection:
        assert take(connection, text) == 0


def test_the_database_does_no_more_for_an_item_in_a_larger_store(bench):
    def steps(hour):
        counted = []
        with bench.centre.store.db.write() as connection:
            take(connection, reports("B", [hour]))
            connection.connection.set_progress_handler(lambda: counted.append(1), 1)
            take(connection, reports("A", [hour]))
            connection.connection.set_progress_handler(None, 1)
        return len(counted)

    bench.open().work(first=reports("ABCD", range(200, 210)))
    small = steps(210)
    bench.work(past=reports("ABCD", range(200)), far=reports([f"S{n}" for n in range(300)], range(206, 212), lat=10))
    assert steps(211) < 1.1 * small


def test_items_that_are_read_ahead_together_end_as_they_do_one_by_one(any_bench, tmp_path):
    texts = [reports("ABCD", [0]), reports("A", [1]), reports("BCD", [1]), reports("E", [1], temperature=40)]
    texts += [reports("B", [2], temperature=45), reports("B", [3]), reports("C", [1], temperature=21)]
    texts += [reports("C", [2], temperature=39), reports("C", [1], temperature=22), reports("D", [1, 2])]
    texts += ["station,time,temperature\nA,2020-01-01 02:00,20\n"]
    items = {f"item{number:02}": text for number, text in enumerate(texts)}

    def stored(bench):
        tables = (bench.rows(name) for name in ("observations", "superseded_observations"))
        return [sorted((row.platform, row.time, row.lat, row.content, row.item_id) for row in rows) for rows in tables]

    centre, queries = any_bench.open().work(first=reports("ABCDE", [24])).centre, []
    for name, text in items.items():
        receive(centre.store, "test", Delivery(name, "", name, text.encode()), centre.clock.now())
    read = [
        (item, decode(text.encode(), "made-up.csv"))
        for item, text in zip(any_bench.rows("items")[1:], texts, strict=True)
    ]
    event.listen(centre.store.db._engine, "before_cursor_execute", lambda *call: queries.append(call[2]))
    store_items(centre, read, DecodeOptions())
    assert sum("FROM observations" in query for query in queries) < len(texts)
    with Bench(tmp_path / "single") as single:
        single.open().work(first=reports("ABCDE", [24]))
        for name, text in items.items():
            single.work(**{name: text})
        assert stored(any_bench) == stored(single)
        assert [item.flagged for item in single.rows("items")].count(1) >= 2
        assert len(stored(single)[1]) == 3


@pytest.mark.parametrize("rows_in_hand", [1, 2, 7])
def test_a_table_that_is_read_in_pieces_is_the_one_read_whole(any_bench, monkeypatch, rows_in_hand):
    later = "station,time,rain,report\nA,2020-01-03 00:00,2,\nB,2020-01-03 00:00,,metar\nB,2020-01-03 01:00,9999.5,\n"
    bench = any_bench.open().work(first=reports("AB", range(3)), later=later)
    whole = bench.inputs.observations("station", as_reported=True)
    monkeypatch.setattr("sudestada._store.observations._ROWS_IN_HAND", rows_in_hand)
    pd.testing.assert_frame_equal(bench.inputs.observations("station", as_reported=True), whole)
