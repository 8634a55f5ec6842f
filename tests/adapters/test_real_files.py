"""Spot values from the SOURCES.md files of the real data."""

import pandas as pd
import pytest

from sudestada_adapters.formats import DecodeError, decode

CASE = "marine/cases/global_2018-10/"
L3 = "marine/altimeter/cmems_l3/global_vavh_l3_rt_s3a_20220201T120000_20220201T150000_20220627T133453.nc"


def read(folder, name):
    return decode((folder / name).read_bytes(), name)


@pytest.mark.parametrize(
    ("name", "rows", "where", "expected"),
    [
        ("marine/buoy/44013.txt", 6508, {"time": "2022-06-05T12:50"}, {"platform": "44013", "hs": 0.5, "tp": 7}),
        ("marine/buoy/46029h2023.txt.gz", 47702, {"time": "2023-02-22T09:10"}, {"hs": 9.67, "slp": 999.0}),
        ("marine/buoy/44005h1985.txt.gz", 8727, {"time": "1985-02-13T12:00"}, {"hs": 6.8}),
        (L3, 5569, {"hs": 3.329, "lat": pytest.approx(-43.56, abs=1e-3)}, {"lon": pytest.approx(-53.716, abs=1e-3)}),
        (CASE + "buoys.csv", 893, {"platform": "pnboia_rio_grande", "time": "2018-10-12T03:00"}, {"hs": 4.12}),
        (CASE + "altimeter.csv", 2357, {"time": "2018-10-06T20:41:02"}, {"platform": "SENTINEL-3B", "hs": 1.937}),
        (
            "land/station/daily/pampas_16_stations_1961-2014.csv.gz",
            315568,
            {"platform": "87548", "time": "1961-01-01"},
            {"rain": 7.0, "tmax": 36.0, "tmin": 15.8},
        ),
        ("land/station/daily/Registros_87585_Buenos_Aires.csv", 23376, {"time": "1985-05-31"}, {"rain": 188.4}),
        (
            "land/sounding/wyoming/87623_20160105_12Z.txt",
            95,
            {"pressure": 994},
            {"height": 191, "lat": -36.56, "dewpoint": 17.9},
        ),
        (
            "land/sounding/wyoming/87576_201701.html",
            5901,
            {"time": "2017-01-01T12:00", "pressure": 1007},
            {"temperature": 25.4},
        ),
    ],
)
def test_observations(shared_data, name, rows, where, expected):
    decoded = read(shared_data, name)
    (table,) = decoded.observations.values()
    assert (len(table), decoded.rejected) == (rows, [])
    for column, value in where.items():
        value = pd.Timestamp(value) if column == "time" else value
        table = table[[cell == value for cell in table[column]]]
    assert table[list(expected)].to_dict("records") == [expected]


@pytest.mark.parametrize(
    ("name", "time", "lat", "lon", "u", "v"),
    [
        (CASE + "gfs/gfs.2018101112/gfs.t12z.pgrb2.1p00.f000", "2018-10-11T12", -40, 305, 5.67, 4.16),
        ("marine/nwp/gfs.20110110.t12z.pgrbf120.2p5deg.surface.grib2", "2011-01-15T12", -40, 305, -5.01, -1.10),
        ("marine/nwp/era5_old_style_global_5deg.nc", "2023-01-01T00", -40, 305, -6.807, -2.17),
        ("marine/cases/north_sea_2017-10/wind.nc", "2017-10-29T00", 53, 4, 16.95, -9.49),
    ],
)
def test_winds(shared_data, name, time, lat, lon, u, v):
    fields = {
        field.name: field for field in read(shared_data, name).grids if field.time == pd.Timestamp(time).to_datetime64()
    }
    values = [float(fields[name].sel(lat=lat, lon=lon, method="nearest")) for name in ("u10", "v10")]
    assert values == pytest.approx([u, v], abs=0.006)


def test_the_page_that_nomads_sends_in_place_of_grib(shared_data):
    with pytest.raises(DecodeError, match=r"HTML.*data file is not present"):
        read(shared_data, "marine/nwp/nomads_file_not_present.html")
