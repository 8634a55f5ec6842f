import io
import json
from datetime import datetime
from urllib.parse import quote

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from sudestada._store import schema
from sudestada._web.api import paging
from sudestada._web.api.formats import attachment
from sudestada._web.api.kept import Kept
from sudestada_adapters.writers._grib2 import grib2_messages
from sudestada_models._point_values import sea_between
from support.bench import Bench
from support.fuzzing import fuzz
from support.made_up import steady_wind, wind_grib
from support.served import (
    CYCLE,
    ODD_NAMES,
    TOKEN,
    WAVES,
    client_of,
    everything,
    netcdf_of,
    numbers,
    with_observations,
)
from support.small_product import RAIN, Total

AT_SEA = "POINT(-57.3 -38.3)"


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    with Bench(tmp_path_factory.mktemp("api")) as bench:
        yield everything(bench)


@pytest.fixture(scope="module")
def client(full):
    return client_of(full)


def asker(client):
    def get(path, status=200, **query):
        response = client.get(f"/api/v1{path}", params={k.replace("_", "-"): v for k, v in query.items()})
        assert response.status_code == status, response.text
        return response

    return get


@pytest.fixture(scope="module")
def get(client):
    return asker(client)


def all_pages(client, response):
    rows = response.json()["items"]
    while "next" in response.links:
        assert response.json()["links"][-1]["href"] == response.links["next"]["url"]
        response = client.get(response.links["next"]["url"])
        rows += response.json()["items"]
    return rows


def test_a_point_forecast_is_that_of_a_site_there_and_comes_from_the_finest_grid(full, get):
    sites = full.inputs.results("waves")[0].table()
    for site, grid in zip(WAVES["sites"], ("fine", "main", "main"), strict=True):
        found = get("/collections/waves/position", coords=f"POINT({site['lon']} {site['lat']})", f="json").json()
        own = sites[sites.platform == site["name"]]
        assert found["grid"] == grid
        assert own.hs.max() > 1
        for name, within in {"hs": 0.011, "tm02": 0.11, "wave_dir": 1, "wind_speed": 0.01, "wind_dir": 0}.items():
            np.testing.assert_allclose(numbers(found["items"], name), own[name], atol=within)
    east = get("/collections/waves/position", coords="point (302.7 -38.3)", f="json").json()
    assert east["items"] == get("/collections/waves/position", coords=AT_SEA, f="json").json()["items"]


def test_between_cells_energy_adds_directions_wrap_and_ice_is_left_out():
    nan = np.nan
    corners = {
        "hs": [[3, 3, nan], [4, nan, nan]],
        "tp": [[6, 6, nan], [14, nan, nan]],
        "tm02": [[5, 5, nan], [10, nan, nan]],
        "dir": [[350, 350, nan], [10, nan, nan]],
        "spr": [[20, 20, nan], [20, nan, nan]],
        "hs_swell1": [[0, 0, nan], [4, nan, nan]],
        "wind_speed": [[10] * 3, [10] * 3],
        "wind_dir": [[340] * 3, [20] * 3],
    }
    found = sea_between({name: np.array(values, float) for name, values in corners.items()}, np.array([0.49, 0.51]))
    m0 = 0.49 * 9 + 0.51 * 16
    np.testing.assert_allclose(found["hs"], [m0**0.5, 3, nan])
    np.testing.assert_allclose(found["tm02"], [(m0 / (0.49 * 9 / 25 + 0.51 * 16 / 100)) ** 0.5, 5, nan])
    np.testing.assert_allclose(found["tp"], [14, 6, nan])
    np.testing.assert_allclose(found["dir"], [3.01, 350, nan], atol=0.01)
    np.testing.assert_allclose(found["hs_swell1"], [m0**0.5, 0, nan])
    np.testing.assert_allclose(found["wind_dir"], 0.42, atol=0.01)


@pytest.mark.parametrize(
    ("coords", "reason"),
    [("POINT(-57.9 -37.7)", "land"), ("POINT(20 10)", "land"), ("POINT(-30 -40)", "outside"), ("POINT(0 -90)", "land")],
)
def test_land_and_outside_are_told_apart(get, coords, reason):
    """The first is 35 km inland, and next to a sea cell of the coarse grid."""
    response = get("/collections/waves/position", 404, coords=coords)
    assert response.headers["sudestada-reason"] == reason
    assert reason in response.json()["description"]


