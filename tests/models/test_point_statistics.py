"""Made-up values with known answers, and the `scores` package as a second opinion."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

from sudestada_models.verification import _totals as totals
from sudestada_models.verification import contingency_statistics, continuous_statistics
from sudestada_models.verification._accumulation import rain_between
from sudestada_models.verification._errors import compare_models, error_distribution
from sudestada_models.verification._masks import in_polygon
from sudestada_models.verification._matching import log_pressure_weights
from sudestada_models.verification._sampling import Sampler
from sudestada_models.verification._thresholds import Threshold

RANDOM = np.random.default_rng(0)
OBSERVED = RANDOM.gamma(1, 5, 400)
PAIRS = pd.DataFrame({"all": "", "observed": OBSERVED, "forecast": OBSERVED * RANDOM.lognormal(0.1, 0.5, 400)})


def grid(values, lat, lon):
    return xr.DataArray(np.array(values, float), {"lat": np.array(lat, float), "lon": np.array(lon, float)})


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("nearest", 1),
        ("bilinear", 0.5625 * 1 + 0.1875 * (2 + 3) + 0.0625 * 10),
        ("least-squares", 4 - 0.25 * 4 - 0.25 * 5),
        ("mean", 4),
        ("distance-weighted", np.average([1, 2, 3, 10], weights=1 / np.array([0.125, 0.625, 0.625, 1.125]))),
        ("minimum", 1),
        ("maximum", 10),
    ],
)
def test_each_interpolation_on_regular_curved_and_reduced_grids(method, expected):
    regular = grid([[1, 2], [3, 10]], [0, 0.1], [179.95, 180.05])
    lon, lat = np.meshgrid(regular.lon, regular.lat)
    curved = xr.DataArray(regular.values, {"lat": (("y", "x"), lat), "lon": (("y", "x"), lon)}, ("y", "x"))
    reduced = xr.DataArray(
        regular.values.ravel(), {"lat": ("point", lat.ravel()), "lon": ("point", lon.ravel())}, "point"
    )
    for field in (regular, regular[::-1], curved, reduced):
        sampler = Sampler(field, [0.025, 5], [-180.025, 180], method)
        np.testing.assert_allclose(sampler(field), [expected, np.nan], rtol=1e-4)
        assert sampler.inside.tolist() == [True, False]


def test_wider_squares_the_seam_of_a_global_grid_and_gaps():
    world = grid(np.arange(12) + 100 * np.arange(5)[:, None], range(5), range(0, 360, 30))
    assert Sampler(world, [2], [345], "bilinear")(world) == [205.5]
    assert Sampler(world, [2], [-10], "nearest")(world) == [200]
    assert Sampler(world, [2.2], [5], "maximum", 3)(world) == [311]
    assert Sampler(world, [2.2], [125], "least-squares", 4)(world) == pytest.approx([220 + 125 / 30])
    assert not Sampler(world, [0.2], [5], "mean", 3).inside[0]
    world[2, 3] = np.nan
    np.testing.assert_equal(Sampler(world, [2, 2, 4], [60, 70, 60], "bilinear")(world), [202, np.nan, 402])


def test_the_vertical_is_linear_in_log_pressure_and_bridges_no_wide_gap():
    weights = log_pressure_weights([500, 700, 850], np.array([850, np.sqrt(700 * 850), 600, 500, 900]))
    np.testing.assert_allclose(weights.T, [[0, 0, 1], [0, 0.5, 0.5], [0, 0, 0], [1, 0, 0], [0, 0, 0]], atol=1e-12)


def test_polygons_may_be_concave_cross_the_date_line_or_circle_a_pole():
    notched = [(0, 170), (0, -170), (10, -170), (2, 180), (10, 170)]
    assert in_polygon(notched, [1, 8, 5, 1, np.nan], [180, 180, -172, 0, 180]).tolist() == [1, 0, 1, 0, 0]
    assert in_polygon([(-60, 0), (-60, 120), (-60, -120)], [-70, -50, -90], [77, 77, 0]).tolist() == [1, 0, 1]


def test_thresholds():
    assert Threshold.parse("ge1 && lt3")([0, 1, 3, np.nan]).tolist() == [False, True, False, False]
    assert Threshold.parse(0.3)([0.1 + 0.2, 0.7 - 0.4]).all()
    assert not Threshold.parse(">0.3")([0.1 + 0.2]).any()
    with pytest.raises(ValueError, match="'heavy' is not a threshold"):
        Threshold.parse("heavy")


@pytest.mark.parametrize(
    ("spans", "expected"),
    [([(0, 3), (0, 9)], 6), ([(0, 3), (0, 6), (6, 9)], 6), ([(3, 6), (6, 9)], 6), ([(3, 5), (6, 9)], None)],
)
def test_rain_from_totals_buckets_or_pieces(spans, expected):
    start = datetime(2020, 1, 1)
    fields = [
        grid([[last - first]], [0], [0]).assign_coords(time=start + timedelta(hours=last), rain_period_h=last - first)
        for first, last in spans
    ]
    found = rain_between(fields, start + timedelta(hours=3), start + timedelta(hours=9))
    assert (None if found is None else found.item()) == expected


def test_sums_of_parts_give_the_scores_of_the_whole():
    sums = pd.concat(totals.continuous_sums(part, ["all"]) for part in (PAIRS[:1], PAIRS[1:150], PAIRS[150:]))
    ours, whole = (
        totals.continuous_scores(sums, ["all"], 0.1).iloc[0],
        continuous_statistics(PAIRS.forecast, OBSERVED, alpha=0.1),
    )
    names = {"n": "TOTAL", "bias": "ME", "rmse": "RMSE", "mae": "MAE", "error_sd": "ESTDEV", "correlation": "PR_CORR"}
    for name, met in (names | {"bias_low": "ME_NCL", "bias_high": "ME_NCU"}).items():
        assert ours[name] == pytest.approx(whole[met], rel=1e-12)


def test_the_limits_hold_the_truth_as_often_as_they_claim():
    errors = np.random.default_rng(1).normal(0, 2, (1000, 200))
    pairs = pd.DataFrame({"trial": np.arange(1000).repeat(200), "forecast": errors.ravel(), "observed": 0.0})
    found = totals.continuous_scores(totals.continuous_sums(pairs, ["trial"]), ["trial"], 0.1)
    for name, truth in {"bias": 0, "rmse": 2, "mae": 2 * np.sqrt(2 / np.pi)}.items():
        assert 0.87 < ((found[f"{name}_low"] < truth) & (truth < found[f"{name}_high"])).mean() < 0.93


def test_bootstrap_limits_agree_with_parametric_ones():
    found = continuous_statistics(PAIRS.forecast, OBSERVED, replicates=500) | contingency_statistics(
        80, 30, 40, 250, replicates=500
    )
    for name in ("ME", "ACC"):
        width = found[f"{name}_NCU"] - found[f"{name}_NCL"]
        assert [found[f"{name}_BC{end}"] for end in "LU"] == pytest.approx(
            [found[f"{name}_NC{end}"] for end in "LU"], abs=0.15 * width
        )


def test_what_is_undefined_is_nan():
    one, steady = continuous_statistics([3, np.nan], [1, 1]), continuous_statistics([0.1] * 3, [1, 2, 3])
    assert (one["TOTAL"], one["RMSE"]) == (1, 2)
    assert np.isnan([one["ESTDEV"], one["ME_NCL"], steady["PR_CORR"], contingency_statistics(0, 0, 0, 9)["CSI"]]).all()


def test_a_wind_that_veers_across_north():
    def components(*directions):
        return -10 * np.sin(np.radians(directions)), -10 * np.cos(np.radians(directions))

    (uf, vf), (uo, vo) = components(10, 10), components(350, 350)
    winds = pd.DataFrame(
        {"all": "", "forecast_u": uf, "forecast_v": vf, "observed_u": uo * [1, 0], "observed_v": vo * [1, 0]}
    )
    found = totals.vector_scores(totals.vector_sums(winds, ["all"]), ["all"]).iloc[0]
    assert (found.n, found.n_dir, found.dir_bias, found.speed_bias) == (2, 1, pytest.approx(20), pytest.approx(5))
    assert found.vector_rmse == pytest.approx(np.sqrt(((20 * np.sin(np.radians(10))) ** 2 + 100) / 2))


def test_normal_errors_pass_and_skewed_ones_fail():
    errors = {"normal": np.random.default_rng(2).normal(1, 2, 400), "skewed": OBSERVED}
    pairs = pd.concat(
        pd.DataFrame({"sort": sort, "forecast": error, "observed": 0.0}) for sort, error in errors.items()
    )
    normal, skewed = error_distribution(pairs.reset_index(), ["sort"]).itertuples()
    assert min(normal.ks_p, normal.normal_p) > 0.05 > 1e-4 > max(skewed.ks_p, skewed.normal_p)
    reference = stats.kstest(OBSERVED, stats.norm(OBSERVED.mean(), OBSERVED.std(ddof=1)).cdf)
    assert (skewed.ks_d, skewed.ks_p, skewed.e50) == pytest.approx((*reference[:2], np.median(OBSERVED)))


def test_two_models_are_compared_only_on_the_cases_that_both_have():
    first = PAIRS.assign(model="a", case=PAIRS.index)
    second = first.assign(model="b", forecast=first.forecast + 2)[:99:-1]
    (found,) = compare_models(pd.concat([first, second], ignore_index=True), ["all"], ["case"], 0.05).itertuples()
    error = (PAIRS.forecast - OBSERVED)[100:]
    reference = stats.ttest_rel(error.abs(), (error + 2).abs())
    assert (found.n, found.better, found.p) == (300, "a", pytest.approx(reference.pvalue))
    assert (found.difference_low, found.difference_high) == pytest.approx(reference.confidence_interval())


def test_the_scores_package_agrees():
    import scores

    f, o = xr.DataArray(PAIRS.forecast.to_numpy()), xr.DataArray(OBSERVED)
    continuous = {"ME": "additive_bias", "MBIAS": "multiplicative_bias", "MAE": "mae", "MSE": "mse", "RMSE": "rmse"}
    theirs = {ours: getattr(scores.continuous, name)(f, o) for ours, name in continuous.items()}
    theirs |= {
        "PR_CORR": scores.continuous.correlation.pearsonr(f, o),
        "SP_CORR": scores.continuous.correlation.spearmanr(f, o),
    }
    table = scores.categorical.BinaryContingencyManager((f >= 5) * 1, (o >= 5) * 1).transform()
    categorical = {
        "BASER": "base_rate",
        "FMEAN": "forecast_rate",
        "ACC": "accuracy",
        "FBIAS": "frequency_bias",
        "PODY": "probability_of_detection",
        "PODN": "specificity",
        "POFD": "probability_of_false_detection",
        "FAR": "false_alarm_ratio",
        "CSI": "critical_success_index",
        "GSS": "gilberts_skill_score",
        "HK": "peirce_skill_score",
        "HSS": "heidke_skill_score",
        "ODDS": "odds_ratio",
        "ORSS": "odds_ratio_skill_score",
        "SEDI": "symmetric_extremal_dependence_index",
    }
    theirs |= {ours: getattr(table, name)() for ours, name in categorical.items()}
    counts = totals.contingency_counts(PAIRS, ["all"], Threshold.parse(">=5"))[totals.COUNTS].iloc[0]
    ours = continuous_statistics(f, o) | contingency_statistics(*counts)
    assert {name: ours[name] for name in theirs} == pytest.approx({n: float(v) for n, v in theirs.items()}, rel=1e-12)
