"""The flat-basin model on constructed cases, with one for each fault that the report found in the older model."""

import numpy as np
import pandas as pd
import pytest

from sudestada_models.basin import Divide, Network, SubBasin, calibrate, flow_scores, simulate
from sudestada_models.basin._forcing import area_km2, daily_pet, nearest_mean, points_in, with_normals
from sudestada_models.basin._gr4j import gr4j
from sudestada_models.basin._kernel import green_ampt
from sudestada_models.basin._simulation import days_running, drought_share, first_state, spells

SEALED = {"aquifer_m_day": 1e-4, "capillary_mm_day": 0, "saturation_shape": 1, "percolation_days": 300}


def closed(name, area=10, elevation=0, heights=(0, 1), **parameters):
    return SubBasin(name, area, elevation, heights, channel_capacity_m3s=0, parameters=SEALED | parameters)


def run(network, days=1, rain=0.0, pet=0.0, **stores):
    shape = days, len(network.names)
    state = first_state(network).assign(**stores)
    return simulate(network, np.broadcast_to(rain, shape), np.broadcast_to(pet, shape), state)


def ponds(network, surface, days=1):
    """Over a full soil and aquifer, so that water moves only on the surface."""
    return run(network, days, surface=surface, soil=250.0, aquifer=network.cells["top_mm"])[0]


def random_basin(seed, names="abcdef"):
    random, subbasins = np.random.default_rng(seed), []
    for at, name in enumerate(names):
        parameters = {"infiltration_mm_h": 10 ** random.uniform(-1, 2), "aquifer_m_day": random.uniform(0.1, 200)}
        heights, below = (0, *np.cumsum(random.uniform(0.02, 0.5, 3))), names[at + 1 + at % 2 :][:1] or None
        own = {"channel_capacity_m3s": [0, 2, None][random.integers(3)], "parameters": parameters}
        subbasins.append(SubBasin(name, 10 ** random.uniform(0, 3), -0.1 * at, heights, below, **own))
    divides = [Divide((names[at - 2], names[at]), random.uniform(0, 0.4), 3000, 50, 2) for at in range(6)]
    return subbasins, divides, random.gamma(0.15, 60, (400, 6)), random.uniform(0, 7, (400, 6))


@pytest.mark.parametrize("seed", range(8))
def test_mass_is_kept_and_no_store_goes_below_zero(seed):
    subbasins, divides, rain, pet = random_basin(seed)
    network = Network(subbasins, divides)
    days, state = simulate(network, rain, pet)
    gained = (state - first_state(network)).drop(columns="front").sum(axis=1) @ network.areas
    left = 86.4 * days["discharge"][:, network.cells["down"] < 0].sum() + (days["evaporation"] @ network.areas).sum()
    assert gained + left == pytest.approx((rain @ network.areas).sum(), rel=1e-11)
    assert abs(days["spill"]).max() > 1
    assert min(days[name].min() for name in ("surface", "soil", "aquifer", "discharge", "evaporation")) >= 0


def test_neither_a_restart_nor_the_numbering_changes_a_digit():
    subbasins, divides, rain, pet = random_basin(1)
    whole, _ = simulate(Network(subbasins, divides), rain, pet)
    network = Network(subbasins[::-1], [Divide(one.between[::-1], one.crest_m, 3000, 50, 2) for one in divides])
    first, state = simulate(network, rain[:123], pet[:123])
    assert (np.concatenate([first, simulate(network, rain[123:], pet[123:], state)[0]]) == whole).all()


def test_green_ampt_follows_its_differential_equation():
    soaked = 1e-9
    for _ in range(6000):
        soaked += min(20, 3 * (1 + 50 / soaked)) / 1000
    assert green_ampt.py_func(120, 6, 3, 50, 0) == pytest.approx(soaked, rel=1e-3)
    assert green_ampt.py_func(12, 6, 3, 50, 0) == 12


def test_a_storm_floods_where_the_same_rain_spread_over_a_month_does_not():
    network = Network([closed("a", infiltration_mm_h=0.5, saturation_shape=12)])
    storm, spread = (run(network, 30, rain, 3.0)[0] for rain in (120.0 * (np.arange(30) == 5)[:, None], 4.0))
    assert storm["flooded"].max() > 0.25
    assert spread["flooded"].max() == 0


