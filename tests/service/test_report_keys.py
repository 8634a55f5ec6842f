"""Soundings that come in parts, altimeter points at 20 Hz and grids of every kind, through the store."""

import io
import zipfile
from datetime import datetime
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from typer.testing import CliRunner

from sudestada._cli.app import app
from sudestada._store.files import FileStore
from sudestada._store.grids import load_field, save_field
from sudestada._store.profiles import as_one_profile
from sudestada._store.reports import corrected, reports_of, with_parts_merged
from sudestada_models._interpolation import grid_signature
from support import made_up
from support.made_up_models import pair_line
from support.sea_and_air import PPBB, TEXTS, TTAA, TTBB, TTCC, TTDD, read, records

PARTS = (TTAA, TTBB, TTCC, TTDD, PPBB)
WARMER = TTBB.replace("22940 23070", "22935 25070")
FEEDS = {"test": {"month": "2020-01"}}


def report(text):
    ((_, only),) = reports_of("sounding", read(text).observations["sounding"])
    return only


def stored(bench):
    return bench.inputs.observations("sounding", datetime(2020, 1, 1), datetime(2020, 1, 2))


def decoded(*arguments):
    result = CliRunner().invoke(app, ["decode", *map(str, arguments)])
    assert result.exit_code == 0, result.output
    return pd.read_csv(io.StringIO(result.stdout))


def test_parts_make_one_profile_from_the_ground_up():
    table = with_parts_merged(read("".join(PARTS)).observations["sounding"])
    assert records(table, "pressure", "height", "temperature", "wind_dir")[:8] == [
        [1008, None, 22, 250],
        [1000, 90, 21.4, 255],
        [None, 300, None, 255],
        [950, None, 17.8, None],
        [None, 600, None, 260],
        [940, None, 23, 260],
        [925, 760, 17, 260],
        [850, 1480, 13, 270],  # part A, where part B has 13.4
    ]
    assert table.pressure.dropna().diff().max() < 0


def test_any_order_of_parts_and_corrections_gives_the_same_report():
    texts = [TTAA, TTBB, TTCC, PPBB, "UKAG01 SABM 011200 CCA\n" + WARMER]
    expected, reports = report(TTAA + TTCC + PPBB + texts[-1]), list(map(report, texts))
    assert 935 in expected.content["pressure"]
    for first, *others in permutations(reports):
        for other in others:
            first = corrected("sounding", first, other, set())
        assert first == expected


def test_parts_that_arrive_apart_reissue_the_ducts(bench):
    bench.at("2020-01-01T13:00").open({"ducts": {}}, feeds=FEEDS).work(c=TTCC).work(a=TTAA)
    assert "No trapping layer" in bench.bulletins("ducts")[-1].text
    bench.work(b=TTBB, again=TTAA + "\n")
    assert "No trapping layer" not in bench.bulletins("ducts")[-1].text
    whole = with_parts_merged(read(TTAA + TTBB + TTCC).observations["sounding"])
    assert records(stored(bench), "pressure", "wind_dir") == records(whole, "pressure", "wind_dir")
    bench.work(resent=WARMER)
    assert stored(bench).dropna(subset="temperature").pressure.tolist()[2:5] == [950, 935, 925]


def ascent(top=10, step=10, warmer=0, without=None):
    """Made up."""
    levels = [hpa for hpa in range(1000, top - 1, -step) if hpa != without]
    table = pd.DataFrame({"platform": "87999", "time": pd.Timestamp("2020-01-01T12:00"), "pressure": levels})
    return table.assign(lat=-34.8 - step / 1000, lon=-58.5, height=9000.0, temperature=-10.0 + warmer)


def in_force(*tables):
    first, *others = (report for table in tables for _, report in reports_of("sounding", table))
    for other in others:
        first = corrected("sounding", first, other, set())
    return first


def test_the_fullest_copy_is_in_force_in_any_order():
    for copies in permutations([ascent(), ascent(top=100, warmer=1), ascent(top=20), ascent(step=30, warmer=2)]):
        assert in_force(*copies) == in_force(pd.concat(copies)) == in_force(ascent())


@pytest.mark.parametrize("correction", [ascent(warmer=1), ascent(without=500)])
def test_a_correction_replaces_a_copy_that_is_about_as_full(correction):
    assert in_force(ascent(), correction) == in_force(correction)


@pytest.mark.parametrize(("step", "parts_win"), [(70, True), (10, False)])
def test_parts_together_count_as_one_copy_in_any_order(step, parts_win):
    parts, whole = [read(text).observations["sounding"] for text in (TTAA, TTBB, TTCC)], ascent(100, step)
    expected = in_force(*parts) if parts_win else in_force(whole)
    for copies in permutations([*parts, whole]):
        assert as_one_profile(in_force(*copies).content) == as_one_profile(expected.content)


@pytest.mark.parametrize("order", [1, -1])
def test_the_store_keeps_the_fuller_sounding(bench, order):
    bench.open(feeds=FEEDS)
    for data in [made_up.sounding(), made_up.sounding(change=lambda levels: levels[:4]), TTCC][::order]:
        bench.work(file=data)
    assert len(stored(bench)) == 11