def test_every_format_states_the_cycle_its_age_and_that_it_is_made_up(get):
    def forecast(f):
        return get("/collections/waves/position", coords=AT_SEA, parameter_name="hs", f=f)

    heights = [row["hs"] for row in forecast("json").json()["items"]]
    coverage, points = forecast("CoverageJSON").json(), forecast("GeoJSON").json()
    table, dataset = pd.read_csv(io.StringIO(forecast("csv").text)), netcdf_of(forecast("netcdf"))
    for about in (forecast("json").json(), coverage, points, table.iloc[0], dataset.attrs):
        stated = [str(about[key]).lower() for key in ("cycle", "age_h", "stale", "degraded", "synthetic")]
        assert stated in ([CYCLE.lower(), age, "false", "false", "true"] for age in ("4", "4.0"))
        assert "cold start" in str(about["notes"])
    assert coverage["domain"]["axes"]["t"]["values"] == table.time.tolist()
    assert coverage["parameters"]["hs"]["unit"]["symbol"] == dataset.hs.units == "m"
    assert points["features"][0]["geometry"]["coordinates"] == [-57.3, -38.3]
    assert coverage["ranges"]["hs"]["values"] == table.hs.tolist() == dataset.hs.values.tolist() == heights
    assert [feature["properties"]["hs"] for feature in points["features"]] == heights
    assert "tp" not in table


def test_a_missing_degraded_old_or_removed_cycle_says_so(bench):
    bench.at("2020-01-01T04:00").open({"waves": WAVES | {"grids": WAVES["grids"][:1], "sites": []}})
    get, path = asker(client_of(bench)), "/collections/waves/position"
    assert get(path, 404, coords=AT_SEA).headers["sudestada-reason"] == "no-cycle"
    assert get("/collections").json()["collections"] == []
    bench.work(winds=wind_grib(CYCLE[:-1], (0, 3), lon=(-62, -30))).at("2020-01-01T13:00").work()
    found = get(path, coords=AT_SEA).json()
    assert (found["degraded"], found["stale"], found["age_h"], found["synthetic"]) == (True, True, 13, False)
    assert "short forecast: the winds end at 3 h" in found["notes"]
    bench.work(more=wind_grib(CYCLE[:-1], (6,), lon=(-62, -30)))
    bench.centre.store.files.remove(json.loads(bench.rows("runs")[-1].files)["fields.nc"])
    assert get(path, 404, coords=AT_SEA).headers["sudestada-reason"] == "not-kept"
    assert get("/collections/waves").json()["revision"] == 2
    get("/products/waves/jobs/latest/files/fields.nc", 404)
    get("/products/waves/jobs/latest/files/fields.nc", revision=1)


def test_periods_several_points_and_instances(get):
    path = f"/collections/waves/instances/{CYCLE}/position"
    several = get(path, coords="MULTIPOINT((-57.3 -38.3),(-52 -43))", datetime="2020-01-01T00:00-03:00/..").json()
    assert [each["ranges"]["lead_h"]["values"] for each in several["coverages"]] == [[3, 6]] * 2
    assert [each["ranges"]["grid"]["values"][0] for each in several["coverages"]] == ["fine", "main"]
    get(path, 204, coords=AT_SEA, datetime="2021-01-01")
    get("/collections/waves/instances/2020-01-01T06:00Z/position", 404, coords=AT_SEA)


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ({}, "coords: Field required"),
        ({"coords": "POINT(-38.3,-57.3)"}, "parted by a space"),
        ({"coords": "POINT(0 91)"}, "within ±90"),
        ({"coords": "POINT(nan 0)"}, "within ±90"),
        ({"coords": AT_SEA, "parameter_name": "hss"}, "nearest valid one is 'hs'"),
        ({"coords": AT_SEA, "datetme": "2020"}, "nearest valid one is 'datetime'"),
        ({"coords": AT_SEA, "datetime": "2020-02-01/2020-01-01"}, "ends before it starts"),
        ({"coords": AT_SEA, "datetime": "0001-01-01T00:00+14:00"}, "is not a time"),
        ({"coords": AT_SEA, "crs": "EPSG:3857"}, "unknown crs"),
        ({"coords": [AT_SEA, AT_SEA]}, "more than once"),
    ],
)
def test_a_bad_query_is_told_its_fault(get, query, cause):
    assert cause in get("/collections/waves/position", 400, **query).json()["description"]


