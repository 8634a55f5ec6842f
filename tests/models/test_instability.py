import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indices_agreement import metpys, ours, wyomings
from real_soundings import soundings
from sudestada_models.instability import indices, sweat
from sudestada_models.tropopause import find_tropopauses
from support.made_up_ascents import STORMY, ascent

KT = 1852 / 3600
JANUARY = "wyoming/87576_201701.html"


@pytest.fixture(scope="module")
def january(shared_data):
    return soundings(shared_data, JANUARY)


def test_a_month_against_wyoming(january, shared_data):
    table, printed = ours(january), wyomings(shared_data, JANUARY)
    for name, tolerance in {
        "k_index": 0.06,
        "total_totals": 0.06,
        "precipitable_water": 0.25,
        "lifted_index": 0.8,
    }.items():
        np.testing.assert_allclose(table[name], printed[name], atol=tolerance, err_msg=name)
    for name in ("cape", "cape_virtual"):
        np.testing.assert_allclose(table[name], printed[name], rtol=0.03, atol=25)
    assert (table["sweat"] - printed["sweat"]).abs().quantile(0.95) < 0.1
    one_layer = (table["lfc"] - printed["lfc_pressure"]).abs() < 20
    assert one_layer.sum() > 20
    np.testing.assert_allclose(table["cin"][one_layer], printed["cin"][one_layer], rtol=0.1, atol=12)
    assert table.loc["2017-01-17 12:00", "cin"] < -150  # fog under a lid, for which Wyoming prints 0


def test_against_metpy(january):
    for levels in january[::10]:
        values, expected = indices(levels).values, metpys(levels)
        assert values["most_unstable_cape"] == pytest.approx(expected.pop("most_unstable_cape"), rel=0.1, abs=150)
        assert {name: values[name] for name in expected} == pytest.approx(expected, abs=0.6)


def test_sweat_is_mirrored_in_the_south():
    southern = (12, 54, (350, 16 * KT), (270, 35 * KT))
    assert sweat(*southern, southern=True) == pytest.approx(459.1, abs=0.05)
    assert sweat(*southern, southern=False) == pytest.approx(311)
    assert sweat(12, 54, (190, 16 * KT), (270, 35 * KT), southern=False) == pytest.approx(459.1, abs=0.05)
    assert sweat(12, 54, (290, 16 * KT), (330, 35 * KT), southern=True) == pytest.approx(311)  # cold advection
    assert sweat(-5, 40, (350, 10 * KT), (270, 35 * KT), southern=True) == pytest.approx(55)
    assert sweat(-5, 40, (350, 10 * KT), (270, 35 * KT), southern=True, needs_15_kt=False) == pytest.approx(203.1, 1e-3)


def test_sweat_needs_the_hemisphere_only_when_it_matters():
    levels = ascent(STORMY, winds=[(0, 15), (1, 15)])
    assert indices(levels).unknown == {}
    levels.loc[levels.height < 3000, "wind_dir"] = 350
    assert indices(levels).unknown == {"sweat": "hemisphere"}
    assert indices(levels, True).values["sweat"] - indices(levels, False).values["sweat"] == pytest.approx(148.1, 1e-3)


def test_a_high_station_has_only_the_parcels_indices_whatever_is_printed_below_it():
    levels = ascent(STORMY)
    marked = indices(levels.assign(level_type=np.where(levels.height == 2250, "surface", None)))
    assert marked.unknown == dict.fromkeys(["k_index", "total_totals", "showalter", "sweat"], "underground")
    assert marked.values == pytest.approx(indices(levels.query("height >= 2250")).values, nan_ok=True)


def without(levels, column, where):
    return levels.assign(**{column: levels[column].mask(levels.eval(where))})


CAPES = {"cape", "cape_virtual", "most_unstable_cape"}


