"""Extreme values against Lassig et al. (2011), SciPy and made-up records whose answers are known."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from sudestada_models import extremes
from sudestada_models.extremes import Gumbel, Weibull
from sudestada_models.extremes._wind import IEC_MEAN_TO_REFERENCE

# Table III: mean, k, α, β. Table IV: IEC, EWTS II, independent storms. Table V: the gust of EWTS II.
NEUQUEN = [
    (7.2, 1.28, 0.20, 18.5, 36.0, 61.0, 38.5, 79),
    (6.0, 1.27, 0.25, 17.8, 30.0, 51.3, 33.4, 66),
    (6.8, 1.43, 0.35, 18.1, 34.0, 47.6, 29.2, 61),
    (6.4, 1.78, 0.49, 15.5, 32.0, 31.6, 23.4, 41),
    (7.9, 1.95, 0.32, 15.1, 39.5, 35.6, 27.1, 46),
]


@pytest.mark.parametrize("site", NEUQUEN)
def test_table_iv_follows_from_table_iii(site):
    mean, k, alpha, beta, *published, gust = site
    weibull = Weibull.from_mean(mean, k)
    ours = [IEC_MEAN_TO_REFERENCE * mean, weibull.gumbel_level(50), Gumbel(beta, 1 / alpha).level(50)]
    np.testing.assert_allclose(ours, published, atol=0.8)
    assert weibull.exact_level(50) == pytest.approx(stats.weibull_min.ppf(0.98 ** (1 / 23037), k, 0, weibull.scale))
    assert gust < weibull.gust_level(50) < 1.12 * gust


def test_a_gust_over_smooth_ground_is_lower():
    site = Weibull(8, 2)
    assert site.exact_level(50) < site.gust_level(50, roughness_m=0.0002) < site.gust_level(50, roughness_m=0.3)


def test_lisbon_agrees_with_scipy_and_its_limits_with_a_plain_profile(shared_data):
    kmh = pd.read_csv(shared_data / "land/station/wind/lisbon_annual_max_kmh.csv").wind_kmh.to_numpy()
    gumbel, gev = extremes.gumbel_levels(kmh, [50]), extremes.gev_levels(kmh, [50])
    assert gumbel.value == pytest.approx(stats.gumbel_r.ppf(0.98, *stats.gumbel_r.fit(kmh)), abs=0.01)
    assert (gev.location, gev.scale, gev.shape) == pytest.approx((96.03, 12.85, -0.199), abs=0.005)

    def cost(level, scale, shape):
        z = 1 + shape * (kmh - level) / scale + (-np.log(0.98)) ** -shape - 1
        return np.sum(np.log(scale) + (1 + 1 / shape) * np.log(z) + z ** (-1 / shape)) if z.min() > 0 else 1e9

    for limit in (gev.low[0], gev.high[0]):
        least = optimize.minimize(lambda rest, at: cost(at, *rest), [14, -0.1], (limit,), "Nelder-Mead").fun
        assert 2 * (least - cost(gev.value[0], gev.scale, gev.shape)) == pytest.approx(3.84, abs=0.06)


def test_gumbel_limits_hold_the_truth_as_often_as_they_say():
    samples = np.random.default_rng(1).gumbel(20, 3, (30, 30))
    fits, truth = [extremes.gumbel_levels(sample, [50], 0.8) for sample in samples], Gumbel(20, 3).level(50)
    assert 0.63 < np.mean([fit.low[0] < truth < fit.high[0] for fit in fits]) < 0.95


def test_the_storms_of_a_year_count_and_the_paper_leaves_them_out():
    peaks = np.random.default_rng(2).gumbel(15, 2, 800)
    ours, papers = (extremes.storm_levels(peaks, years, [50]) for years in (20, None))
    assert ours.low < stats.gumbel_r.ppf(0.98 ** (1 / 40), 15, 2) < ours.high
    assert ours.value - papers.value == pytest.approx(ours.scale * np.log(40))


def test_peaks_over_a_threshold_agree_with_scipy():
    peaks = stats.genpareto.rvs(-0.1, 20, 3, 200, random_state=3)
    ours, (shape, _, scale) = extremes.pareto_levels(peaks, 20, 50, [50]), stats.genpareto.fit(peaks, floc=20)
    assert ours.value == pytest.approx(stats.genpareto.isf(-np.log(0.98) / 4, shape, 20, scale), abs=0.01)
    assert ours.low < stats.genpareto.isf(-np.log(0.98) / 4, -0.1, 20, 3) < ours.high


def test_a_storm_has_one_peak_even_with_ties():
    days = pd.Series([5, 9, 9, 1, 1, 1, 1, 7, 1, 8, 1, 1, 1, 6], pd.date_range("2020-01-01", periods=14))
    assert extremes.independent_peaks(days).to_dict() == {days.index[1]: 9, days.index[9]: 8, days.index[13]: 6}
    assert extremes.threshold_for([9, 8, 8, 8, 6], 2) == 7


def test_calms_stay_out_of_the_weibull_fit_and_in_the_mean():
    speeds = pd.Series(8 * np.random.default_rng(4).weibull(1.8, 2000), pd.date_range("2020", periods=2000, freq="3h"))
    speeds = speeds.round(1).clip(lower=0.1)
    speeds.iloc[::4] = 0
    (fit, *others), means = extremes.weibull_fits(speeds)
    shape, _, scale = stats.weibull_min.fit(speeds[speeds > 0], floc=0)
    assert (*fit, means[0]) == pytest.approx((scale, shape, 0.25, speeds.mean()), abs=0.001)
    assert 0.01 < np.std([other.shape for other in others]) < 0.06
    assert fit.exact_level(50) < fit._replace(calm_share=0).exact_level(50)


@pytest.mark.parametrize(("step", "count"), [("YS-JUL", 12), ("MS", 144), ("D", 4383), ("6h", 4 * 4383)])
def test_a_record_of_any_step_gives_whole_years(step, count):
    values = pd.Series(np.arange(count, dtype=float), pd.date_range("2000", periods=count, freq=step))
    years = extremes.annual_maxima(extremes.daily_maxima(values))
    assert years.value.tolist() == values.groupby(values.index.year).max().tolist()
    assert (years.days >= 365).all()


def test_days_with_few_of_their_reports_do_not_count():
    hours = pd.Series(1.0, pd.date_range("2001", "2001-12-31 23:00", freq="h"))
    days = extremes.daily_maxima(hours[(hours.index.month > 3) | (hours.index.hour == 12)])
    assert extremes.annual_maxima(days).days.tolist() == [275]
    assert extremes.annual_maxima(days, first_month=7)[["year", "days"]].values.tolist() == [[2000, 91], [2001, 184]]


@pytest.mark.parametrize(("values", "needs"), [(range(9), "10 annual maxima .* there are 9"), ([7] * 30, "different")])
def test_too_little_is_refused(values, needs):
    with pytest.raises(extremes.ShortRecordError, match=needs):
        extremes.gumbel_levels(values, [50])


def test_the_class_is_the_lightest_that_stands_every_speed():
    sites = [(30, 42, 6), (30.1,), (30, 53), (30, 42, 9), (50.1,)]
    assert [extremes.turbine_class(*site) for site in sites] == ["IV", "III", "II", "I", "S"]
