from importlib.resources import files

import numpy as np
import pytest
import xarray as xr

from sudestada_adapters._sea_floor import shipped_sea_floor
from sudestada_models.waves import Domain, domain_from_relief

BOX = {"south": 0, "north": 9, "west": 0, "east": 9, "resolution": 1}


def flat_relief():
    axis = np.arange(100) / 10 - 0.45
    return xr.DataArray(np.full((100, 100), -100.0), {"lat": axis, "lon": axis})


@pytest.fixture(scope="module")
def floor():
    return shipped_sea_floor()


@pytest.mark.parametrize(
    ("place", "lat", "lon", "height"),
    [
        ("Argentine slope", -40, 305, -1746),
        ("Argentine shelf", -45, 300, -162),
        ("under the West Antarctic ice sheet", -80, 240, 0),
        ("under Pine Island Glacier", -76, 262, 0),
        ("under the Wilkes Land ice", -70, 115, 0),
        ("under the Ross Ice Shelf", -81, 185, 0),
        ("under the Greenland ice sheet", 74, 318, 0),
        ("Caspian Sea", 42, 51, 0),
        ("Qattara Depression", 29.6, 27, 0),
    ],
)
def test_the_shipped_sea_floor_has_sea_only_where_there_is_sea(floor, place, lat, lon, height):
    assert floor.sel(lat=lat, lon=lon, method="nearest") == height


def test_the_inner_seas_are_kept_and_the_file_is_small(floor):
    for lat, lon in [(35, 18), (43, 34), (57, 20), (20, 38.6), (27, 51.5), (60, 275), (-74, 180)]:
        assert floor.sel(lat=lat, lon=lon, method="nearest") < -20
    assert len((files("sudestada_adapters") / "_data/sea_floor.nc").read_bytes()) < 10e6


def test_depth_is_the_mean_of_the_wet_part():
    relief = flat_relief()
    relief[:, 57:] = 50
    relief[:, 50] = -800
    domain = domain_from_relief(relief, **BOX)
    assert domain.mask[5].tolist() == [2, 1, 1, 1, 1, 1, 0, 0, 0, 0]
    assert domain.depth[5, 5] == pytest.approx(200)


def test_an_island_smaller_than_a_cell_obstructs_once_by_its_width():
    relief = flat_relief()
    relief[42:45, 38:42] = 10
    relief[70:72, 75:] = relief[:, 80:] = 10  # a spit, which the coast stands for
    along_rows, along_columns = domain_from_relief(relief, **BOX).transparency
    assert along_rows[4, :8].prod() == pytest.approx(0.7)
    assert along_columns[:, 3].prod() == along_columns[:, 4].prod() == pytest.approx(0.8)
    assert along_rows[7, :8].prod() == 1


def test_lakes_are_removed_unless_there_is_nothing_else():
    relief, known = flat_relief(), flat_relief()
    relief[:, 40:60] = known[:, 40:] = 10
    assert domain_from_relief(relief, **BOX).mask[5, 8] == 1
    assert domain_from_relief(relief, **BOX, known_sea=known).mask[5].tolist() == [2, 1, 1, 1, 0, 0, 0, 0, 0, 0]
    assert domain_from_relief(relief, **BOX, known_sea=abs(known)).mask.any()


def test_bathymetry_that_does_not_reach_is_refused():
    with pytest.raises(ValueError, match=r"spans longitudes -0.45 to 9.45, but the box needs 0 to 12"):
        domain_from_relief(flat_relief(), **BOX | {"east": 12})


def test_a_box_may_cross_the_date_line_or_circle_the_globe(floor):
    across = domain_from_relief(floor, south=-50, north=-30, west=160, east=-160, resolution=2)
    globe = domain_from_relief(floor, south=-50, north=-30, west=-180, east=180, resolution=2)
    assert (across.lon[0], across.lon[-1], across.periodic) == (160, 200, False)
    assert (len(globe.lon), globe.periodic) == (180, True)
    np.testing.assert_allclose(across.depth, np.roll(globe.depth, 10, axis=1)[:, :21], rtol=1e-5)
    assert across.has_sea_near(-40, -170)
    assert not across.has_sea_near(-40, 0)


def test_a_box_without_sea_is_refused(floor):
    with pytest.raises(ValueError, match="no sea point"):
        domain_from_relief(floor, south=20, north=25, west=5, east=10, resolution=1)


def test_a_sea_point_without_a_depth_is_named():
    with pytest.raises(ValueError, match=r"missing or negative at the sea point 1.00°N 0.00°E"):
        Domain(np.arange(2.0), np.arange(2.0), np.array([[9, 9], [np.nan, 9]]), np.ones((2, 2), np.int8))
