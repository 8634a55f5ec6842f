"""The mosaic, its files and its checkpoints, through the daemon."""

import json
import shutil

import eccodes
import numpy as np
import pandas as pd
import pytest
import wavespectra
import xarray as xr

from sudestada._errors import UserError
from sudestada._pipeline.centre import check_products
from sudestada._store import jobs
from sudestada.products._waves.grids import domains_from
from sudestada.products._waves.settings import WaveSettings
from sudestada_adapters.writers._ncep_bulletin import ncep_bulletin
from sudestada_models.waves import Mosaic, WaveModel
from support.bench import Bench
from support.made_up import steady_wind, wind_grib

OUTER = {"name": "outer", "south": -46, "north": -36, "west": -54, "east": -42, "resolution": 1}
INNER = {"name": "inner", "south": -43, "north": -39, "west": -49, "east": -45, "resolution": 0.5}
WAVES = {
    "grids": [OUTER, INNER],
    "physics_by_grid": {"inner": {"coupling": 1.5}},
    "sites": [{"name": "Inside", "lat": -41, "lon": -47}, {"name": "Out/side", "lat": -44.5, "lon": -52.5}],
    "forecast_hours": 12,
    "checkpoint_hours": 4,
    "threads": 1,
}
CYCLE = "2020-01-01T00:00"
WINDS = wind_grib(CYCLE, [0, 3, 6], u=0, v=18) + wind_grib(CYCLE, [9, 12], u=8, v=-9)


def files_of(bench):
    return {name: bench.home / "files" / path for name, path in json.loads(bench.rows("runs")[0].files).items()}


def netcdf_bytes(dataset, tmp_path):
    dataset.to_netcdf(tmp_path / "made.nc")
    return (tmp_path / "made.nc").read_bytes()


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    with Bench(tmp_path_factory.mktemp("mosaic")) as bench:
        yield bench.at("2020-01-01T04:00").open({"waves": WAVES}).work(wind=WINDS)


def test_each_grid_has_hourly_fields_of_wind_sea_and_main_swell(done):
    sites = done.inputs.results("waves")[0].table().set_index("platform")
    inner, outer = (xr.load_dataset(files_of(done)[name]) for name in ("fields-inner.nc", "fields.nc"))
    assert (inner.sizes, outer.sizes) == ({"time": 13, "lat": 9, "lon": 9}, {"time": 13, "lat": 11, "lon": 13})
    point = inner.sel(lat=-41, lon=-47)
    np.testing.assert_allclose(point.hs, sites.hs["Inside"], atol=0.007)
    assert point.dir_swell1[-1] == pytest.approx(185, abs=15)
    assert point.dir_windsea[-1] == pytest.approx(318, abs=20)
    assert point.tp[0].isnull()


def test_bulletins_follow_the_wind_sea_as_it_becomes_swell(done):
    trains = done.inputs.results("waves")[0].table("trains").query("platform == 'Inside' and train == 1")
    assert (len(trains), trains.wind_sea.iloc[0], trains.wind_sea.iloc[-1]) == (12, True, False)
    rows = [line for line in done.bulletins("waves")[0].text.splitlines() if " | " in line]
    assert [row.split("|")[1].split()[0] for row in rows] == ["A"] * 4
    assert rows[0].endswith("w")
    assert "| B" in rows[-1]


def test_the_ncep_bulletin_gives_directions_towards(done):
    text = files_of(done)["Inside.bull"].read_text()
    assert text.startswith("  Location : Inside     (41.00S  47.00W)\n  Model    : Sudestada")
    assert "cold start" in text.splitlines()[1]
    rows = [line.split("|") for line in text.splitlines()[8:21]]
    assert {len(row) for row in rows} == {10}
    assert rows[5][1].split() == ["1", "5"]
    assert (rows[5][3].split()[0], (int(rows[5][3].split()[-1]) + 5) % 360) == ("*", pytest.approx(5, abs=3))


