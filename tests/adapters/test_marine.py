"""Buoy and altimeter formats, on made-up files and real ones."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from sudestada_adapters.formats import DecodeError
from sudestada_adapters.formats._altimeter_layouts import LAYOUTS
from support.sea_and_air import TEXTS, read, records

TIMES = pd.date_range("2020-01-01", periods=3, freq="s")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (
            "41999.data_spec",
            {"platform": ["41999"] * 2, "hs": [1, 2], "tp": [10, 10], "spectrum_density": ["0 1.25 0", "0 5 0"]},
        ),
        (
            "41999j1996.txt",
            {"spectrum_r1": ["0.59 nan 0.07", "0.6 0.8 0.09"], "spectrum_frequency": ["0.05 0.1 0.15"] * 2},
        ),
        (
            "41999.spec",
            {"hs": [1.9, 2], "swell_dir": [0, 202.5], "wind_sea_dir": [67.5, None], "wave_dir": [None, 200]},
        ),
        (
            "latest_obs.txt",
            {"platform": ["41999", "MADE1"], "lon": [-55, -57.5], "hs": [2.5, None], "slp": [999, None]},
        ),
        (
            "pnboia.csv",
            {"platform": ["pnboia"] * 2, "hs": [1.5, 1.6], "wind_speed": [11.4, None], "wave_dir": [63, None]},
        ),
        ("simcosta.csv", {"platform": ["XX-1"] * 2, "lat": [-32.25] * 2, "tp": [12.5, None], "wave_dir": [125, 126]}),
        (
            "SPOT-9999_2020-01-01.csv",
            {"platform": ["SPOT-9999"] * 2, "tp": [None, 9.3], "spectrum_density": [None, "0.25 1.5"]},
        ),
        ("spotter.json", {"hs": [1.5], "tm01": [8.7], "wind_speed": [8], "spectrum_alpha1": ["200 nan"]}),
    ],
)
def test_buoy_texts(name, expected):
    decoded = read(TEXTS[name], name)
    assert decoded.rejected == []
    assert {
        column: [row[0] for row in records(decoded.observations["buoy"], column)] for column in expected
    } == expected


def test_a_providers_table_saved_with_semicolons_and_decimal_commas():
    saved = TEXTS["pnboia.csv"].replace(",", ";").replace(".", ",").replace("2020-01-21", "21/01/2020").upper()
    assert read(saved.encode("utf-16")).observations["buoy"].equals(read(TEXTS["pnboia.csv"]).observations["buoy"])


@pytest.mark.parametrize("name", ["pnboia.csv", "SPOT-9999_2020-01-01.csv"])
def test_the_order_of_columns_does_not_matter_and_unread_ones_are_named(name):
    decoded = read("\n".join(",".join(line.split(",")[::-1]) for line in TEXTS[name].splitlines()))
    assert records(decoded.observations["buoy"], "hs", "tp") == records(
        read(TEXTS[name]).observations["buoy"], "hs", "tp"
    )
    assert decoded.notes[0] in ("left out the columns 'wmax, battery'", "left out the columns 'humidity_rel'")


def test_two_argos_messages_of_one_minute_make_one_report():
    text = "id_argos,yyyy,mm,dd,hour,min,wind_gust1,HS\n1,2020,1,1,0,6,-99999,1.5\n1,2020,1,1,0,6,7,-99999\n"
    assert records(read(text).observations["buoy"], "platform", "hs", "gust") == [["argos-1", 1.5, 7]]


def test_an_archived_spectrum_that_lost_its_letter_is_not_guessed():
    with pytest.raises(DecodeError, match="letter in its file name"):
        read(TEXTS["41999j1996.txt"], "41999.txt")


def test_the_station_list():
    assert records(read(TEXTS["activestations.xml"]).platforms, "platform", "name", "lat", "elevation") == [
        ["41999", "Made up & moored", -40, None],
        ["MADE1", "Made-up pier", -38, 4.5],
    ]


def test_in_situ_takes_good_values_from_any_depth_and_flags_bad_ones(tmp_path):
    def at_depths(*rows):
        return ("TIME", "DEPTH"), np.array(rows, float)

    nan = np.nan
    variables = {
        "VHM0": at_depths([nan, 1.5], [nan, 9], [nan, 9]),
        "VHM0_QC": at_depths([9, 1], [9, 4], [9, 4]),
        "VAVH": at_depths([nan, 1.4], [nan, 1.6], [nan, nan]),
        "TEMP": at_depths([8, 12], [8, nan], [8, 12]),
        "DEPH": ("DEPTH", [50, 0]),
        "TIME_QC": ("TIME", [1, 1, 1]),
    }
    attributes = {"platform_code": "Made up", "wmo_platform_code": "4100999"}
    xr.Dataset(variables, {"TIME": TIMES, "LATITUDE": -40, "LONGITUDE": -55}, attributes).to_netcdf(tmp_path / "x.nc")
    table = read((tmp_path / "x.nc").read_bytes()).observations["buoy"]
    assert records(table, "platform", "lat", "hs", "sea_temperature", "flags") == [
        ["41999", -40, 1.5, 12, ""],
        ["41999", -40, 1.6, None, ""],
        ["41999", -40, 9, 12, "hs:provider"],
    ]


@pytest.mark.parametrize("layout", LAYOUTS, ids=lambda layout: layout.name)
def test_altimeter_layouts(tmp_path, layout):
    values = {"lat": [-40, -40.1, np.nan], "lon": [305.0] * 3, "hs": [2.5, 14, 2]}
    paths = {layout.time: TIMES} | {layout.variables[name].split("|")[-1]: each for name, each in values.items()}
    paths |= {path: [0, bad[-1], 0] for path, bad in layout.bad_hs.items()}
    xr.Dataset(attrs={"mission_name": "OSTM/JASON 2"}).to_netcdf(tmp_path / "x.nc")
    for path, each in paths.items():
        group, _, name = path.rpartition("/")
        xr.Dataset({name: ("point", each)}).to_netcdf(tmp_path / "x.nc", "a", group=group or None)
    decoded = read((tmp_path / "x.nc").read_bytes())
    table = decoded.observations["altimeter"]
    assert records(table, "platform", "time", "lon", "hs") == [
        ["Jason-2", TIMES[0], -55, 2.5],
        ["Jason-2", TIMES[1], -55, 14],
    ]
    assert table["flags"].tolist() == ["", "hs:provider" if layout.bad_hs else ""]
    assert [reject.place for reject in decoded.rejected] == ["point 2"]


def real(shared_data, pattern):
    (path,) = shared_data.glob("marine/" + pattern)
    decoded = read(path.read_bytes(), path.name)
    assert decoded.rejected == []
    return next(iter(decoded.observations.values()), decoded.platforms)


@pytest.mark.parametrize(
    ("name", "time", "expected"),
    [
        ("41010.spec", "2020-06-08T03:40", {"hs": 1.1}),
        ("AR_TS_MO_Draugen*", "2023-07-11T06:10", {"hs": 1.74}),
        ("NO_TS_MO_FINO1*", "2022-09-15T23:32", {"hs": 2.72}),
        ("wave_uncompressed.bufr", "2017-11-02T10:00", {"hs": 2.34, "lat": -28.867, "lon": 153.383}),
        ("wavb_134.bufr", "2012-10-30T23:30", {"hs": 0.44, "lat": -24.5, "lon": 151.833}),
        ("gts-buoy1.bufr", "2015-03-05T00:00", {"hs": 3.63, "lat": 44.06, "lon": -7.62}),
        ("A_IOBH03*", "2022-03-07T08:40", {"hs": 0.5}),
        ("pnboia_vitoria.csv", "2015-10-13T17:00", {"hs": 1.56}),
        ("pnboia_bacia_santos.csv", "2020-12-10T03:00", {"hs": 1.38}),
        ("pnboia_itaguai_argos.csv", "2019-09-28T00:15", {"hs": 1.38}),
        ("simcosta_RS-5.csv", "2016-12-07T22:25", {"hs": 1.08, "lat": -32.3}),
        ("spotter_0901*", "2021-08-01T09:00", {"hs": 3.056}),
        ("spotter_20210929b.csv", pd.Timestamp(1630901521, unit="s"), {"hs": 0.878}),
        ("spotter_20180214.json", "2018-02-14T01:27:19", {"hs": 1.62}),
    ],
)
def test_real_buoys(shared_data, name, time, expected):
    table = real(shared_data, "buoy/" + name)
    assert table[table.time == pd.Timestamp(time)].iloc[0][list(expected)].to_dict() == pytest.approx(
        expected, abs=5e-4
    )


@pytest.mark.parametrize(
    ("name", "time", "highest"),
    [
        ("44005h1985", "1985-02-13T12", 6.8),
        ("44005h1999", "1999-02-26T04", 7.57),
        ("44005h2003", "2003-12-07T09", 9.06),
        ("44005h2006", "2006-10-29T01", 6.32),
        ("44005h2012", "2012-10-30T04:50", 8.65),
    ],
)
def test_real_ndbc_eras(shared_data, name, time, highest):
    table = real(shared_data, f"buoy/{name}.txt.gz")
    assert records(table.nlargest(1, "hs"), "platform", "time", "hs") == [["44005", pd.Timestamp(time), highest]]


@pytest.mark.parametrize(
    ("name", "time", "frequency", "quantity", "value"),
    [
        ("41010.data_spec", "2020-06-08T03:50", "0.063", "density", 0.06),
        ("41010.swdir", "2020-06-08T03:50", "0.063", "alpha1", 36),
        ("41010.swdir2", "2020-06-08T03:50", "0.063", "alpha2", 32),
        ("41010.swr1", "2020-06-08T03:50", "0.063", "r1", 0.37),
        ("41010.swr2", "2020-06-08T03:50", "0.063", "r2", 0.5),
        ("41010w2019*", "2019-02-06T00:40", "0.11", "density", 5.8),
        ("41010d2019*", "2019-02-06T00:40", "0.02", "alpha1", 136),
        ("41010i2019*", "2019-02-06T00:40", "0.02", "alpha2", 146),
        ("41010j2019*", "2019-02-06T00:40", "0.02", "r1", 0.59),
        ("41010k2019*", "2019-02-06T00:40", "0.02", "r2", 0.94),
        ("44004w2000.txt", "2000-01-01T00:00", "0.13", "density", 0.73),
    ],
)
def test_real_spectra(shared_data, name, time, frequency, quantity, value):
    row = real(shared_data, "buoy/" + name).set_index("time").loc[time]
    assert float(row[f"spectrum_{quantity}"].split()[row.spectrum_frequency.split().index(frequency)]) == value


def test_heights_from_real_spectra_are_ndbcs_own(shared_data):
    derived, published = (real(shared_data, "buoy/41010." + end) for end in ("data_spec", "spec"))
    assert derived.hs.tolist() == pytest.approx(published.hs.tolist(), abs=0.12)
    assert (derived.tm02 - published.tm02).abs().median() < 0.2


def test_real_latest_reports_and_station_list(shared_data):
    latest = real(shared_data, "buoy/latest_obs.txt").query("platform == '44025'")
    assert records(latest, "time", "wind_speed", "hs", "tm02") == [[pd.Timestamp("2022-12-30T01:40"), 8, None, 4.2]]
    stations = real(shared_data, "buoy/activestations.xml").query("platform == '41044'")
    assert records(stations, "lat", "lon") == [[21.597, -58.621]]


@pytest.mark.parametrize(
    ("name", "platform", "points", "index", "expected"),
    [
        ("JA1_*", "Jason-1", 2240, 1725, [1.69, -53.94, -61.751]),
        ("S6A_*", "Sentinel-6A", 3373, 2565, [4.205, -42.043, 2.089]),
        ("S3A_SR_2*", "Sentinel-3A", 1296, 581, [2.751, -34.336, 31.406]),
        ("*PEACHI*", "Sentinel-3A", 58694, 43219, [2.947, -41.662, -51.174]),
        ("cmems_l3/*T000000_20220201T03*", "Sentinel-3A", 6032, 3809, [3.188]),
        ("IMOS*JASON-3*", "Jason-3", 1931, 965, [5.621]),
        ("IMOS*SARAL*", "SARAL", 2968, 1484, [1.56]),
        ("j2eo_216.bufr", "Jason-2", 749, 0, [1.343, -23.385, -25.293]),
        ("jaso_214.bufr", "Jason-1", 250, 0, [4.38, 34.846, 150.299]),
    ],
)
def test_real_altimeters(shared_data, name, platform, points, index, expected):
    table = real(shared_data, "altimeter/" + name)
    point = table.iloc[index]
    assert (len(table), point.platform) == (points, platform)
    assert ("hs:provider" in point["flags"]) == (name == "S3A_SR_2*")  # by its quality_swh_ocean_01_ku
    assert point[["hs", "lat", "lon"]].tolist()[: len(expected)] == pytest.approx(expected, abs=6e-4)
    assert name.startswith(("cmems", "*PEACHI")) or 0 < point.hs_rms < 1.1


@pytest.mark.parametrize("name", ["JA1_*", "S3A_SR_2*", "IMOS*JASON-3*", "j2eo_216.bufr"])
def test_the_providers_flags_catch_the_wild_heights(shared_data, name):
    wild = real(shared_data, "altimeter/" + name).query("hs > 10")
    assert set(wild["flags"].str.contains("hs:provider")) == {True}
