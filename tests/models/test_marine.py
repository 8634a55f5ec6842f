import numpy as np
import pytest

from sudestada_models._marine.areas import SeaGrid, cells_within, prevailing_octants, usual_range
from sudestada_models._marine.scales import beaufort, knots, sea_state_code
from sudestada_models._marine.spells import spells_of


def test_forces_agree_with_the_scales_formula_and_with_their_knots():
    changes = 0.836 * (np.arange(12) + 0.5) ** 1.5
    assert [(beaufort(speed - 0.2), beaufort(speed + 0.2)) for speed in changes[1:]] == [
        (n, n + 1) for n in range(1, 12)
    ]
    assert [knots(speed) for speed in (17.1, 17.2, 20.7, 20.8, 40)] == [33, 34, 40, 41, 78]
    assert [beaufort(speed) for speed in (17.14, np.float32(17.2), 80)] == [7, 8, 12]


def test_a_sea_state_includes_its_upper_bound():
    bounds = [0, 0.1, 0.5, 1.25, 2.5, 4, 6, 9, 14]
    assert [sea_state_code(hs) for hs in bounds] == list(range(9))
    assert [sea_state_code(hs + 0.1) for hs in bounds] == list(range(1, 10))


def test_an_area_takes_its_edges_crosses_the_date_line_and_prefers_the_finer_grid():
    coarse = SeaGrid(np.arange(-50.0, -39), np.arange(-180.0, 180), np.ones((11, 360), bool))
    fine = SeaGrid(np.arange(-44, -41.9, 0.5), np.arange(180, 181.1, 0.5), np.ones((5, 3), bool))
    outline = [(-44, 178), (-44, -179), (-42, -179), (-42, 178)]
    assert len(cells_within(outline, [coarse])[0].rows) == 12
    outer, inner = cells_within(outline, [coarse, fine])
    assert (set(coarse.lon[outer.columns]), len(inner.rows)) == ({178, 179}, 15)
    assert outer.weights.mean() == pytest.approx(4 * inner.weights.mean(), rel=0.001)


def test_a_small_patch_is_the_peak_but_not_the_usual_range():
    assert usual_range(np.array([[1, 2, 9, np.nan]]), np.array([10, 10, 1, 99.0])) == (1, 2, 9)


@pytest.mark.parametrize(
    ("directions", "octants"),
    [([350, 10], [0]), ([0, 315], [7, 0]), ([270, 0], [6, 0]), ([0, 180], []), ([0, 0, 180], [0]), ([np.nan], [])],
)
def test_the_prevailing_direction(directions, octants):
    assert prevailing_octants(np.array(directions, float), np.ones(len(directions))) == octants


def test_spells_hold_every_hour_that_reaches_a_threshold():
    times, values = np.arange(23).astype("datetime64[h]"), np.zeros(23)
    values[[4, 7, 13, 22]] = [4, 6.5, np.nan, 5]
    assert spells_of(times, values, [4, 6]) == [(0, 3, 6, 4, 3), (1, 6, 9, 7, 3), (0, 21, 22, 22, 21)]
    assert spells_of(times[:1], values[4:5], [4]) == [(0, 0, 0, 0, 0)]