def test_ponds_evaporate_only_from_the_area_that_they_wet():
    network = Network([closed("a", infiltration_mm_h=0.05)])
    day = run(network, pet=5.0, surface=20.0, soil=0.0)[0][0, 0]  # 20 mm cover a fifth
    assert day["evaporation"] == pytest.approx(1, abs=0.02)


def test_a_dry_soil_takes_no_water_that_the_aquifer_does_not_have():
    network = Network([closed("a", capillary_mm_day=10, aquifer_depth_m=0.1, channel_depth_m=0.1)])
    days, _ = run(network, 400, pet=5.0, soil=75.0, aquifer=2.0)
    assert days["evaporation"].sum() == pytest.approx(77)
    assert days["aquifer"].min() == 0
    assert drought_share(network, days, 0.3)[[0, -1], 0].tolist() == [0, 1]


def test_a_water_table_below_the_bed_keeps_its_sign_and_gives_no_flow():
    network = Network([SubBasin("a", 10, parameters={"capillary_mm_day": 0})])
    days, _ = run(network, 5, aquifer=network.cells["bed_mm"] - 50)
    assert (days["aquifer"] == network.cells["bed_mm"] - 50).all()
    assert not days["discharge"].any()


def test_field_capacity_is_not_saturation():
    days, _ = run(
        Network([SubBasin("a", 10, parameters={"saturation_shape": 12})]), 200, 25.0 * np.eye(200, 1), soil=150.0
    )
    assert days["soil"][0, 0] > 170
    assert days["soil"][-1, 0] == pytest.approx(150, abs=0.01)


def test_capillary_rise_comes_from_a_shallow_water_table():
    network = Network([closed("a", capillary_mm_day=3)])
    shallow, deep = (run(network, soil=0.0, aquifer=network.cells["top_mm"] - mm)[0]["soil"].item() for mm in (0, 800))
    assert (shallow, deep) == pytest.approx((3, 0), abs=0.01)


def test_base_flow_recedes_at_the_rate_of_dumm():
    network = Network([SubBasin("a", 10, parameters={"capillary_mm_day": 0, "drain_spacing_m": 500})])
    flow = run(network, 60, aquifer=network.cells["bed_mm"] + 100)[0]["base_flow"][:, 0]
    assert np.log(flow[0] / flow[50]) / 50 == pytest.approx(np.pi**2 * 5 * 20 / (0.1 * 500**2), rel=0.01)


def test_groundwater_flows_to_the_lower_table_even_from_the_thinner_aquifer():
    sides = [closed("a", aquifer_m_day=10, aquifer_depth_m=5), closed("b", 10, -1, aquifer_m_day=10)]
    network = Network(sides, [Divide(("a", "b"), 9, 1000)])
    change = run(network)[0]["aquifer"][0] - network.cells["bed_mm"]
    darcy_m3 = 10 * 1000 * 12.5 * 1 / (1000 * 10**0.5)
    assert change == pytest.approx([-darcy_m3 / 1e4, darcy_m3 / 1e4])


def test_a_channel_never_runs_uphill():
    with pytest.raises(ValueError, match="'a' would drain uphill"):
        Network([SubBasin("a", 10, 0, downstream="b"), SubBasin("b", 10, 1)])
    network = Network([SubBasin("a", 10, 0.1, (0, 1), "b"), closed("b")])
    assert ponds(network, [20.0, 10.0])["discharge"][0, 0] > 0
    assert ponds(network, [20.0, 300.0])["discharge"][0, 0] == 0


def test_the_slope_of_a_channel_is_from_both_reaches():
    network = Network(
        [SubBasin("a", 10, 6, downstream="b", channel_length_km=10), SubBasin("b", 10, channel_length_km=50)]
    )
    assert network.channel_slope(network.subbasins[0]) == 6 / 30_000


