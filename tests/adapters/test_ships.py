"""Ships, buoys and mobile stations in SHIP, TEMP SHIP and BUFR. All the reports are made up."""

import pandas as pd
import pytest

from support.sea_and_air import NOON, PPBB, SHIPS, TEMP_SHIP, TTAA, bufr, read, records

WHEN_AND_WHERE = [301011, 301012, 301021]


def test_a_ship_is_a_station_and_a_buoy_gives_its_measured_waves():
    decoded = read(SHIPS)
    assert (decoded.rejected, decoded.notes) == ([], ["1 reports are NIL"])
    ships, buoys = decoded.observations["station"], decoded.observations["buoy"]
    assert records(ships, "platform", "time", "lat", "lon", "wind_dir", "wind_speed", "slp", "sea_temperature") == [
        ["MADE1", pd.Timestamp("2020-01-01T12"), -40.2, -55.7, 140, 18.0056, 998.7, 14.5]
    ]
    assert "hs" not in ships  # its waves were judged by eye
    assert records(buoys, "platform", "lat", "lon", "wind_speed", "hs") == [["41999", 21.6, -58.6, 8, 2.4]]


@pytest.mark.parametrize(("quadrant", "place"), [(1, [40.2, 155.7]), (3, [-40.2, 155.7]), (7, [40.2, -155.7])])
def test_quadrants(quadrant, place):
    table = read(f"BBXX MADE1 01124 99402 {quadrant}1557 41598 71435 10120=").observations["station"]
    assert records(table, "lat", "lon") == [place]


@pytest.mark.parametrize("position", ["99402 20557", "99952 50557", "99402 51857", "99/// /////", "50557 41598"])
def test_a_ship_without_a_position_is_named_and_costs_no_other(position):
    decoded = read(SHIPS.replace("99402 50557", position))
    assert list(decoded.observations) == ["buoy"]
    assert [str(reject) for reject in decoded.rejected] == [f"line 3: '{position}' is not a position"]


def test_ships_that_lost_their_ends_are_not_joined():
    assert read(SHIPS.replace("ICE NIL SEEN=", "")).observations["buoy"].equals(read(SHIPS).observations["buoy"])


def test_a_mobile_land_station():
    table = read("OOXX MOB1 01121 99345 50583 41448 00201 41598 71405 10120=").observations["station"]
    assert records(table, "platform", "lat", "wind_speed", "temperature") == [["MOB1", -34.5, 5, 12]]


def test_ships_that_hide_their_names_stay_apart():
    text = "BBXX\nSHIP 01124 99402 50557 41598 71435 10120=\nSHIP 01124 99105 10600 41598 71405 10280=\n"
    messages = b"".join(
        bufr(1, [1011, *WHEN_AND_WHERE, 12101], NOON | {"shipOrMobileLandStationIdentifier": "SHIP"} | values)
        for values in (
            {"latitude": -40.2, "longitude": -55.7, "airTemperature": 285.15},
            {"latitude": 10.5, "longitude": 60.0, "airTemperature": 301.15},
        )
    )
    for content in (text, messages):
        table = read(content).observations["station"]
        assert records(table, "platform", "temperature") == [["SHIP-40.2S-55.7W", 12], ["SHIP-10.5N-60.0E", 28]]


def test_a_buoy_and_a_land_station_with_one_number_stay_apart(bench):
    text = SHIPS + "SMSD01 OEJD 011200\nAAXX 01124\n41999 42960 03605 10300=\n"
    air = NOON | {"hour": 13, "latitude": 21.6, "longitude": -58.6, "airTemperature": 298.15}
    messages = bufr(1, [1011, *WHEN_AND_WHERE, 12101], air | {"shipOrMobileLandStationIdentifier": "41999"})
    land = {"blockNumber": 41, "stationNumber": 999, "latitude": 21.7, "longitude": 39.2, "airTemperature": 304.15}
    messages += bufr(0, [301001, *WHEN_AND_WHERE, 12101], air | land)
    bench.at("2020-01-02").open(feeds={"test": {"month": "2020-01"}})
    bench.work(stations="wmo,lat,lon\n41999,21.7,39.2\n", text=text, messages=messages)
    at_sea, on_land = (bench.inputs.observations(kind, platform="41999") for kind in ("buoy", "station"))
    assert records(at_sea, "lon", "temperature", "flags") == [[-58.6, 24.5, ""], [-58.6, 25, ""]]
    assert records(on_land, "lon", "temperature", "flags") == [[39.2, 30, ""], [39.2, 31, ""]]


@pytest.mark.parametrize(
    ("on_land", "opening"),
    [
        (TTAA, "UUAA MADE1 51121 99402 50557 44905"),
        (TTAA, "IIAA MADE1 51121 99402 50557 44905 00201"),
        (PPBB, "QQBB MADE1 51128 99402 50557 44905"),
        (PPBB, "EEBB MADE1 51128 99402 50557 44905 00201"),
    ],
)
def test_a_sounding_under_way_has_the_levels_of_one_on_land(on_land, opening):
    decoded = read(opening + on_land[16:])
    table, expected = decoded.observations["sounding"], read(on_land).observations["sounding"]
    assert (records(table, "platform", "lat", "lon")[-1], decoded.rejected) == (["MADE1", -40.2, -55.7], [])
    assert table.drop(columns=["platform", "lat", "lon"]).equals(expected.drop(columns=["platform", "lat", "lon"]))


def test_a_temp_ship_bulletin_may_name_its_part_once_and_a_dropsonde_is_listed():
    decoded = read(TEMP_SHIP + "XXAA 51121 99402 50557 44905 99008 22030 25008=\n")
    assert records(decoded.observations["sounding"].query("pressure == 925"), "platform", "lon", "height") == [
        ["MADE1", -55.7, 760],
        ["MADE2", 20, 770],
    ]
    assert [str(reject) for reject in decoded.rejected] == ["line 4: XXAA is from a dropsonde, and is not read"]


def test_a_drifters_time_is_that_of_its_observation_not_of_its_last_position():
    values = {f"#{rank}#{key}": value for rank in (1, 2) for key, value in NOON.items()} | {"#1#hour": 7}
    values |= {"#1#timeSignificance": 26, "#2#timeSignificance": 25, "marineObservingPlatformIdentifier": 3301999}
    table = read(bufr(1, [315009], values | {"#1#oceanographicWaterTemperature": 288.15})).observations["buoy"]
    assert records(table, "time", "sea_temperature") == [[pd.Timestamp("2020-01-01T12"), 15]]


@pytest.mark.parametrize(
    ("descriptor", "key", "depths"),
    [(7062, "depthBelowWaterSurface", [200.0, 1.0]), (7065, "waterPressure", [2e6, 1e4])],
)
def test_deep_water_is_not_the_sea_surface(descriptor, key, depths):
    values = NOON | {"marineObservingPlatformIdentifier": 3901999, key: depths}
    descriptors = [1087, *WHEN_AND_WHERE, descriptor, 22043, descriptor, 22043]
    table = read(bufr(31, descriptors, values | {"oceanographicWaterTemperature": [277.15, 288.15]})).observations[
        "buoy"
    ]
    assert table.sea_temperature.tolist() == [15]
