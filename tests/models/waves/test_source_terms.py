import numpy as np
import pytest
import xarray as xr

from sudestada_models.waves import SpectralGrid, TolmanChalikov
from support import plain_source_terms as plain
from support import plain_tolman_chalikov as tolman
from support.tuned_source_terms import tuned_terms, tuned_total

TERMS = ["s_in", "s_ln", "s_nl", "s_ds_saturation", "s_ds", "s_bt", "s_db"]
# Hs, peak frequency and direction of a sea; depth; wind speed and direction.
SEAS = [
    (2.0, 0.18, 270, 4000, 15, 270),
    (6.0, 0.09, 100, 4000, 22, 143),
    (3.0, 0.07, 10, 4000, 4, 200),
    (3.0, 0.12, 355, 10, 18, 20),
    (2.6, 0.10, 180, 4, 10, 180),
    (11.0, 0.07, 45, 60, 33, 45),
]


def jonswap(grid, hs, peak, direction):
    f = grid.frequency[:, None]
    enhancement = 3.3 ** np.exp(-((f / peak - 1) ** 2) / (2 * np.where(f < peak, 0.07, 0.09) ** 2))
    shape = (
        f**-5 * np.exp(-1.25 * (peak / f) ** 4) * enhancement * np.cos(np.radians(grid.direction - direction) / 2) ** 16
    )
    return shape * (hs / 4) ** 2 / (grid.moment_weights() @ shape.sum(axis=1))


def worst(ours, right):
    """The largest difference over the right term's peak."""
    return np.abs(ours - right).max() / max(np.abs(right).max(), 1e-11)


@pytest.fixture(
    scope="module", params=[SpectralGrid(), SpectralGrid(30, 18, 0.035, 1.12, 10.0)], ids=["default", "odd"]
)
def both(request):
    grid = request.param
    efth = np.stack([jonswap(grid, *sea[:3]) for sea in SEAS])
    depth, speed, direction = np.array(SEAS)[:, 3:].T
    tuned = tuned_terms(grid, efth, depth, speed, direction)
    stated = []
    for case in range(len(SEAS)):
        sea = plain.Sea(
            efth[case],
            grid.frequency,
            np.radians(grid.direction),
            depth[case],
            speed[case],
            np.radians(direction[case]),
        )
        s_in, stress = plain.wind_input(sea, float(tuned["ustar"][case]), float(tuned["z0"][case]))
        stated.append(
            {
                "s_in": s_in,
                "ustar": plain.friction_velocity(speed[case], min(stress, 2.2361))[0],
                "s_ln": plain.linear_input(sea, float(tuned["ustar"][case]), float(tuned["cutoff"][case])),
                "s_nl": plain.four_wave(sea),
                "s_ds_saturation": plain.saturation_breaking(sea),
                "s_ds": plain.saturation_breaking(sea)
                + plain.cumulative_breaking(sea, round(0.5 / (grid.frequency_ratio - 1))),
                "s_bt": plain.bottom_friction(sea),
                "s_db": plain.surf_breaking(sea),
            }
        )
    return tuned, stated


@pytest.mark.parametrize("term", [*TERMS, "ustar"])
def test_the_kernel_matches_a_plain_statement(both, term):
    tuned, stated = both
    assert any(np.abs(case[term]).max() > 1e-6 for case in stated)
    for number, case in enumerate(stated):
        assert worst(tuned[term][number], case[term]) < 0.005, SEAS[number]


@pytest.mark.parametrize("cap", [1, 2.5e-3])
def test_the_tolman_chalikov_kernel_matches_a_plain_statement(cap):
    grid, (depth, speed, direction) = SpectralGrid(), np.array(SEAS)[:, 3:].T
    efth = np.stack([jonswap(grid, *sea[:3]) for sea in SEAS])
    physics = TolmanChalikov(drag_cap=cap, linear_input=0, dia_constant=0, bottom_friction=0, breaker_strength=0)
    total, point = tuned_total(physics, grid, efth, depth, speed, direction)
    np.testing.assert_allclose(point["wind"] / speed, 1.125, rtol=1e-3)
    for case, (ustar, input_peak) in enumerate(zip(point["ustar"], point["cutoff"] / 3, strict=True)):
        sea = plain.Sea(
            efth[case],
            grid.frequency,
            np.radians(grid.direction),
            depth[case],
            point["wind"][case],
            np.radians(direction[case]),
        )
        peak = tolman.peak_frequency(input_peak, ustar)
        drag = tolman.drag(sea, peak, cap)
        rate = tolman.growth_rate(sea, drag)
        assert ustar == pytest.approx(np.sqrt(drag) * sea.wind_speed, rel=1e-3)
        assert input_peak == pytest.approx(tolman.input_peak_frequency(sea, rate), rel=1e-3)
        assert (
            worst(total[case], tolman.wind_input(sea, rate, peak) + tolman.dissipation(sea, ustar, input_peak)) < 0.005
        )
    assert (((point["ustar"] / point["wind"]) ** 2).max() > 2.51e-3) == (cap == 1)


def test_each_term_matches_wavewatch(shared_data):
    peer = xr.load_dataset(shared_data / "ww3/source-terms/source_terms.nc")
    grid = SpectralGrid.from_axes(peer.frequency, peer.direction)
    tuned = tuned_terms(grid, peer.efth.values, peer.depth.values, peer.wind_speed.values, peer.wind_dir.values)
    differences = {term: max(map(worst, tuned[term], peer[term].values)) for term in TERMS}
    assert max(differences.values()) < 0.02, differences
    np.testing.assert_allclose(tuned["ustar"], peer.ustar, rtol=0.005)
