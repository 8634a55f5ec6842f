"""The climate watch's model, on made-up series."""

import numpy as np
import pandas as pd
import pytest

from sudestada_models import climate


def noise(years, seed=0):
    return pd.Series(
        np.random.default_rng(seed).normal(size=12 * years), pd.period_range("1962-01", periods=12 * years, freq="M")
    )


def test_the_stated_false_alarm_rate_is_the_one_that_noise_gives():
    assert climate.false_alarm_rate([12, 1e9]) == pytest.approx([0.0149, 0.0027], abs=1e-4)
    months = pd.concat(climate.watch(noise(40, seed), (1962, 1973)) for seed in range(20))
    rates = (months.side != 0).groupby(months.baseline.to_numpy()).mean()
    assert rates.tolist() == pytest.approx(climate.false_alarm_rate([12, 11]), abs=0.005)


def test_a_shift_is_dated_against_the_band_of_each_calendar_month():
    difference = 0.2 * noise(19) + np.tile(np.arange(12), 19)
    difference["1979-08":] -= 2
    months = climate.watch(difference, (1962, 1973))
    assert months.high["1980-01"] == pytest.approx(difference[:144:12].mean() + 3 * difference[:144:12].std())
    summary = climate.watch_summary(months)
    assert (summary["status"], summary["since"], summary["first_sustained"]) == ("sustained", "1979-08", "1979-08")
    assert climate.watch_summary(climate.watch(difference, (1962, 1968))) is None


def test_vapour_pressure_comes_from_the_dew_point_and_a_month_needs_most_of_its_days():
    days = pd.DataFrame({"platform": "A", "time": pd.date_range("2000-01-01", "2000-02-20"), "dewpoint": 20.0})
    assert climate.monthly_means(days, days[:0], "vapour_pressure").A.tolist() == [pytest.approx(23.4, abs=0.05)]


def test_the_filter_has_the_papers_weights_and_response_and_seasons_span_the_new_year():
    assert climate.low_pass(np.eye(41)[20])[20:24] == pytest.approx([0.2394, 0.1999, 0.1165, 0.0474], abs=1e-4)
    assert climate.low_pass(np.cos(2 * np.pi * np.arange(73) / 18))[36] == pytest.approx(0.844, abs=1e-3)
    np.testing.assert_allclose(climate.low_pass(np.array([5, 5, np.nan, 5])), [5, 5, np.nan, 5])
    months = pd.DataFrame({"A": np.arange(24.0)}, noise(2).index)
    assert climate.season_totals(months).A.dropna().to_dict() == {1963: sum(range(9, 15))}
    assert climate.season_totals(months, 6, 8).A.dropna().to_dict() == {1962: 18, 1963: 54}


def test_a_true_wave_stands_out_and_filtered_noise_does_not():
    seasons = pd.DataFrame(np.random.default_rng(0).gamma(9, 50, (65, 20)))
    results = [climate.against_noise(seasons[name]) for name in seasons]
    tests = pd.DataFrame(own for own, _ in results)
    assert all(len(periods) >= 3 for _, periods in results)
    assert (tests[["p_slow", "p_cycle"]] <= 0.05).sum().max() <= 3
    assert tests.noise_spacing_y.mean() == pytest.approx(18.5, abs=1.5)
    wave, periods = climate.against_noise(seasons[0] + 250 * np.sin(2 * np.pi * np.arange(65) / 18))
    assert (wave["cycle_y"], wave["p_cycle"], wave["p_slow"]) == (pytest.approx(18, abs=1), 0.001, 0.001)
    assert periods.state.tolist()[:4] == ["wet", "dry", "wet", "dry"]
    pairs = climate.correlations(seasons.iloc[:, :12]).query("band == 'low_pass'")
    assert (pairs.p_value <= 0.05).mean() < 0.12 < 0.2 < (pairs.correlation.abs() > 0.244).mean()


def test_linkage_gives_the_papers_high_pass_groups():
    names = ["San Juan", "La Rioja", "Victorica", "Mendoza", "Rama Caída", "San Luis", "Alvear"]
    upper = np.zeros((7, 7))
    upper[np.triu_indices(7, 1)] = np.array(
        [103, -24, 362, 257, 62, 142, 314, 478, 84, 403, 118, 442, 463, 425, 679, 447, 467, 394, 551, 850, 435]
    )
    assert climate.linkage(pd.DataFrame((upper + upper.T) / 1000, names, names)).group.tolist() == [2, 2, 1, 2, 1, 1, 1]
