import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from soil import cross_validation, pampas, plain_pet, skill
from sudestada_models import soil
from sudestada_models.soil._outlook import hindcast

amounts = st.floats(0, 800)


@given(st.lists(st.tuples(amounts, amounts), min_size=1, max_size=60), st.floats(5, 500), st.floats(0, 1))
def test_water_is_conserved(months, capacity, filled):
    rain, pet = np.array(months).T
    result = soil.water_balance(rain, pet, capacity, start=filled * capacity)
    gained = np.diff(result.storage, prepend=filled * capacity)
    np.testing.assert_allclose(rain, result.aet + result.excess + gained, atol=1e-9)
    np.testing.assert_allclose(result.aet + result.deficit, pet, atol=1e-9)
    assert result.storage.between(0, capacity).all()
    assert (result[["aet", "excess", "deficit"]] > -1e-9).all(axis=None)


def test_depletion_is_exponential():
    assert soil.balance_month(100, 20, 120, 100)["storage"] == pytest.approx(100 / np.e)


def test_an_unknown_month_is_not_a_dry_one():
    result = soil.water_balance([np.nan, 50], [150, 50], 200)
    assert result.iloc[0].isna().all()
    assert result.storage[1] == 200


def test_pet_has_its_cold_mild_and_hot_forms():
    pet = soil.potential_evapotranspiration([-3, 20, 26.5, 30, 45], 100, lat=0, month=np.datetime64("2021-04"))
    np.testing.assert_allclose(pet, [0, 16 * 2**2.18839, 136.54, 164.35, 188.46], rtol=1e-3)


def test_summer_days_are_long_in_each_hemisphere_and_the_polar_night_has_no_pet():
    south, north, polar = soil.potential_evapotranspiration(20, 80, [-35, 35, 85], np.datetime64("2021-01"))
    assert south / north == pytest.approx(14.1 / 9.9, rel=0.01)
    assert polar == 0


def test_a_month_with_too_many_missing_days_has_no_rain_total():
    days = pd.DataFrame(
        {"platform": "A", "time": pd.date_range("2021-01-01", "2021-02-28"), "rain": 2.0, "tmax": 30, "tmin": 15}
    )
    days.loc[[3, 4], "rain"] = np.nan
    months = soil.monthly_summaries(days.iloc[:-4])
    assert months.rain.tolist() == pytest.approx([58, np.nan], nan_ok=True)
    assert months.missing_days.tolist() == [2, 4]
    assert months.has_last_day.tolist() == [True, False]
    assert months.effective_temperature[0] == pytest.approx(27)
    assert soil.station_heat_index(months).isna().all()


def test_plain_pet_agrees_with_spei_and_climate_indices(shared_data):
    spei, indices = plain_pet(shared_data).values()
    assert (len(spei), len(indices)) == (382, 1466)
    np.testing.assert_allclose(indices.ours, indices.theirs, atol=0.01)
    spei = spei[spei.month.dt.days_in_month != 29]  # that package has no leap days
    np.testing.assert_allclose(spei.ours, spei.theirs, rtol=0.015, atol=0.1)


def test_fao56_gives_its_worked_example_and_nothing_without_sunshine():
    """Uccle on 6 July, with a vapour pressure of 1.409 kPa."""
    day = {"time": pd.Timestamp("2021-07-06"), "lat": 50.8, "elevation": 100, "tmax": 21.5, "tmin": 12.3}
    day |= {"wind_speed": 10 / 3.6, "sunshine": 9.25}
    days = pd.DataFrame(
        [day | {"dewpoint": 12.07}, day | {"humidity": 70.55}, day, day | {"dewpoint": 12, "sunshine": None}]
    )
    np.testing.assert_allclose(soil.reference_evapotranspiration(days), [3.88, 3.88, np.nan, np.nan], atol=0.01)


def test_the_four_classes():
    classes = soil.water_condition([100, 100, 100, 100, 200, 200], [40, 50, 150, 151, 51, np.nan], 50, 200)
    assert classes.tolist() == ["deficit", "equilibrium", "equilibrium", "excess", "excess_saturated", ""]


def test_the_spin_up_finds_the_storage_that_a_dry_year_returns_to():
    rain, pet = np.tile([10.0] * 6 + [60] * 6, (3, 8)), np.full((3, 96), 50.0)
    rain[1, :15] = np.nan  # a station that opens later, in April
    run = soil.serial_balance(rain, pet, 200, start=[np.nan, np.nan, 200])
    cycle = 60 / (1 - np.exp(-240 / 200))
    assert run["before"][0, 0] == pytest.approx(cycle, abs=1e-3)
    np.testing.assert_allclose(run["storage"][1, 15:], run["storage"][0, 15:], atol=1e-3)
    assert run["before"][2, 0] == 200
    assert run["settled"][:, [0, -1]].tolist() == [[False, True], [False, True], [True, True]]


