import numpy as np
import pytest
import xarray as xr

from support import made_up
from support.command import sudestada


def test_a_grid_across_the_date_line_is_built_drawn_and_run(tmp_path):
    summary = sudestada(
        "waves", "grid", "--box", "-22,-12,174,-176", "--resolution", 0.5, "--out", "fiji.nc", cwd=tmp_path
    ).stderr
    assert "21 by 21 cells of 0.5°" in summary
    assert (tmp_path / "fiji.png").read_bytes().startswith(b"\x89PNG")
    grid = xr.load_dataset(tmp_path / "fiji.nc")
    assert (grid.mask.sel(lat=-18, lon=178), grid.mask.sel(lat=-20, lon=182), grid.dt_global_s) == (0, 1, 1800)
    assert grid.transparency_x.min() < 0.9

    (tmp_path / "wind").write_bytes(made_up.wind_grib("2020-01-01", [0, 12], u=-12, lat=(-30, 0), lon=(170, 190)))
    sudestada(
        "waves",
        "run",
        "fiji.nc",
        "--out",
        "fields.nc",
        "--wind",
        "wind",
        "--swells",
        1,
        "--set",
        "coupling=1.5",
        cwd=tmp_path,
    )
    hs = xr.load_dataset(tmp_path / "fields.nc").hs_windsea[-1]
    assert hs.sel(lat=-18, lon=177) < 0.85 * hs.sel(lat=-21, lon=177)


@pytest.mark.parametrize(("name", "sign", "axes"), [("elevation", 1, ("lat", "lon")), ("depth", -1, ("y", "x"))])
def test_the_users_bathymetry_is_used_without_its_lakes(tmp_path, name, sign, axes):
    lat, lon = np.arange(-36, -42, -0.02), np.arange(297, 306, 0.02)
    height = np.where(lon > 303, -77.0, 20) * np.ones((len(lat), 1))
    height[20:60, 40:110] = -5
    xr.Dataset({name: (axes, sign * height)}, dict(zip(axes, (lat, lon), strict=True))).to_netcdf(tmp_path / "mine.nc")
    sudestada(
        "waves", "grid", "--box", "-41,-36.5,-62.5,-55", "--resolution", 0.25, "--bathymetry", "mine.nc", cwd=tmp_path
    )
    grid = xr.load_dataset(tmp_path / "grid.nc")
    assert not grid.mask.sel(lon=slice(None, -57.2)).any()
    np.testing.assert_allclose(grid.depth.sel(lon=slice(-56.8, None)), 77, rtol=1e-5)
