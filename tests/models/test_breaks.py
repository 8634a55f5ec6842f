import numpy as np
import pandas as pd
import pytest

from breaks import made_up
from sudestada_models import breaks


def stepped(series, **sizes):
    return series + sum(size * (series.index >= f"{year[1:]}-07") for year, size in sizes.items())


@pytest.mark.parametrize("beta", [0, 0.25, 50])
def test_signal_to_noise_is_the_least_squares_fit(beta):
    values, j = np.random.default_rng(0).normal(12000, 100, 30), np.arange(-5, 6)
    shape = np.arctan(beta * j) / np.arctan(beta * 5) if beta else j / 5
    fit, residual = np.linalg.lstsq(np.column_stack([shape, j**0]), values[10:21])[:2]
    values[24] = np.nan
    gamma = breaks.signal_to_noise(values, 5, [beta])[:, 0]
    assert gamma[15] == pytest.approx(abs(fit[0]) / np.sqrt(residual[0] / 11))
    assert np.flatnonzero(np.isfinite(gamma)).tolist() == list(range(5, 19))


def test_critical_values_fall_with_the_window_and_leave_one_case_in_twenty():
    noise = breaks.anomalies(made_up(0))
    critical = breaks.critical_values(noise)
    np.testing.assert_allclose(critical / 0.025, (critical / 0.025).round())
    assert critical[2].mean() > critical[5].mean() > critical[20].mean()
    assert critical[20].mean() == pytest.approx(1.96 / np.sqrt(40), abs=0.04)  # for a step in white noise
    assert 0.025 < breaks.exceedances(noise, critical)["cases"].mean() / (11 * 66) < 0.05  # γc is rounded up


def test_planted_steps_are_dated_and_sized_across_gaps():
    series = stepped(made_up(1), y1985=2.5, y2001=-3).sample(frac=0.9, random_state=0)
    first, second = breaks.find_breaks(series)
    assert abs((first.month - pd.Period("1985-07")).n) <= 2
    assert abs((second.month - pd.Period("2001-07")).n) <= 2
    assert (first.size, second.size) == pytest.approx((2.5, -3), abs=0.5)


def test_a_clean_step_is_exact_and_a_clean_cycle_has_none():
    cycle = pd.Series(np.resize(np.arange(12) * 0.1 + 1e4, 120), pd.period_range("2000-01", periods=120, freq="M"))
    assert breaks.find_breaks(cycle) == breaks.find_breaks(cycle * 0) == []
    (found,) = breaks.find_breaks(cycle + 1e-3 * (cycle.index.year >= 2005))
    assert (str(found.month), found.size) == ("2005-01", pytest.approx(1e-3))


@pytest.mark.parametrize("memory", [0, 0.7])
def test_noise_seldom_has_a_break(memory):
    assert sum(bool(breaks.find_breaks(made_up(seed, 120, memory))) for seed in range(40)) <= 5


def test_what_cannot_be_searched_is_refused():
    with pytest.raises(breaks.ShortSeriesError, match="59 months have a value, and the search for breaks needs 60"):
        breaks.find_breaks(made_up(0, 59))
    with pytest.raises(ValueError, match="PeriodIndex"):
        breaks.find_breaks(pd.Series(np.arange(100.0)))


def test_the_count_across_stations_peaks_at_a_shared_shift():
    tables = []
    for seed, platform in enumerate("ABC"):
        series = breaks.anomalies(stepped(made_up(seed, 240), y1983=0 if platform == "C" else 3))
        table = breaks.exceedances(series, breaks.critical_values(series)).rename_axis("month").reset_index()
        tables.append(
            table.assign(platform=platform, is_break=table.month.isin([b.month for b in breaks.find_breaks(series)]))
        )
    counts = breaks.count_across(pd.concat(tables, ignore_index=True))
    first = counts[counts["rank"] == 1].iloc[0]
    assert abs((first.month - pd.Period("1983-07")).n) <= 1
    assert (first.examined, first.stations_with_break, first.platforms[:3]) == (3, 2, "A B")
    assert counts["rank"].count() == 5
    assert counts["cases"][:10].isna().all()


def test_monthly_values():
    days = pd.DataFrame({"time": pd.date_range("2021-01-03", "2021-02-20"), "period_h": 24, "rain": 2.0, "tmax": 30.0})
    stated = pd.DataFrame({"time": [pd.Timestamp("2021-03-01")], "period_h": 744, "rain": 80.0})
    hours = pd.DataFrame({"time": pd.date_range("2021-04-01", periods=120, freq="6h"), "rain": 1.0, "tmax": 20.0})
    reports = pd.concat([days, stated, hours], ignore_index=True)
    np.testing.assert_array_equal(breaks.monthly_values(reports, "rain"), [62, np.nan, 80, np.nan])
    np.testing.assert_array_equal(breaks.monthly_values(reports, "tmax"), [30, np.nan, np.nan, 20])
    assert breaks.longest_gap(breaks.monthly_values(reports, "tmax")) == 2
