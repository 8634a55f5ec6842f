"""The rain-gauge network's model, on made-up rain and on the Pampas stations."""

import numpy as np
import pandas as pd
import pytest

from rain_network import breaks_in, made_up, pampas, shuffled
from sudestada_models import gauges

DAYS = made_up(1)
MONTHS = DAYS.groupby(DAYS.index.to_period("M")).sum()


def scaled(totals, name, before, factor):
    return totals.assign(**{name: totals[name].mask(totals.index.year < before, totals[name] / factor)})


def found(totals):
    return [(row.platform, row.break_year, pytest.approx(row.factor, 0.05)) for row in breaks_in(totals).itertuples()]


@pytest.mark.parametrize("planted", [
    [],
    [("G2", 1912, 1.3)],
    [("G0", 1908, 0.7), ("G0", 1920, 1.5)],
    [("G1", 1915, 1.4), ("G4", 1915, 1.4)],
])  # fmt: skip
def test_breaks_are_found_at_their_gauge_year_and_factor(planted):
    totals = MONTHS
    for each in planted:
        totals = scaled(totals, *each)
    assert found(totals) == planted
    corrected = totals * gauges.double_mass(totals, gauges.neighbours(totals)).factors
    np.testing.assert_allclose(corrected, MONTHS, rtol=0.06)


def test_a_twin_a_third_gauge_and_a_wetter_climate_are_not_blamed():
    twins = MONTHS.assign(G1=MONTHS.G0 * np.random.default_rng(0).normal(1, 0.01, len(MONTHS)))
    assert found(scaled(twins, "G0", 1915, 1.3)) == [("G0", 1915, 1.3)]
    assert found(scaled(MONTHS.iloc[:, :3], "G1", 1915, 0.7)) == [("G1", 1915, 0.7)]
    assert found(MONTHS.mul(np.where(MONTHS.index.year < 1915, 1, 1.5), axis=0)) == []


def test_neighbours_that_come_and_go_make_no_break():
    ragged = MONTHS.mask(np.random.default_rng(0).random(MONTHS.shape) < 0.1)
    ragged.loc[:"1911", "G5"] = ragged.loc["1918":, "G0"] = np.nan
    assert found(scaled(ragged, "G3", 1920, 1.3)) == [("G3", 1920, 1.3)]


@pytest.mark.parametrize("count", [3, 6])
def test_scattered_missing_days_hide_no_break_and_no_wrong_month(count):
    days = scaled(DAYS.iloc[:, :count], "G1", 1915, 1.3)
    days = days.mask(np.random.default_rng(0).random(days.shape) < 0.1)
    days.loc["1920-03-10":"1920-03-11", "G2"] = 900, np.nan
    network = gauges.Network(days)
    assert network.months.notna().to_numpy().mean() < 0.1
    (row,) = network.double_mass.breaks.itertuples()
    assert (row.platform, row.break_year, row.factor) == ("G1", 1915, pytest.approx(1.3, 0.04))
    wrong, measured = network.outliers.nlargest(1, "deviations").iloc[0], days.G2["1920-03"]
    assert (wrong.rain, wrong.missing_days) == (pytest.approx(measured.sum()), measured.isna().sum())


def test_an_outlier_that_a_worse_one_hid_is_found_in_a_later_round():
    wrong, (first, second) = MONTHS.copy(), MONTHS.G2[MONTHS.index.month == 5].nlargest(2).index
    wrong.loc[first, "G2"] *= 100
    wrong.loc[second, "G2"] *= 2.5
    flagged = gauges.find_outliers(wrong, gauges.neighbours(MONTHS), 4.5)
    assert {*flagged[["platform", "month", "round"]].itertuples(index=False)} == {("G2", first, 1), ("G2", second, 2)}


def test_a_month_is_not_doubted_because_only_far_neighbours_reported():
    twins = MONTHS.assign(G1=MONTHS.G0 * np.random.default_rng(0).normal(1, 0.01, len(MONTHS)))
    twins.iloc[:, 2:] *= np.random.default_rng(0).gamma(6, 1 / 6, (len(MONTHS), 4))
    twins.loc["1928":, "G1"] = np.nan
    assert "G0" not in {*gauges.find_outliers(twins, gauges.neighbours(twins)).platform}


