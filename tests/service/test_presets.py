"""Each preset against a local server that answers as its service does. All content is made up."""

import json
import re
from importlib.resources import files
from itertools import accumulate

import pytest
import xarray as xr

from sudestada._config import build_config
from sudestada._errors import UserError
from sudestada_adapters.sources._grib_index import read_index, spans_of
from sudestada_adapters.sources._presets import PRESETS
from support import made_up
from support.command import sudestada
from support.packing import zipped
from support.polling import feed_error, poller
from support.web_server import WebServer, closed_port

GFS = "/gfs.20200101/00/atmos/gfs.t00z.pgrb2.0p25.f000"
_BOTH = made_up.wind_grib("2020-01-01", [0], u=7, v=-2)
U, V = _BOTH[: _BOTH.index(b"7777GRIB") + 4], _BOTH[_BOTH.index(b"7777GRIB") + 4 :]
ALOFT = made_up.wind_grib("2020-01-01", [0], u=77, v=77)[: len(U)]


@pytest.fixture
def preset(bench, web_server):
    def open_feed(name, now="2020-01-01T08:00", **settings):
        bench.at(now)
        return poller(bench, preset=name, root=web_server.url, pause_seconds=0, backoff_seconds=0, **settings)

    return open_feed


def serve_gfs(server, messages):
    offsets = accumulate(map(len, messages.values()), initial=0)
    lines = [
        f"{n}:{at}:d=2020010100:{name}:anl:\n" for n, (name, at) in enumerate(zip(messages, offsets, strict=False), 1)
    ]
    server.pages |= {GFS: b"".join(messages.values()), GFS + ".idx": "".join(lines).encode()}


def archived(bench):
    store = bench.centre.store
    return [store.files.read(f"raw/{item.sha256[:2]}/{item.sha256}") for item in bench.rows("items")]


def winds(bench):
    folder = bench.home / "files"
    return {row.variable: float(xr.load_dataarray(folder / row.file).mean()) for row in bench.work().rows("grids")}


WINDS = {"UGRD:10 mb": ALOFT, "UGRD:10 m above ground": U, "VGRD:10 m above ground": V, "VGRD:10 mb": ALOFT}


@pytest.mark.parametrize("honours_ranges", [True, False])
def test_gfs_fetches_only_its_fields_and_only_once(bench, web_server, preset, honours_ranges):
    others = {name: b"GRIB" + name.encode() + b"7777" for name in PRESETS["gfs"]["optional_fields"]}
    serve_gfs(web_server, WINDS | others)
    web_server.honours_ranges, feed = honours_ranges, preset("gfs")
    assert (feed.poll(), feed.poll(), feed_error(bench)) == (True, False, None)
    assert archived(bench) == [U + V + b"".join(others.values())]
    ranges = [headers["Range"] for path, headers, _ in web_server.requests if path == GFS]
    assert ranges == [f"bytes={len(U)}-{3 * len(U) - 1}", f"bytes={4 * len(U)}-"]


def test_gfs_winds_are_stored_even_if_the_ice_is_lacking(bench, web_server, preset):
    serve_gfs(web_server, WINDS)
    preset("gfs").poll()
    assert winds(bench) == {"u10": 7, "v10": -2}
    assert "it came without ICEC:surface" in feed_error(bench)


@pytest.mark.parametrize(
    ("pages", "cause"),
    [
        ({GFS + ".idx": b""}, "an empty file"),
        ({GFS + ".idx": (302, {"Location": "/slow-down"}, b"")}, "HTTP 302"),
        ({GFS + ".idx": b"<html><body>Over Rate Limit</body></html>"}, "the server says 'Over Rate Limit'"),
        ({GFS + ".idx": b"<html><p>Data file is not present: x</p></html>"}, "no file of the last 2 cycles"),
        ({GFS + ".idx": b"1:0:d=2020010100:UGRD:10 m above ground:anl:\n"}, "does not have VGRD:10 m above ground"),
        ({GFS + ".idx": b"oops"}, "line 1 of its index is 'oops'"),
        ({GFS: ALOFT + U + V[:-9]}, "does not have the GRIB message that its index promises"),
        ({GFS: b"shifted" + ALOFT + U + V + ALOFT}, "does not have the GRIB message that its index promises"),
    ],
)
def test_gfs_trouble_is_named_and_the_mirror_gets_round_it(bench, web_server, preset, pages, cause):
    serve_gfs(web_server, WINDS)
    web_server.pages |= pages
    assert not preset("gfs").poll()
    assert cause in feed_error(bench)
    with WebServer() as mirror:
        serve_gfs(mirror, WINDS)
        assert preset("gfs", mirrors=[mirror.url]).poll()
    assert archived(bench) == [U + V]