def test_the_wave_has_the_depth_of_chezy_and_a_larger_one_travels_faster():
    channel = {"channel_length_km": 300, "channel_width_m": 50, "channel_slope": 1e-4}
    network = Network([SubBasin("a", 1000, **channel, parameters=SEALED)])
    days, state = run(network, 400, 5.0, soil=250.0, aquifer=network.cells["top_mm"])
    depth = state["reach_3"].item() * 1e6 / (50 * 100_000)
    assert days["discharge"][-1, 0] == pytest.approx(30 * 1e-4**0.5 * 50 * depth**1.5, rel=0.01)
    small, large = (run(network, 60, reach_1=mm)[0]["discharge"].argmax() for mm in (1.0, 16.0))
    assert small / large == pytest.approx(4, rel=0.25)


@pytest.mark.parametrize("higher", [0, 1])
def test_water_spills_from_whichever_side_is_higher_until_the_crest_or_a_common_level(higher):
    network = Network([closed("a"), closed("b")], [Divide(("a", "b"), 0.5, 5000)])
    for start, levels in ((100, [0.2**0.5, 0]), (170, [0.5, 0.3]), (490, [0.7, 0.7])):
        days = ponds(network, start * np.eye(2)[higher], 60)
        assert days["level"][-1, [higher, 1 - higher]] == pytest.approx(levels, abs=1e-3)
        assert (days["level"][:, higher] >= days["level"][:, 1 - higher] - 1e-12).all()


@pytest.mark.parametrize(
    ("divide", "other", "expected"),
    [
        ({"crest_m": 0.5}, 0, 1.7 * 10 * 0.3**1.5),
        ({"crest_m": 0.5}, 245, 1.7 * 10 * 0.1**1.5),
        ({"crest_m": 2, "culvert_area_m2": 1}, 45, 0.6 * (2 * 9.81 * 0.5) ** 0.5),
        ({"crest_m": 0.5, "culvert_area_m2": 1}, 45, 1.7 * 10 * 0.3**1.5 + 0.6 * (2 * 9.81 * 0.5) ** 0.5),
        ({"crest_m": 2, "culvert_area_m2": 1, "culvert_invert_m": 0.9}, 0, 0),
    ],
)
def test_weirs_and_culverts_follow_their_laws(divide, other, expected):
    network = Network([closed("a", 1e4), closed("b", 1e4)], [Divide(("a", "b"), length_m=10, **divide)])
    assert ponds(network, [320.0, other])["spill"][0] == pytest.approx([expected, -expected], rel=1e-3)


def test_beyond_the_table_of_heights_the_level_and_the_flows_go_on_rising():
    sides = [SubBasin("a", 10, 0, (0, 0.2, 1), parameters=SEALED | {"land_chezy": 0.05}), closed("b", 1e4)]
    network = Network(sides, [Divide(("a", "b"), 0.5, 1)])
    days = np.concatenate([ponds(network, [mm, 0.0])[:, 0] for mm in (600.0, 900.0, 3000.0, 30_000.0)])
    assert all((np.diff(days[name]) > 0).all() for name in ("level", "spill", "discharge"))
    assert days["level"][-1] == pytest.approx(1 + (days["surface"][-1] - 650) / 1000)


def test_what_a_full_channel_cannot_carry_floods_the_land():
    network = Network([SubBasin("a", 500, 20, downstream="b"), SubBasin("b", 50, 0, (0, 1), channel_capacity_m3s=20)])
    days = ponds(network, [100.0, 0.0], 10)[:, 1]
    assert days["discharge"].max() == pytest.approx(20, rel=0.03)
    assert days["flooded"].max() > 0.5


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: Network([closed("a", infiltration_mm_h=5e-8)]), "outside its physical bounds"),
        (lambda: Network([closed("a", heights=(0, 2, 1))]), "must rise from 0"),
        (lambda: Network([closed("a"), closed("a")]), "2 sub-basins are named"),
        (lambda: Network([closed("a"), closed("b", 1, 2)], [Divide(("a", "b"), 1, 9)]), "below the lowest ground"),
        (lambda: run(Network([closed("a")]), rain=np.nan), "rain needs a value"),
    ],
)
def test_what_is_not_physical_is_refused(build, words):
    with pytest.raises(ValueError, match=words):
        build()


