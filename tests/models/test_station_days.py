"""Daily values from made-up and real reports."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from soil import beside_buenos_aires, read
from sudestada_adapters.formats import decode
from sudestada_models import soil
from sudestada_models.soil._rain_days import daily_rain

DAY = pd.Timestamp("2024-03-01")


def reports(rows, columns, **constant):
    """The first column is hours since 00 UTC of `DAY`."""
    table = pd.DataFrame(rows, columns=["time", *columns.split()]).assign(platform="A", **constant)
    return table.assign(time=DAY + pd.to_timedelta(table.time, "h"))


def on_the_day(table, start=12):
    return soil.daily_values(table, start).set_index("time").reindex([DAY]).iloc[0]


@pytest.mark.parametrize(
    ("amounts", "expected"),
    [
        ([(18, 1, 6), (24, 2, 6), (30, 3, 6), (36, 4, 6)], 10),
        ([(18, 1, 6), (24, 3, 12), (30, 3, 6), (36, 7, 12)], 10),
        ([(18, 1, 6), (24, 2, 6), (36, 10.4, 24)], 10.4),
        ([(12, 5, 6), (18, 6, 12), (24, 2, 6), (30, 5, 12), (36, 4, 6)], 10),  # Europe's periods: one is subtracted
        ([(18, 1, 6), (24, 2, 6), (36, 4, 6)], np.nan),
        ([(18, 0, 6), (24, np.nan, 6), (30, 0, 6), (36, 0, 6)], np.nan),
        ([(18, 6, 12), (30, 5, 12), (42, 1, 12)], np.nan),  # they straddle the day's ends
        ([(18, 30, 6), (36, 2, 24)], np.nan),
        ([(24, 30, 12), (36, 0, 12), (36, 0, 24)], 30),
        ([(hour, 1, np.nan) for hour in range(13, 37)], 24),
        ([(hour, 1, np.nan) for hour in range(13, 37) if hour != 20], np.nan),
        ([(12 + step / 6, 0.1, 0.1667) for step in range(1, 145)], 14.4),
    ],
)
def test_rain_is_counted_once_and_a_gap_is_never_dry(amounts, expected):
    assert on_the_day(reports(amounts, "rain rain_period_h")).rain == pytest.approx(expected, nan_ok=True)


@given(st.lists(st.tuples(st.integers(1, 16), st.sampled_from([1, 2, 4, 8])), min_size=1, max_size=30))
def test_any_mix_of_periods_gives_the_true_total_or_none(periods):
    fallen = np.cumsum(np.arange(-8, 17) % 5 * 1.5)  # by each third hour
    rows = [(3 * end, fallen[8 + end] - fallen[8 + end - steps], 3 * steps) for end, steps in periods]
    table = reports(rows, "rain rain_period_h", rain_24h=np.nan, station=0, metar=False)
    rain = daily_rain(table, np.array(12)).get((0, DAY), np.nan)
    assert np.isnan(rain) or rain == pytest.approx(fallen[20] - fallen[12])


def test_the_rain_day_is_the_local_one():
    hours = reports([(hour, 9 * (hour == 8), 1) for hour in range(-24, 48)], "rain rain_period_h")
    assert [on_the_day(hours, start).rain for start in (12, 6, {"A": -1})] == [0, 9, 9]


def test_metar_adds_nothing_to_synop_but_fills_its_gaps():
    metar = reports([(hour - 7 / 60, 1, 1) for hour in range(13, 37)], "rain rain_period_h", report="metar")
    synop = reports([(18, 5, 6), (24, 5, 6), (36, 5, 6)], "rain rain_period_h")
    assert on_the_day(pd.concat([metar, synop])).rain == 21


def test_extremes_come_from_the_thermometers_or_from_a_whole_day_of_readings():
    hours = reports([(hour, 20 - abs(hour - 19) / 2) for hour in range(4, 28)], "temperature", lon=-60)
    rounded = hours.assign(temperature=hours.temperature + 0.5, report="metar")
    extremes = reports([(12, 35, 11.1), (24, 21.3, 15)], "tmax tmin", lon=-60)  # the 35 is yesterday's
    night_only = reports([(36, 16)], "tmax", lon=-60)
    cases = [[hours, rounded], [hours, extremes], [extremes], [hours.iloc[:9]], [hours.iloc[6:], night_only]]
    found = [on_the_day(pd.concat(case))[["tmax", "tmin"]].tolist() for case in cases]
    np.testing.assert_allclose(found, [[20, 12.5], [21.3, 11.1], [21.3, 11.1], [np.nan] * 2, [np.nan] * 2])


def test_a_daily_summary_comes_first_and_a_station_without_a_gauge_is_left_out():
    hours = reports([(hour, 20, 1) for hour in range(48)], "temperature rain", lon=-60)
    built = soil.daily_values(pd.concat([hours, hours.assign(platform="B", rain=np.nan)]))
    days = soil.merged_days(reports([(0, 7)], "rain"), built).set_index("time")
    assert set(days.platform) == {"A"}
    assert days.loc[DAY, ["rain", "tmax"]].tolist() == [7, 20]


@pytest.mark.parametrize(
    ("report", "expected"),
    [
        ("01184 87553 32960", [0, 6, np.nan]),
        ("01124 87553 32960", [0, 6, 0]),
        ("01124 86580 32960", [0, 6, np.nan]),
        ("01134 87553 32960", [np.nan] * 3),
        ("01184 87553 42960", [np.nan] * 3),
    ],
)
def test_synop_may_state_that_no_rain_fell(report, expected):
    table = decode(f"202403{report[:4]}00 AAXX {report} 60409 10231=".encode(), "made-up.txt").observations["station"]
    np.testing.assert_array_equal(table.reindex(columns=["rain", "rain_period_h", "rain_24h"]).iloc[0], expected)


def test_days_from_isd_are_dated_as_smn_dates_its_own(shared_data):
    table = beside_buenos_aires(shared_data)
    assert table.days.tolist() == [229, 235, 235]
    assert (table["r, +0 d"] > [0.85, 0.99, 0.97]).all()


def test_days_from_real_synop_and_smn_hours(shared_data):
    assert soil.daily_values(read(shared_data, "synop/ogimet*")).rain.tolist() == pytest.approx(
        [np.nan, 0, np.nan], nan_ok=True
    )
    smn = soil.daily_values(read(shared_data, "smn/dato*")).set_index("platform")
    assert smn.loc["AZUL AERO", ["tmax", "tmin"]].tolist() == [18.8, 4.6]
    assert smn.rain.isna().all()