def test_part_of_a_year_is_not_spun_up():
    assert soil.serial_balance([[0.0] * 5], [[150.0] * 5], 200)["before"][0, 0] == 200


def made_up_record(years=24, change=lambda months: months):
    random, dates = np.random.default_rng(3), pd.date_range("1990-03", periods=12 * years, freq="MS")
    warmth = np.tile(17 + 7 * np.cos(dates.month * np.pi / 6), 2) + random.normal(0, 1, 2 * len(dates))
    months = pd.DataFrame({"platform": np.repeat(["A", "B"], len(dates)), "month": np.tile(dates, 2)})
    months["rain"] = random.gamma(2, 40, len(months))
    months = months.assign(effective_temperature=warmth, mean_temperature=warmth, missing_days=0, pet_fao56=np.nan)
    return soil.Record(change(months), pd.DataFrame({"lat": -35, "field_capacity": [100, 250]}, ["A", "B"]))


def test_the_climate_and_the_percentiles_are_by_calendar_month():
    record = made_up_record()
    july = record.months.astype(int) % 12 == 6
    surplus = (record.values["rain"] - record.values["pet"])[1, july]
    row = record.climate().set_index(["platform", "calendar_month"]).loc["B", 7]
    expected = [24, surplus.mean(), surplus.std(ddof=1), 100 * (surplus > 0).mean()]
    assert row[["years", "mean", "deviation", "positive"]].tolist() == pytest.approx(expected)
    assert row[["equilibrium", "excess", "excess_saturated"]].sum() == pytest.approx(row.positive)
    ranks = pd.Series(record.values["storage"][0, july]).rank()
    np.testing.assert_allclose(record.percentile[0, july], 100 * (ranks - 0.5) / 24)


def test_nine_years_give_no_percentile_climate_or_outlook():
    record = made_up_record(9)
    assert np.isnan(record.percentile).all()
    assert record.climate()["mean"].isna().all()
    assert record.outlook(107).storage_p50.isna().all()
    assert record.hindcast(range(108)).skill.isna().all()


def test_the_outlook_and_its_score_are_those_of_each_earlier_year_run_from_today():
    record, issue = made_up_record(), 150
    rain, pet, storage = (record.values[name][1] for name in ("rain", "pet", "storage"))
    years = [slice(at + 1, at + 4) for at in range(issue % 12, issue, 12)]
    ends = np.array([soil.water_balance(rain[year], pet[year], 250, storage[issue]).storage[2] for year in years])
    row = record.outlook(issue).iloc[-1]
    assert (row.years, row.storage_p50) == (12, pytest.approx(np.median(ends)))
    arrays = (record.values[name] for name in ("rain", "pet", "storage"))
    crps = abs(ends - storage[issue + 3]).mean() - abs(ends - ends[:, None]).mean() / 2
    assert hindcast(*arrays, record.capacity, [issue])[0][0, 1, 2] == pytest.approx(crps)


def test_a_soil_that_is_always_full_has_even_chances():
    ahead = made_up_record(change=lambda months: months.assign(rain=500.0)).outlook(200)
    np.testing.assert_allclose(ahead[["chance_dry", "chance_wet", "chance_excess"]], [[100 / 3, 100 / 3, 100]] * 6)


def test_a_hindcast_knows_nothing_of_what_came_later():
    def another_future(months):
        months.loc[months.month >= "2005-03", ["rain", "mean_temperature", "effective_temperature"]] += 5
        return months

    scores, others = (record.hindcast(range(177)) for record in (made_up_record(), made_up_record(24, another_future)))
    pd.testing.assert_frame_equal(scores, others)
    assert scores.hindcasts.tolist() == [58] * 6


def test_on_the_pampas_the_outlook_beats_climatology_and_kriging_beats_inverse_distance(shared_data):
    record = pampas(shared_data)
    assert (skill(record).skill > [0.45, 0.28, 0.18]).all()
    scores = cross_validation(record, record.climate()["mean"].to_numpy().reshape(16, 12))
    assert scores["kriged"] < 0.9 * scores["inverse_distance"]
    assert 90 < scores["% within 1.96 errors"] < 99
