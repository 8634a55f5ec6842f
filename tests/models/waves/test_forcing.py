"""Islands, ice, currents, stability and open boundaries, against what theory gives."""

import numpy as np
import pytest

from agreement import NO_AVERAGING, endless_coast, parameters
from sudestada_models.waves import Forcing, ForcingError, SpectralGrid, TimeSteps, TolmanChalikov, WaveModel
from sudestada_models.waves._parametric import jonswap
from support.made_up import steady_wind
from support.seas import HOUR, NO_SOURCES, START, energy, ocean, put_swell

AXIS = np.arange(-5, 5.1, 0.5)


def weather(hours=72, u=0, **others):
    return steady_wind([START, START + hours * HOUR], u, lat=(-9, 9), lon=(-9, 9), **others).interp(lat=AXIS, lon=AXIS)


def swell_through(forcing=None, **domain):
    model = WaveModel(ocean(AXIS, AXIS, open_edges=True, **domain), START, physics=NO_SOURCES)
    fields = weather(hs=2, tp=14, wave_dir=270)
    model.advance(Forcing(fields.assign(forcing or {}), longest_gap_hours=72), START + 72 * HOUR)
    return model.fields().isel(time=0)


def test_boundary_waves_fill_the_grid_with_their_height_period_and_direction():
    middle = swell_through().sel(lat=0, lon=0)
    assert middle[["hs", "dir", "spr"]].to_array().values == pytest.approx([2, 270, 30], rel=0.015)
    assert float(middle.tp) == pytest.approx(14, rel=0.025)  # a quarter of a frequency bin


@pytest.mark.parametrize(("western_edge", "without_waves"), [(-4.5, 0), (-4, len(AXIS))])
def test_boundary_points_just_beyond_the_other_models_grid_take_its_nearest_waves(western_edge, without_waves):
    fields = weather(6, hs=2, tp=14, wave_dir=270)
    fields["hs"] = fields.hs.where(fields.lon >= western_edge)
    model = WaveModel(ocean(AXIS, AXIS, open_edges=True), START)
    model.advance(Forcing(fields), START + HOUR)
    assert model.boundary_points_without_waves == without_waves
    assert float(model.fields().hs[0, 10, 0]) == pytest.approx(0 if without_waves else 2, abs=0.02)


def test_boundary_waves_that_end_too_soon_are_refused():
    fields = weather(12).merge(weather(6, hs=2, tm02=9, wave_dir=0).drop_vars(["u10", "v10"]), join="outer")
    loaders = {
        (name, time): variable.sel(time=time).load
        for name, variable in fields.items()
        for time in variable.dropna("time").time.values
    }
    with pytest.raises(ForcingError, match=r"the boundary waves run from .* to 2020-01-03T06:00Z"):
        WaveModel(ocean(AXIS, AXIS, open_edges=True), START).advance(Forcing(loaders), START + 12 * HOUR)


def test_a_chain_of_islands_passes_its_transparency():
    along_rows = np.where(AXIS == 0, 0.36, 1) * np.ones((len(AXIS), 1))
    behind = swell_through(transparency=(along_rows, np.ones_like(along_rows))).sel(lat=0, lon=1)
    assert behind.hs**2 == pytest.approx(
        0.36 * 4, rel=0.12
    )  # waves from the open north and south edges fill in a little


@pytest.mark.parametrize(("concentration", "passed"), [(0.2, 1), (0.5, 0.5), (0.8, 0)])
def test_a_strip_of_ice_obstructs_and_then_closes(concentration, passed):
    """Swell meets the strip head on: oblique waves cross more ice, and lose more."""
    lon = np.arange(-5, 15, 0.5)
    model = WaveModel(ocean(AXIS, lon), START, physics=NO_SOURCES)
    put_swell(model, lambda y, x: 2 * np.exp(-(y**2 + (x + 3) ** 2)), 270)
    fields, before = steady_wind([START, START + 16 * HOUR], 0, lat=(-9, 9), lon=(-9, 20)), energy(model)
    fields = fields.interp(lat=AXIS, lon=lon)
    fields["ice"] = (concentration * (fields.lon == 0)).broadcast_like(fields.u10)
    model.advance(Forcing(fields, longest_gap_hours=16), START + 16 * HOUR)
    assert energy(model) / before == pytest.approx(passed, abs=0.02)
    assert np.isnan(model.fields().hs.sel(lat=0, lon=0)) == (passed == 0)