def test_a_train_keeps_its_ncep_column_and_extra_ones_are_counted():
    times = pd.to_datetime(["2020-01-31T23", "2020-02-01T00"])
    rows = [(times[0], 1, 2.0), (times[0], 2, 1.0), *((times[1], train, 0.5 + train / 10) for train in range(2, 10))]
    trains = pd.DataFrame(rows, columns=["time", "train", "hs"]).assign(wind_sea=False, tp=12.0, wave_dir=200.0)
    trains.loc[2, "hs"] = 3.0
    lines = ncep_bulletin("x", (0, 0), "m", times[0], pd.Series([2.24, 12.5], times), trains).splitlines()
    assert lines[8].startswith(" | 31 23 | 2.24  2   |   2.00 12.0  20 |   1.00 12.0  20 |                 |")
    assert lines[9].startswith(" |  1  0 |12.50  8 2 |   1.40 12.0  20 |   3.00 12.0  20 |")


def test_wavespectra_opens_the_site_spectra(done):
    spectra = wavespectra.read_wavespectra(files_of(done)["spectra.nc"]).load()
    sites = done.inputs.results("waves")[0].table()
    np.testing.assert_allclose(spectra.spec.hs().transpose("site", "time").values.ravel(), sites.hs, atol=0.015)
    assert spectra.spec.dm()[5, 0] == pytest.approx(180, abs=3)
    assert spectra.site_name.values.tolist() == ["Inside", "Out/side"]


def test_eccodes_reads_the_same_fields_from_grib2(done):
    fields, found = xr.load_dataset(files_of(done)["fields.nc"]), {}
    with files_of(done)["fields.grib2"].open("rb") as file:
        while (message := eccodes.codes_grib_new_from_file(file)) is not None:
            found[eccodes.codes_get(message, "shortName"), eccodes.codes_get(message, "step")] = (
                eccodes.codes_get_values(message)
            )
            eccodes.codes_release(message)
    assert sorted({step for _, step in found}) == [0, 3, 6, 9, 12]
    assert "unknown" not in {name for name, _ in found}
    for theirs, ours in {"swh": "hs", "shww": "hs_windsea", "mwd": "dir", "pp1d": "tp"}.items():
        np.testing.assert_allclose(
            found[theirs, 12], fields[ours][12].values.ravel(), atol=0.06 if ours == "dir" else 0.01
        )


def interrupted(bench, monkeypatch, hour):
    """Leave a job as a kill at that hour would: running, with its folder."""
    advance = Mosaic.advance

    def advance_or_die(self, forcing, until):
        if until == np.datetime64(CYCLE) + np.timedelta64(hour, "h"):
            shutil.copytree(bench.home / "work", bench.home / "at the kill")
            raise SystemExit
        advance(self, forcing, until)

    with monkeypatch.context() as patch, pytest.raises(SystemExit):  # noqa: PT012
        patch.setattr(Mosaic, "advance", advance_or_die)
        bench.at("2020-01-01T04:00").open({"waves": WAVES}).work(wind=WINDS)
    shutil.copytree(bench.home / "at the kill", bench.home / "work", dirs_exist_ok=True)
    assert bench.job("waves", CYCLE).state == jobs.RUNNING
    steps = []
    monkeypatch.setattr(
        Mosaic, "advance", lambda self, forcing, until: (steps.append(until), advance(self, forcing, until))
    )
    return steps


def test_a_killed_cycle_resumes_from_its_checkpoint_with_the_same_result(bench, done, monkeypatch):
    steps = interrupted(bench, monkeypatch, hour=10)
    bench.at("2020-01-01T04:01").work()
    assert len(steps) == 4
    assert (bench.rows("runs")[0].digest, bench.rows("runs")[0].inputs) == (
        done.rows("runs")[0].digest,
        done.rows("runs")[0].inputs,
    )
    assert list((bench.home / "work").iterdir()) == []


