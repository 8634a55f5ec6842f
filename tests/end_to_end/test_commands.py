import json
import os
import subprocess
import sys

import numpy as np
import pytest
import xarray as xr

from support import made_up
from support.command import sudestada, table


def test_help_loads_no_heavy_library():
    code = "import sys, sudestada._cli.app; print({'numpy', 'sqlalchemy', 'pydantic'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


def test_listing_the_products_loads_no_library_for_drawing_or_fitting():
    code = "import sys; from sudestada.products._seam import PRODUCTS; PRODUCTS.entries"
    code += "; print({'matplotlib', 'scipy', 'numba'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


def test_init_gives_a_configuration_that_checks_and_is_never_overwritten(tmp_path):
    sudestada("init", cwd=tmp_path)
    assert "is in order" in sudestada("check", "--offline", cwd=tmp_path).stderr
    assert "exists already" in sudestada("init", cwd=tmp_path, status=1).stderr
    (tmp_path / "inbox").rmdir()
    assert "feeds.inbox: the folder" in sudestada("check", "--offline", cwd=tmp_path, status=1).stderr


def test_decode_prints_what_it_can_and_names_what_it_cannot(tmp_path):
    (tmp_path / "41001.txt").write_bytes(made_up.ndbc(("2020-01-01T00:00", 88)))
    (tmp_path / "wind").write_bytes(made_up.wind_grib("2020-01-01", [3], u=7, v=-2))
    (tmp_path / "junk").write_text("<html>Busy</html>")
    done = sudestada("decode", "41001.txt", "junk", cwd=tmp_path, status=1)
    assert done.stdout.startswith("kind,platform,time,lat,lon,hs,")
    assert done.stdout.splitlines()[1].startswith("buoy,41001,2020-01-01T00:00:00Z,,,88,")
    assert done.stdout.endswith(",hs:range\n")
    assert done.stderr.startswith("sudestada: junk: this is an HTML")
    (row,) = table("decode", "wind", "--at", "-40,305", cwd=tmp_path).itertuples()
    assert (row.time, row.lon, row.u10, row.v10) == ("2020-01-01T03:00:00Z", -55, 7, -2)


def test_replay_without_a_configuration_stores_everything_and_finds_ducts(tmp_path):
    (tmp_path / "in").mkdir()
    for name, data in {
        "a.html": made_up.sounding(),
        "days.csv": made_up.station_days("1961-01-01", "1961-01-03"),
        "junk": b"?",
    }.items():
        (tmp_path / "in" / name).write_bytes(data)
    assert "junk: quarantined: unknown format" in sudestada("replay", "in", cwd=tmp_path).stderr
    stored, read = (
        table("export", "observations", cwd=tmp_path),
        table("decode", "in/a.html", "in/days.csv", cwd=tmp_path),
    )
    order = ["kind", "platform", "time"]
    assert stored[read.columns].sort_values(order, ignore_index=True).equals(read.sort_values(order, ignore_index=True))
    assert table("export", "bulletins", cwd=tmp_path)[["product", "language"]].values.tolist() == [
        [product, language]
        for product in ("ducts", "indices", "sounding-control", "tropopause")
        for language in ("en", "es")
    ]
    assert json.loads(sudestada("status", "--json", cwd=tmp_path).stdout)["quarantine"][0]["name"] == "junk"
    assert "unchanged" in sudestada("rerun", "ducts", "2020-01-01T12:00Z", cwd=tmp_path).stderr