def test_a_client_can_find_every_query_from_the_landing_page(client, get):
    links = {link["rel"]: link["href"] for link in get("/").json()["links"]}
    assert "/api/v1/collections/{collection}/position" in client.get(links["service-desc"]).json()["paths"]
    assert any(name.endswith("edr-1/1.1/conf/core") for name in client.get(links["conformance"]).json()["conformsTo"])
    collections = {each["id"]: each for each in client.get(links["data"]).json()["collections"]}
    assert list(collections) == ["waves", "buoy", "sounding", "station", "model-test"]
    assert collections["waves"]["extent"]["spatial"]["bbox"] == [[-60, -44, -51, -35]]
    assert collections["station"]["extent"]["temporal"]["interval"] == [[CYCLE, "2020-01-01T02:00:00Z"]]
    asked = {
        "position": {"coords": AT_SEA},
        "radius": {"coords": AT_SEA, "within": 900, "within-units": "km"},
        "area": {"coords": "POLYGON((-70 -40,-50 -40,-50 -30,-70 -30,-70 -40))"},
    }
    runs = get("/collections/model-test/instances").json()["instances"]
    for each in (*collections.values(), *runs, *get("/collections/waves/instances").json()["instances"]):
        assert client.get(each["links"][0]["href"]).json()["extent"] == each["extent"]
        for name, query in each["data_queries"].items():
            response = client.get(query["link"]["href"], params=asked.get(name))
            if (each["id"], name in asked) == ("buoy", True):  # no list gives its position
                assert response.status_code == 204
            else:
                assert response.headers["content-type"] == query["link"]["type"]


def test_a_weather_model_gives_the_freshest_run_for_each_time_and_directions_wrap(bench):
    waves = steady_wind(["2020-01-01T06:00"]).rename(u10="dir", v10="hs")
    waves["dir"][:] = [350, 20]
    bench.at("2020-01-01T10:00").open().work(
        a=wind_grib("2020-01-01T00:00", (0, 6, 12), u=5), b=wind_grib("2020-01-01T06:00", (0,), u=9)
    ).deliver("c", grib2_messages(waves, pd.Timestamp("2020-01-01T06:00")), "sea")
    get, point = asker(client_of(bench.work())), "POINT(-45 -40)"

    def winds(path="", **query):
        rows = get(f"/collections/model-test{path}/position", coords=point, f="json", **query).json()["items"]
        return [(row["lead_h"], row["u10"]) for row in rows]

    assert winds() == [(0, 9), (12, 5)]
    assert winds(datetime="../2020-01-01T06:00Z") == [(0, 5), (0, 9)]
    assert winds(f"/instances/{CYCLE}") == [(0, 5), (6, 5), (12, 5)]
    assert get("/collections/model-sea/position", coords=point).json()["ranges"]["wave_dir"]["values"] == [5]
    assert "outside the grid" in get("/collections/model-test/position", 404, coords="POINT(0 0)").text
    assert [run["id"] for run in get("/collections/model-test/instances").json()["instances"]][1:] == [CYCLE]


def test_pages_of_observations_miss_and_repeat_nothing_while_reports_come(any_bench):
    client = client_of(with_observations(any_bench.at("2020-01-01T04:00").open()))
    get = asker(client)
    whole = get("/observations/station").json()["items"]
    assert len(whole) == 12
    first = get("/observations/station", limit=5)
    any_bench.work(late="station,time,temperature,slp\nA,2019-12-31T23:00Z,19,1009\n")
    assert all_pages(client, first) == whole
    assert all_pages(client, get("/platforms", limit=4)) == get("/platforms").json()["items"]
    assert get("/observations/sounding", limit=1).json()["numberReturned"] > 5
    assert len(all_pages(client, get("/observations/station", limit=1, bbox="179,-20,-179,0"))) == 6


def test_a_file_is_refused_rather_than_cut_short(get, monkeypatch):
    monkeypatch.setattr(paging, "MOST_ROWS", 11)
    for f in ("csv", "netcdf"):
        assert "at most 11 rows" in get("/observations/station", 413, f=f).text
        assert "next" in get("/observations/station", f=f, limit=11).links
    assert netcdf_of(get("/observations/station", f="netcdf", limit=11)).next_page.startswith("http")
    monkeypatch.setattr(paging, "MOST_ROWS", 12)
    assert len(get("/observations/station", f="csv").text.splitlines()) == 13


