"""GRIB and CF NetCDF on every kind of grid, on made-up files and real ones."""

import eccodes
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from sudestada_adapters.formats import DecodeError, DecodeOptions, _fields
from sudestada_models._grid_position import grid_position
from sudestada_models._interpolation import interpolator
from support import made_up
from support.sea_and_air import LAMBERT, grib, lambert_wind, read

CASES, NWP, NORTH_SEA = "land/verification/", "marine/nwp/", "marine/cases/north_sea_2017-10/"
SMALL = {"Ni": 3, "Nj": 2, "numberOfDataPoints": 6, "latitudeOfFirstGridPointInDegrees": -30}
SMALL |= {"latitudeOfLastGridPointInDegrees": -40, "jDirectionIncrementInDegrees": 10}
SMALL |= {"longitudeOfFirstGridPointInDegrees": 300, "longitudeOfLastGridPointInDegrees": 320}
SOUTH_POLAR = {"projectionCentreFlag": 128, "LaDInDegrees": -60, "orientationOfTheGridInDegrees": 300}
SOUTH_POLAR |= {"latitudeOfFirstGridPointInDegrees": -70, "longitudeOfFirstGridPointInDegrees": 150}
SOUTH_POLAR |= {"DxInMetres": 150_000, "DyInMetres": 150_000, "jScansPositively": 1}


def fields(data, *arguments):
    decoded = read(data, *arguments)
    assert decoded.rejected == []
    return {field.name: field for field in reversed(decoded.grids)}


def at(field, lat, lon):
    return float(interpolator(field, [lat], [lon])(field)[0])


def small(value=1.0, **keys):
    return grib("GRIB2", SMALL | keys, np.broadcast_to(value, 6))


def netcdf(dataset, folder):
    dataset.to_netcdf(folder / "made-up.nc")
    return (folder / "made-up.nc").read_bytes()


@pytest.mark.parametrize(
    "sample",
    [
        "regular_gg_sfc_grib1",
        "regular_gg_sfc_grib2",
        "reduced_gg_pl_32_grib1",
        "reduced_gg_pl_32_grib2",
        "rotated_ll_sfc_grib2",
        "polar_stereographic_sfc_grib2",
    ],
)
def test_values_lie_where_eccodes_puts_them(sample):
    nodes = []

    def smooth(lat, lon):
        nodes[:] = lat[::37], lon[::37]
        return 273.15 + lat + 20 * np.sin(np.radians(lon))

    (field,) = fields(
        grib(
            sample,
            {"typeOfLevel": "surface", "level": 0, "shortName": "t"} | (SOUTH_POLAR if "polar" in sample else {}),
            smooth,
        )
    ).values()
    expected = nodes[0] + 20 * np.sin(np.radians(nodes[1]))
    assert interpolator(field, *nodes)(field) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(
    ("scanning", "values"),
    [
        ({}, [1, 2, 3, 4, 5, 6]),
        ({"jPointsAreConsecutive": 1}, [1, 4, 2, 5, 3, 6]),
        ({"alternativeRowScanning": 1}, [1, 2, 3, 6, 5, 4]),
        (
            {
                "iScansNegatively": 1,
                "longitudeOfFirstGridPointInDegrees": 320,
                "longitudeOfLastGridPointInDegrees": 300,
            },
            [3, 2, 1, 6, 5, 4],
        ),
    ],
)
def test_scanning_orders(scanning, values):
    hs = fields(small(values, shortName="swh", **scanning))["hs"]
    assert (hs.values.tolist(), hs.lon.values.tolist()) == ([[4, 5, 6], [1, 2, 3]], [-60, -50, -40])


def test_winds_along_a_southern_lambert_grid_are_turned_to_east_and_north():
    wind = fields(b"".join(lambert_wind(u=0, v=10)))
    assert (float(wind["u10"].lat[0, 0]), float(wind["u10"].lon[0, 0])) == pytest.approx((-50, -80))
    turn = np.radians(wind["u10"].lon.values + 65) * np.sin(np.radians(-35))  # the cone's constant
    assert wind["u10"].values == pytest.approx(10 * np.sin(turn), abs=0.002)
    assert wind["v10"].values == pytest.approx(10 * np.cos(turn), abs=0.002)
    assert np.shares_memory(wind["u10"].lat.values, wind["v10"].lat.values)


