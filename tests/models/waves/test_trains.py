import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from sudestada_models.waves import Forcing, SpectralGrid, WaveModel, follow_trains, sea_state, wave_trains
from sudestada_models.waves._parametric import jonswap
from support.made_up import steady_wind
from support.seas import HOUR, START, ocean, put_swell

GRID = SpectralGrid()


def spectrum(efth, wind_speed=10.0, wind_dir=270.0, depth=4000.0):
    values = {
        "efth": (("frequency", "direction"), efth),
        "wind_speed": wind_speed,
        "wind_dir": wind_dir,
        "depth": depth,
    }
    return xr.Dataset(values, {"frequency": GRID.frequency, "direction": GRID.direction})


def crossing(*trains):
    hs, tp, direction = np.array(trains, float).T
    return jonswap(GRID, hs, tp, np.radians(direction)).sum(axis=2)


def test_a_wind_sea_and_two_swells_come_apart():
    trains = wave_trains(spectrum(crossing((1.0, 11, 130), (1.5, 5, 270), (2.0, 16, 0)))).to_dataframe()
    np.testing.assert_allclose(trains.hs[:4], [1.5, 2.0, 1.0, 0], rtol=0.04)
    np.testing.assert_allclose(trains.tp[:3], [5, 16, 11], rtol=0.03)
    np.testing.assert_allclose((trains.dir[:3] + 20) % 360 - 20, [270, 0, 130], atol=4)
    np.testing.assert_allclose(trains.wavelength[:3], 1.5607 * trains.tp[:3] ** 2, rtol=1e-3)
    assert trains.wind_fraction[0] > 0.9
    assert trains.wind_fraction[1:3].max() < 0.1


def test_without_wind_there_is_no_wind_sea_and_a_flat_sea_has_no_trains():
    assert wave_trains(spectrum(crossing((1.5, 5, 270)), wind_speed=0)).hs[:2].values == pytest.approx(
        [0, 1.5], rel=1e-3
    )
    for nothing in (0.0, np.nan):
        assert not wave_trains(spectrum(np.full((32, 24), nothing))).hs.any()


@given(st.integers(0, 10**6), st.floats(0.05, 1))
def test_the_trains_of_any_spectrum_add_up_to_it(seed, filled):
    random = np.random.default_rng(seed)
    efth = 100 * random.random((32, 24)) * (random.random((32, 24)) < filled)
    total = np.sqrt((wave_trains(spectrum(efth), swells=200).hs ** 2).sum())
    assert total == pytest.approx(sea_state(efth[..., None], GRID)["hs"][0], rel=1e-3)


def test_fields_give_the_wind_sea_over_the_main_swell():
    model = WaveModel(ocean(range(-48, -32), range(-58, -40)), START)
    put_swell(model, lambda lat, lon: 2 + 0 * lat, 180, row=5)
    model.advance(Forcing(steady_wind([START, START + 6 * HOUR])), START + 6 * HOUR)
    point = model.fields(swells=1).isel(time=0, lat=8, lon=9)
    assert point.trains == 2
    assert [float(point.dir_windsea), float(point.dir_swell1)] == pytest.approx([270, 180], abs=3)
    assert float(np.hypot(point.hs_windsea, point.hs_swell1)) == pytest.approx(float(point.hs), rel=1e-3)


def test_a_train_keeps_its_number_while_heights_cross_and_it_briefly_hides():
    rows = []
    for hour in range(12):
        time = pd.Timestamp("2020") + pd.Timedelta(hours=hour)
        rows += [(time, 3 - 0.2 * hour, 14 - 0.2 * hour, (350 + 3 * hour) % 360, "fading")]
        rows += [(time, 1 + 0.2 * hour, 6 + 0.3 * hour, 200, "rising")] * (hour not in (5, 6))
        rows += [(time, 0.5, 19, 200, "forerunner")] * (hour >= 9)
    trains = pd.DataFrame(rows, columns=["time", "hs", "tp", "dir", "truth"])
    assert follow_trains(trains).tolist() == trains.truth.map({"fading": 1, "rising": 2, "forerunner": 3}).tolist()
