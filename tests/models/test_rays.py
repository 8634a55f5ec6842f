import numpy as np
import pandas as pd
import pytest

from sudestada_models.sounding import survey_ducts, trace_ray
from sudestada_models.sounding._radar import Radar, radar_beams
from sudestada_models.sounding._rays import beam_half_width, earth_curvature, standard_beam_height

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
HEIGHT, RANGES = np.arange(0, 4001, 20.0), np.linspace(0, 120e3, 25)


def test_the_papers_beam_table():
    ranges = [100e3, 125e3, 200e3]
    assert earth_curvature(ranges) == pytest.approx([780, 1220, 3120], rel=0.007)
    assert beam_half_width(1.5, ranges) == pytest.approx([1300, 1640, 2600], rel=0.007)


@pytest.mark.parametrize("per_km", [20, 457 / 4, 472 / 4, 518 / 4, 200])
@pytest.mark.parametrize(("antenna", "elevation"), [(0, 1), (15, 0), (1210, -0.3)])
def test_rays_in_a_linear_profile_are_the_closed_form(per_km, antenna, elevation):
    """The parabola leaves out terms of the order of z/R and N·10⁻⁶."""
    parabola = antenna + RANGES * np.tan(np.radians(elevation)) + 1e-9 * per_km * RANGES**2 / 2
    ray = trace_ray(HEIGHT, 320 + per_km * HEIGHT / 1000, antenna, elevation, RANGES)
    assert ray.height == pytest.approx(parabola, rel=1e-3, abs=0.5)
    assert np.isnan([ray.ceiling, ray.first_ground]).all()


@pytest.mark.parametrize("elevation", [0.5, 10, 45])
def test_without_air_a_ray_is_straight_at_any_elevation(elevation):
    angle, radius = np.radians(elevation), 6.371e6
    straight = radius * np.cos(angle) / np.cos(angle + RANGES / radius) - radius
    assert trace_ray(HEIGHT, 1e6 * HEIGHT / radius, 0, elevation, RANGES).height == pytest.approx(
        straight, rel=1e-4, abs=1e-6
    )


def test_the_standard_gradient_gives_the_four_thirds_earth():
    ray = trace_ray(HEIGHT, 320 + 0.75e6 * HEIGHT / 6.371e6, 20, 1, RANGES)
    assert ray.height == pytest.approx(standard_beam_height(20, 1, RANGES), abs=1)


def test_a_ray_in_a_surface_duct_hops_and_a_steeper_one_escapes():
    m, angle = np.interp(HEIGHT, [0, 200, 4000], [350, 310, 760]), np.radians(0.3)
    ray, hop = trace_ray(HEIGHT, m, 0, 0.3, RANGES), 2 * angle / 0.2e-6
    assert (ray.ceiling, ray.first_ground) == pytest.approx((angle**2 / 0.4e-6, hop), rel=1e-3)
    assert ray.height == pytest.approx(angle * (RANGES % hop) - 0.1e-6 * (RANGES % hop) ** 2, abs=0.5)
    limit = np.degrees(np.sqrt(2e-6 * 40))
    assert [np.isnan(trace_ray(HEIGHT, m, 0, limit + off, RANGES).ceiling) for off in (-0.002, 0.002)] == [False, True]


def test_a_ray_in_an_elevated_duct_stays_between_its_turning_points():
    m = np.interp(HEIGHT, [0, 500, 700, 4000], [330, 380, 360, 750])
    ray, reach = trace_ray(HEIGHT, m, 500, -0.2, np.linspace(0, 300e3, 600)), np.radians(0.2) ** 2 / 0.2e-6
    assert (ray.height.min(), ray.height.max()) == pytest.approx((500 - reach, 500 + reach), abs=0.1)
    assert np.isnan(ray.first_ground)
    assert set(trace_ray(HEIGHT, m, 500, 0, RANGES).height) == {500}


def test_each_elevation_gets_its_fate():
    rows = [(1010, 0, 22, 21), (998, 100, 27, 8), (800, 2000, 14, -2), (600, 4300, -1, -16)]
    levels = pd.DataFrame(rows, columns=["pressure", "height", "temperature", "dewpoint"])

    def fates(levels, antenna=10, frequency=5600):
        return radar_beams(survey_ducts(levels), Radar(antenna, [0.3, 0.8, 2], frequency, 1, 200))[0]["fate"].tolist()

    assert fates(levels) == ["trapped", "partly", "free"]
    assert fates(levels, frequency=100) == ["leaks", "leaks", "free"]
    assert fates(levels, antenna=150) == ["free"] * 3
    assert fates(levels[:3]) == ["trapped", "partly", "cannot_tell"]
    assert fates(levels.assign(dewpoint=np.nan)) == ["cannot_tell"] * 3
