import numpy as np
import pyproj
import pytest
import xarray as xr

from sudestada_models._interpolation import grid_signature, interpolator


@pytest.mark.parametrize(
    "projection",
    ["+proj=stere +lat_0=-90 +lat_ts=-60 +R=6371200", "+proj=lcc +lat_1=-35 +lat_0=-35 +lon_0=180 +R=6371200"],
    ids=["over the pole", "over the 180th meridian"],
)
def test_a_projected_grid_is_bilinear_in_its_own_plane(projection):
    project = pyproj.Proj(projection)
    x, y = np.meshgrid(np.arange(-20, 21) * 5e4, np.arange(-15, 16) * 5e4)
    lon, lat = project(x, y, inverse=True)
    field = xr.DataArray((x + 2 * y) / 5e4, {"lat": (("y", "x"), lat), "lon": (("y", "x"), lon)}, ("y", "x"))
    at_x, at_y = np.random.default_rng(1).uniform(-1.2e6, 1.2e6, (2, 500))
    at_x[:2], at_y[:2] = (0, 1e6), (0, -7.5e5)
    at_lon, at_lat = project(at_x, at_y, inverse=True)
    expected = np.where((abs(at_x) <= 1e6) & (abs(at_y) <= 7.5e5), (at_x + 2 * at_y) / 5e4, np.nan)
    assert interpolator(field, at_lat, at_lon)(field) == pytest.approx(expected, abs=0.01, nan_ok=True)
    assert np.isnan(interpolator(field, [-at_lat[0], np.nan], [at_lon[0] + 180, 0])(field)).all()


def test_a_reduced_grid_is_linear_along_its_rows_and_closes_round_the_globe():
    lat, lon = np.repeat([10.0, -10.0], [4, 8]), np.concatenate([np.arange(4) * 90, np.arange(8) * 45.0])
    values = [0, 4, 8, 12, *range(100, 108)]
    field = xr.DataArray(values, {"lat": ("point", lat), "lon": ("point", (lon + 180) % 360 - 180)}, "point")
    at_points = interpolator(field, [10, 10, 0, 11], [45, -45, 90, 0])
    assert at_points(field) == pytest.approx([2, 6, (4 + 102) / 2, np.nan], nan_ok=True)
    assert at_points(xr.concat([field, field + 1], "time"))[:, 0].tolist() == [2, 3]
    assert grid_signature(field) == grid_signature(field + 1) != grid_signature(field[1:])