def test_one_component_along_the_grid_is_refused_and_true_ones_are_left_alone():
    with pytest.raises(DecodeError, match="u10: it is relative to the grid, and needs v10"):
        read(lambert_wind()[0])
    true = grib("GRIB2", LAMBERT | {"shortName": "10u", "uvRelativeToGrid": 0}, np.full(600, 7.0))
    assert np.unique(fields(true)["u10"]).tolist() == [7]


def test_u_and_v_in_one_message():
    u, v = small(np.arange(6), shortName="10u"), small(-np.arange(6), shortName="10v")
    handle = eccodes.codes_new_from_message(v)
    body = u[16:-4] + v[eccodes.codes_get(handle, "offsetSection4") :]
    eccodes.codes_release(handle)
    wind = fields(u[:8] + (16 + len(body)).to_bytes(8) + body)
    assert (at(wind["u10"], -40, -40), at(wind["v10"], -40, -40)) == (5, -5)


def test_rain_is_the_longest_accumulation_in_millimetres():
    def rain(start, metres):
        return small(metres, productDefinitionTemplateNumber=8, paramId=228, stepRange=f"{start}-24")

    found = fields(rain(18, 0.002) + rain(0, 0.03))
    assert {name: (at(field, -35, -55), field.rain_period_h) for name, field in found.items()} == {
        "rain": (pytest.approx(30), 24),
        "rain_6h": (pytest.approx(2), 6),
    }


@pytest.mark.parametrize(
    "keys",
    [
        {"productDefinitionTemplateNumber": 2, "derivedForecast": 2},
        {"productDefinitionTemplateNumber": 5, "probabilityType": 1},
        {"productDefinitionTemplateNumber": 6, "percentileValue": 90},
        {"typeOfGeneratingProcess": 7},
    ],
)
def test_a_statistic_of_the_wind_is_not_the_wind_but_an_ensembles_mean_is(keys):
    wind = {"parameterCategory": 2, "parameterNumber": 2, "typeOfLevel": "heightAboveGround", "level": 10}
    mean = small(12, productDefinitionTemplateNumber=2, derivedForecast=0, **wind)
    assert at(fields(small(3, **keys, **wind) + mean)["u10"], -35, -55) == 12


def test_a_cf_maximum_is_not_the_variable_and_what_is_left_out_is_named(tmp_path):
    dataset = made_up.steady_wind(["2020-01-01"], tasmax=300)[["u10", "tasmax"]]
    dataset.tasmax.attrs = {"standard_name": "air_temperature", "units": "K", "cell_methods": "time: maximum"}
    decoded = read(netcdf(dataset, tmp_path))
    assert ([field.name for field in decoded.grids], decoded.notes) == (["u10"], ["left out the variables 'tasmax'"])


def test_of_a_very_large_file_only_two_pressure_levels_are_read(monkeypatch):
    data = b"".join(small(263.15, typeOfLevel="isobaricInhPa", level=level, shortName="t") for level in (850, 700, 500))
    assert at(fields(data)["temperature_700"], -35, -55) == pytest.approx(-10, abs=1e-4)
    monkeypatch.setattr(_fields, "_MOST_VALUES_ALOFT", 17)
    assert set(fields(data)) == {"temperature_850", "temperature_500"}
    assert "left out 1 pressure levels" in read(data).notes[0]


def test_fields_that_unpack_past_the_limit_are_refused():
    with pytest.raises(DecodeError, match="largest_unpacked_mb"):
        read(b"".join(lambert_wind()), "x", DecodeOptions(largest_unpacked_mb=0.004))


