import numpy as np
import pandas as pd
import pytest

from real_soundings import soundings
from sudestada_models.tropopause import find_tropopauses, monthly_series
from support.made_up_ascents import STANDARD, ascent
from tropopause_agreement import FM35, compared


def heights(levels):
    return [each.height for each in find_tropopauses(levels).found]


def test_the_standard_atmosphere():
    (found,) = find_tropopauses(ascent(depression=60)).found
    assert found == pytest.approx((1, 226.3, 11000, -56.5, 331.2, 270, 5), abs=0.1)


@pytest.mark.parametrize(
    ("corners", "expected"),
    [
        pytest.param([(0, 15), (10000, -50), (13000, -50), (16000, -65), (22000, -55)], [10000, 16000], id="double"),
        pytest.param([(0, 15), (10000, -50), (13000, -50), (16000, -58), (22000, -55)], [10000], id="under 3 K/km"),
        pytest.param([(0, 15), (10000, -50), (13000, -50), (13400, -52.5), (22000, -50)], [10000], id="under 1 km"),
        pytest.param([(0, 15), (7000, -30), (8000, -30), (12000, -60), (20000, -60)], [12000], id="shallow lid"),
        pytest.param([(0, 15), (10000, -50), (20000, -69)], [10000], id="1.9 K/km"),
        pytest.param([(0, 15), (10000, -50), (15000, -60.5), (20000, -60)], [15000], id="2.1 K/km"),
        pytest.param([(0, -20), (500, -25), (3000, -22), (8000, -55), (20000, -55)], [8000], id="deep inversion"),
        pytest.param([(0, -15), (4500, -45), (20000, -45)], [4500], id="below 500 hPa"),
        pytest.param([(0, -15), (4500, -45), (9000, -45)], [], id="below 500 hPa, unproved"),
    ],
)
def test_the_definition(corners, expected):
    assert heights(ascent(corners)) == expected


def test_the_lapse_rate_is_checked_up_to_2_km_between_distant_levels():
    assert heights(ascent([(0, 15), (8000, -40), (9000, -40), (12000, -61), (15000, -60)], step=3000)) == [12000]


def test_a_plateau_under_its_surface_inversion():
    assert heights(ascent([(3500, -65), (4000, -40), (9000, -70), (20000, -75)], ground_hpa=620)) == [9000]


def test_noise_at_high_resolution_makes_no_others():
    levels = ascent(step=5)
    levels["temperature"] += np.random.default_rng(0).normal(0, 0.1, len(levels))
    assert heights(levels.round(1)) == [pytest.approx(11000, abs=150)]


def test_order_repeats_and_missing_heights_or_humidity_do_not_matter():
    levels = ascent().drop(columns="dewpoint")
    levels.loc[1:, "height"] = np.nan
    assert heights(pd.concat([levels, levels]).sample(frac=1, random_state=0)) == [pytest.approx(11000, abs=1)]
    (found,) = find_tropopauses(levels[["pressure", "temperature"]]).found
    assert (round(found.pressure), np.isnan(found.height), np.isnan(found.wind_speed)) == (226, True, True)


@pytest.mark.parametrize(
    ("kept", "status"),
    [
        ("height < 9000", "ends_low"),
        ("height < 12500", "unconfirmed"),
        ("height < 8000 or height > 14000", "ends_low"),
        ("height > 16000", "no_troposphere"),
        ("height < 0", "no_troposphere"),
    ],
)
def test_cannot_tell(kept, status):
    search = find_tropopauses(ascent(STANDARD).query(kept))
    assert (search.found, search.status) == ([], status)


def test_a_polar_night_may_have_none():
    assert find_tropopauses(ascent([(0, -20), (8000, -60), (21000, -92)])).status == "none"


def test_agreement_with_the_stations_own(shared_data):
    verdicts = compared(soundings(shared_data, FM35))["verdict"]
    assert len(verdicts) > 340
    assert (verdicts == "agrees").mean() > 0.92
    assert "unexplained" not in set(verdicts)


def test_monthly_means_are_of_single_tropopauses_that_pass_the_screen():
    days = pd.DataFrame({"platform": "A", "time": pd.date_range("2020-01-01", "2020-02-03"), "tropopauses": 1})
    days = days.assign(pressure=200.0, height=12e3, temperature=-60.0, potential_temperature=340.0, wind_speed=20.0)
    days.loc[0, ["tropopauses", "pressure"]] = 2, 300
    days.loc[1, ["tropopauses", "pressure"]] = 0, np.nan
    days.loc[2, ["wind_speed", "height"]] = 90, 12001
    days.loc[3:, "height"] += np.resize([-50, 50], 31)
    days.loc[31:, "pressure"] = 100  # usual for February, whatever January has
    january, february = monthly_series(days).itertuples(index=False)
    assert january[2:] == (200, 12000, -60, 31, 30, 29, 1)
    assert (np.isnan(february.pressure), february.single, february.rejected) == (True, 3, 0)