def test_ecmwf(bench, web_server, preset):
    messages, path = (
        {"u": ALOFT, "10v": V, "100u": ALOFT, "10u": U},
        "/20200101/00z/ifs/0p25/oper/20200101000000-0h-oper-fc",
    )
    index = [json.dumps({"param": name, "_offset": n * len(U), "_length": len(U)}) for n, name in enumerate(messages)]
    web_server.pages |= {path + ".grib2": b"".join(messages.values()), path + ".index": "\n".join(index).encode()}
    preset("ecmwf").poll()
    assert winds(bench) == {"u10": 7, "v10": -2}


def test_the_presets_fields_are_in_the_real_indexes(shared_data):
    def spans(preset, file):
        entries = read_index((shared_data / "marine/nwp" / file).read_bytes(), PRESETS[preset]["index"])
        return [spans_of(entries, [field]) for field in PRESETS[preset]["fields"] + PRESETS[preset]["optional_fields"]]

    gfs = spans("gfs", "gfs.20231104.t00z.pgrb2.0p25.f021.idx")
    assert [start for ((start, _),) in gfs] == [428651621, 429621583, 536041456, 414784344, 422567101, 0]
    assert gfs[0] == [(428651621, 429621583)]
    assert list(map(len, spans("ecmwf", "20231201000000-0h-oper-fc.index"))) == [1] * 5


def test_ndbc(bench, web_server, preset):
    web_server.pages["/data/realtime2/41044.txt"] = made_up.ndbc(("2020-01-01", 2.5))
    web_server.pages["/activestations.xml"] = (
        b'<?xml version="1.0"?>\n<stations created="2020-01-01T00:00:00UTC" count="1">\n'
        b'<station id="41044" lat="20" lon="-50" name="Made up"/>\n</stations>'
    )
    preset("ndbc", ids=["41044", "41999"]).poll()
    table = bench.work().inputs.observations("buoy")
    assert table[["platform", "lat", "hs"]].values.tolist() == [["41044", 20, 2.5]]
    assert feed_error(bench).endswith("realtime2/41999.txt: HTTP 404 Not Found")


def test_wyoming_waits_for_a_sounding_and_fetches_its_later_levels(bench, web_server, preset):
    path = "/wsgi/sounding?type=TEXT%3ACSV&datetime=2020-01-01%2012:00:00&id=87999"
    head = (
        b"time,longitude,latitude,pressure_hPa,geopotential height_m,temperature_C,dew point temperature_C,"
        b"wind direction_degree,wind speed_m/s\n"
    )
    low = head + b"2020-01-01 11:31:00,-58.5,-34.8,1010.0,20,25.0,15.0,90,5.0\n"
    high = low + b"2020-01-01 11:31:00,-58.5,-34.8,850.0,1500,15.0,5.0,270,12.0\n"
    web_server.pages["/wsgi/sounding"] = (404, {}, b"Unable to retrieve the data")
    feed = preset("wyoming", now="2020-01-01T13:30", ids=["87999"])
    for page, is_new in ((b"Can't get 87999", False), (b"Sorry, the server is too busy", False)):
        web_server.pages[path] = page
        assert feed.poll() == is_new
    assert "87999_2020010112.csv: in place of data, the server says 'Sorry" in feed_error(bench)
    for web_server.pages[path] in (low, high):
        assert feed.poll()
    (row,) = bench.work().rows("observations")
    assert (row.platform, row.time.hour, json.loads(row.content)["wind_speed"]) == ("87999", 12, [5, 12])


def listing(*names):
    return "<html><body>{}</body></html>".format("".join(f'<td><a href="{n}">{n}</a></td>' for n in names)).encode()