def test_product_takes_settings_and_refuses_clearly(tmp_path):
    (tmp_path / "days.csv").write_bytes(made_up.station_days("2020-01-01", "2020-12-31"))
    (tmp_path / "stations.csv").write_text(made_up.STATIONS)
    months = table("product", "soil", "days.csv", "stations.csv", "--set", "field_capacity_mm=80", cwd=tmp_path)
    assert ",".join(months.columns[:9]) == "platform,month,rain,pet,storage,aet,excess,deficit,balance"
    assert (len(months), months.storage.max()) == (24, 80)
    assert "add a station list" in sudestada("product", "soil", "days.csv", cwd=tmp_path, status=1).stderr
    assert "nothing that ducts works on" in sudestada("product", "ducts", "days.csv", cwd=tmp_path, status=1).stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["days.csv", "stations.csv"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["decode", "absent.txt"], "absent.txt: no such file"),
        (["status"], "there is no store here yet"),
        (["run"], "`sudestada init` writes one"),
        (["product", "soils", "."], "nearest valid one is 'soil'"),
        (["product", "soil", ".", "--set", "capacity=1"], "nearest valid one is 'field_capacity_mm'"),
        (["waves", "run", "note", "--out", "x.nc"], "note: it cannot be read as NetCDF"),
    ],
)
def test_a_failure_is_one_line(tmp_path, arguments, message):
    (tmp_path / "note").write_text("not data")
    (line,) = sudestada(*arguments, cwd=tmp_path, status=1).stderr.splitlines()
    assert message in line


def test_waves_run_takes_a_case_and_other_winds(tmp_path):
    lat, lon = np.arange(-44.0, -39), np.arange(-50.0, -44)
    case = made_up.steady_wind(["2020-01-01T00:00", "2020-01-01T06:00"], u=10).interp(lat=lat, lon=lon)
    case["depth"] = (("lat", "lon"), np.full((5, 6), 900.0))
    case["mask"] = (("lat", "lon"), np.pad(np.ones((3, 4), "i2"), 1))
    case.to_netcdf(tmp_path / "case.nc")
    sudestada("waves", "run", "case.nc", "--out", "own.nc", "--threads", 1, cwd=tmp_path)
    for lead in (0, 3):
        (tmp_path / f"f{lead}").write_bytes(made_up.wind_grib("2021-05-05", [lead], u=0, v=20))
    sudestada("waves", "run", "case.nc", "--out", "other.nc", "--wind", "f0", "f3", cwd=tmp_path)
    own, other = xr.load_dataset(tmp_path / "own.nc"), xr.load_dataset(tmp_path / "other.nc")
    assert list(own.data_vars) == ["hs", "tp", "tm02", "dir", "spr", "ustar"]
    assert (own.sizes["time"], int(own.hs[-1].count())) == (3, 12)
    assert other.time.values[-1] == np.datetime64("2021-05-05T03")
    assert (own.dir[-1, 2, 2], other.dir[-1, 2, 2]) == (pytest.approx(270, abs=2), pytest.approx(180, abs=2))


def test_another_package_adds_a_format_through_an_entry_point(tmp_path, monkeypatch):
    (tmp_path / "tide-1.dist-info").mkdir()
    (tmp_path / "tide-1.dist-info/METADATA").write_text("Name: tide\nVersion: 1\n")
    (tmp_path / "tide-1.dist-info/entry_points.txt").write_text("[sudestada.formats]\ntide = tide:FORMAT\n")
    (tmp_path / "tide.py").write_text(
        "import pandas as pd\nfrom sudestada_adapters.formats import Decoded\n"
        "class Tide:\n    name = 'tide'\n"
        "    def recognises(self, item, options): return item.text.startswith('TIDE')\n"
        "    def decode(self, item, options):\n"
        "        row = {'platform': 'P', 'time': pd.Timestamp('2020'), 'level': float(item.text[4:])}\n"
        "        return Decoded({'gauge': pd.DataFrame([row])})\n"
        "FORMAT = Tide()\n"
    )
    (tmp_path / "reading").write_text("TIDE 1.25")
    monkeypatch.setenv("PYTHONPATH", os.fspath(tmp_path))
    sudestada("replay", "reading", cwd=tmp_path)
    assert table("export", "observations", cwd=tmp_path)[["kind", "level"]].values.tolist() == [["gauge", 1.25]]
