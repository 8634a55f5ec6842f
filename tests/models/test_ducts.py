import numpy as np
import pandas as pd
import pytest

from sudestada_models.sounding import InsufficientSoundingError, refractivity, refractivity_profile, trapping_layers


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
