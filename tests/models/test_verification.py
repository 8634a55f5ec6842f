import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from sudestada_models.verification import partial_sums, sample_field, scores

TIMES = pd.to_datetime(["2020-01-01T00", "2020-01-01T03"])


def test_the_scatter_index_leaves_the_bias_out():
    pairs = pd.DataFrame({"lead": 0, "observed": [1.0, 2, 3, np.nan], "forecast": [1.5, 2.7, 3.3, 9]})
    (result,) = scores(partial_sums(pairs, ["lead"]), ["lead"]).itertuples()
    assert (result.n, result.bias) == (3, pytest.approx(0.5))
    assert result.rmse == pytest.approx(np.sqrt((0.25 + 0.49 + 0.09) / 3))
    assert result.scatter_index == pytest.approx(np.sqrt(0.08 / 3) / 2)


@given(st.lists(st.tuples(st.floats(0.1, 15), st.floats(0.1, 15), st.integers(0, 3)), min_size=2))
def test_partial_sums_add_up_to_the_whole(rows):
    pairs = pd.DataFrame(rows, columns=["observed", "forecast", "day"]).assign(lead=0)
    by_days, whole = (scores(partial_sums(pairs, groups), ["lead"]) for groups in (["lead", "day"], ["lead"]))
    pd.testing.assert_frame_equal(by_days, whole, atol=1e-5)


def test_sampling_is_linear_in_time_and_space_and_crosses_the_seam():
    lon = np.arange(0.0, 360, 90)
    field = xr.DataArray(
        np.arange(2)[:, None, None] * 30 + np.array([[10.0], [0]]) + lon / 90,
        {"time": TIMES, "lat": [10, 0], "lon": lon},
    )
    assert sample_field(field, ["2020-01-01T01"] * 2, [2, 2], [45, -45]) == pytest.approx([10 + 2 + 0.5, 10 + 2 + 1.5])


def test_land_neighbours_are_left_out_and_nothing_is_extrapolated():
    field = xr.DataArray(np.tile([2.0, np.nan, np.nan], (2, 2, 1)), {"time": TIMES, "lat": [0, 1], "lon": [0, 1, 2]})
    times = ["2020-01-01T01"] * 4 + ["2020-01-01T04"]
    values = sample_field(field, times, [0.5, 0.5, 1.5, np.nan, 0], [0.8, 1.5, 0, 0, 0])
    assert values == pytest.approx([2, np.nan, np.nan, np.nan, np.nan], nan_ok=True)
