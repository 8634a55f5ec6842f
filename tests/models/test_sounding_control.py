from collections import Counter
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planted_errors import trial
from real_soundings import soundings
from sudestada_models.quality import flag_suspect
from sudestada_models.sounding import ARGENTINE_LIMITS, GLOBAL_LIMITS, control_sounding, station_limits, survey_ducts
from sudestada_models.sounding._control.identity import check_identity

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
NAMES = ["pressure", "height", "temperature", "dewpoint"]
PRESSURES = (1010, 1000, 925, 850, 780, 700, 600, 500, 400, 300, 250, 200, 150, 100)


def ascent(warmer=0.0, pressures=PRESSURES):
    """The standard atmosphere, dry, in closed form."""
    p, ground = np.array(pressures, float), 288.15 + warmer
    kelvin = ground * (np.maximum(p, 226.32) / 1013.25) ** 0.190263
    height = (ground - kelvin) / 0.0065 + 29.271 * kelvin * np.log(np.maximum(226.32 / p, 1))
    values = [p, height.round(), (kelvin - 273.15).round(1), (kelvin - 295).round(1)]
    return pd.DataFrame(dict(zip(NAMES, values, strict=True)), index=p)


def spoilt(pressure, variable, change, levels=None):
    levels = ascent() if levels is None else levels.copy()
    levels.loc[pressure, variable] = change(levels.loc[pressure, variable])
    return levels


def found(levels, limits=GLOBAL_LIMITS):
    return [finding[1:5] for finding in control_sounding(levels, limits).findings]


def test_the_example_of_1982():
    """Figure 2, from 800 to 300 hPa. The scan misreads digits: it has 4000 for 4066, -70.3 for -20.3, 29 % for 20."""
    rows = [
        (800, 1998, 12.2, 3.4, 61),
        (700, 3111, 9.1, -12.6, 20),
        (600, 4066, -0.4, -20.3, 20),
        (500, 5790, -10.9, -29.3, 20),
        (400, 7461, -23.0, -39.9, 20),
        (300, 9537, -37.6, np.nan, np.nan),
    ]
    dewpoint, height = control_sounding(pd.DataFrame(rows, columns=[*NAMES, "humidity"]), ARGENTINE_LIMITS).findings
    assert height[1:6] == (600, "height", "height", "corrected", 4066)
    assert height.corrected == pytest.approx(4366, abs=10)
    assert (dewpoint.pressure, dewpoint.original, dewpoint.corrected) == (800, 3.4, pytest.approx(5.0, abs=0.15))


@pytest.mark.parametrize("warmer", [-45, 0, 20])
@pytest.mark.parametrize("first", [0, 6])
def test_polar_tropical_and_high_soundings_are_left_alone(warmer, first):
    levels = ascent(warmer)[first:]
    assert control_sounding(levels).levels is levels
    assert found(levels) == []


@pytest.mark.parametrize(
    ("pressure", "variable", "change", "check"),
    [
        (500, "height", lambda z: z + 100, "height"),
        (1010, "height", lambda z: z + 200, "height"),
        (100, "height", lambda z: z - 1000, "height"),
        (400, "temperature", lambda t: t + 10, "temperature"),
        (150, "temperature", lambda t: t - 10, "temperature"),
        (600, "temperature", lambda t: -t, "sign"),
        (100, "temperature", lambda t: -t, "sign"),
        (500, "dewpoint", lambda t: -t, "sign"),
        (780, "pressure", lambda p: 480, "pressure"),
    ],
)
def test_each_error_is_told_from_the_others_and_corrected(pressure, variable, change, check):
    levels = spoilt(pressure, variable, change)
    given = levels.copy()
    controlled = control_sounding(levels)
    (finding,) = controlled.findings
    assert (finding.level, finding.variable, finding.check) == (PRESSURES.index(pressure), variable, check)
    assert finding.original == levels.loc[pressure, variable]
    assert np.allclose(controlled.levels, ascent(), atol=[2, 6, 0.6, 0.01])
    assert levels.equals(given)


def test_a_wrong_thickness_is_taken_from_all_above_it():
    controlled = control_sounding(spoilt(slice(400, None), "height", lambda z: z + 150))
    assert [(f.pressure, f.check) for f in controlled.findings] == [(p, "thickness") for p in PRESSURES[8:]]
    assert np.allclose(controlled.levels, ascent(), atol=3)


def test_signs_lost_at_several_levels_and_flagged_on_arrival_come_back():
    truth = ascent(-10).assign(platform="87576", time=pd.Timestamp("2020-01-01"), lat=-35.0, lon=-58.0, wind_speed=9.0)
    levels = spoilt(700, "wind_speed", lambda _: 500, spoilt(slice(300, None), "temperature", abs, truth))
    levels = flag_suspect(levels, "sounding")
    assert levels["flags"].str.contains("temperature:range").any()
    controlled = control_sounding(levels)
    assert controlled.levels[NAMES].equals(truth[NAMES])
    assert controlled.findings[0][1:6] == (700, "wind_speed", "range", "removed", 500)
    assert np.isnan(controlled.levels.wind_speed[700])


def test_a_position_that_was_flagged_on_arrival_reaches_no_product():
    levels = ascent().assign(platform="87576", time=pd.Timestamp("2020-01-01"), lat=0.0, lon=0.0)
    controlled = control_sounding(flag_suspect(levels, "sounding"))
    assert controlled.levels[["lat", "lon"]].isna().all(axis=None)
    assert [finding.variable for finding in controlled.findings] == ["lat", "lon"]


