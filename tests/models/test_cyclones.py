"""Lows, tracks and diagnostics on analytic fields in both hemispheres, and on real ones."""

import numpy as np
import pandas as pd
import pyproj
import pytest
import xarray as xr

from sudestada_models import cyclones
from sudestada_models._wave_feedback.sphere import distance_km, in_space, on_sphere
from sudestada_models.cyclones import Mesh
from sudestada_models.cyclones._budget import TERMS, around_a_low
from sudestada_models.cyclones._deepening import distance_to_area, greatest_deepening, passages
from sudestada_models.cyclones._window import Part, Window
from support.made_up_lows import START, august_2005, bell
from support.sea_and_air import read

A, OMEGA, HOUR = 6371e3, 7.292115e-5, pd.Timedelta(hours=1)
approx = pytest.approx
hemispheres = pytest.mark.parametrize("side", [-1, 1], ids=["south", "north"])


def regular(lat, lon):
    return Mesh(xr.DataArray(np.zeros((len(lat), len(lon))), {"lat": lat, "lon": lon}, ("lat", "lon")))


def projected(side, lat_0, km=60, size=41):
    """Stereographic, across the date line."""
    axis = 1000.0 * km * (np.arange(size) - size // 2)
    lon, lat = pyproj.Proj(proj="stere", lat_0=side * lat_0, lon_0=175, R=A)(*np.meshgrid(axis, axis), inverse=True)
    return Mesh(xr.DataArray(0 * lat, {"lat": (("y", "x"), lat), "lon": (("y", "x"), lon)}, ("y", "x")))


GLOBE = regular(np.arange(-90, 91, 1.5), np.arange(-180, 180, 1.5))


def tracked(mesh, hours, *lows):
    def found(hour):
        dips = (depth * bell(mesh.lat, mesh.lon, centre) for centre, depth in (low(hour) for low in lows))
        return cyclones.find_lows(mesh, 1015 - sum(dips))

    return cyclones.with_deepening(cyclones.track_lows({START + hour * HOUR: found(hour) for hour in hours}))


def track_of(hours, lat, lon, slp):
    rows = {"system": 1, "time": START + np.array(hours) * HOUR, "lat": lat, "lon": lon, "slp": slp}
    return cyclones.with_deepening(pd.DataFrame(rows))


@hemispheres
def test_a_low_is_followed_across_the_date_line_and_over_the_pole_on_any_grid(side):
    def east(hour):
        return (side * 55.2, 172.3 + 0.7 * hour), 10 + hour

    def polar(hour):
        return on_sphere(in_space(side * 90, 0) + (hour - 12) * np.array([30, 40, 0])), 20

    gaussian = regular(np.arange(-89.25, 90, 1.5), np.arange(0, 360, 1.5))
    cases = [
        (GLOBE, east),
        (projected(side, 55), east),
        (GLOBE, polar),
        (gaussian, polar),
        (projected(side, 90), polar),
    ]
    for mesh, low in cases:
        track = tracked(mesh, hours := range(6, 19, 6), low)
        centres, depths = zip(*map(low, hours), strict=True)
        assert track["system"].nunique() == 1
        assert distance_km(track["lat"], track["lon"], *np.transpose(centres)).max() < 15
        assert track["slp"].tolist() == approx(1015 - np.array(depths), abs=0.25)
        assert track["speed"][1] == approx(50 / 3.6 if low is polar else 12.34, rel=0.03)


def test_open_troughs_and_ripples_are_no_lows_and_one_near_the_rim_is():
    mesh = regular(np.arange(-60.0, -20), np.arange(-70.0, -20))
    ripples = np.random.default_rng(1).uniform(-0.3, 0.3, mesh.lat.shape)
    trough = 1020 + mesh.lat / 2 - 8 * np.exp(-(((mesh.lon + 45) / 4) ** 2))
    assert all(cyclones.find_lows(mesh, field).empty for field in (trough + ripples, 0 * trough, np.nan * trough))
    assert cyclones.find_lows(mesh, 1015 - 20 * bell(mesh.lat, mesh.lon, (-40, -19))).empty
    assert len(cyclones.find_lows(mesh, 1015 - 20 * bell(mesh.lat, mesh.lon, (-40, -23)))) == 1


def test_lows_keep_their_tracks_when_one_takes_anothers_place_or_is_unseen_for_a_step():
    def lows(hour):
        rows = [(-50, 1.2 * hour + ahead, slp, 5) for ahead, slp in ((0, 995), (8, 975)) if (hour, ahead) != (18, 0)]
        return pd.DataFrame([*rows, (-20, 0, 1010, 1.5)], columns=["lat", "lon", "slp", "depth"])

    tracks = cyclones.track_lows({START + hour * HOUR: lows(hour) for hour in range(0, 31, 6)})
    assert tracks.groupby("system")["slp"].agg(list).tolist() == [[995] * 5, [975] * 6]


@hemispheres
def test_explosive_deepening(side):
    assert cyclones.explosive_fall(side * np.array([35, 60, 5])) == approx([15.9, 24, 11.7], abs=0.02)
    for fall, hours in ((15.8, None), (16.0, 24)):
        deepening = greatest_deepening(
            track_of([0, 12, 24], side * np.array([30, 35, 40]), 0, [1000, 992.3, 1000 - fall]).assign(bergerons_12h=0)
        )
        assert (deepening and deepening.hours) == hours
    daily, young = track_of([0, 24], side * 35, 0, [1000, 980]), track_of([0, 3, 6], side * 35, 0, [1000, 996, 991])
    assert daily["bergerons_24h"][1] == approx(20 / 15.895, abs=1e-3)
    assert np.isnan(daily["fall_12h"][1])
    assert young["explosive"].tolist() == [False, False, True]


def test_the_papers_storm_is_explosive_over_12_hours_only():
    track = tracked(regular(np.arange(-55.0, -20), np.arange(-70.0, -30)), range(0, 49, 6), august_2005)
    assert greatest_deepening(track) == (12, START + 12 * HOUR, approx(10, abs=0.1), approx(10 / 7.95, abs=0.02))
    assert track["bergerons_24h"].max() < 1


def test_a_fast_low_does_not_slip_past_an_area_between_two_steps():
    box = [(-41, 179), (-41, -179), (-39, -179), (-39, 179)]
    assert distance_to_area(box, [-40, -43], [180, 180]) == approx([0, 222.4], abs=0.5)
    (passage,) = passages(track_of([0, 12], -40, [174, -174], [1000, 985]), box, 50)
    assert [(passage[end] - START) / HOUR for end in ("onset", "ends")] == [4, 8]
    assert not list(passages(track_of([0, 12], -40, [174, -174], [1000, 995]), box, 50))


@hemispheres
@pytest.mark.parametrize("grid", ["regular", "projected"])
def test_the_five_terms_and_the_heating_match_their_formulas(side, grid):
    mesh = regular(side * np.arange(30.0, 60), np.arange(165.0, 195)) if grid == "regular" else projected(side, 45)
    levels = np.array([400, 500, 700, 850])
    phi, lam, p = np.radians(mesh.lat), np.radians(mesh.lon), 100.0 * levels[:, None, None]
    cos, sin, s, ds = np.cos(phi), np.sin(phi), 1 - p / 1.2e5, -1 / 1.2e5
    u, v = 40 * s * cos, 20 * s * np.sin(3 * lam)
    omega, temperature = 0.5 * cos * np.cos(2 * lam) + 0 * p, (330 - p / 2500 + 20 * cos) * (p / 1e5) ** (2 / 7)
    zeta = s * (80 * sin + 60 * np.cos(3 * lam) / cos) / A
    zeta_x = -180 * s * np.sin(3 * lam) / (A * cos) ** 2
    zeta_y = s * (80 * cos + 60 * np.cos(3 * lam) * sin / cos**2) / A**2
    expected = {
        "vorticity": zeta,
        "horizontal_advection": -u * zeta_x - v * zeta_y,
        "vertical_advection": -omega * zeta * ds / s,
        "tilting": (-0.5 * sin * np.cos(2 * lam) * u + np.sin(2 * lam) * v) * ds / s / A,
        "stretching": (zeta + 2 * OMEGA * sin) * v * sin / cos / A,
        "beta": -2 * OMEGA * cos / A * v,
    }
    expected["tendency"] = sum(expected[name] for name in TERMS)
    expected["heating"] = 1004.67 * (1e-4 + (p / 1e5) ** (2 / 7) * (-20 * sin * v / A - omega / 2500))
    found = cyclones.vorticity_budget(mesh, levels, u, v, omega)
    found["heating"] = cyclones.diabatic_heating(mesh, levels, u, v, omega, temperature, np.array(1e-4))
    for name, values in expected.items():
        assert np.abs(found[name] - values)[:, 2:-2, 2:-2].max() < 0.003 * np.abs(values).max(), name
    centre = mesh.lat[15, 15], mesh.lon[15, 15]
    near, row = distance_km(mesh.lat, mesh.lon, *centre) <= 500, around_a_low(mesh, found, *centre, 500)
    assert side * row["tendency"] == approx((side * found["tendency"][:, near]).max(axis=1))
    assert sum(row[name] for name in TERMS) == approx(row["tendency"], rel=1e-6, abs=0)


@hemispheres
def test_vorticity_at_the_pole_of_a_projection(side):
    mesh = projected(side, 90, size=11)
    vorticity, divergence = mesh.vorticity_and_divergence(30 * np.cos(np.radians(mesh.lat)), 0 * mesh.lat)
    assert 1e5 * np.array([vorticity[5, 5], divergence[5, 5]]) == approx([side * 6e6 / A, 0], abs=1e-3)


def test_the_derivative_in_time_is_of_fourth_order_where_it_can_be():
    assert 72 * 3600 * np.array([*cyclones.time_weights([-18, -12, -6, 0, 6, 12]).values()]) == approx(
        [1, -8, 0, 8, -1]
    )
    assert list(cyclones.time_weights([-6, 0, 6, 12])) == [0, 1, 2]
    assert cyclones.time_weights([-24, 0, 12]) == approx({1: -1 / 43200, 2: 1 / 43200})
    assert cyclones.time_weights([0, 24]) == {}


def test_omega_from_continuity_is_free_of_a_bias_in_the_divergence():
    mesh, levels = regular(np.arange(-40.0, -30), np.arange(10.0)), np.arange(100, 1001, 25)
    angle = np.pi * (levels[:, None, None] - 100) / 900
    u = (3e-5 * np.cos(angle) + 1e-5) * A * np.cos(np.radians(mesh.lat)) * np.radians(mesh.lon - 5)
    omega = cyclones.kinematic_omega(mesh, levels, u, 0 * u, 1010 + 0 * mesh.lat)
    assert omega[:, 5, 5] == approx(-3e-5 * 9e4 / np.pi * np.sin(angle.ravel()), abs=0.002)
    assert np.isnan(cyclones.kinematic_omega(mesh, levels[16:], u[16:], 0 * u[16:], 1010 + 0 * mesh.lat)).all()


@pytest.mark.parametrize(
    ("core", "above", "categories"), [(11.9, 0, []), (13, 7.1, []), (13, 7, [1]), (21, 12, [2]), (21, 9, [3])]
)
def test_low_level_jets(core, above, categories):
    mesh = regular(np.arange(-30.0, -10), np.arange(-70.0, -50))
    v = -np.array([40, above, core, 5])[:, None, None] * bell(mesh.lat, mesh.lon, (-20, -63))
    jets = cyclones.low_level_jets(mesh, [500, 700, 850, 950], 0 * v, v, 1000 + 0 * mesh.lat)
    assert jets[["lat", "lon", "level", "wind_dir", "category"]].to_numpy().tolist() == [
        [-20, -63, 850, 0, one] for one in categories
    ]
    assert cyclones.low_level_jets(mesh, [500, 850], 0 * v[::2], v[::2], 1000 + 0 * mesh.lat) is None


@pytest.mark.parametrize(("side", "hours"), [(-1, 3), (1, 6)])
def test_the_isallobaric_wind_blows_towards_falling_pressure(side, hours):
    places = [(35, 179), (35, -179), (36, 180), (34, 180), (50, 0), (50, 1), (50, 2), (5, 0), (6, 1), (5, 2)]
    rows = [
        (number, START + at * HOUR - HOUR / 10, side * lat, lon, 1000 - at / 3 * 2 * (lon % 360 - 180) / 90)
        for number, (lat, lon) in enumerate(places)
        for at in (0, hours)
    ]
    tendencies = cyclones.pressure_tendencies(pd.DataFrame(rows, columns=["platform", "time", "lat", "lon", "slp"]))
    winds = cyclones.isallobaric_wind(tendencies)
    gradient = 200 / 90 / 10800 / (np.radians(A) * np.cos(np.radians(35)))
    assert winds["wind_speed"].iloc[0] == approx(gradient / 1.2 / (2 * OMEGA * np.sin(np.radians(35))) ** 2, rel=0.01)
    assert winds["wind_dir"].iloc[:4].tolist() == approx([270] * 4, abs=1)
    assert winds["wind_speed"].iloc[4:].isna().all()  # on a line, and near the equator


def test_windows_cross_the_seam_average_large_grids_and_make_reduced_ones_regular():
    field = GLOBE.field.copy(data=GLOBE.lon % 360)
    part = Part(field, [(-40, 178), (-40, -178)], 1000)
    assert np.diff(part.mesh.lon[0]) == approx(1.5)
    assert part.values(field) == approx(part.mesh.lon % 360)
    fine = regular(np.arange(-90, 90.1, 0.5), np.arange(0, 360, 0.5))
    whole = Part(field := fine.field.copy(data=fine.lat), [], 0)
    assert (whole.block, whole.mesh.periodic) == (3, True)
    assert np.abs(whole.values(field) - whole.mesh.lat).max() < 1e-4
    lat, lon = np.transpose([(y, x) for y in range(-60, -20, 2) for x in np.linspace(0, 360, 240 + y, endpoint=False)])
    window = Window(
        field := xr.DataArray(
            1015 - 20 * bell(lat, lon, (-40, 0)), {"lat": ("point", lat), "lon": ("point", lon)}, "point"
        )
    )
    assert cyclones.find_lows(window.mesh, window.values(field)).to_numpy()[:, :3].tolist() == [
        approx([-40, 0, 995], abs=0.1)
    ]


def test_the_terms_and_the_heating_agree_with_metpy_on_wrf(shared_data):
    import metpy.calc as mp
    from metpy.units import units

    levels, case = np.array([450, 500, 600]), shared_data / "land/verification/case_20050807"
    fields = {one.name: one for one in read((case / "wrf_2005080700_f12.grib").read_bytes()).grids}
    u, v, t = (np.array([fields[f"{name}_{p}"] for p in levels], float) for name in ("u", "v", "temperature"))
    mesh, kelvins = Mesh(grid := fields["u_500"]), t + 273.15
    omega = np.sin(mesh.lat / 2) * np.cos(mesh.lon / 3) + 0 * u  # made up, as the files have none
    ours = cyclones.vorticity_budget(mesh, levels, u, v, omega)
    ours["heating"] = cyclones.diabatic_heating(mesh, levels, u, v, omega, kelvins, np.array(0))

    factors = pyproj.Proj(grid.attrs["projection"]).get_factors(mesh.lon, mesh.lat)
    turn, p = np.radians(factors.meridian_convergence), levels * units.hPa
    x, y = (
        units.Quantity(one, "m/s") for one in (u * np.cos(turn) - v * np.sin(turn), u * np.sin(turn) + v * np.cos(turn))
    )
    steps = {f"d{axis}": np.diff(grid[axis]).mean() * units.m for axis in "xy"}
    steps |= {"parallel_scale": factors.parallel_scale, "meridional_scale": factors.meridional_scale}
    zeta, f = mp.vorticity(x, y, **steps), mp.coriolis_parameter(mesh.lat * units.deg)
    w, theta = omega * units("Pa/s"), mp.potential_temperature(p[:, None, None], kelvins * units.K)
    w_x, w_y = mp.geospatial_gradient(w, **steps)
    x_p, y_p, zeta_p, theta_p = (mp.first_derivative(one, x=p, axis=0) for one in (x, y, zeta, theta))
    cp = units.Quantity(1004.67, "J/kg/K")
    theirs = {
        "vorticity": zeta,
        "horizontal_advection": mp.advection(zeta, x, y, **steps),
        "vertical_advection": -w * zeta_p,
        "tilting": w_y * x_p - w_x * y_p,
        "stretching": -(zeta + f) * mp.divergence(x, y, **steps),
        "beta": mp.advection(f + 0 * zeta, x, y, **steps),
        "heating": cp * kelvins * units.K / theta * (w * theta_p - mp.advection(theta, x, y, **steps)),
    }
    for name, values in theirs.items():
        right, found = (one[1, 2:-2, 2:-2] for one in (values.to_base_units().m, ours[name]))
        known = np.isfinite(right)  # the model does not fill the corners of the grid
        assert known.mean() > 0.5
        print(name, error := np.linalg.norm((found - right)[known]) / np.linalg.norm(right[known]))
        assert error < 0.005, name  # both are of second order, but MetPy differences the grid's own components