def test_pairs_are_kept_apart_under_their_station(bench, tmp_path):
    lines = pair_line("SAAA", 290, 289) + pair_line("SAAA", 291, 289, model="ETA")
    bench.open().work(stations="wmo,icao\n87001,SAAA\n", pairs=lines, again=lines + "\n")
    (tmp_path / "pairs.stat").write_text(lines)
    with zipfile.ZipFile(tmp_path / "pairs.zip", "w") as archive:
        for name, line in zip("ab", lines.splitlines(keepends=True), strict=True):
            archive.writestr(name, line.replace("289 NA NA", "289 NA 280") if name == "a" else line)
    kept = bench.inputs.observations("pair", platform="SAAA")
    for table in (kept, decoded(tmp_path / "pairs.stat"), decoded(tmp_path / "pairs.zip")):
        assert sorted(records(table, "platform", "forecast")) == [["SAAA", 290], ["SAAA", 291]]
        assert "variant" not in table


def test_a_flag_stays_with_its_value():
    table = read(TTAA + TTBB).observations["sounding"]
    table["flags"] = np.where(table.part == "TTBB", "temperature:range", "")
    flags = with_parts_merged(table).set_index("pressure")["flags"]
    assert (flags[850], flags[950]) == ("", "temperature:range")


def test_decode_merges_parts_from_several_files(tmp_path):
    for name, text in (("a", TTAA), ("b", TTBB)):
        (tmp_path / name).write_text(text)
    table = decoded(tmp_path / "b", tmp_path / "a", "--set", "month=2020-01")
    assert table.pressure.tolist()[:6] == [1008, 1000, 950, 940, 925, 850]
    assert "part" not in table


def test_a_buoys_spectral_files_make_one_report(bench):
    density = TEXTS["41999.data_spec"]
    directions = "#YY MM DD hh mm alpha1_1 (freq_1) >\n2020 01 01 01 50 999.0 (0.050) 200.0 (0.100) 999.0 (0.150)\n"
    bench.open().work(**{"41999.data_spec": density, "41999.swdir": directions})
    table = bench.inputs.observations("buoy", datetime(2020, 1, 1, 1), datetime(2020, 1, 2))
    assert records(table, "hs", "spectrum_density", "spectrum_alpha1") == [[2, "0 5 0", "nan 200 nan"]]


def test_points_at_20_hz_keep_their_own_keys_when_times_are_rounded():
    lat = -40 + 0.003 * np.arange(40)
    track = pd.DataFrame({"platform": "S", "time": pd.Timestamp("2020-01-01"), "lat": lat, "lon": -55.0, "hs": 2.0})
    assert len(dict(reports_of("altimeter", pd.concat([track, track])))) == 40
    assert [key[2] for key, _ in reports_of("altimeter", track[::20])] == ["-40.00", "-39.94"]


def test_real_points_at_20_hz_keep_their_own_keys(shared_data):
    (path,) = shared_data.glob("marine/altimeter/*PEACHI*")
    assert len(dict(reports_of("altimeter", read(path.read_bytes()).observations["altimeter"]))) == 58694


@pytest.mark.parametrize(
    "name",
    [
        "land/verification/case_20100101/ST4.2010010112.24h",
        "marine/nwp/ecmwf_tigge_2007050500_120h_wind.grib2",
        "marine/nwp/gfs.20260425.t00z.0p25.f000.subregion.grib2",
    ],
)
def test_a_field_comes_back_from_the_store_as_it_went_in(shared_data, tmp_path, name):
    field, files = read((shared_data / name).read_bytes()).grids[0], FileStore(str(tmp_path))
    loaded = load_field(files, save_field(files, field).file)
    xr.testing.assert_equal(loaded, field)
    assert (loaded.name, loaded.attrs) == (field.name, field.attrs)
    assert grid_signature(loaded) == grid_signature(field)


def test_decode_reads_rain_on_a_projected_grid(shared_data):
    path = shared_data / "land/verification/case_20050807/wrf_2005080700_f24.grib"
    rain = read(path.read_bytes()).grids[0]
    wettest = rain[rain.argmax(...)]
    (row,) = decoded(path, "--at", f"{float(wettest.lat)},{float(wettest.lon)}").to_dict("records")
    assert (row["rain"], row["rain_period_h"]) == (pytest.approx(84.79, abs=0.01), 24)
    assert {"rain_3h", "temperature_850", "u_500"} < set(row)
    assert "outside its grid" in CliRunner().invoke(app, ["decode", str(path), "--at", "-40,-55"]).output


def test_decode_reads_a_direction_across_north(tmp_path):
    waves = made_up.steady_wind(["2020-01-01"], wave_dir=350)
    waves.wave_dir[:, :, 1] = 20
    waves.to_netcdf(tmp_path / "waves.nc")
    assert decoded(tmp_path / "waves.nc", "--at", "-40,-45").wave_dir[0] == pytest.approx(5)
