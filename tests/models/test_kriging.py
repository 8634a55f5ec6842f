import numpy as np
import pytest
from pykrige.ok import OrdinaryKriging

from sudestada_models import kriging

RANDOM = np.random.default_rng(5)
LAT, LON = RANDOM.uniform(-38, -31, 20), RANDOM.uniform(-64, -58, 20)
VALUES = 10 * np.sin(LAT / 2) + 3 * LON + RANDOM.normal(0, 1, 20)


def test_it_agrees_with_pykrige():
    variogram = kriging.Variogram(sill=40, range_km=300, nugget=0.1)
    theirs = OrdinaryKriging(
        *(LON, LAT, VALUES, "exponential"),
        {"sill": 40, "range": 3 * 300 / 111.195, "nugget": 4},
        coordinates_type="geographic",
    ).execute("points", [-60.0, -57], [-35.0, -30])
    estimate, error = kriging.krige(LAT, LON, VALUES, [-35, -30], [-60, -57], variogram)
    np.testing.assert_allclose([estimate, error**2], np.array(theirs), rtol=1e-3)


def test_the_variogram_tells_a_smooth_field_from_noise():
    smooth, noise = kriging.fit_variogram(LAT, LON, LAT), kriging.fit_variogram(LAT, LON, np.arange(20) % 2)
    assert smooth.nugget < 0.01
    assert smooth.range_km > 10 * noise.range_km or noise.nugget > 0.5


def test_a_station_has_no_part_in_its_own_estimate():
    plain, spiked = (kriging.leave_one_out(LAT, LON, VALUES + spike * (np.arange(20) == 0)) for spike in (0, 500))
    assert plain.iloc[0, 1:].tolist() == spiked.iloc[0, 1:].tolist()


def test_equal_values_twin_stations_and_gaps_do_no_harm():
    lat, lon = np.append(LAT, [LAT[0], np.nan]), np.append(LON, [LON[0], 0])
    assert np.ravel(kriging.krige(lat, lon, np.full(22, 200.0), -35, -60)) == pytest.approx([200, 0])
    with pytest.raises(ValueError, match="it takes 5 stations with a position and a value, and there are 4"):
        kriging.krige(LAT[:5], LON[:5], [1, 2, 3, 4, np.nan], -35, -60)


def test_a_map_is_masked_far_from_stations_and_whole_across_the_date_line():
    lon = (LON + 241 + 180) % 360 - 180
    field, here = kriging.kriged_map(LAT, lon, VALUES, 50), kriging.kriged_map(LAT, LON, VALUES, 50)
    assert 175 < field.lon.min() < 180 < field.lon.max() < 185
    np.testing.assert_allclose(field.estimate, here.estimate)
    assert here.estimate.sel(lat=here.station_lat, lon=here.station_lon, method="nearest").notnull().all()
    assert 0.1 < here.error.notnull().mean() < 20 * np.pi * 50**2 / (750 * 550)
