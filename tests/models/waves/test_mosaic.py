import dataclasses

import numpy as np
import pytest
import xarray as xr

from sudestada_adapters._sea_floor import shipped_sea_floor
from sudestada_models import _made_up
from sudestada_models.waves import Forcing, Mosaic, SpectralGrid, TolmanChalikov, WaveModel, domain_from_relief
from support.made_up import steady_wind
from support.seas import HOUR, NO_SOURCES, START, energy, ocean, put_swell

CALM = Forcing(steady_wind([START, START + 200 * HOUR], u=0, lat=(-80, 80), lon=(-80, 80)), longest_gap_hours=200)


def nested_oceans(middle_resolution=0.5):
    domains = {
        "coarse": ocean(np.arange(-30, 31), np.arange(-30, 31)),
        "middle": ocean(*[np.arange(-10, 10.01, middle_resolution)] * 2, open_edges=True),
        "fine": ocean(*[np.arange(-4, 4.01, 0.2)] * 2, open_edges=True),
    }
    options = {"spectral_grid": SpectralGrid(10, 24), "physics": NO_SOURCES}
    return Mosaic({name: WaveModel(domain, START, **options) for name, domain in domains.items()})


@pytest.mark.parametrize(
    ("comes_from", "lat", "lon", "hours"), [(270, 0, -17, 80), (45, 16, 16, 104), (180, -17, 4, 80)]
)
def test_swell_crosses_into_finer_grids_and_out_again_with_its_energy(comes_from, lat, lon, hours):
    mosaic = nested_oceans()
    coarse, _, fine = mosaic.models.values()
    put_swell(coarse, lambda y, x: 3 * np.exp(-((y - lat) ** 2 + (x - lon) ** 2) / 9), comes_from)
    before, ratios, in_fine = energy(coarse), [], []
    for hour in range(4, hours + 1, 4):
        mosaic.advance(CALM, START + hour * HOUR)
        ratios.append(energy(coarse) / before)
        in_fine.append(energy(fine) / before)
    print(f"energy kept within {np.abs(np.subtract(ratios, 1)).max():.2%}, and {ratios[-1] - 1:+.2%} in the end")
    assert max(in_fine) > 0.4
    assert in_fine[-1] < 1e-3
    assert round(100 * np.abs(np.subtract(ratios, 1)).max(), 1) <= 1.0


def test_swell_born_in_the_finest_grid_reaches_the_coarsest():
    mosaic = nested_oceans()
    coarse, _, fine = mosaic.models.values()
    put_swell(fine, lambda y, x: 3 * np.exp(-(y**2 + x**2) / 2), 255)
    before = energy(fine)
    mosaic.advance(CALM, START + 40 * HOUR)
    assert energy(coarse) == pytest.approx(before, rel=0.01)
    assert energy(fine) < 1e-4 * before


def test_results_depend_neither_on_threads_nor_on_a_restart():
    floor = shipped_sea_floor()
    domains = {
        "coarse": domain_from_relief(floor, south=-50, north=-28, west=-66, east=-40, resolution=1).without_boundary(),
        "fine": domain_from_relief(floor, south=-42, north=-33, west=-63, east=-50, resolution=0.4),
    }
    weather = xr.concat(
        [_made_up.wind_field(time, np.datetime64("2020-01-01")) for time in xr.date_range(START, periods=5, freq="3h")],
        "time",
    )
    hours = (weather.time - START) / HOUR
    weather["ice"] = ((-45 + hours / 2 - weather.lat) / 4).clip(0, 1).broadcast_like(weather.u10)
    weather["current_u"], weather["current_v"] = weather.u10 / 30, weather.v10 / 30
    weather["temperature"], weather["sea_temperature"] = weather.v10 / 2, 0 * weather.v10

    def mosaic(threads):
        physics = {"coarse": None, "fine": TolmanChalikov()}
        return Mosaic(
            {name: WaveModel(domain, START, physics=physics[name], threads=threads) for name, domain in domains.items()}
        )

    whole, first, second = mosaic(1), mosaic(2), mosaic(2)
    whole.advance(Forcing(weather), START + 12 * HOUR)
    first.advance(Forcing(weather), START + 5 * HOUR)
    for name, model in second.models.items():
        model.restore(first.models[name].state())
    second.advance(Forcing(weather), START + 12 * HOUR)
    for name, model in whole.models.items():
        assert model.fields().hs.max() > 3
        xr.testing.assert_identical(model.state(), second.models[name].state())
        xr.testing.assert_identical(model.fields(swells=2), second.models[name].fields(swells=2))


def test_a_site_takes_the_finest_grid():
    mosaic = nested_oceans()
    for height, model in enumerate(mosaic.models.values(), 1):
        put_swell(model, lambda y, x, height=height: height + 0 * y, 270)
    variance = mosaic.spectra_at([20, 7, 0, 50], [0] * 4).efth.sum(["frequency", "direction"], skipna=False)[0]
    np.testing.assert_allclose(variance / variance[0], [1, 4, 9, np.nan], rtol=1e-5)
    assert [mosaic.finest_at(lat, 0) for lat in (20, 7, 0, 50)] == ["coarse", "middle", "fine", None]


def test_a_grid_outside_the_others_is_refused():
    near = ocean(range(5), range(5))
    with pytest.raises(ValueError, match="'far' lies within no earlier grid"):
        Mosaic({"near": WaveModel(near, START), "far": WaveModel(dataclasses.replace(near, lon=near.lon + 50), START)})