def test_a_damaged_message_does_not_cost_the_others_and_sst_goes_before_the_skin():
    decoded = read(small(290, shortName="skt") + small(shortName="10u")[:-20] + small(283.15, shortName="sst"))
    assert [(field.name, round(at(field, -35, -55))) for field in decoded.grids] == [("sea_temperature", 10)]
    assert [reject.place[:14] for reject in decoded.rejected] == ["GRIB message 2"]


def test_a_forecast_time_without_a_unit_is_refused():
    message = lambert_wind()[0]
    with pytest.raises(DecodeError, match="no unit"):
        read(message[:135] + b"\xff" + message[136:])


def test_a_grib1_message_too_long_for_its_length_field():
    keys = {"Ni": 3600, "Nj": 1600, "shortName": "10u"}
    message = grib("regular_ll_sfc_grib1", keys, np.arange(3600 * 1600) % 7)
    assert len(message) > 2**24
    assert float(fields(message)["u10"].max()) == 6


def test_steady_currents_come_from_the_top_layer(tmp_path):
    currents = made_up.steady_wind(["2020-01-01"], u=0.5).isel(time=0, drop=True).rename(u10="uo", v10="vo")
    found = fields(netcdf(currents * xr.DataArray([0.1, 1], {"depth": [50, 0.5]}), tmp_path))
    assert (at(found["current_u"], -40, -45), found["current_v"].time) == (0.5, np.datetime64("1900-01-01"))
    with pytest.raises(DecodeError, match="`u10` has no time coordinate"):
        read(netcdf(currents.rename(uo="u10")[["u10"]], tmp_path))


def test_era5_levels_and_its_preliminary_release(tmp_path):
    era5 = made_up.steady_wind(["2020-01-01", "2020-01-02"], z=9806.65)[["z", "u10"]]
    era5["z"] = era5.z.expand_dims(level=[850]).assign_attrs(units="m**2 s**-2")
    era5["u10"] = era5.u10 * xr.DataArray([[1, np.nan], [np.nan, 2]], dims=("time", "expver"))
    era5.level.attrs["units"] = "millibars"
    found = [(field.name, round(at(field, -40, -45))) for field in read(netcdf(era5, tmp_path)).grids]
    assert found == [("height_850", 1000), ("height_850", 1000), ("u10", 12), ("u10", 24)]


def test_cf_standard_names_are_not_taken_on_trust(tmp_path):
    dataset = made_up.steady_wind(["2020-01-01"], mwd=30)[["u10", "mwd"]].rename(u10="wind_100m")
    dataset.wind_100m.attrs["standard_name"] = "eastward_wind"
    dataset.mwd.attrs["standard_name"] = "sea_surface_wave_to_direction"
    assert {name: at(field, -40, -45) for name, field in fields(netcdf(dataset, tmp_path)).items()} == {"wave_dir": 210}


def test_cf_winds_along_a_projected_grid(tmp_path):
    expected = fields(b"".join(lambert_wind(u=3, v=10)))
    like = expected["u10"].drop_vars("reference_time").drop_attrs()
    along = {
        name: xr.full_like(like, speed).assign_attrs(standard_name=name)
        for name, speed in (("x_wind", 3), ("y_wind", 10))
    }
    found = fields(netcdf(xr.Dataset(along), tmp_path))
    for name in ("u10", "v10"):
        assert found[name].values == pytest.approx(expected[name].values, abs=0.002)


