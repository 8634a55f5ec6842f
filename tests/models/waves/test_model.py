import numpy as np
import pytest
import xarray as xr
from wavespectra import SpecArray  # noqa: F401

from agreement import grow
from sudestada_adapters._sea_floor import shipped_sea_floor
from sudestada_models import _made_up
from sudestada_models.waves import (
    Forcing,
    ForcingError,
    SpectralGrid,
    TimeSteps,
    UnstableRunError,
    WaveModel,
    domain_from_relief,
    sea_state,
)
from sudestada_models.waves._domain import mesh_of
from sudestada_models.waves._parameters import Ardhuin2010
from sudestada_models.waves._solver import Solver
from support.made_up import steady_wind
from support.seas import ocean

START = np.datetime64("2020-01-03T00:00")
HOUR = np.timedelta64(1, "h")


@pytest.fixture(scope="module")
def shelf():
    return domain_from_relief(shipped_sea_floor(), south=-50, north=-30, west=-66, east=-40, resolution=0.5)


@pytest.fixture(scope="module")
def storm():
    epoch = np.datetime64("2020-01-01").astype("datetime64[s]").item()
    times = xr.date_range(START, periods=9, freq="3h")
    return Forcing(xr.concat([_made_up.wind_field(time, epoch) for time in times], "time"))


def test_the_result_depends_neither_on_threads_nor_on_a_restart(shelf, storm):
    whole = WaveModel(shelf, START, threads=1)
    whole.advance(storm, START + 12 * HOUR)
    first, second = WaveModel(shelf, START, threads=2), WaveModel(shelf, START, threads=3)
    first.advance(storm, START + 5 * HOUR)
    second.restore(first.state())
    second.advance(storm, START + 12 * HOUR)
    assert whole.fields().hs.max() > 4
    xr.testing.assert_identical(whole.state(), second.state())
    xr.testing.assert_identical(whole.fields(), second.fields())


def test_a_state_of_another_grid_is_refused(shelf):
    with pytest.raises(ValueError, match="another grid"):
        WaveModel(shelf, START).restore(WaveModel(ocean([0, 1], [0, 1]), START).state())


@pytest.mark.parametrize(("u", "v", "comes_from"), [(12, 0, 270), (0, 12, 180), (-9, -9, 45)])
def test_waves_come_from_where_the_wind_does_and_grow_downwind(u, v, comes_from):
    model = WaveModel(ocean(range(-45, -34), range(-50, -39)), START)
    model.advance(Forcing(steady_wind([START, START + 12 * HOUR], u, v)), START + 12 * HOUR)
    fields = model.fields().isel(time=0)
    assert fields.dir[5, 5] == pytest.approx(comes_from, abs=2)
    row, column = 5 * int(np.sign(v)), 5 * int(np.sign(u))
    assert fields.hs[5 + row, 5 + column] > fields.hs[5 - row, 5 - column]


def test_light_wind_raises_a_sea_on_the_default_spectral_grid():
    assert 0.45 <= grow([5], grid=SpectralGrid()).hs.iloc[-1] < 0.7


@pytest.mark.parametrize("speed", [0, 70])
def test_a_calm_and_a_hurricane_stay_finite(speed):
    model = WaveModel(ocean([-41, -40], [-50, -49], depth=3), START)
    model.advance(Forcing(steady_wind([START, START + 6 * HOUR], speed)), START + 6 * HOUR)
    assert (model.fields().hs < (1.6 * 3 if speed else 0.01)).all()


def test_swell_circles_the_globe_and_keeps_its_energy():
    domain, grid = ocean(range(-40, 41, 4), range(0, 360, 4)), SpectralGrid(10, 24)
    mesh = mesh_of(domain)
    solver = Solver(mesh, grid, Ardhuin2010(), domain.time_steps(), threads=1)
    solver.spectra[0, 18] = mesh.to_cells(np.exp(-((domain.lat[:, None] / 6) ** 2) - ((domain.lon - 340) / 6) ** 2))

    def energy():
        return mesh.to_grid(solver.spectra[0].sum(axis=0)) * np.cos(np.radians(domain.lat))[:, None]

    before = energy().sum()
    for step in range(72):
        solver.propagate(3600, step % 2)
    travelled = np.degrees(9.806 / (4 * np.pi * grid.first_frequency) * 72 * 3600 / 6.366e6)
    centre = np.degrees(np.angle(energy().sum(axis=0) @ np.exp(1j * np.radians(domain.lon))))
    assert energy().sum() == pytest.approx(before, rel=1e-4)
    assert centre == pytest.approx(travelled - 20, abs=0.5)


def test_time_steps_that_are_too_long_are_cut_down_and_stay_stable(shelf, storm):
    results = []
    for steps in (TimeSteps(3600, 600, 1800), TimeSteps(3600, 36000, 1800)):
        model = WaveModel(shelf, START, steps=steps)
        model.advance(storm, START + 18 * HOUR)
        results.append(float(model.fields().hs.max()))
    assert results[1] == pytest.approx(results[0], rel=0.03)


def test_nan_stops_the_run_with_its_place_and_time():
    model = WaveModel(ocean([-41, -40], [-50, -49]), START)
    state = model.state()
    state.efth[:] = np.nan
    model.restore(state)
    with pytest.raises(UnstableRunError, match=r"not a number at 41.00°S 50.00°W on 2020-01-03T01:00Z"):
        model.advance(Forcing(steady_wind([START, START + HOUR])), START + HOUR)


@pytest.mark.parametrize(
    ("wind", "message"),
    [
        (steady_wind([START, START + 24 * HOUR]), r"no winds between 2020-01-03T00:00Z and 2020-01-04T00:00Z \(24 h\)"),
        (steady_wind([START, START + 3 * HOUR]), "the winds run from .* but the run needs"),
        (steady_wind([START, START + 6 * HOUR], lat=(10, 20)), "missing at 41.00°S 50.00°W; 4 of 4 sea points"),
        (steady_wind([START, START + 6 * HOUR], u=9999), r"impossible \(9999 m/s\)"),
    ],
)
def test_winds_that_do_not_cover_the_run_are_refused(wind, message):
    with pytest.raises(ForcingError, match=message):
        WaveModel(ocean([-41, -40], [-50, -49]), START).advance(Forcing(wind), START + 6 * HOUR)


def test_integral_parameters_agree_with_wavespectra():
    grid = SpectralGrid()
    f, theta = grid.frequency[:, None], np.radians(grid.direction - 350)
    efth = np.exp(-(((f - 0.093) / 0.015) ** 2)) * np.cos(theta / 2) ** 20
    theirs = xr.DataArray(efth * np.pi / 180, {"freq": grid.frequency, "dir": grid.direction}, name="efth").spec
    ours = {name: value[0] for name, value in sea_state(efth[..., None], grid).items()}
    expected = {"hs": theirs.hs(), "tp": theirs.tp(), "tm02": theirs.tm02(), "dir": theirs.dm(), "spr": theirs.dspr()}
    assert ours == pytest.approx({name: float(value) for name, value in expected.items()}, rel=2e-3)