def test_lapse_rates_need_no_heights_and_a_dew_point_that_shares_the_error_goes():
    levels = spoilt(780, ["temperature", "dewpoint"], lambda both: both + 20).drop(columns="height")
    assert found(levels) == [(780, "temperature", "lapse", "corrected"), (780, "dewpoint", "humidity", "removed")]


def test_a_hot_ground_and_a_deep_polar_inversion_are_weather():
    assert found(spoilt(1010, "temperature", lambda t: t + 6)) == []
    assert {action for *_, action in found(spoilt(1010, "temperature", lambda t: t - 20))} == {"doubtful"}


def test_a_cold_tropopause_under_a_missing_level_stays():
    rows = [(200, 12420, -53), (150, 14215, -68), (100, 16532, -83.5), (90, None, -86), (70, 18560, -72.5)]
    assert control_sounding(pd.DataFrame(rows, columns=NAMES[:3], dtype=float)).altered == 0


def test_a_stretch_of_rubbish_is_removed_and_makes_no_duct():
    levels = ascent(pressures=np.arange(1010, 500, -2))
    levels.loc[980:600, "temperature"] += np.random.default_rng(0).normal(0, 8, 191)
    assert survey_ducts(control_sounding(levels).levels).answer == "cannot_tell"


def test_repeated_levels():
    levels = ascent().assign(level_type="")
    again = pd.concat([levels, levels.loc[[500]]])
    assert control_sounding(again).levels.equals(levels)
    assert found(again) == [(500, "level", "repeat", "removed")]
    clash = pd.concat([spoilt(500, "temperature", lambda t: t + 4, levels).loc[[500]], levels])
    assert np.isnan(control_sounding(clash).levels.temperature.iloc[0])
    wrong = spoilt(200, "height", lambda z: z + 300, levels)
    twins = control_sounding(pd.concat([wrong, wrong.loc[[200]].assign(level_type="tropopause")])).levels
    assert twins.height[200].tolist() == pytest.approx([levels.height[200]] * 2, abs=5)


def test_regional_limits_remove_only_what_nothing_bears_out():
    hot = ascent(30, (1010, 1000, 925, 850, 700, 600))
    assert (1000, "temperature", "limits", "doubtful") in found(hot, ARGENTINE_LIMITS)
    assert control_sounding(hot, ARGENTINE_LIMITS).altered == 0
    assert (1000, "temperature", "limits", "removed") in found(hot.drop(columns="height"), ARGENTINE_LIMITS)
    assert found(hot) == []


def test_a_stations_limits_are_its_mean_and_four_sigmas_without_its_gross_errors():
    warmer = np.tile([-3.0, 3.0], 20)
    history = pd.concat(ascent(each).assign(time=day) for day, each in enumerate([*warmer, 70]))
    low, high = station_limits(history).at("temperature", np.array([1000.0]))
    mean, sigma = ascent().temperature[1000], warmer.std(ddof=1)
    assert [*low, *high] == pytest.approx([mean - 4 * sigma, mean + 4 * sigma], abs=0.2)
    assert station_limits(history[history.time < 29], ARGENTINE_LIMITS) is ARGENTINE_LIMITS


def test_a_repeated_or_misplaced_sounding_is_doubted():
    earlier = ascent().assign(time=0, lat=-35.0, lon=179.8)

    def doubts(levels, fixed=True):
        return [doubt.variable for doubt in check_identity(levels, earlier, fixed=fixed)]

    today = ascent(2).assign(lat=-35.0, lon=-179.9)
    assert doubts(today) == []
    assert doubts(earlier[:8]) == ["sounding"]
    assert doubts(today.assign(lat=-31.0, height=today.height + 450)) == ["lat", "elevation"]
    assert doubts(today.assign(lat=-31.0), fixed=False) == []


def values(low, high):
    return st.none() | st.floats(low, high).map(lambda value: round(value, 1))


@given(st.lists(st.tuples(values(0, 1090), values(-500, 30000), values(-110, 60), values(-135, 40)), max_size=12))
def test_any_levels_give_an_answer_and_every_change_is_on_record(rows):
    levels = pd.DataFrame(rows, columns=NAMES, dtype=float)
    controlled = control_sounding(levels, ARGENTINE_LIMITS)
    changed = levels.loc[controlled.levels.index].compare(controlled.levels).stack(0).dropna(how="all").index
    assert set(changed) <= {(f.level, f.variable) for f in controlled.findings if f.action != "doubtful"}
    assert survey_ducts(controlled.levels).answer


def test_planted_errors_in_a_real_month(shared_data):
    month = soundings(shared_data, "wyoming/87576_201709.html")
    assert not any(control_sounding(levels, ARGENTINE_LIMITS).altered for levels in month)
    counts = sum(trial(month, ARGENTINE_LIMITS, seed=9).values(), Counter())
    assert counts["planted"] == 230
    assert counts["located"] >= 0.95 * counts["planted"]


def test_a_real_file_that_fills_its_month_with_copies_of_one_day(shared_data):
    pairs = pairwise(soundings(shared_data, "fsl/87576_202112.fsl"))
    days = [levels.time[0].day for before, levels in pairs if check_identity(levels, before, fixed=True)]
    assert days == list(range(15, 32))
