from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from stations import RECORDS, checked_records, own_flags
from sudestada_models.quality import flag_out_of_range, flag_suspect, without_flagged


def test_bad_values_are_flagged_and_kept():
    table = pd.DataFrame(
        {"hs": [2.0, 99, 0, np.nan], "wind_speed": [-1.0, 5, 5, 5], "flags": ["", "tp:provider", "", ""]}
    )
    checked = flag_out_of_range(table, "buoy")
    assert checked["flags"].tolist() == ["wind_speed:range", "tp:provider hs:range", "hs:range", ""]
    pd.testing.assert_series_equal(checked.hs, table.hs)
    assert without_flagged(checked).hs.notna().tolist() == [True, False, False, False]
    assert without_flagged(checked).wind_speed.notna().tolist() == [False, True, True, True]


def test_limits_aloft_are_wider():
    table = pd.DataFrame({"pressure": [100.0], "wind_speed": [95.0]})
    assert flag_out_of_range(table, "sounding")["flags"][0] == ""
    assert flag_out_of_range(table, "station")["flags"][0] == "wind_speed:range pressure:range"


def test_a_value_out_of_range_does_not_condemn_its_partner():
    checked = flag_out_of_range(pd.DataFrame({"tmax": [10.0, 20], "tmin": [15.0, 999]}), "station")
    assert checked["flags"].tolist() == ["tmax:consistency tmin:consistency", "tmin:range"]


def record(every="h", platform="A", **columns):
    """Made-up reports of one platform."""
    count = max(len(values) for values in columns.values() if isinstance(values, list))
    time = pd.date_range("2020-01-01", periods=count, freq=every)
    return pd.DataFrame({"platform": platform, "time": time, "lat": -35.0, "lon": -60.0} | columns)


def flags(table, kind="station", **arguments):
    return {at: flag for at, flag in enumerate(flag_suspect(table, kind, **arguments)["flags"]) if flag}


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (record(temperature=[20, 21, 35, 22, 23]), {2: "temperature:step"}),
        (record(temperature=[20, 21, 22, 45]), {3: "temperature:step"}),
        (record(temperature=[-5, 21, 22, 23]), {0: "temperature:step"}),
        (record(temperature=[36, 37, 22, 21, 20]), {}),  # a cold front
        (record(temperature=[36, 37, 23]), {}),
        (record("12h", temperature=[5, 30, 5]), {}),
        (record(hs=[1.5, 1.6, 7.5, 1.7]), {2: "hs:step"}),
        (record(hs=[2, 4, 7, 11, 8, 6]), {}),
        (record(slp=[1010, 1011, 990, 1011], wind_speed=5), {2: "slp:step"}),
        (record(slp=[985, 970, 945, 972, 985], wind_speed=[35, 45, 5, 44, 35]), {}),  # a hurricane's eye
        (record("D", tmax=[30, 31, 3.2, 32], period_h=24), {2: "tmax:step"}),
        (record("D", tmax=[37, 38, 18, 33], rain=[0, 0, 300, 0], period_h=24), {}),
        (record(temperature=[20, 99, 21, 22]), {1: "temperature:range"}),
        (record(rain=[300, 500], rain_period_h=1), {1: "rain:range"}),
        (record(wind_speed=[10, 10.5], gust=[4, 10]), {0: "gust:consistency"}),
        (record(lat=[-35, -35, 35, -35], slp=1000), {2: "lat:position lon:position"}),
        (record(lat=[-35, -35.3, -35.6, -35.9], slp=1000), {}),  # a ship
        (record(lat=[0], lon=0), {0: "lat:position lon:position"}),
        (record(lat=[95]), {0: "lat:position lon:position"}),
    ],
)
def test_faults_are_flagged_and_weather_is_not(table, expected):
    assert flags(table) == expected
    assert flags(table[::-1]) == {len(table) - 1 - at: flag for at, flag in expected.items()}


def test_a_spike_along_a_satellites_track():
    assert flags(record("s", hs=[2, 2.1, 9, 2.2], lat=[1, 1.06, 1.12, 1.18]), "altimeter") == {2: "hs:step"}


def test_a_stuck_sensor_is_not_a_calm_or_a_dry_spell():
    assert flags(record(temperature=[10, *[12.3] * 25, 11])) == dict.fromkeys(range(1, 26), "temperature:stuck")
    assert flags(record(temperature=[12.3] * 24)) == {}
    assert flags(record(temperature=[12.0] * 48)) == {}  # whole degrees, in fog
    assert flags(record(wind_speed=[0] * 100, wind_dir=0)) == {}
    assert set(flags(record("D", tmax=[25.5] * 10, rain=0, period_h=24)).values()) == {"tmax:stuck"}


def test_a_report_from_the_future_loses_its_values_but_not_its_time():
    checked = flag_suspect(record("2D", hs=[1, 2], tp=[8, None]), "buoy", now=datetime(2020, 1, 1))
    assert checked["flags"].tolist() == ["", "hs:time"]
    assert without_flagged(checked).time.notna().all()


@pytest.mark.parametrize(
    ("temperature", "elevation", "spacing", "count", "flagged"),
    [
        (35, 50, 0.3, 3, True),
        (5, 50, 0.3, 3, True),
        (29, 50, 0.3, 3, False),
        (5, 2500, 0.3, 3, False),
        (5, np.nan, 0.3, 3, False),
        (35, 50, 3, 3, False),
        (35, 50, 0.3, 2, False),
    ],
)
def test_neighbours_must_be_three_near_and_alike(temperature, elevation, spacing, count, flagged):
    around = [record(platform=str(n), temperature=[20], lat=-35 + spacing * (n + 1), elevation=0) for n in range(count)]
    table = pd.concat([record(temperature=[temperature], elevation=elevation), *around])
    assert flags(table) == ({0: "temperature:neighbours"} if flagged else {})


def test_real_extremes_are_not_flagged(shared_data):
    table = checked_records(shared_data, RECORDS["CRC-SAS, daily"])
    assert own_flags(table).total() < 20
    assert without_flagged(table)[["tmax", "rain", "gust"]].max().tolist() == [41.5, 188.4, 49.9]
    for title in ("ISD", "Buoys of the cases"):
        assert own_flags(checked_records(shared_data, RECORDS[title])).total() == 0


def test_checking_in_stretches_changes_no_flag(monkeypatch):
    random = np.random.default_rng(0)
    table = pd.concat(
        record(platform=f"S{n}", lon=-60 + n / 5, temperature=list(random.normal(20, 1, 60)), slp=1010.5 + n)
        for n in range(5)
    ).reset_index(drop=True)
    table.loc[random.choice(300, 25), "temperature"] = 45
    table.loc[random.choice(300, 8), "slp"] = 2000
    table.loc[random.choice(300, 8), "lat"] = 10
    table.loc[70:80, "temperature"] += 16
    table = table.sample(frac=1, random_state=0)
    whole = flags(table)
    checks = {flag.partition(":")[2] for each in whole.values() for flag in each.split()}
    assert checks == {"range", "step", "stuck", "neighbours", "position"}
    for size in (2, 7):
        for module in ("_ranges", "_series", "_places"):
            monkeypatch.setattr(f"sudestada_models.quality.{module}.STRETCH", size)
        assert flags(table) == whole
