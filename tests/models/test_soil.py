import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sudestada_models import soil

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


def test_pet_agrees_with_the_spei_package(shared_data):
    wichita = pd.read_csv(shared_data / "land/soil/spei_wichita_thornthwaite.csv")
    year, month, temperature, expected = (wichita[name] for name in ("YEAR", "MONTH", "TMED", wichita.columns[-1]))
    months = pd.to_datetime({"year": year, "month": month, "day": 1})
    pet = soil.potential_evapotranspiration(
        temperature, soil.heat_index(temperature.groupby(month).mean()), 37.6475, months
    )
    mild = (temperature < 26.5) & (months.dt.days_in_month != 29)  # that package has no hot form, nor leap days
    np.testing.assert_allclose(pet[mild], expected[mild], rtol=0.015, atol=0.1)
