"""The surface layer, hail and airglow against their papers' values and known truths."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from airglow_tables import agreement
from sudestada_models import airglow, hail, surface_layer
from sudestada_models.airglow._nights import analyse_night, mean_components
from support.made_up_field import HEIGHTS, profile

approx = pytest.approx


def mast(cases, wind_at=HEIGHTS, temperature_at=HEIGHTS, **site):
    winds, temperatures = (
        [profile(*case, z, **site)[part] for case in cases] for part, z in enumerate((wind_at, temperature_at))
    )
    return pd.DataFrame(winds, columns=wind_at), pd.DataFrame(temperatures, columns=temperature_at)


def test_stability_from_the_richardson_number():
    similarity = surface_layer.Similarity()
    assert similarity.critical_richardson == approx(0.158, abs=5e-4)
    expected = [-0.3, 0, 0.01067, 0.07296, 0.27067, np.nan, np.nan]
    assert similarity.zeta([-0.3, 0, 0.01, 0.05, 0.1, 0.1583, 2]) == approx(expected, abs=1e-5, nan_ok=True)


@pytest.mark.parametrize("heights", [(HEIGHTS, HEIGHTS), (np.array([2.0, 10]), np.array([0.5, 2, 8]))])
def test_fluxes_are_recovered_by_night_and_by_day(heights):
    cases = [(0.2, 20), (0.1, 4), (0.5, 5000), (0.4, -25), (0.2, -3)]
    found = surface_layer.profile_fluxes(*mast(cases, *heights))
    assert found[["friction_velocity", "obukhov_length"]].to_numpy() == approx(np.array(cases), rel=2e-3)
    assert found["z0"].to_numpy() == approx(0.007, rel=2e-3)
    assert found.loc[0, ["t_star", "heat_flux"]].tolist() == approx([0.3555, -35.2], rel=5e-3)
    assert found["heat_flux"][3] == approx(1210 * 0.4**3 * 293.15 / (0.41 * 9.81 * 25), rel=5e-3)


def test_the_papers_method_is_close_on_a_short_mast_and_biased_on_its_own():
    short = np.array([1.0, 2, 4])
    found = [surface_layer.profile_fluxes(*mast([(0.2, 20)], z, z), z0=0.007, method="paper") for z in (short, HEIGHTS)]
    assert [each["obukhov_length"][0] for each in found] == approx([21, 28], abs=1)
    assert [each["heat_flux"][0] for each in found] == approx([-36, -40.5], abs=0.7)


def test_profiles_without_a_solution_say_why_and_give_no_flux():
    wind = pd.DataFrame([[1, 1.2], [2, 2], [0, 0], [np.nan, 3], [3, 2]], columns=[2, 4])
    found = surface_layer.profile_fluxes(wind, pd.DataFrame([[10, 11]] * 5, columns=[2, 4]))
    assert found["status"].tolist() == ["no_solution", "no_shear", "no_shear", "few_heights", "no_shear"]
    assert found["richardson"][0] == approx(9.81 / 283.7 * 1.0195 * 2 / 0.2**2, rel=1e-3)
    assert found[["heat_flux", "friction_velocity", "obukhov_length"]].isna().all(axis=None)


def test_heat_roughness_and_the_energy_balance():
    forms = surface_layer.heat_roughness([0.2, 0.004], 0.007)
    assert [each[0] for each in forms.values()] == approx([2.20e-5, 1.81e-5, 2.35e-5, 2.14e-5], rel=5e-3)
    assert np.isnan([each[1] for each in forms.values()]).all()
    assert surface_layer.balance_heat_flux(400, 100, [0.5, -1.1]) == approx([100, np.nan], nan_ok=True)


def test_a_sites_own_constants_are_found_through_noise():
    cases = [(0.5, 900), (0.45, -700), (0.25, 50), (0.2, 25)]
    wind, temperature = (pd.concat([each] * 20, ignore_index=True) for each in mast(cases, z0=0.03, slopes=(4.7, 5.5)))
    noise = np.random.default_rng(0).normal(0, 0.02, (2, *wind.shape))
    measured = np.tile([u for u, _ in cases], 20) * 0.38 / 0.41
    found = surface_layer.calibrate_site(wind + noise[0], temperature + noise[1], measured)
    assert found["value"].tolist() == approx([0.03, 0.38, 4.7, 5.5], rel=0.05)
    assert surface_layer.calibrate_site(wind[:8], temperature[:8])["outcome"].tolist() == ["too_few"] * 4


def test_stones_and_drops():
    assert (hail.terminal_speed(20), hail.impact_energy(20)) == approx((19.49, 0.708), rel=1e-3)
    assert hail.drop_height(50.8) == approx(5.65, abs=0.01)
    with pytest.raises(ValueError, match="needs 5 drops with 3 sizes of ball, and has 5 with 2"):
        hail.fit_calibration([5, 5, 5, 9, 9], [1, 2, 1, 5, 6])


def test_the_papers_size_spectra():
    sizes = 2.5 + 5 * np.arange(13)
    dents = hail.fit_spectrum(sizes[:11], [264267, 21171, 4008, 464, 284, 46, 46, 2, 3, 0, 1]).set_index("law")
    stones = hail.fit_spectrum(sizes, [0, 239632, 42269, 6366, 1644, 206, 133, 45, 4, 2, 0, 0, 1]).set_index("law")
    assert dents["ks_distance"][["gamma", "log_normal"]].tolist() == approx([0.016561, 0.040606], abs=2e-5)
    assert stones["ks_distance"][["gamma", "log_normal"]].tolist() == approx([0.062371, 0.033774], abs=1e-3)
    assert dents.loc["gamma", ["shape", "scale", "ks_limit"]].tolist() == approx([5.578, 0.548, 2.52e-3], rel=2e-3)
    assert dents.loc["pearson_i", ["origin", "shape"]].tolist() == approx([2.2524, 1 - 0.8381], abs=5e-3)
    assert dents["rejected"].drop("pearson_i").all()
    assert hail.fit_spectrum([2, 4, 6], [10, 10, 9]).empty


@pytest.mark.parametrize(
    ("law", "truth"),
    [("log_normal", stats.lognorm(0.4, 0, 9)), ("rayleigh", stats.rayleigh(0, 6)), ("maxwell", stats.maxwell(0, 5)),
     ("erlang", stats.gamma(4, 0, 2)), ("pearson_vi", stats.betaprime(6, 30, 3, 30))],
)  # fmt: skip
def test_each_law_fits_its_own_sizes(law, truth):
    edges = np.arange(0, 90, 0.2)
    fit = hail.fit_spectrum(edges[1:] - 0.1, np.diff(truth.cdf(edges)) * 1e6).set_index("law").loc[law]
    assert fit["ks_distance"] < 1e-3


def test_the_law_of_a_storms_energies_is_tested_at_its_stated_level():
    random = np.random.default_rng(0)
    laws = pd.DataFrame([hail.energy_law(random.exponential(373.68, 57)) for _ in range(400)])
    assert laws[["median_energy", "gamma_shape"]].median().tolist() == approx([259, 1], rel=0.04)
    assert 0.025 < (laws["ks_distance"] > laws["ks_limit"]).mean() < 0.08
    assert hail.energy_law(random.uniform(200, 400, 57)).chi_square_p < 0.001
    assert np.isnan(hail.energy_law([0] * 20 + [5] * 9).mean_energy)


def test_the_thesis_coefficients():
    layers = [airglow.Layer(oxygen_ratio=ratio) for ratio in (0.617, 1.330, 1 / 0.4)]
    assert [layer.density_factor for layer in layers] == approx([0.876, 0.406, 0.216], abs=5e-4)
    assert [layer.wind_factor for layer in layers[:2]] == [391, 181]
    assert [airglow.chapman_factor(kelvin) for kelvin in (180, 210)] == approx([2.13, 2.12], abs=0.006)
    factors = airglow.zenith_factor(np.degrees(np.arctan(np.arange(6) / 2)))
    assert factors == approx([1.130, 1.029, 0.853, 0.714, 0.622, 0.562], abs=0.002)


def test_the_thesis_fourier_example():
    def amplitudes(turns, points):
        x = np.arange(points) * 2 * np.pi * turns / points
        return airglow.fourier_amplitudes(3.07 * np.sin(x + 0.65) + 2.04 * np.sin(2 * x + 4.1) + 0.19 * np.sin(3 * x))

    for points in (48, 24, 12):
        assert amplitudes(1, points)[:3] == approx([3.07, 2.04, 0.19])
    assert amplitudes(1, 6) == approx([3.07, 2.04, 0])
    assert amplitudes(1.5, 72)[:6] == approx([2.16, 1.85, 2.03, 0.35, 0.31, 0.22], abs=0.011)


def test_october_1968():
    given = {"period_h": [4.62, 3.57, 3.23, 3.05, 2.95], "wavelength_km": 485 / np.arange(1, 6)}
    waves = airglow.saturated_waves([0.088, 0.046, 0.027, 0.034, 0.030], **given).assign(**given)
    assert waves["vertical_km"].tolist() == approx([8.6, 5.5, 4.1, 3.3, 2.7], abs=0.06)
    assert (waves["uz"][0], airglow.eddy_diffusion(waves)[0]) == approx((0.599, 77.8), rel=3e-3)
    assert waves["damping"][[0, 4]].tolist() == approx([0.35, 7.3], rel=0.03)


def test_the_thesis_tables(shared_data):
    found = agreement((shared_data.parent / "papers" / "airglow-1979.txt").read_text(encoding="utf-8"))
    assert list(found.values()) == [(705, 718), (20, 21), (87, 88), (88, 88), (16, 16), (16, 16), (16, 16)]


def test_periods_are_found_in_noise_and_seldom_made_of_it():
    random, hours = np.random.default_rng(0), np.arange(20) / 2

    def periods(amplitude):
        light = 1 + 0.02 * hours + amplitude * np.sin(2 * np.pi * hours / 2.5) + random.normal(0, 0.02, 20)
        return analyse_night(hours, 0 * hours, light, 0.122).periods

    assert [periods(0.1) for _ in range(20)] == [[2.5]] * 20
    assert np.mean([len(periods(0)) for _ in range(100)]) < 0.35


def test_a_months_periods_are_weighted_and_put_on_a_line():
    line = 2.5 + 0.004 * 485 / np.arange(1, 6)
    nights = [
        pd.DataFrame({"amplitude": amplitude, "observed_period_h": line + shift, "by_amplitude": False})
        for amplitude, shift in ((0.09, 0.1), (0.03, -0.3))
    ]
    table, *fitted = mean_components(nights)
    assert fitted == approx([2.5, 0.004])
    assert table["period_h"].tolist() == approx(line)