def test_water_that_ice_has_left_grows_waves_again():
    fields = weather(12, u=15, ice=1.0)
    fields.ice[1] = 0
    frozen, thawed = list(WaveModel(ocean(AXIS, AXIS), START).run(Forcing(fields), START + 12 * HOUR, every_hours=4))[
        1::2
    ]
    assert frozen.hs.isnull().all()
    assert thawed.hs.min() > 1


def over_current(east, north, comes_from):
    """Steady swell of 8 s that enters a current, which builds up along x."""
    grid, count = SpectralGrid(30, 72, 0.07, 1.04), 61
    ramp = np.clip((np.arange(count) - 10) / 40, 0, 1)
    solver = endless_coast([4000] * count, [2] + [1] * (count - 1), 1000, TimeSteps(60, 60, 60), NO_AVERAGING, grid)
    narrow = np.exp(
        -((np.log(grid.frequency[:, None] / 0.125) / 0.06) ** 2) - ((grid.direction - comes_from) / 10) ** 2
    )
    solver.spectra[:, :, 0] = narrow
    solver.set_current((east * ramp, north * ramp))
    for step in range(600):
        solver.propagate(60, step % 2)
    return parameters(solver).iloc[[0, -5]].to_dict("records")


@pytest.mark.parametrize("current", [-1.0, 1.5])
def test_a_current_along_the_waves_shifts_their_period_and_height_as_theory_says(current):
    """Longuet-Higgins and Stewart (1961)."""
    before, after = over_current(current, 0, 270)
    still = 9.806 * 8 / (2 * np.pi)
    celerity = still * (1 + np.sqrt(1 + 4 * current / still)) / 2
    assert after["tm02"] / before["tm02"] == pytest.approx(celerity / still, rel=0.01)
    assert after["hs"] / before["hs"] == pytest.approx(still / np.sqrt(celerity * (celerity + 2 * current)), rel=0.015)


@pytest.mark.parametrize("current", [-1.5, 1.0])
def test_a_shearing_current_turns_waves_as_theory_says(current):
    """Johnson (1947): each part of a beam that travels 30° north of east turns, and keeps its action flux."""
    _, after = over_current(0, current, 240)
    start = np.radians(np.arange(5, 55))
    doppler = 1 - np.sin(start) * current / (9.806 * 8 / (2 * np.pi))
    angle = np.arcsin(np.sin(start) / doppler**2)
    energy = np.exp(-(((np.degrees(start) - 30) / 10) ** 2)) * doppler**2 * np.cos(start) / np.cos(angle)
    assert after["dir"] == pytest.approx(270 - np.angle(energy @ np.exp(1j * angle), deg=True), abs=0.15)


def test_cold_air_over_warm_water_raises_more_sea_with_tolman_and_chalikov():
    heights = []
    for air in (10, 15, 20):
        model = WaveModel(ocean(AXIS, AXIS), START, physics=TolmanChalikov())
        model.advance(Forcing(weather(12, u=10, temperature=air, sea_temperature=15)), START + 12 * HOUR)
        heights.append(float(model.fields().hs[0, 10, 10]))
        assert model.fields().wind_speed[0, 10, 10] == pytest.approx(10)
    assert heights[0] > 1.1 * heights[1] > 1.1 * heights[2]


@pytest.mark.parametrize(
    ("field", "message"), [({"ice": 80}, "ice concentration"), ({"current_u": 150, "current_v": 0}, "current")]
)
def test_fields_in_the_wrong_unit_are_refused(field, message):
    with pytest.raises(ForcingError, match=f"the {message} of .* is impossible"):
        WaveModel(ocean(AXIS, AXIS), START).advance(Forcing(weather(6, **field)), START + HOUR)


def test_a_boundary_point_without_values_gets_a_flat_sea():
    spectra = jonswap(SpectralGrid(), np.array([np.nan, 2]), np.array([10, np.nan]), np.zeros(2))
    assert not spectra.any()