def test_igra2_finds_the_year_in_the_listing(bench, web_server, preset):
    names = ["ARM00087576-data-beg2018.txt.zip", "ARM00087576-data-beg2019.txt.zip", "ARM00087623-data-beg2020.txt.zip"]
    web_server.pages |= {f"/data-y2d/{name}": name.encode() for name in names} | {"/data-y2d/": listing("../", *names)}
    feed = preset("igra2")
    assert (feed.poll(), feed.poll(), web_server.requests[-1][2]) == (True, False, 304)
    assert archived(bench) == [names[1].encode()]


def test_jason3_takes_the_newest_passes_across_cycles(bench, web_server, preset):
    web_server.pages |= {
        "/": listing("?C=N;O=D", "/data/", "cycle500/", "cycle501/", "cycle502/"),
        "/cycle501/": listing("JA3_1.nc", "JA3_2.nc", "JA3_2.nc.md5"),
        "/cycle502/": listing("../../elsewhere/JA3_3.nc"),
        "/cycle501/JA3_2.nc": b"two",
        "/cycle502/JA3_3.nc": b"three",
    }
    feed = preset("jason3", newest=2)
    assert (feed.poll(), feed.poll(), feed_error(bench)) == (True, False, None)
    assert archived(bench) == [b"two", b"three"]
    assert sum(path.endswith(".nc") for path, _, _ in web_server.requests) == 2


def test_smn_takes_zips_and_knows_its_words_for_a_missing_file(bench, web_server, preset):
    extremes = (
        "FECHA    TMAX  TMIN  NOMBRE\r\n-------- ----- ----- ----------------------------------------\r\n"
        "31122019  30.5  18.0 ÑANDÚ AERO\r\n"
    )
    web_server.pages["/zipopendata.php"] = b"El archivo no existe."
    web_server.pages["/zipopendata.php?dato=regtemp"] = zipped(
        {"registro_temperatura365d_smn.txt": extremes.encode("latin-1")}
    )
    preset("smn").poll()
    (row,) = bench.work().rows("observations")
    assert json.loads(row.content)["tmax"] == 30.5
    assert "estaciones.zip: the server says 'El archivo no existe.' (and 2 more)" in feed_error(bench)


def test_metar_asks_for_all_airports_at_once_and_dates_reports_by_their_arrival(bench, web_server, preset):
    feed, path = (
        preset("metar", now="2020-01-01T00:10", ids=["SAXX", "SAXY"]),
        "/data/metar?ids=SAXX,SAXY&format=raw&hours=6",
    )
    web_server.pages[path] = 204
    assert (feed.poll(), feed_error(bench)) == (False, None)
    web_server.pages[path] = (
        b"METAR SAXX 312300Z 09005KT CAVOK 15/10 Q1015\nMETAR SAXY 010000Z 09005KT CAVOK 14/10 Q1015\n"
    )
    feed.poll()
    assert [str(row.time) for row in bench.work().rows("observations")] == [
        "2019-12-31 23:00:00",
        "2020-01-01 00:00:00",
    ]


@pytest.mark.parametrize("name", PRESETS)
def test_another_root_leaves_no_public_address(name):
    settings = build_config({"feeds": {"a": {"preset": name, "root": "http://127.0.0.1"}}}).feeds["a"].source.settings
    assert set(re.findall(r"://([\w.-]+)", settings.model_dump_json())) == {"127.0.0.1"}


def test_an_unknown_preset_names_the_nearest():
    with pytest.raises(UserError, match=r"feeds\.a\.preset: unknown preset 'gsf'; .* 'gfs'"):
        build_config({"feeds": {"a": {"preset": "gsf"}}})


def test_the_first_configuration_checks_without_a_network_unless_strictly(tmp_path):
    (tmp_path / "inbox").mkdir()
    feeds = (files("sudestada._cli") / "sudestada.toml").read_text(encoding="utf-8").partition("\n[products.")[0]
    with closed_port() as port:
        text, count = re.subn(r"(?m)^preset = .*", rf'\g<0>\nroot = "http://127.0.0.1:{port}"', feeds)
        (tmp_path / "sudestada.toml").write_text(text, encoding="utf-8")
        said = sudestada("check", cwd=tmp_path).stderr
        assert said.count("is out of reach: http://127.0.0.1") == count == 5
        assert "is in order" in said
        assert "feeds.gfs: http://127.0.0.1" in sudestada("check", "--strict", cwd=tmp_path, status=1).stderr
