"""All data here are made up."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.signal import lfilter

from sudestada_models._wave_feedback.analysis import Analysis, ErrorModel
from sudestada_models._wave_feedback.calibration import fit_parameters
from sudestada_models._wave_feedback.pairs import box_maps, box_sums, collocate, error_scores, error_sums, hourly_window
from sudestada_models._wave_feedback.site_correction import corrected_forecast
from sudestada_models._wave_feedback.tracks import edit_tracks
from sudestada_models._wave_feedback.watch import drifting_sensors, error_growth
from sudestada_models.waves import SpectralGrid, sea_state
from sudestada_models.waves._parametric import jonswap
from sudestada_models.waves._rescaling import rescaled

START, HOUR = pd.Timestamp("2020-01-01"), pd.Timedelta(hours=1)
ERRORS = ErrorModel(length_km=300, background_error=0.2, observation_error=0.1, largest_departure=3)


def track(hs, platform="A", **more):
    steps = np.arange(len(hs))
    place = {"platform": platform, "time": START + pd.to_timedelta(steps, "s"), "lat": steps * 0.05, "lon": 0.0}
    return pd.DataFrame(place | {"hs": hs} | more)


def rejected(points):
    return pd.Series(edit_tracks(points), points.index).dropna().to_dict()


def test_each_edit_names_its_reason_in_any_order_of_rows():
    points = track(np.linspace(2, 4, 40), hs_rms=0.5, hs_count=20.0)
    points.loc[[3, 20, 21], "hs"] = [np.nan, 7, 7]
    points.loc[8, "hs_count"], points.loc[12, "hs_rms"], points.loc[30, "lat"] = 4, 2.5, np.nan
    points.loc[39, "time"] += HOUR
    expected = {3: "flagged", 8: "few_samples", 12: "noisy", 30: "no_position", 39: "isolated"}
    assert rejected(points.sample(frac=1, random_state=0)) == expected | dict.fromkeys([20, 21], "inhomogeneous")
    assert rejected(points[:0]) == {}


@pytest.mark.parametrize(("rms", "expected"), [(0.3, {5: "inhomogeneous"}), (1.2, {})])
def test_a_point_may_depart_as_far_as_its_own_rms_allows(rms, expected):
    assert rejected(track([2] * 5 + [2.7] + [2] * 5, hs_rms=rms, hs_count=20.0)) == expected


def test_satellites_do_not_judge_each_other():
    assert rejected(pd.concat([track([2.0] * 9), track([6.0] * 3, "B")], ignore_index=True)) == {}


def test_an_hourly_window_runs_from_half_past_to_half_past():
    times = pd.Series(START + pd.to_timedelta([-1800, 1799, 1800, 5400], "s"))
    assert ((hourly_window(times) - START) / HOUR).tolist() == [0, 0, 1, 2]


def test_directions_meet_across_north():
    field = xr.DataArray([[[350.0, 10]] * 2], {"time": [START], "lat": [0, 1], "lon": [0, 1]}, name="dir")
    pairs = pd.DataFrame({"observed": [355.0, 15], "forecast": collocate(field, [START] * 2, [0, 0], [0.5, 0.5])})
    (row,) = error_scores(error_sums(pairs.assign(variable="wave_dir"), ["variable"]), ["variable"]).itertuples()
    assert (row.bias, row.rmse) == pytest.approx((-5, 125**0.5))
    assert np.isnan(row.scatter_index)


def test_boxes_add_up_to_the_scores_of_all_their_pairs():
    pairs = pd.DataFrame({"lat": [-40.2, -40.9, -40.5, 90], "lon": [180, -179.3, 180.9, 179.9], "observed": 2.0})
    pairs = pairs.assign(forecast=[2.1, 2.5, 2.9, 1], variable="hs", assimilated=[True, False, False, False])
    maps = box_maps(pd.concat([box_sums(part, ["variable", "assimilated"]) for part in (pairs[:2], pairs[2:])]))
    box, errors = maps.sel(lat=-40.5, lon=-179.5), np.array([0.1, 0.5, 0.9])
    expected = [3, 1, 0.5, np.sqrt(np.mean(errors**2)), errors.std() / 2]
    assert [box[f"hs_{name}"] for name in ("n", "n_assimilated", "bias", "rmse", "scatter_index")] == pytest.approx(
        expected
    )
    assert (maps.hs_n[-1, -1], maps.wind_speed_n.sum()) == (1, 0)


def analysed(observations, lon, land_at=()):
    """Along the equator, where the model has 1.75 m."""
    land = xr.DataArray(np.zeros((21, 360), bool), {"lat": np.arange(-10.0, 11), "lon": np.arange(-180.0, 180)})
    land.loc[:, list(land_at)] = True
    table = pd.DataFrame(observations, columns=["platform", "lon", "age_h", "hs"]).assign(lat=0.0, background=1.75)
    return 1.75 * Analysis(table, ERRORS, land).factors(np.zeros(len(lon)), np.array(lon), np.full(len(lon), 1.75))


def test_one_observation_has_the_textbook_gain_and_fades_with_distance_and_age():
    gain = 0.2**2 / (0.2**2 + 0.1**2)
    correlations = np.array([1, (1 - 1 / 4.5) ** 4, 0])
    expected = 2 * 1.25 ** (gain * correlations) - 0.25
    assert analysed([("A", 179, 0, 2.25)], [179, -181 + 300 / 111.195, 160]) == pytest.approx(expected, abs=1e-3)
    assert analysed([("A", 0, 6, 2.25)], [0.0]) == pytest.approx(2 * 1.25 ** (gain * np.exp(-0.5)) - 0.25)


def test_two_platforms_weigh_more_than_one_that_repeats_itself():
    once, repeated, two = (analysed([(name, 0, 0, 2.25) for name in names], [0.0]) for names in ("A", "AAA", "AB"))
    assert repeated == pytest.approx(once)
    assert two == pytest.approx(2 * 1.25 ** (2 / 2.25) - 0.25)


def test_no_observation_acts_across_land_and_none_is_overshot():
    assert analysed([("A", 0, 0, 2.25)], [-4.0, 4], land_at=[2]) == pytest.approx([1.82, 1.75], abs=0.005)
    assert 1.75 < analysed([("A", 0, 0, 1.8), ("B", 4, 0, 1.0)], [0.0], land_at=[2])[0] <= 1.8 + 1e-9


def test_the_background_check_refuses_what_is_far_off_or_missing():
    assert ERRORS.believes([3, 4.5, 0.5, 2], [2, 2, 2, np.nan]).tolist() == [True, False, False, False]


def test_rescaled_spectra_have_the_height_asked_for_and_their_old_steepness():
    grid, factors = SpectralGrid(), np.array([0.7, 1, 1.4, 1.2])
    spectra = jonswap(grid, np.array([2.0, 2, 2, 0]), np.full(4, 10.0), np.full(4, 90.0))
    spectra = np.nan_to_num(np.asarray(spectra, np.float32))
    before, after = sea_state(spectra, grid), sea_state(rescaled(spectra, factors, grid), grid)
    np.testing.assert_allclose(after["hs"], before["hs"] * factors, rtol=1e-5)
    np.testing.assert_allclose((after["tm02"] / before["tm02"])[:3], factors[:3] ** 0.5, rtol=0.01)
    np.testing.assert_allclose(after["dir"][:3], before["dir"][:3], atol=0.01)


def history(observed, lead=6):
    cycles = START + 6 * HOUR * np.arange(len(observed))
    return pd.DataFrame(
        {"cycle": cycles, "lead_h": lead, "forecast": 2.0, "observed": observed, "observed_at": cycles + lead * HOUR}
    )


def guidance(past, cycle, leads=(6,), **more):
    forecast = pd.DataFrame({"lead_h": leads, "hs": 2.0})
    return corrected_forecast(forecast, past, START + 6 * HOUR * cycle, half_life_days=3, fewest_cycles=8, **more)


def test_a_steady_bias_is_removed_at_its_own_lead_only():
    table, _ = guidance(pd.concat([history([2.5] * 20), history([2.0] * 20, lead=12)]), 20, leads=[3, 12, 18])
    assert table.hs_best.tolist() == pytest.approx([2.5, 2, 2])
    assert (table.corrected.tolist(), table.verified_cycles.tolist()) == ([True, False, False], [20, 19, 0])
    assert table.hs_low.isna().tolist() == [False, False, True]


def test_the_correction_turns_itself_off_where_it_does_not_help():
    (row,) = guidance(history([2.4, 1.7] * 10), 20)[0].itertuples()
    assert (row.corrected, row.hs_best, row.recent_rmse) == (False, 2, pytest.approx(0.125**0.5))
    assert not guidance(history([2.5] * 20), 20, correct=False)[0].corrected[0]


def test_a_broken_buoy_cannot_take_the_forecast_far():
    assert guidance(history([0.0] * 20), 20)[0].hs_best[0] == pytest.approx(2.25 / 1.5 - 0.25)


def test_what_was_observed_after_the_issue_changes_nothing():
    past = history([2.3] * 12 + [5.0] * 8)
    pd.testing.assert_frame_equal(guidance(past, 12)[0], guidance(past[:12], 12)[0])
    assert guidance(past, 13)[0].hs_high[0] > guidance(past, 12)[0].hs_high[0]


def test_the_range_holds_four_times_in_five_and_agrees_with_the_chances():
    past = history(2.25 * np.exp(0.15 + np.random.default_rng(0).normal(0, 0.1, 340)) - 0.25)
    tables = pd.concat(guidance(past[cycle - 40 : cycle], cycle)[0] for cycle in range(40, 340))
    observed = past.observed[40:].to_numpy()
    assert ((tables.hs_low <= observed) & (observed <= tables.hs_high)).mean() == pytest.approx(0.8, abs=0.06)
    last = tables.iloc[-1]
    _, chances = guidance(past[299:339], 339, thresholds=[last.hs_low, last.hs_best, last.hs_high])
    assert chances[0] == pytest.approx([0.9, 0.5, 0.1])


def daily_sums(ratios):
    """From each platform's observed over model heights, by day."""
    table = pd.DataFrame(ratios).rename_axis("day").reset_index().melt("day", var_name="platform")
    error = 2 - 2 * table.value
    sums = {"n": 24, "sum_observed": 48 * table.value, "sum_error": 24 * error}
    return table.assign(
        kind="buoy", day=START + 24 * HOUR * table.day, sum_squared_error=24 * (error**2 + 0.04), **sums
    )


