"""An external program as a product."""

import json
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from sudestada._errors import UserError
from sudestada._pipeline.centre import check_products
from support import made_up
from support.command import eventually

CYCLE = "2020-01-01T00:00"
MODEL = """\
import json, os, pathlib, sys
inputs, outputs, *rest = sys.argv[1:]
given = sorted(str(path.relative_to(inputs)) for path in pathlib.Path(inputs).rglob("*") if path.is_file())
print(json.dumps({"given": given, "arguments": rest, "environment": dict(os.environ)}))
pathlib.Path(outputs, "rain.csv").write_text("station,date,rain\\nA,2020-01-01,7\\n")
pathlib.Path(outputs, "scratch.bin").write_text("not wanted")
"""
SPAWNS = "import subprocess; child = subprocess.Popen(['sleep', '99']); print(child.pid, flush=True); child.wait()"


def program(bench, source, *arguments, **settings):
    table = {"command": [sys.executable, "-c", source, *arguments]} | settings
    return bench.at("2020-01-01T04:00").open(programs={"model": table})


def logs(bench):
    return [path.read_text() for path in sorted((bench.home / "files/logs/model").glob("*/*"))]


def has_ended(pid):
    return not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


def test_it_starts_on_complete_inputs_and_its_output_comes_back_as_a_feed(bench, monkeypatch):
    monkeypatch.setenv("DATABASE_PASSWORD", "not for programs")
    arguments = ["{inputs}", "{outputs}", "{time:%Y%m%d%H}", "; touch $HOME/x `id` {other}"]
    settings = {"inputs": [{"feed": "test", "hours": 6}], "observations": ["sounding"], "outputs": "*.csv"}
    program(bench, MODEL, *arguments, **settings, environment={"THREADS": "2"}).tick()
    bench.work(**{"../f000": made_up.wind_grib(CYCLE, [0]), "f006": made_up.wind_grib(CYCLE, [6])})
    assert "to 6 h (2 of 3 steps have come); at 2020-01-01T06:00:00Z it will expire" in bench.job("model", CYCLE).reason
    assert bench.work(f003=made_up.wind_grib(CYCLE, [3, 9])).job("model", CYCLE).state == "done"
    (said,) = map(json.loads, logs(bench))
    assert said["given"] == ["sounding.csv", "test/f000", "test/f003", "test/f006"]
    assert said["arguments"] == ["2020010100", arguments[-1]]
    assert (said["environment"]["THREADS"], "DATABASE_PASSWORD" in said["environment"]) == ("2", False)
    assert [(item.name, item.state) for item in bench.rows("items", feed="model")] == [
        ("20200101T0000/rain.csv", "accepted")
    ]
    assert bench.inputs.observations("station").rain.tolist() == [7]


def test_at_its_time_limit_it_ends_with_all_that_it_started(bench):
    job = program(bench, SPAWNS, limit_minutes=0.04).tick().job("model", CYCLE)
    assert (job.state, job.reason[:49]) == ("failed", "it was stopped after limit_minutes (0.04); its lo")
    eventually(lambda: has_ended(int(Path(job.reason.partition("its log is ")[2]).read_text())), 10)


def test_it_ends_when_whoever_started_it_is_killed(tmp_path):
    command = [sys.executable, "-c", SPAWNS]
    starter = f"import pathlib, sudestada._program.process as p; p.run({command}, '.', {{}}, pathlib.Path('log'), 99)"
    with subprocess.Popen([sys.executable, "-c", starter], cwd=tmp_path) as process:
        pid = int(eventually(lambda: (tmp_path / "log").exists() and (tmp_path / "log").read_text()))
        assert not has_ended(pid)
        process.kill()
    eventually(lambda: has_ended(pid), 10)


def test_a_failure_is_tried_again_and_every_log_is_kept(bench):
    program(bench, "import sys; sys.exit('CFL violated')").tick().at("2020-01-01T04:01").work().at(
        "2020-01-01T04:09"
    ).work()
    assert "the program ended with status 1; its log is" in bench.job("model", CYCLE).reason
    assert (bench.job("model", CYCLE).state, logs(bench)) == ("failed", ["CFL violated\n"] * 3)


def test_success_without_output_is_a_failure(bench):
    assert "left no file '*' in outputs/" in program(bench, "pass").tick().job("model", CYCLE).reason


def test_a_program_that_is_not_there_is_refused_at_start_up(bench):
    with pytest.raises(UserError, match=r"programs.model.command: .*/bin/wrf.exe is not a program"):
        check_products(bench.open(programs={"model": {"command": ["bin/wrf.exe"]}}).centre.config)