def test_filling_recovers_a_mix_of_neighbours_marks_it_and_keeps_what_was_measured():
    truth = DAYS.assign(G0=0.5 * DAYS.G1 + 0.3 * DAYS.G2 + 0.4 * DAYS.G3)
    days = scaled(truth, "G0", 1915, 2)
    as_caught = days.G0.copy()
    days.loc["1905-03-20":"1905-04-30", "G0"] = days.loc["1920-06-03", ["G0", "G1", "G2", "G3"]] = np.nan
    network = gauges.Network(days)
    pd.testing.assert_frame_equal(network.filled_days[days.notna()], days, check_freq=False)
    np.testing.assert_allclose(network.filled_days.G0["1905"], as_caught["1905"], atol=0.06, rtol=0.04)
    assert {len(names.split()) for names in network.day_estimates.neighbours} == {4}
    marked = network.series.query("platform == 'G0' and source != 'measured'")
    assert [*zip(marked.month.astype(str), marked.source, marked.filled_days, strict=True)] == [
        ("1905-03", "filled_days", 12),
        ("1905-04", "filled_days", 30),
        ("1920-06", "missing", 0),  # only two neighbours are left
    ]


def test_spells_that_touch_a_gap_or_an_end_count_only_as_the_longest():
    rain = [0, 0, 0, 0, 5, 1, 0.9, 0, 3, 0, np.nan, 0, 2]
    runs = gauges.spells(pd.DataFrame({"A": rain}, pd.date_range("2000", periods=13)))
    assert runs.days.tolist() == [4, 2, 2, 1, 1, 1, 1]
    dry, wet = gauges.spell_summary(runs).to_dict("records")
    assert (dry["count"], dry["mean_days"], dry["longest_days"], dry["longest_whole"]) == (1, 2, 4, False)
    assert dry["longest_normal"] == pytest.approx(4 * np.nanmean(rain))
    assert (wet["count"], wet["mean_days"], wet["longest_rain"], wet["last_days"]) == (2, 1.5, 6, 1)


def test_a_gauge_that_never_had_rain_is_judged_by_the_network_s_normal():
    (dead,) = gauges.spells(DAYS.assign(G0=0.0)).query("platform == 'G0'").itertuples()
    assert dead.normal == pytest.approx(DAYS.G3.sum(), 0.05)


@pytest.mark.parametrize("west", [10, 179.5])
def test_thiessen_weights_are_the_areas_and_follow_the_gauges_that_report(west):
    lon = (west + np.array([0, 1, 0.1, 0.3, 0.9]) + 180) % 360 - 180
    places = pd.DataFrame({"lat": 0.0, "lon": lon[2:]}, [*"ABC"])
    cells = gauges.Thiessen([(-0.5, lon[0]), (-0.5, lon[1]), (0.5, lon[1]), (0.5, lon[0])], places)
    assert cells.polygons().area_km2.tolist() == pytest.approx(111.19**2 * np.array([0.2, 0.4, 0.4]), rel=0.01)
    totals = pd.DataFrame([[10, 20, 40], [10, np.nan, 40], [10, np.nan, np.nan]], columns=[*"ABC"])
    rain = cells.rain(totals, totals.assign(A=np.nan), totals * 0 + 2)
    np.testing.assert_allclose(rain[:2], [[26, 52, 20, 0], [25, 50, 50, 40]], rtol=0.01)
    assert np.isnan(rain.rain[2])


def test_on_the_pampas_several_neighbours_fill_better_and_the_right_gauge_is_blamed(shared_data):
    network, random = gauges.Network(pampas(shared_data)), np.random.default_rng(0)
    several, one = gauges.withheld_scores(network.months, network.near)[:2].itertuples()
    assert abs(several.bias) < 0.5
    assert several.rmse < 0.92 * one.rmse
    assert one.wet_bias < several.wet_bias < 0 < several.dry_bias < one.dry_bias
    assert sum(len(breaks_in(shuffled(network.months, random))) for _ in range(10)) <= 4  # of 160 gauges
    (row,) = breaks_in(scaled(network.months, "87548", 1985, 1.4)).query("factor > 1.25").itertuples()
    assert (row.platform, row.break_year, row.factor) == ("87548", pytest.approx(1985, abs=1), pytest.approx(1.4, 0.07))