@pytest.mark.parametrize(
    ("name", "variable", "lat", "lon", "value"),
    [
        (NWP + "gfs.20110110.t12z.pgrbf120.2p5deg.surface.grib2", "temperature", -40, -55, 291.96 - 273.15),
        (NWP + "gfs.20230318.t00z.pgrb2.0p25.f000.tsfc.grib2", "sea_temperature", -40, -55, 290.7 - 273.15),
        (NWP + "gfs_2013031106_multistep.grib1", "u10", 44, 0, 1.68),
        (NWP + "ecmwf_opendata_2025011518_24h_msl_2t.grib2", "slp", -40, -55, 1012.56),
        (NWP + "ecmwf_opendata_2025011518_24h_msl_2t.grib2", "temperature", -40, -55, 290.35 - 273.15),
        (NWP + "ecmwf_aifs_2026062806_0h_swh.grib2", "hs", -40, -55, 1.49),
        ("marine/cases/global_2018-10/gfs/gfs.2018101112/gfs.t12z.pgrb2.1p00.f000", "u10", -32, -50, -1.79),
        ("marine/cases/global_2018-10/gfs/gfs.2018101112/gfs.t12z.pgrb2.1p00.f000", "v10", -32, -50, 5.98),
    ],
)
def test_real_points(shared_data, name, variable, lat, lon, value):
    assert at(fields((shared_data / name).read_bytes())[variable], lat, lon) == pytest.approx(value, abs=0.006)


@pytest.mark.parametrize(
    ("name", "variable", "time", "lat", "lon", "value"),
    [
        (NORTH_SEA + "era5_waves.nc", "hs", "2017-10-29", 53, 4, 3.51),
        (NORTH_SEA + "era5_waves.nc", "wave_dir", "2017-10-29", 53, 4, 297),
        (NORTH_SEA + "mike21sw_reference_hs.nc", "hs", "2017-10-29", 53, 4, 4.52),
        ("land/climate/HadISST_sst_5x5.nc", "sea_temperature", "1997-12", 0, -120, 28.54),
    ],
)
def test_real_series(shared_data, name, variable, time, lat, lon, value):
    grids = read((shared_data / name).read_bytes()).grids
    field = next(field for field in grids if field.name == variable and str(field.time.values).startswith(time))
    assert at(field, lat, lon) == pytest.approx(value, rel=0.002)


@pytest.mark.parametrize(
    ("name", "variable", "lowest", "highest"),
    [
        (NWP + "gfs.20260425.t00z.0p25.f000.subregion.grib2", "u10", -11.228, 13.682),
        (NWP + "ecmwf_tigge_2007050500_120h_wind.grib2", "u10", -23.757, 25.049),
        (NWP + "era5_old_style_north_atlantic.nc", "u10", -14.539, 19.987),
        (NWP + "era5_new_style_bay_of_bengal.nc", "u10", -4.3251, 4.9308),
        (NWP + "gfswave.t18z.atlocn.0p16.f001.grib2", "hs", None, 2.78),
        (CASES + "case_20050807/wrf_2005080700_f24.grib", "rain", 0, 84.786),
        (CASES + "case_20050807/stage2/ST2ml2005080701.Grb_G212", "rain", 0, 21.8),
        (CASES + "case_20100101/ST4.2010010112.24h", "rain", 0, 180),
    ],
)
def test_real_extremes(shared_data, name, variable, lowest, highest):
    field = fields((shared_data / name).read_bytes())[variable]
    assert float(field.max()) == pytest.approx(highest, abs=0.001)
    assert lowest is None or float(field.min()) == pytest.approx(lowest, abs=0.001)


def test_real_gauges_fall_in_the_cells_that_met_finds(shared_data):
    folder = shared_data / CASES / "case_20100101"
    pairs = pd.read_csv(folder / "ensemble_stat_20100101_120000V_orank.txt", sep=r"\s+")
    pairs = pairs.query("VX_MASK == 'FULL' and INTERP_MTHD == 'NEAREST'").drop_duplicates("INDEX")
    rain = fields((folder / "arw-fer-gep1_2009123112_f24.grib").read_bytes())["rain"]
    position = grid_position(rain.lat.values, rain.lon.values, pairs.OBS_LAT.values, pairs.OBS_LON.values)
    inside = np.isfinite(position[0])
    nearest = rain.values[tuple(np.round(axis[inside]).astype(int) for axis in position)]
    assert inside.sum() > 1100
    assert nearest == pytest.approx(pairs.ENS_1[inside].values, abs=1e-3)
    assert nearest[pairs.OBS_SID[inside] == "ACV"] == pytest.approx([66.5])