def test_a_sensor_drifts_only_if_the_others_do_not():
    steady, fallen, today = [1.0, 1.04] * 6, [1.0, 1.04] * 4 + [1, 0.7, 0.7, 0.7], START + 12 * 24 * HOUR
    (row,) = drifting_sensors(daily_sums({"A": fallen, "B": steady, "C": steady}), today, 0.1).itertuples()
    assert (row.platform, row.change) == ("A", pytest.approx(-0.32, abs=0.01))
    lasting = daily_sums({"A": steady + [0.7] * 10})
    assert len(drifting_sensors(lasting, START + 22 * 24 * HOUR, 0.1)) == 1
    together = daily_sums(dict.fromkeys("ABC", fallen))
    assert drifting_sensors(together, today, 0.1).empty
    assert error_growth(together, today)["buoy"] > 4
    assert error_growth(together[together.day > START + 4 * 24 * HOUR], today) == {}


def test_ordinary_weather_seldom_looks_like_drift():
    noise = lfilter([0.087], [1, -0.5], np.random.default_rng(0).normal(size=(30, 1000)), axis=0)
    assert len(drifting_sensors(daily_sums(np.exp(noise)), START + 30 * 24 * HOUR, 0.1)) < 10


def test_the_fit_finds_coupled_parameters_and_keeps_within_its_limits():
    powers = np.array([[0.7, 0], [0.3, 0.4], [0.1, 0.6]])

    def fitted(truth):
        return fit_parameters(lambda values: np.prod(values**powers, 1) - np.prod(truth**powers, 1), np.full(2, 1.43))

    assert fitted(np.array([1.7, 1.3])) == pytest.approx([1.7, 1.3], rel=0.015)
    assert fitted(np.array([9.0, 9])) == pytest.approx([1.43 * 1.5] * 2)
