"""Each decoder on a file made here; test_real_files.py has the real ones."""

import gzip

import numpy as np
import pandas as pd
import pytest

from sudestada_adapters.formats import DecodeError, DecodeOptions, decode
from sudestada_adapters.writers import _feed_files, write_netcdf
from support import made_up

TRACK = pd.DataFrame(
    {
        "time": pd.date_range("2020-01-01", periods=3, freq="s"),
        "lat": -40.5,
        "lon": -55.25,
        "hs": [2.5, np.nan, 2.6],
        "wind_speed": 9.0,
    }
)
SAMPLES = {
    "41001.txt": made_up.ndbc(("2020-01-01T01:00", 2.5), ("2020-01-01T00:00", "MM")),
    "sounding.html": made_up.sounding(),
    "days.csv": made_up.station_days("2020-01-01", "2020-01-05"),
    "wind.grib2": made_up.wind_grib("2020-01-01T06:00", [0, 3], u=7, v=-2),
    "track.nc": _feed_files.copernicus_l3(TRACK, "Made up"),
}


def test_ndbc_takes_its_buoy_from_the_name_and_sorts_by_time():
    table = decode(SAMPLES["41001.txt"], "feed/41001.txt").observations["buoy"]
    assert table.platform.tolist() == ["41001", "41001"]
    assert table.hs.tolist() == pytest.approx([np.nan, 2.5], nan_ok=True)
    assert table.iloc[1][["tp", "tm02", "wave_dir", "wind_dir", "gust", "slp"]].tolist() == [
        9,
        6.1,
        120,
        270,
        10,
        1012.5,
    ]
    with pytest.raises(DecodeError, match="set `platform`"):
        decode(SAMPLES["41001.txt"], "download.txt")
    assert (
        decode(SAMPLES["41001.txt"], "download.txt", DecodeOptions(platform="X")).observations["buoy"].platform[0]
        == "X"
    )


def test_wyoming_winds_are_turned_from_knots_and_blank_cells_keep_their_columns():
    page = SAMPLES["sounding.html"].replace(b"   22.0   19.0", b"   22.0       ")
    first = decode(page, "x").observations["sounding"].iloc[0]
    assert (first.platform, first.time, first.lat, first.lon) == ("87999", pd.Timestamp("2020-01-01T12"), -34.8, -58.5)
    assert (first.temperature, first.wind_dir, first.wind_speed) == (22, 250, pytest.approx(8 * 0.5144, abs=0.01))
    assert np.isnan(first.dewpoint)


def test_copernicus_longitudes_come_out_within_180():
    table = decode(SAMPLES["track.nc"], "x").observations["altimeter"]
    pd.testing.assert_frame_equal(table[TRACK.columns], TRACK, check_dtype=False)


def test_grib_fields_have_their_run_and_valid_time():
    fields = decode(SAMPLES["wind.grib2"], "x").grids
    assert [(field.name, field.values.mean()) for field in fields] == [("u10", 7), ("v10", -2)] * 2
    assert fields[-1].reference_time == np.datetime64("2020-01-01T06")
    assert fields[-1].time == np.datetime64("2020-01-01T09")
    assert fields[0].lon.values.tolist() == [-60, -30]


def test_cf_grids_are_turned_south_to_north_and_into_our_units(tmp_path):
    dataset = made_up.steady_wind(["2020-01-01"], lat=(10, 0), lon=(350, 355)).rename(lat="latitude", lon="longitude")
    dataset.u10[0, 0] = 20
    dataset.u10.attrs["units"] = "knots"
    write_netcdf(dataset, tmp_path / "wind.nc")
    u = decode((tmp_path / "wind.nc").read_bytes(), "x").grids[0]
    assert u.sel(lat=10, lon=-10) == pytest.approx(10.289, abs=1e-3)
    assert u.lat.values.tolist() == [0, 10]


@pytest.mark.parametrize("name", SAMPLES)
def test_gzip_is_opened(name):
    assert decode(gzip.compress(SAMPLES[name]), name + ".gz").format == decode(SAMPLES[name], name).format


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (SAMPLES["wind.grib2"][:-9], r"GRIB message 4 at byte \d+ is truncated"),
        (SAMPLES["wind.grib2"][:6], "GRIB message 1 at byte 0 is truncated"),
        (SAMPLES["track.nc"][:3000], "NetCDF file is truncated or damaged"),
        (gzip.compress(SAMPLES["days.csv"])[:-20], "gzip file is truncated"),
        (SAMPLES["sounding.html"][:700], r"line \d+: the file is truncated"),
        (b"<html><title>503</title><body>GRIB server too busy</body></html>", "HTML .* '503 GRIB server too busy'"),
        (b"<BODY>\nCan't get 87576 SAEZ Observations at 00Z 01 Jan 2020.\n", "the service had no data"),
        (b"\x89PNG\r\n\x1a\n\x00\x00", "unknown format: it starts"),
        (b"Dear forecaster,\n", "unknown format: line 1 is 'Dear forecaster,'"),
        (made_up.NDBC_HEADER.encode(), "no reports"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_says_why(data, cause):
    with pytest.raises(DecodeError, match=cause):
        decode(data, "41001.txt")


@pytest.mark.parametrize(
    ("name", "data", "rows"),
    [
        ("41001.txt", SAMPLES["41001.txt"][:-30], 1),
        ("days.csv", SAMPLES["days.csv"][:-12], 9),
        ("page.html", SAMPLES["sounding.html"] + made_up.sounding("2020-01-02")[:700], 11),
    ],
    ids=["ndbc", "table", "wyoming"],
)
def test_a_cut_text_file_gives_its_whole_reports_and_says_that_it_is_cut(name, data, rows):
    decoded = decode(data, name)
    assert [len(table) for table in decoded.observations.values()] == [rows]
    assert [reject.cut_short for reject in decoded.rejected] == [True]