def test_spells_count_the_days_before_the_run():
    running = days_running(np.array([[1, 0], [1, 1], [0, 1], [1, 1]], bool), [5, 7])
    assert running.T.tolist() == [[6, 7, 0, 1], [0, 1, 2, 3]]
    found = spells(running, np.array([[3.0, 9], [2, 4], [8, 6], [1, 5]]))
    assert [found[name].tolist() for name in ("column", "days", "peak")] == [[0, 0, 1], [7, 1, 3], [3, 1, 6]]


def test_gaps_take_the_next_gauge_and_then_the_mean_of_earlier_days():
    rain = np.array([[4, 8, 99], [np.nan, 2, 99], [np.nan, np.nan, 99], [50, 50, 99]])
    mean = nearest_mean(rain, np.array([[1, 9, 200], [1, 9, 200], [1, 9, 200], [9, 1, 200]]), 100)
    assert with_normals(mean[:, None], [0] * 4, np.zeros((2, 12, 1)))[0][:, 0].tolist() == [5, 2, 3.5, 50]


def test_an_outline_has_its_area_without_its_hole():
    square = np.array([[0, 0], [0, 1], [1, 1], [1, 0.0]])
    assert area_km2([[square, square / 2 + 0.25]]) == pytest.approx(0.75 * 111.19**2, rel=1e-3)
    assert len(points_in([[square, square / 2 + 0.25]])) == 48


def test_pet_is_the_station_s_own_or_else_from_its_temperatures():
    days = pd.DataFrame({"time": pd.Timestamp("2001-09-03"), "lat": -20, "tmax": 28, "tmin": 12, "pet": [2, np.nan]})
    assert daily_pet(days) == pytest.approx([2, 0.0023 * 37.8 * 4 * 0.408 * 32.2], rel=0.01)


def test_calibration_finds_a_parameter_above_its_gauge_and_leaves_the_rest():
    _, _, rain, pet = random_basin(0)
    fixed = {"drainable_mm": 90, "saturation_shape": 3, "infiltration_mm_h": 5, "percolation_days": 20}
    fixed |= {"crop_factor": 1, "drain_spacing_m": 900, "land_chezy": 1, "channel_chezy": 30, "depression_mm": 0}
    network = Network([SubBasin("a", 100, 9, downstream="b", parameters=fixed), SubBasin("b", 100)])
    forcing = rain[:, :2] / 2, pet[:, :2]
    truth = simulate(network.with_parameters({"a": {"field_capacity_mm": 80}}), *forcing)[0]["discharge"][:, 0]
    a, b = calibrate(network, *forcing, "a", truth, runs=150).subbasins
    assert a.parameters == pytest.approx(fixed | {"field_capacity_mm": 80}, rel=0.02)
    assert not b.parameters


def test_kge_has_its_three_parts():
    flow = np.array([1, 2, 6, np.nan])
    assert flow_scores(2 * flow, flow)["kge"] == pytest.approx(1 - 2**0.5)
    assert flow_scores(flow + 3, flow)["kge"] == pytest.approx(0)


def test_gr4j_gives_the_flows_of_its_own_spreadsheet(shared_data):
    table = pd.read_csv(shared_data / "land/hydrology/gr4j_example_data.csv")
    x = np.exp(5.76865628090826), np.sinh(1.61742503661094), np.exp(4.24316129943456), np.exp(-0.117506799276908) + 0.5
    assert gr4j(table.prec, table.etp, *x) == pytest.approx(table.qsim_excel.to_numpy(), abs=1e-6)


def test_cauquenes_with_the_values_fitted_up_to_1999_holds_on_the_years_after(shared_data):
    """benchmarks/basin.py makes the fit."""
    table = pd.read_csv(shared_data / "land/hydrology/camels_cl_7336001_cauquenes.csv")
    values = {"field_capacity_mm": 122.4, "drainable_mm": 125.9, "saturation_shape": 2.313, "infiltration_mm_h": 2.589}
    values |= {"percolation_days": 152.3, "crop_factor": 0.9813, "drain_spacing_m": 1045, "land_chezy": 0.3883}
    network = Network([SubBasin("a", 622.1, parameters=values | {"channel_chezy": 5.044})])
    flow = simulate(network, table[["P_mm"]], table[["PET_mm"]])[0]["discharge"][:, 0]
    assert flow_scores(flow, table.Qobs_m3s.where(table.date >= "2000").to_numpy())["kge"] >= 0.7
