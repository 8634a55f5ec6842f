"""`waves calibrate`, on made-up buoys that a model with a known coupling has written."""

import io

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from sudestada._cli.app import app
from sudestada.products._waves.assimilation import model_at
from sudestada.products._waves.grids import domains_from, mosaic_from
from sudestada.products._waves.settings import WaveSettings
from sudestada_models.waves import Forcing
from support.made_up import steady_wind, wind_grib

GRIDS = [
    {"name": "outer", "south": -48, "north": -36, "west": -54, "east": -36, "resolution": 2},
    {"name": "inner", "south": -46, "north": -38, "west": -48, "east": -39, "resolution": 1},
]
TRUTH = {"outer": 1.7, "inner": 1.25}
PERIODS = {"--fit": "2020-01-01T03:00/2020-01-01T11:00", "--check": "2020-01-02T03:00/2020-01-02T07:00"}
CONFIGURATION = """\
[products.waves]
grids = [{grids}]
spin_up_hours = 3
threads = 1
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("calibrate")
    (folder / "data").mkdir()
    grids = ", ".join("{" + ", ".join(f"{key} = {value!r}" for key, value in grid.items()) + "}" for grid in GRIDS)
    (folder / "sudestada.toml").write_text(CONFIGURATION.format(grids=grids))
    settings = WaveSettings(grids=GRIDS, physics_by_grid={g: {"coupling": v} for g, v in TRUTH.items()}, threads=1)
    places = pd.DataFrame(
        [(lat, lon) for lat in (-43.5, -42.5, -41.5, -40.5) for lon in (-51, -43)], None, ["lat", "lon"]
    )
    rows = []
    for day, speed in (("2020-01-01", 14), ("2020-01-02", 17)):
        (folder / "data" / day).write_bytes(wind_grib(day, [0, 12], u=speed))
        times = pd.date_range(day, periods=13, freq="h")
        mosaic = mosaic_from(settings, domains_from(settings, folder), times[0].to_pydatetime(), open_boundary=False)
        forcing = Forcing(steady_wind(times, u=speed))
        for time in times[1:]:
            mosaic.advance(forcing, np.datetime64(time))
            rows.append(places.assign(station=places.index, time=time, hs=model_at(mosaic, places.lat, places.lon)[0]))
    pd.concat(rows).to_csv(folder / "data" / "buoys.csv", index=False)
    return folder


def calibrate(folder, **changes):
    options = [part for pair in (PERIODS | changes).items() for part in pair]
    files = [str(folder / "data"), "--config", str(folder / "sudestada.toml")]
    return CliRunner().invoke(app, ["waves", "calibrate", *files, *options])


def test_it_finds_each_grids_coupling_and_reports_on_the_other_period(folder):
    done = calibrate(folder)
    assert done.exit_code == 0, done.exception
    check = pd.read_csv(io.StringIO(done.stdout)).query("period == 'check'").set_index("grid")
    assert check.value_after.to_dict() == pytest.approx(TRUTH, abs=0.03)
    assert (set(check.n), set(check.value_before)) == ({16}, {1.43})
    assert (check.rmse_after < check.rmse_before / 4).all()
    assert f"physics_by_grid.inner.coupling = {check.value_after['inner']}" in done.stderr


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"--check": "2020-01-01T10:00/2020-01-02"}, "--fit and --check overlap"),
        ({"--fit": "2020-01-01"}, "--fit 2020-01-01: expected a start and a later end"),
        ({"--fit": "2020-01-01/2020-01-01T09:00"}, "but the run needs 2019-12-31T21:00Z"),
        ({"--fit": "2020-01-01T03:00/2020-01-01T05:00"}, "no grid has the 30 pairs that a fit needs; there are 16"),
        ({"--check": "2020-01-01T16:00/2020-01-01T20:00"}, "--check: no usable wave height"),
    ],
)
def test_periods_that_cannot_work_are_refused(folder, changes, message):
    assert message in str(calibrate(folder, **changes).exception)