@pytest.mark.parametrize(
    ("column", "where", "lost"),
    [
        ("dewpoint", "pressure < 350", set()),
        ("dewpoint", "pressure < 600", {"precipitable_water"}),
        ("dewpoint", "520 < pressure < 800", {"k_index", "precipitable_water"}),
        ("dewpoint", "pressure > 950", {"precipitable_water", "lifted_index", *CAPES}),
        ("temperature", "pressure < 320", CAPES),
        ("temperature", "200 < pressure < 450", {*CAPES, "precipitable_water"}),
        ("temperature", "pressure > 900", {"precipitable_water", "lifted_index", "jet_category", *CAPES}),
        ("wind_speed", "pressure < 800", {"sweat", "jet_category"}),
    ],
)
def test_what_is_missing_is_never_zero(column, where, lost):
    found = indices(without(ascent(STORMY), column, where), True)
    assert found.unknown.keys() == lost
    assert all(np.isnan(found.values[name]) for name in lost)


def test_a_burst_inside_the_storm_gives_a_minimum():
    whole, cut = (indices(ascent(STORMY).query(f"pressure > {top}")).values for top in (0, 250))
    assert (whole["cape_is_minimum"], cut["cape_is_minimum"]) == (0, 1)
    assert 1000 < cut["cape"] < whole["cape"]
    assert np.isnan(cut["equilibrium_level"])


def test_stable_air_has_no_cape_and_no_level_of_free_convection():
    values = indices(ascent(depression=25)).values
    assert values["cape"] == 0
    assert np.isnan([values["cin"], values["lfc"], values["equilibrium_level"]]).all()


def test_resolution_does_not_matter():
    coarse, fine = (indices(ascent(STORMY, step), True).values for step in (700, 5))
    assert coarse["cape"] > 2000
    assert coarse == pytest.approx(fine, rel=0.02, abs=3, nan_ok=True)


@pytest.mark.parametrize(
    ("winds", "category"),
    [
        ([(0, 3), (500, 12), (2000, 6)], 1),
        ([(0, 3), (500, 17), (2000, 8)], 2),
        ([(0, 3), (500, 25), (2000, 15)], 3),
        ([(0, 3), (500, 25), (2000, 18)], 1),
        ([(0, 3), (500, 11.5), (2000, 0)], 0),
        ([(0, 3), (500, 14), (1000, 10), (1750, 13), (3000, 2)], 0),  # the next minimum comes too soon
        ([(0, 3), (500, 14), (3000, 9), (4000, 2)], 0),
        ([(0, 3), (2000, 25), (3000, 5)], 0),
        ([(0, 20), (2000, 5)], 0),
    ],
)
def test_bonners_categories(winds, category):
    values = indices(ascent(winds=winds, depression=60)).values
    assert values["jet_category"] == category
    core = (winds[1][1], 270, 500) if category else (np.nan,) * 3
    assert (values["jet_speed"], values["jet_dir"], values["jet_height"]) == pytest.approx(core, abs=1, nan_ok=True)


def test_a_jet_is_seen_through_ripples_and_in_winds_given_by_height_above_a_high_station():
    levels = ascent([(1200, 20), (12000, -55)], 10, ground_hpa=880, winds=[(1200, 3), (2200, 18), (3700, 5)])
    levels["wind_speed"] += 0.4 * np.sin(levels.height / 15)
    parts = [levels.drop(columns="wind_speed")[::25], levels[["height", "wind_dir", "wind_speed"]]]
    values = indices(pd.concat(parts)).values
    assert (values["jet_category"], values["jet_height"]) == (2, pytest.approx(1000, abs=60))


def maybe(low, high):
    return st.none() | st.integers(low, high)


@settings(max_examples=25)
@given(
    st.lists(
        st.tuples(*(maybe(*each) for each in [(1, 1090), (-500, 40000), (-110, 60), (-135, 40), (0, 360), (0, 180)]))
    )
)
def test_any_values_in_range_give_an_answer_or_a_reason(rows):
    levels = pd.DataFrame(rows, columns=ascent().columns, dtype=float)
    found = indices(levels)
    assert all(np.isfinite(found.values[name]) != (name in found.unknown) for name in ("k_index", "sweat", *CAPES))
    search = find_tropopauses(levels)
    assert bool(search.found) == (search.status == "found")
