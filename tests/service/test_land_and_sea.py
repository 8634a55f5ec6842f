"""Ids that a land station shares with a buoy or a ship. The lists and reports are made up."""

from itertools import permutations

import pandas as pd
import pytest
from sqlalchemy import text

from sudestada._register import with_station_lists
from sudestada._store.database import Database, upgrade
from sudestada_adapters.formats import decode
from support.made_up_models import pair_line

NDBC = '<stations><station id="41024" lat="33.8" lon="-78.5" name="Sunset"/></stations>'
PLAIN = "wmo,name,lat,lon\n41024,Jeddah,21.7,39.2\n"
LAND = "wmo,icao,name,lat,lon\n41024,OEJN,Jeddah,21.7,39.2\n"
GHCN = "SAM00041024  21.7000   39.2000   15.0    JEDDAH                                 41024\n"
REPORTS = "kind,id,time,temp\nbuoy,41024,2020-01-01 06:00,10\nstation,41024,2020-01-01 06:00,30\n"
SHIP = "id,time,lat,lon,temp\nOEJN,2020-01-01 06:00,-40,-55,12\n"
AIRPORT = "id,time,temp\nOEJN,2020-01-01 06:00,30\n"


def placed(reports, *lists):
    tables = [table.assign(kind=kind) for kind, table in decode(reports.encode(), "x").observations.items()]
    return with_station_lists(pd.concat(tables), [decode(each.encode(), "x").platforms for each in lists])


@pytest.mark.parametrize(
    "lists",
    [
        (NDBC, PLAIN),
        (NDBC, LAND),
        (NDBC, GHCN),
        (NDBC, "wigos,lat,lon\n0-20000-0-41024,21.7,39.2\n"),
        ("id,lat,lon\n41024,33.8,-78.5\n", GHCN),
        ("id,kind,lat,lon\n41024,Buoy,33.8,-78.5\n41024,station,21.7,39.2\n",),
    ],
)
def test_a_buoy_and_a_station_with_one_number_keep_their_places(lists):
    for ordered in permutations(lists):
        assert placed(REPORTS, *ordered)[["kind", "lat"]].values.tolist() == [["buoy", 33.8], ["station", 21.7]]


def test_a_list_serves_its_own_kind_and_a_plain_one_serves_and_corrects_both():
    assert placed(REPORTS, NDBC).lat.isna().tolist() == [False, True]
    assert placed(REPORTS, PLAIN).lat.tolist() == [21.7, 21.7]
    assert placed(REPORTS, NDBC, LAND, "id,lat,lon\n41024,33,-78\n").lat.tolist() == [33, 21.7]
    assert placed(REPORTS, PLAIN.replace("21.7", "21"), LAND, "wmo,alias\n41024,Yeda\n").lat[1] == 21.7


def test_the_store_does_the_same_and_gives_products_each_id_once(any_bench):
    bench = any_bench.open().work(a=PLAIN, b=REPORTS).work(c=NDBC)
    assert [bench.inputs.observations(kind).lat[0] for kind in ("buoy", "station")] == [33.8, 21.7]
    assert bench.inputs.platforms()[["platform", "name"]].values.tolist() == [["41024", "Jeddah"]]

    assert bench.work(d=LAND, e=SHIP).inputs.observations("station", platform="OEJN").lat.tolist() == [-40]
    table = bench.work(f=AIRPORT.replace("06:00", "07:00")).inputs.observations("station")
    expected = [["41024", 21.7, 30], ["OEJN", -40, 12], ["41024", 21.7, 30]]
    assert table[["platform", "lat", "temperature"]].values.tolist() == expected
    assert bench.inputs.observations("station", platform="41024").lat.tolist() == [21.7, 21.7]


def test_a_ship_bears_no_witness_against_the_airport_of_its_call_sign(bench):
    bench.open().work(a=LAND, b=AIRPORT.replace("06:00", "05:00"), c=SHIP + "OEJN,2020-01-01 07:00,-40,-55,12\n")
    table = bench.work(d=AIRPORT.replace("06:00", "08:00")).inputs.observations("station", platform="41024")
    assert table[["lat", "temperature"]].values.tolist() == [[21.7, 30]] * 2


def test_a_ship_is_not_the_airport_of_its_call_sign_in_one_file():
    table = placed(SHIP + "OEJN,2020-01-01 07:00,,,30\n", LAND)
    assert table[["platform", "lat"]].values.tolist() == [["OEJN", -40], ["41024", 21.7]]


def test_an_older_store_gets_the_kinds_of_its_lists_and_the_stations_of_its_pairs(any_bench, tmp_path):
    line, time = pair_line("A#1", 290, 289), "2020-01-01 12:00:00.000000"
    old_name = "A#1#" + decode(line.encode(), "x").observations["pair"].variant[0]
    db = Database(any_bench.database_url or f"sqlite:///{tmp_path}/sudestada.db")
    with db.write() as connection:
        upgrade(connection, "0003")
        for statement in (
            "items (sha256, feed, name, size, received_at, state, format, reports, flagged, rejected)"
            f" VALUES ('x', 'test', 'x', 1, '{time}', 'accepted', 'ndbc-stations', 1, 0, 0)",
            "platforms VALUES ('41024', 'Sunset', 33.8, -78.5, NULL, 1, '[]', '[]')",
            "reporters VALUES ('station', '41024', NULL, NULL, '41024', 33.8, -78.5, NULL, 1, NULL),"
            " ('buoy', '41024', NULL, NULL, '41024', 33.8, -78.5, NULL, 1, NULL),"
            f" ('pair', '{old_name}', -35, -60, '{old_name}', NULL, NULL, NULL, NULL, NULL)",
            "observations (kind, platform, time, variant, lat, lon, content, item_id)"
            f""" VALUES ('pair', '{old_name}', '{time}', '', -35, -60, '{{"station":"A#1","forecast": 1}}', 1)""",
        ):
            connection.execute(text(f"INSERT INTO {statement}"))
    db.close()
    bench = any_bench.open()
    assert [(row.platform, row.kind, row.lat) for row in bench.rows("platforms")] == [("41024", "buoy", 33.8)]
    assert [(row.kind, row.lat) for row in bench.rows("reporters", reported="41024")] == [
        ("buoy", 33.8),
        ("station", None),
    ]
    pairs = bench.inputs.observations("pair")
    assert (pairs.platform.tolist(), "station" in pairs) == (["A#1"], False)
    assert bench.work(again=line).inputs.observations("pair").forecast.tolist() == [290]