def test_a_flagged_value_is_never_in_its_own_column(get):
    def station(f, **query):
        return get("/collections/station/locations/A", f=f, parameter_name="temperature", **query)

    (coverage,) = station("coveragejson").json()["coverages"]
    assert coverage["ranges"]["temperature"]["values"] == [20, None, 22]
    assert coverage["ranges"]["flags"]["values"] == ["", "temperature:range", ""]
    assert ",99" not in station("csv").text
    np.testing.assert_equal(netcdf_of(station("netcdf")).temperature.values, [20, np.nan, 22])
    rows = station("json", flagged=True).json()["items"]
    assert [(row["temperature"], row["temperature_flagged"]) for row in rows] == [(20, None), (None, 99), (22, None)]


def test_ships_days_and_bad_positions_keep_what_tells_them_apart(bench):
    ship = "".join(f"SHIP1,2020-01-01T0{h}:00Z,{lat},-50,15\n" for h, lat in enumerate((-40, -40.1, -40.2, 95)))
    bench.at("2020-01-02T04:00").open().work(ship="station,time,lat,lon,temperature\n" + ship, day=RAIN.format(3))
    get = asker(client_of(bench))
    (track,) = get("/collections/station/radius", coords="POINT(-50 -40)", within=7, within_units="nmi").json()[
        "coverages"
    ]
    assert [step[2] for step in track["domain"]["axes"]["composite"]["values"]] == [-40, -40.1]
    assert "no good position" in get("/collections/station/locations/SHIP1", 400).text
    assert [row["lat"] for row in get("/platforms").json()["items"]] == [None, None]
    assert get("/observations/station", platform="A", parameter_name="rain").json()["items"][0]["period_h"] == 24
    assert "has reported" in get("/observations/station", 404, platform="B").text


def test_areas_cross_the_date_line_and_have_holes(get):
    def within(query, coords, **more):
        found = get(f"/collections/station/{query}", coords=coords, f="json", **more)
        return {row["platform"] for row in found.json()["items"]}

    assert within("radius", "POINT(180 -17)", within=54, within_units="km") == {"=1+1", "../x"}
    assert within("radius", "POINT(0 -89)", within=5900, within_units="km") == {"<script>"}
    assert within("area", "POLYGON((179 -18,181 -18,181 -16,179 -16,179 -18))") == {"=1+1", "../x"}
    globe, hole = "(-180 -90,180 -90,180 90,-180 90,-180 -90)", "(-61 -35,-60 -35,-60 -34,-61 -34,-61 -35)"
    assert within("area", f"POLYGON({globe},{hole})") == set(ODD_NAMES)


def test_a_sounding_is_a_profile_by_pressure(full, get):
    (profile,) = get("/collections/sounding/locations/87999", parameter_name="temperature").json()["coverages"]
    levels = full.inputs.observations("sounding")
    assert profile["domain"]["axes"]["z"]["values"] == levels.pressure.tolist()
    assert profile["ranges"]["temperature"]["values"] == levels.temperature.tolist()


@pytest.mark.parametrize("collection", ["station", "waves"])
@pytest.mark.parametrize("name", ODD_NAMES)
def test_an_odd_name_stays_plain_text(get, collection, name):
    assert name in [feature["id"] for feature in get(f"/collections/{collection}/locations").json()["features"]]
    path = f"/collections/{collection}/locations/{quote(name, safe='')}"
    table, dataset = get(path, f="csv"), get(path, f="netcdf")
    assert set(pd.read_csv(io.StringIO(table.text)).platform) == {name.replace("=", "'=")}
    assert set(netcdf_of(dataset).platform.values) == {name}
    for response in (table, dataset, get(path, limit=1)):
        assert response.headers["x-content-type-options"] == "nosniff"
        assert not [value for value in response.headers.values() if name in value]


@pytest.mark.parametrize("name", [*ODD_NAMES, 'a"\r\nSet-Cookie: b', "..", "ñ.csv", "x" * 999, ""])
def test_any_name_makes_a_harmless_file_name(name):
    given = attachment(name)["Content-Disposition"].removeprefix('attachment; filename="').removesuffix('"')
    assert given[0].isalnum()
    assert len(given) < 100
    assert set(given.lower()) <= set("abcdefghijklmnopqrstuvwxyz0123456789._-")