def test_a_checkpoint_is_dropped_when_the_winds_have_changed(bench, monkeypatch):
    steps = interrupted(bench, monkeypatch, hour=10)
    bench.at("2020-01-01T04:01").work(corrected=wind_grib(CYCLE, [3], u=0, v=5))
    assert len(steps) == 13


def test_a_runaway_stops_the_cycle_and_nothing_of_it_is_published(bench, monkeypatch):
    step = WaveModel._step

    def poisoned(self, end):
        self._solver.spectra[8, 3, self._mesh.cell_of[2, 3]] += 1e7 * (end == np.datetime64("2020-01-01T07:00"))
        step(self, end)

    monkeypatch.setattr(WaveModel, "_step", poisoned)
    job = (
        bench.at("2020-01-01T04:00")
        .open({"waves": WAVES | {"physics": {"miche_limit": 1e4}}})
        .work(wind=WINDS)
        .job("waves", CYCLE)
    )
    assert job.state == "failed"
    assert "°W on 2020-01-01T07:00Z" in job.reason
    assert (bench.rows("runs"), bench.rows("bulletins"), list(bench.home.glob("files/products"))) == ([], [], [])


def test_boundary_waves_are_waited_for_and_their_absence_is_said(bench, tmp_path):
    bench.at("2020-01-01T04:00").open(
        {"waves": WAVES | {"grids": [INNER], "sites": WAVES["sites"][:1], "boundary_feed": "outer"}}
    )
    assert "the boundary to 12 h" in bench.work(wind=wind_grib(CYCLE, range(0, 13, 3), u=1)).job("waves", CYCLE).reason
    assert "NO BOUNDARY WAVES" in bench.at("2020-01-01T05:30").work().bulletins("waves")[0].text
    waves = steady_wind([CYCLE, "2020-01-01T12:00"], hs=3, tp=15, wave_dir=90).drop_vars(["u10", "v10"])
    bench.deliver("waves.nc", netcdf_bytes(waves, tmp_path), feed="outer")
    assert "NO BOUNDARY" not in bench.work().bulletins("waves")[1].text
    last = bench.inputs.results("waves")[0].table().iloc[-1]
    assert (last.hs, last.wave_dir) == (pytest.approx(2.7, abs=0.3), pytest.approx(90, abs=3))


def test_ice_from_the_weather_model_closes_a_site_and_says_so(bench):
    bench.at("2020-01-01T04:00").open({"waves": WAVES}).work(wind=wind_grib(CYCLE, range(0, 13, 3), ice=0.9))
    assert "ICE: where there is no height" in bench.bulletins("waves")[0].text
    assert bench.inputs.results("waves")[0].table().hs.isna().all()


def test_the_austral_preset_is_the_papers_mosaic(tmp_path):
    world, southern, shelf = domains_from(WaveSettings(preset="austral"), tmp_path).values()
    assert (world.periodic, world.lat[-1], southern.periodic) == (True, 65, True)
    places = [(-20, -20), (-20, 70), (-20, -100), (-35, 70), (-35, 180)]
    assert [southern.has_sea_near(*place) for place in places] == [True, False, False, True, True]
    assert (shelf.lat[0], shelf.lat[-1], shelf.lon[-1], shelf.time_steps().overall) == (-56, -25, -40, 900)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"physics": {"couplng": 1.5}}, "nearest valid one is 'coupling'"),
        ({"physics": {"package": "tolman"}}, "nearest valid one is 'tolman-chalikov'"),
        ({"grids": [INNER, OUTER]}, "'outer' lies within no earlier grid"),
        ({"grids": [{"name": "inner", "file": "absent.nc"}]}, "absent.nc: No such file"),
    ],
)
def test_settings_that_cannot_work_are_refused_at_start_up(bench, change, message):
    with pytest.raises(UserError, match=message):
        check_products(bench.open({"waves": WAVES | change}).centre.config)
