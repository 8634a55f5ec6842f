"""The stepwise regression, its validation, and what it may know."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

from sudestada_models import outlook
from sudestada_models.outlook import Method, Predictor, seasonal_outlook
from sudestada_models.outlook._scores import relative_error
from sudestada_models.outlook._seasons import fit_season, tercile_chances
from sudestada_models.outlook._stepwise import forward_selection
from support.made_up_seasons import months_of, noise_predictors, rain_and_index

ISSUE = pd.Period("2018-10")
CHANCES = ["p_below", "p_normal", "p_above"]


def test_the_selection_is_that_of_plain_least_squares_and_stops_at_the_limit():
    random = np.random.default_rng(1)
    x = random.normal(size=(60, 14)) + random.normal(size=(60, 1))
    x[:, 12], x[:, 13] = x[:, 0], 5
    y, train = x[:, :10] @ 2.0 ** -np.arange(10) + random.normal(0, 0.001, 60), np.arange(60) < 50

    def solved(columns):
        design = np.column_stack([np.ones(60), x[:, columns]])
        return design, design @ np.linalg.lstsq(design[train], y[train], rcond=None)[0]

    chosen = []
    for _ in range(8):
        chosen.append(min(set(range(12)) - set(chosen), key=lambda new: (y - solved([*chosen, new])[1])[train].var()))
    fit, (design, estimate) = forward_selection(x[None], y[None], train[None], 8, 0.1), solved(chosen)
    assert (fit.chosen[0] % 12).tolist() == chosen
    assert fit.anomaly[0] + y[train].mean() == pytest.approx(estimate)
    leverage = np.diag(design @ np.linalg.inv(design[train].T @ design[train]) @ design.T)
    assert fit.error[0] == pytest.approx(np.sqrt(((y - estimate)[train] ** 2).sum() / 41 * (1 + leverage)))
    assert fit.chance[0] == pytest.approx(13 * stats.pearsonr(x[train, chosen[0]], y[train]).pvalue, rel=1e-6, abs=0)


def test_the_measures_have_their_known_values():
    assert outlook.correlation_chance(0.22, 144) < 0.01 < outlook.correlation_chance(0.21, 144)  # the paper's limit
    assert outlook.fisher_comparison(0.5, 103, 0.3, 103) == pytest.approx((1.6955, 0.0900), abs=1e-4)
    assert relative_error(np.array([[0.5, -0.5, 9]]), np.array([[2, -2, np.nan]])) == pytest.approx([0.75])
    assert outlook.pattern_correlation(np.array([[1, 2, 2]]), np.array([[2, 1, -2]])) == pytest.approx([0])
    assert outlook.pattern_correlation(np.array([[1, 2, 2]]), np.array([[2, 2, 1]])) == pytest.approx([8 / 9])
    assert tercile_chances(np.array(43.0727), 60, 100) == pytest.approx([0.0755, 0.4245, 0.5], abs=1e-4)
    random = np.random.default_rng(0)
    modes, loadings = outlook.principal_components(
        pd.DataFrame(random.normal(size=(900, 10)) + random.normal(size=(900, 1)))
    )
    assert modes.significant.tolist() == [True, False, False, False, False]
    assert modes.share[0] == pytest.approx(55, abs=3)
    assert loadings[1].to_numpy() == pytest.approx(0.74, abs=0.05)


def test_withheld_years_have_no_part_in_their_fold():
    """Neither their rain in the selection, nor their fields in the principal components."""
    (rain, _), random = rain_and_index(30), np.random.default_rng(2)
    (field,), rain = noise_predictors(random, months_of(30), 0), rain[9::12]

    def first_fold(rain, values):
        predictors = [Predictor("field", values, field.latitudes)]
        hindcasts = fit_season(rain, rain, predictors, Method(entry_level=1)).hindcasts
        return hindcasts.set_index("issue")[["forecast", "normal", "lower_tercile", *CHANCES]]

    other_rain, other_field = rain.copy(), field.values.copy()
    other_rain.iloc[:3] *= 5
    other_field.iloc[12:36] *= 30
    before, after = first_fold(rain, field.values), first_fold(other_rain, other_field)
    assert before.loc[rain.index[0], "forecast"].any()
    pd.testing.assert_frame_equal(before.loc[rain.index[0]], after.loc[rain.index[0]])
    assert not np.allclose(before.loc[rain.index[3]], after.loc[rain.index[3]])


def test_nothing_from_the_month_of_issue_on_is_used_and_each_site_says_what_it_is_given():
    rain, index = rain_and_index(sites="ABCDE")
    rain.loc[:"2005", "D"], rain["E"] = np.nan, 0.0
    tables = seasonal_outlook(rain, [Predictor("index", index)], ISSUE)
    rain.loc[ISSUE:], index.loc[ISSUE:] = 999.0, -9.0
    for name, table in seasonal_outlook(rain, [Predictor("index", index)], ISSUE).items():
        pd.testing.assert_frame_equal(table, tables[name])
    rows = tables["outlook"].set_index("platform")
    assert rows.basis.tolist() == ["regression", "regression", "climatology", "too_few_years", "dry_season"]
    assert rows.loc["C", CHANCES].tolist() == pytest.approx([1 / 3] * 3)
    assert rows.loc[["D", "E"], CHANCES].isna().all(axis=None)
    totals, known = rain.A.rolling(3).sum()[11::12][:38], index[0][8::12].to_numpy()
    terciles = rows.loc["A", ["lower_tercile", "upper_tercile"]].tolist()
    assert terciles == pytest.approx(np.quantile(totals, [1 / 3, 2 / 3]))
    assert pytest.approx(np.polyval(np.polyfit(known[:38], totals, 1), known[38])) == rows.rain.A
    wet = tables["hindcasts"].query("platform in ['A', 'B']").p_above
    assert wet.mean() == pytest.approx(1 / 3, abs=0.03)


def test_an_index_of_the_season_itself_gives_no_skill_and_nor_does_noise():
    rain, _ = rain_and_index(sites="ABCDEFGHIJKLMNOP")
    rain = rain.drop(columns=["A", "B"])
    predictors = [Predictor("the rain", rain[["C"]]), *noise_predictors(np.random.default_rng(0), rain.index, 30)]
    tables = seasonal_outlook(rain, predictors, ISSUE)
    assert len(tables["terms"]) > 5  # the selection is fooled, and the validation is not
    assert not tables["skill"].has_skill.any()
    assert set(tables["outlook"].basis) == {"climatology"}


def test_a_late_index_is_late_in_every_year_and_one_that_has_stopped_gives_climatology():
    rain, index = rain_and_index(sites="ABC")
    late = [Predictor("index", index[: ISSUE - 3]), Predictor("young", index["2010":])]
    tables = seasonal_outlook(rain, late, ISSUE, Method(lead_months=1))
    assert tables["sources"].use.tolist() == ["used", "short"]
    totals = rain.A.rolling(3).sum().shift(-2)[10::12][:38]
    slope = np.polyfit(index[0][6::12][:38], totals, 1)[0] * index[0][6::12][:38].std()
    assert tables["terms"].query("platform == 'A' and season == 'NDJ'").coefficient.item() == pytest.approx(slope)
    stopped = seasonal_outlook(rain, [Predictor("index", index[: ISSUE - 4])], ISSUE)["outlook"]
    assert set(stopped.basis) == {"no_predictors"}
    with pytest.raises(outlook.ShortRecordError, match=r"needs 20 years .* OND .* the most is 8"):
        seasonal_outlook(rain, late[1:], ISSUE)


def test_the_pacific_gives_the_pampas_skill_in_late_spring_only(shared_data):
    days = pd.read_csv(shared_data / "land/station/daily/pampas_16_stations_1961-2014.csv.gz", usecols=[0, 1, 2])
    days = days[days.date >= "1990"]
    rain = days.groupby([pd.to_datetime(days.date).dt.to_period("M"), "station"]).prcp.sum().unstack()
    sea = xr.load_dataset(shared_data / "land/climate/HadISST_sst_5x5.nc", engine="netcdf4").sst.stack(
        point=["lat", "lon"]
    )
    field = Predictor("sea", pd.DataFrame(sea.values, pd.PeriodIndex(sea.time.values, freq="M")), sea.lat.values)
    tables = seasonal_outlook(rain, [field], pd.Period("2014-11"), Method(significance=0.05))
    assert set(tables["skill"].query("has_skill").season) == {"OND", "NDJ", "all"}
    skilful = tables["outlook"].query("basis == 'regression'")
    assert (skilful.p_above > skilful.p_below).mean() > 0.5  # El Niño was beginning
