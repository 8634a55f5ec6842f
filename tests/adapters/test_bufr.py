"""BUFR. The real soundings, buoys and altimeters are with their other formats."""

import pandas as pd
import pytest

from sudestada_adapters.formats import DecodeError
from support.sea_and_air import NOON, bufr, read, records, synop_bufr, temp_bufr

PLACE = {"latitude": -40.0, "longitude": -55.0}


@pytest.mark.parametrize("compressed", [False, True])
def test_each_subset_is_a_report(compressed):
    table = read(synop_bufr(compressed=compressed)).observations["station"]
    assert records(table, "platform", "time", "temperature", "rain", "rain_period_h", "cloud") == [
        ["87998", pd.Timestamp("2020-01-01T12"), 8, 0, 6, 1],
        ["87999", pd.Timestamp("2020-01-01T12"), 9, 12.5, 6, None],
    ]


@pytest.mark.parametrize(("issuer", "platform"), [(32, "0-32-0-87999"), (20000, "87999")])
def test_wigos_ids(issuer, platform):
    identity = {"wigosIdentifierSeries": 0, "wigosIssuerOfIdentifier": issuer, "wigosIssueNumber": 0}
    values = NOON | identity | {"wigosLocalIdentifierCharacter": "87999", "airTemperature": 280.0}
    assert read(bufr(0, [301150, 301011, 301012, 12101], values)).observations["station"].platform[0] == platform


def test_a_deviation_is_not_taken_for_a_missing_temperature():
    values = NOON | {"blockNumber": 87, "stationNumber": 999, "firstOrderStatistics": 9, "#2#airTemperature": 0.1}
    message = bufr(0, [301001, 301011, 301012, 12101, 11002, 8023, 12101], values | {"windSpeed": 5.0})
    assert list(read(message).observations["station"])[4:] == ["wind_speed"]


def test_a_buoy_and_an_altimeter():
    buoy = {"marineObservingPlatformIdentifier": 4100999, "significantWaveHeight": 2.5}
    point = {"satelliteIdentifier": 262, "kuBandSignificantWaveHeight": 3.125, "altimeterDataQualityFlag": 64}
    found = read(
        bufr(1, [1087, 301011, 301012, 301021, 22070], NOON | PLACE | buoy)
        + bufr(3, [1007, 301011, 301012, 301021, 22156, 25098], NOON | PLACE | point)
    ).observations
    assert records(found["buoy"], "platform", "lat", "hs") == [["41999", -40, 2.5]]
    assert records(found["altimeter"], "platform", "hs", "flags") == [["Jason-3", 3.125, "hs:provider"]]


@pytest.mark.parametrize(
    ("pressures", "heights", "part"),
    [
        ([925, 850, 500], [760, 1480, 5750], "TTAA"),
        ([950, 940, 600], None, "TTBB"),
        ([70, 50], [18560, 20640], "TTCC"),
        ([90.5, 8.5], None, "TTDD"),
        ([950, 925, 70], [530, 760, 18560], None),
    ],
)
def test_a_message_that_holds_one_part_of_a_temp_says_which(pressures, heights, part):
    table = read(temp_bufr(pressures, heights)).observations["sounding"]
    assert records(table, "time", "pressure", "temperature")[1] == [pd.Timestamp("2020-01-01T12"), pressures[1], -20]
    assert table.get("part", [None])[0] == part


@pytest.mark.parametrize(("template", "header"), [(309056, {}), (309052, {"internationalDataSubCategory": 14})])
def test_a_sonde_on_its_way_down_does_not_replace_its_ascent(template, header):
    values = NOON | {
        "blockNumber": 87,
        "stationNumber": 999,
        "hour": 13,
        "#1#pressure": 900.0,
        "#1#airTemperature": 230.0,
    }
    decoded = read(temp_bufr([925, 850]) + bufr(2, [template], values, replications=header))
    assert decoded.observations["sounding"].pressure.tolist() == [925, 850]
    assert (decoded.rejected, decoded.notes) == ([], ["left out 1 messages from radiosondes on their way down"])


def test_a_bulletin_and_its_reference_bufr_agree_on_every_variable(shared_data):
    (path,) = shared_data.glob("land/station/synop/A_SMRO01YRBK211200*")
    text, coded = (
        read(file.read_bytes(), file.name, None).observations["station"].set_index(["platform", "time"])
        for file in (path, path.with_name("SMRO01_211200_reference.bufr"))
    )
    coded = coded.drop(columns=["lat", "lon", "humidity"])
    pd.testing.assert_frame_equal(text[coded.columns].where(coded.notna()), coded, check_like=True, atol=0.051)


def test_one_bad_message_does_not_cost_the_rest():
    first, bad, last = (synop_bufr([station]) for station in (1, 2, 3))
    unknown = bad.replace(bytes([0xC1, 1, 0xC1, 11]), bytes([0xFF, 0xFE, 0xC1, 11]))
    decoded = read(first + bad[:40] + unknown + bufr(4, [301011], {"year": 2020}) + last + bad[:-9])
    assert decoded.observations["station"].platform.tolist() == ["87001", "87003"]
    causes = [(reject.place[:14], reject.cause[:9], reject.cut_short) for reject in decoded.rejected]
    assert causes == [
        ("BUFR message 2", "damaged: ", False),
        ("BUFR message 3", "ecCodes c", False),
        ("BUFR message 4", "its data ", False),
        ("BUFR message 6", "truncated", True),
    ]
    with pytest.raises(DecodeError, match="BUFR message 1 at byte 0: truncated"):
        read(bad[:-9])


@pytest.mark.parametrize(
    ("name", "reports", "platform", "expected"),
    [
        ("SMRO01_211200_reference.bufr", 23, "15015", {"temperature": 10.3}),
        ("synop_blocks85-88_2018110212.bufr", 164, "87576", {"temperature": 15.55, "slp": 1012.9}),
        ("synop_blocks85-88_2018110212.bufr", 164, "88894", {"temperature": 5.35, "gust": 20}),
        ("syn_new.bufr", 3, "91948", {"temperature": 27.3, "slp": 1013.2}),
        ("synop_wigos.bufr", 3, "0-705-0-1931", {"temperature": 7, "rain_period_h": 0.1667}),
    ],
)
def test_real_synop(shared_data, name, reports, platform, expected):
    decoded = read((shared_data / "land/station/synop" / name).read_bytes())
    table = decoded.observations["station"].set_index("platform")
    assert (len(table), decoded.rejected) == (reports, [])
    assert table.loc[platform, list(expected)].to_dict() == expected
