import numpy as np
import pandas as pd
import pytest

from real_soundings import EZEIZA, soundings
from sudestada_models.sounding import (
    InsufficientSoundingError,
    SondeErrors,
    refractivity,
    refractivity_profile,
    survey_ducts,
    trapping_layers,
)


def levels(*rows, ground=0):
    table = pd.DataFrame(rows, columns=["height", "temperature", "dewpoint"])
    return table.assign(pressure=1010 * np.exp(-table.height / 8300), height=table.height + ground)


def test_refractivity_is_the_papers():
    assert refractivity(1000, 26.85, 20) == pytest.approx(77.6e3 / 300 - 5.6 * 20 / 300 + 3.75e5 * 20 / 300**2)


def test_a_standard_atmosphere_has_no_trapping_layer():
    profile = refractivity_profile(levels((0, 15, 10), (2000, 2, -4), (4500, -14, -22)))
    assert profile.height_m.tolist() == list(range(0, 4001, 20))
    assert np.diff(profile.m).mean() / 20 == pytest.approx(0.122, abs=0.01)
    assert trapping_layers(profile).empty


def test_a_dry_inversion_traps_at_heights_above_the_ground():
    sounding = levels((0, 24, 21), (500, 20, 19), (600, 25, 2), (3000, 9, -10), ground=700)
    underground = pd.DataFrame({"pressure": [1050.0], "height": [300.0]})
    profile = refractivity_profile(pd.concat([underground, sounding.iloc[::-1]]))
    (layer,) = trapping_layers(profile).itertuples()
    assert (layer.base_m, layer.top_m) == (500, 600)
    assert layer.m_deficit == pytest.approx(profile.m[25] - profile.m[30])
    assert np.radians(layer.max_angle_deg) == pytest.approx(np.sqrt(2e-6 * layer.m_deficit))


def test_where_humidity_ends_nothing_is_claimed():
    profile = refractivity_profile(levels((0, 24, 21), (1000, 17, 15), (2000, 10, np.nan), (4000, -3, np.nan)))
    assert profile.m.notna().tolist() == (profile.height_m <= 1000).tolist()
    assert trapping_layers(profile).empty


@pytest.mark.parametrize("rows", [[(0, 20, np.nan), (900, 14, np.nan)], [(0, 20, 10)], [(0, 20, 10), (9000, -40, -50)]])
def test_too_little_is_not_the_same_as_no_duct(rows):
    with pytest.raises(InsufficientSoundingError):
        refractivity_profile(levels(*rows))


def test_levels_without_heights_are_placed_hydrostatically():
    heights = np.array([0, 500, 600, 1500, 3000.0])
    dry = pd.DataFrame({"pressure": 1000 * np.exp(-heights / (29.271 * 280)), "temperature": 6.85, "dewpoint": -80.0})
    expected = refractivity_profile(dry.assign(height=heights + 100))
    for known in ([np.nan, np.nan, np.nan, 1600, np.nan], np.nan):
        profile = refractivity_profile(dry.assign(height=known))
        assert profile.m[:150].tolist() == pytest.approx(expected.m[:150].tolist(), abs=0.01)


def test_a_duct_between_significant_levels_is_found():
    sounding = levels((0, 24, 21), (500, 20, 19), (600, 25, 2), (3000, 9, -10))
    sounding.loc[1:2, "height"] = np.nan
    (layer,) = trapping_layers(refractivity_profile(sounding)).itertuples()
    assert (layer.base_m, layer.top_m) == pytest.approx((500, 600), abs=20)


def test_a_standard_level_under_the_ground_is_not_the_ground():
    sounding = levels((-200, 25, 22), (0, 24, 21), (3000, 9, -10)).assign(level_type=[None, "surface", None])
    assert refractivity_profile(sounding).equals(refractivity_profile(sounding[1:]))


def test_an_upper_part_alone_says_nothing_of_ducts():
    with pytest.raises(InsufficientSoundingError, match="near the ground"):
        refractivity_profile(levels((18500, -64, -80), (20600, -60, -80)))


def straight_pieces(*corners, error=3.0):
    height = np.arange(0, corners[-1][0] + 1, 20.0)
    return pd.DataFrame({"height_m": height, "m": np.interp(height, *zip(*corners, strict=True)), "n_error": error})


@pytest.mark.parametrize(
    ("corners", "kind", "base", "constant"),
    [
        ([(0, 340), (100, 330), (900, 430)], "surface", 0, 3.77e-3),
        ([(0, 340), (300, 370), (400, 355), (900, 430)], "elevated", 150, 5.66e-3),
        ([(0, 330.0001), (300, 360), (400, 330), (900, 430)], "surface_based", 0, 3.77e-3),
    ],
)
def test_a_ducts_kind_base_and_lowest_frequency(corners, kind, base, constant):
    """For straight pieces, the longest wavelength is (2/3) C d √ΔM."""
    (duct,) = trapping_layers(straight_pieces(*corners)).itertuples()
    assert (duct.kind, duct.duct_base_m, duct.duct_thickness_m) == (kind, base, duct.top_m - base)
    wavelength = 2 / 3 * constant * duct.duct_thickness_m * np.sqrt(duct.m_deficit)
    assert duct.lowest_frequency_mhz == pytest.approx(299.79 / wavelength, rel=0.003)
    assert not duct.open_top