def test_a_result_links_to_its_tables_and_files(full, client, get):
    found, stored = get("/products/waves/jobs/latest").json(), full.inputs.results("waves")[0]
    assert list(found["tables"]) == stored.table_names
    for href in found["tables"].values():
        assert client.get(href + "&f=netcdf").status_code == 200
    np.testing.assert_equal(numbers(client.get(found["tables"]["sites"]).json()["items"], "hs"), stored.table().hs)
    assert all(client.get(href).headers["content-disposition"] for href in found["files"].values())
    fields = netcdf_of(client.get(found["files"]["fields.nc"]))
    xr.testing.assert_identical(fields, stored.dataset("fields.nc"))
    assert "SYNTHETIC" in fields.comment
    assert client.get(found["files"]["fields.nc"], headers={"Range": "bytes=1-3"}).content == b"HDF"
    assert get(f"/items/{get('/status').json()['quarantine'][0]['item']}/raw").content == b"\0\1\2"


def test_no_request_reads_outside_the_file_store(bench):
    bench.at("2020-01-02T00:00").open(extra_products=[Total(Total.settings_type(), bench.home)])
    bench.work(day=RAIN.format(3))
    (outside := bench.home / "outside.txt").write_text("not for the web")
    bench.centre.store.files.write("products/kept.txt", b"kept")
    (bench.centre.store.files.folder / "products/link.txt").symlink_to(outside)
    stored = {"kept": "products/kept.txt", "link": "products/link.txt", "up": "../outside.txt", "root": str(outside)}
    with bench.centre.store.db.write() as connection:
        connection.execute(schema.runs.update().values(files=json.dumps(stored)))
    get, files = asker(client_of(bench)), "/products/total/jobs/latest/files/"
    assert get(files + "kept").text == "kept"
    for name in ("link", "up", "root", "../outside.txt", "../" * 9 + str(outside), str(outside), "products/kept.txt"):
        get(files + quote(name, safe=""), 404)
    get(files + "kept%00", 400)


def test_a_table_is_paged_across_jobs(any_bench, monkeypatch):
    class Days(Total):
        gives_scores = True

        def run(self, job, inputs, workspace):
            output = super().run(job, inputs, workspace)
            output.tables = {"scores": pd.DataFrame({"=n": range(job.time.day % 4)}, dtype=int)}
            return output

    any_bench.at("2020-01-07T00:00").open(extra_products=[Days(Total.settings_type(), any_bench.home)])
    client = client_of(any_bench.work(days="station,date,rain\n" + "".join(f"A,2020-01-0{d},1\n" for d in range(1, 7))))
    get, wanted = asker(client), [(day, n) for day in range(1, 7) for n in range(day % 4)]
    monkeypatch.setattr("sudestada._web.api.results._MOST_JOBS_READ", 4)
    for limit in (1, 2, 3, 100):
        rows = all_pages(client, get("/scores/total", limit=limit))
        assert [(datetime.fromisoformat(row["job_time"]).day, row["=n"]) for row in rows] == wanted
    assert get("/products/total/tables/scores", f="csv", datetime="2020-01-01").text.startswith("'=n,job_time")
    assert "nearest valid one is 'scores'" in get("/products/total/tables/score", 404, datetime="2020-01-01").text
    assert len(all_pages(client, get("/products/total/jobs", limit=4, state="done"))) == 6
    assert [each["name"] for each in get("/scores").json()["items"]] == ["total"]


def test_rerun_and_retry_queue_their_work(bench):
    total = Total(Total.settings_type(), bench.home)
    bench.at("2020-01-02T00:00").open(extra_products=[total], web={"token": TOKEN})
    client = client_of(bench.work(day=RAIN.format(3), a=b"\0", b=b"\1"), headers={"Authorization": f"Bearer {TOKEN}"})
    assert client.post("/api/v1/products/total/jobs/2020-01-01T00:00Z/rerun").status_code == 202
    assert bench.job("total", "2020-01-01").state == "waiting"
    assert client.post("/api/v1/products/total/jobs/2019-01-01/rerun").status_code == 404
    assert client.post("/api/v1/quarantine/retry?item=1").status_code == 404
    assert client.post("/api/v1/quarantine/retry?item=2").json()["items"] == 1
    assert [row.state for row in bench.rows("items")] == ["accepted", "queued", "quarantined"]
    assert bench.work().job("total", "2020-01-01").state == "done"
    assert client.post("/api/v1/quarantine/retry").json()["items"] == 2


def test_what_is_kept_stays_within_its_size():
    kept, made = Kept(5, len), []
    for key in ("aa", "bb", "aa", "cc", "aa", "bb"):
        assert kept.get(key, lambda key=key: made.append(key) or key) == key
    assert made == ["aa", "bb", "cc", "bb"]


def test_schemathesis_finds_no_server_error(full):
    statuses = fuzz(full, examples=2)
    assert max(statuses) < 500
    assert statuses[200] > 15
