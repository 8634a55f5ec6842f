"""Objects in made-up fields."""

import numpy as np
import pytest
import xarray as xr

from sudestada_models.verification import ObjectRules, compare_objects
from sudestada_models.verification._object_fields import compare_fields, object_summary


def bars(*spans, rows=slice(10, 14)):
    field = np.zeros((30, 80))
    for first, end in spans:
        field[rows, first:end] = 10
    return field


def clusters(forecast, observed, **rules):
    return compare_objects(forecast, observed, ObjectRules(">=5", radius=0, **rules), 40).objects["cluster"].tolist()


def test_attributes_and_interest_of_two_bars():
    found = compare_objects(bars((5, 15)), bars((19, 23), rows=slice(7, 17)), ObjectRules(">=5", radius=0), 40)
    attributes = found.objects[["area", "x", "y", "angle", "length", "width", "complexity"]]
    np.testing.assert_allclose(attributes, [[40, 10, 12, 0, 10, 4, 0], [40, 21, 12, 90, 10, 4, 0]], atol=1e-9)
    pair, sure_of_angle = found.pairs.iloc[0], (0.36 / 1.16) ** 0.3
    assert (pair.dx, pair.centroid_km, pair.boundary_km, pair.angle_difference) == (-11, 440, 160, 90)
    assert pair.interest == pytest.approx((2 * 160 / 540 + 4 * 0.6 + 1) / (9 + sure_of_angle))


def test_weights_and_curves_decide_a_match():
    apart = bars((5, 15)), bars((22, 32))
    assert clusters(*apart) == [0, 0]
    assert clusters(*apart, weights={"area_ratio": 30}) == [1, 1]
    far_reaching = [(400, 1), (800, 0)]
    assert clusters(*apart, weights={"hull_km": 30}, curves={"hull_km": far_reaching}) == [1, 1]
    assert clusters(*apart, weights={"area_ratio": 30}, farthest_km=600) == [0, 0]


def test_which_field_merges_on_a_shared_match():
    two, one = bars((5, 12), (14, 20)), bars((5, 20))
    assert clusters(two, one) == clusters(one, two) == clusters(two, one, matching="merge-forecast") == [1, 1, 1]
    assert sorted(clusters(one, two, matching="merge-forecast")) == [0, 1, 1]
    assert sorted(clusters(two, one, matching="one-to-one")) == [0, 1, 1]


def test_merging_by_the_double_threshold_and_by_interest():
    observed = bars((5, 15))
    joined_by_drizzle = np.maximum(bars((5, 15), (50, 60)), bars((5, 60)) / 4)
    assert clusters(joined_by_drizzle, observed) == [0, 1, 1]
    assert clusters(joined_by_drizzle, observed, merge_threshold=">=2.5") == [1, 1, 1]
    assert clusters(joined_by_drizzle, observed, merge_threshold=">=3") == [0, 1, 1]
    beside = bars((5, 15)) + bars((5, 15), rows=slice(15, 19))
    observed = bars((5, 15), rows=slice(7, 11))
    assert clusters(beside, observed, weights={"overlap": 0}) == [0, 1, 1]
    assert clusters(beside, observed, weights={"overlap": 0}, merge_by_interest=True) == [1, 1, 1]


def test_a_dry_day_and_a_missed_storm():
    dry, missed = (compare_objects(bars(), field, ObjectRules(">=1"), 40) for field in (bars(), bars((5, 25))))
    assert (len(dry.objects), np.isnan(object_summary(dry)["median_interest"])) == (0, True)
    assert [object_summary(missed)[name] for name in ("observed_objects", "median_interest", "csi")] == [1, 0, 0]


def test_an_analysis_on_another_grid_is_interpolated():
    def storm(step):
        lat, lon = (
            xr.DataArray(axis, {name: axis})
            for name, axis in (("lat", np.arange(-9, 9, step)), ("lon", np.arange(170, 190, step)))
        )
        return 20 * np.exp(-((lat - 2) ** 2 + (lon - 182) ** 2) / 4)

    found = compare_fields(storm(0.5), storm(0.2), ObjectRules(">=5", radius=1))
    np.testing.assert_allclose(found.objects[["lat", "lon"]], [[2, -178]] * 2, atol=0.01)
    assert found.clusters["interest"].tolist() == [pytest.approx(1)]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"weights": {"size": 1}}, "unknown attribute 'size'"),
        ({"weights": {"overlap": -1}}, "no weight may be negative"),
        ({"curves": {"overlap": [(1, 0), (0, 1)]}}, "rising values"),
    ],
)
def test_impossible_rules(rules, message):
    with pytest.raises(ValueError, match=message):
        ObjectRules(">=5", **rules)