def test_a_duct_is_not_closed_by_missing_humidity():
    profile = straight_pieces((0, 340), (300, 370), (400, 355))
    profile.loc[10, "m"] = np.nan
    (duct,) = trapping_layers(profile).itertuples()
    assert (duct.kind, np.isnan(duct.duct_base_m), duct.open_top) == ("unknown", True, True)


@pytest.mark.parametrize(("error", "grade"), [(3.5, "significant"), (3.6, "marginal"), (7.1, "noise")])
def test_a_deficit_is_graded_against_its_error(error, grade):
    assert trapping_layers(straight_pieces((0, 340), (100, 330), (900, 430), error=error)).grade.tolist() == [grade]


def test_the_error_of_n_and_the_itu_option():
    sounding, kelvin = levels((0, 20, 20), (3000, 0, -5)), 293.15
    per_hectopascal = 3.75e5 / kelvin**2 - 5.6 / kelvin
    assert refractivity_profile(sounding, errors=SondeErrors(2, 0, 5)).n_error[0] == pytest.approx(
        np.hypot(2 * 77.6 / kelvin, 0.05 * 23.37 * per_hectopascal), rel=1e-3
    )
    vapour = 23.383 * 1.00419  # over pure water at 20 °C, and the enhancement at 1010 hPa
    expected = 77.6 * (1010 - vapour) / kelvin + 72 * vapour / kelvin + 3.75e5 * vapour / kelvin**2
    assert refractivity_profile(sounding, formula="itu").n[0] == pytest.approx(expected, abs=0.01)


def test_layers_are_classed_by_their_gradient():
    rows = (0, 24, 10), (200, 23, 19), (500, 21, 17), (600, 25, 4), (800, 24, -4), (3600, 5, -18)
    refraction = survey_ducts(levels(*rows)).refraction
    assert refraction["refraction"].tolist() == ["sub", "normal", "trapping", "super", "normal"]
    assert [*refraction["base_m"], refraction["top_m"][-1]] == [row[0] for row in rows]


def test_no_duct_is_said_only_of_a_whole_and_detailed_sounding():
    whole = levels((0, 15, 10), (1000, 8, 3), (2000, 2, -4), (4500, -14, -22))
    assert survey_ducts(whole).answer == "no_duct"
    poor = {
        "levels": whole.assign(dewpoint=np.nan),
        "partial": whole[:3],
        "coarse": whole.assign(pressure=[1010, 925, 850, 500]),
    }
    for shortfall, sounding in poor.items():
        assert (survey_ducts(sounding).answer, survey_ducts(sounding).shortfall) == ("cannot_tell", shortfall)


def test_a_ground_without_a_temperature_is_still_the_ground():
    sounding = levels((0, np.nan, np.nan), (200, 23, 20), (500, 20, 19), (600, 25, 2), (3000, 9, -10))
    survey = survey_ducts(sounding.assign(wind_speed=3.0))
    assert (survey.spans, survey.layers["base_m"].tolist()) == ("200-3000", [500])


def test_relative_humidity_serves_for_the_dew_point():
    saturated = levels((0, 24, 24), (3000, 9, 9))
    assert np.allclose(*map(refractivity_profile, (saturated, saturated.assign(dewpoint=np.nan, humidity=100))))


def test_a_noisy_high_resolution_sounding_gives_its_one_duct():
    height, random = np.arange(0, 4500, 5.0), np.random.default_rng(1)
    corners = np.array([(0, 26, 21), (800, 19, 17), (860, 23, 5), (4500, 0, -15)]).T
    t, dewpoint = (np.interp(height, corners[0], each) for each in corners[1:])
    sounding = levels(*zip(height, t + random.normal(0, 0.1, 900), dewpoint + random.normal(0, 0.6, 900), strict=True))
    (layer,) = trapping_layers(refractivity_profile(sounding)).itertuples()
    (true,) = trapping_layers(refractivity_profile(levels(*corners.T))).itertuples()
    assert (layer.base_m, layer.top_m, layer.m_deficit) == (800, 860, pytest.approx(true.m_deficit, rel=0.15))
    assert len(trapping_layers(refractivity_profile(sounding[:156:4]))) > 5  # 780 m of it, taken as significant levels


def test_n_is_within_one_unit_of_igra2s(shared_data):
    both = soundings(shared_data, "igra2/*-drvd.txt")
    table = pd.concat(both)
    assert len(table) == 217
    assert abs(refractivity(table.pressure, table.temperature, table.vapour_pressure) - table.refractivity).max() < 1
    for sounding in both:
        height = sounding.height - sounding.height[0]
        for formula in ("paper", "itu"):
            profile = refractivity_profile(sounding, formula=formula)
            assert abs(np.interp(profile.height_m, height, sounding.refractivity) - profile.n).max() < 1


def test_479_of_ezeizas_657_soundings_trap_by_the_bare_rule_and_most_of_those_are_weak(shared_data):
    answers = pd.Series([survey_ducts(levels).answer for levels in soundings(shared_data, EZEIZA)]).value_counts()
    assert (answers.sum(), answers["duct"] + answers["weak_layers"]) == (657, 479)
    assert answers["weak_layers"] > answers["duct"] > 100
