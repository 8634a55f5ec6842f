"""An operator's commands, beside a running daemon."""

import json
import signal
import sys

import httpx

from support import made_up
from support.command import address, background, eventually, sudestada

TOKEN = "a-made-up-token-for-tests"
WAITS = """import os, sys, time
open(sys.argv[1] + ".runs", "a").write(".")
while not os.path.exists(sys.argv[1]):
    time.sleep(0.1)
"""


def test_a_reload_loses_no_work_and_a_live_backup_restores(tmp_path):
    command = json.dumps([sys.executable, "-c", WAITS, str(tmp_path / "go")])
    first = f'[programs.slow]\ncommand = {command}\ncron = "0 0 1 1 *"\noutputs = ""\n'
    second = first + f'[feeds.up]\nsource = "upload"\ntokens = ["{TOKEN}"]\n[products.ducts]\n'
    (configuration := tmp_path / "sudestada.toml").write_text(first)
    with background("--log-format", "json", "run", "--port", 0, cwd=tmp_path) as daemon:
        with httpx.Client(
            base_url=address(tmp_path), headers={"Authorization": f"Bearer {TOKEN}"}, trust_env=False
        ) as web:
            eventually((tmp_path / "go.runs").exists)
            configuration.write_text('files_url = "elsewhere"\n' + second)
            assert "a change of files_url needs a restart" in sudestada("reload", cwd=tmp_path, status=1).stderr
            assert web.put("/upload/up/a", content=b"").status_code == 401

            configuration.write_text(second + "[limits]\nleast_free_mb = 1e9\n")
            daemon.send_signal(signal.SIGHUP)
            eventually(lambda: web.put("/upload/up/a", content=made_up.sounding()).status_code == 507)
            assert (list(web.get("/readyz").json()["problems"]), web.get("/healthz").status_code) == (["disk"], 200)

            configuration.write_text(second)
            daemon.send_signal(signal.SIGHUP)
            eventually(lambda: web.put("/upload/up/a", content=made_up.sounding()).status_code == 201)
            (tmp_path / "go").touch()
            eventually(lambda: 'jobs{product="slow",state="done"} 1' in web.get("/metrics").text)
            bulletin = eventually(lambda: next(tmp_path.glob("*/files/bulletins/ducts/*.en.txt"), None))
            assert ((tmp_path / "go.runs").read_text(), web.get("/readyz").status_code) == (".", 200)
            assert "daemon, leading" in sudestada("status", cwd=tmp_path).stdout
            sudestada("backup", "all.zip", cwd=tmp_path)
        daemon.send_signal(signal.SIGTERM)
        assert daemon.wait(20) == 0
    assert any("job" in json.loads(line) for line in (tmp_path / "log.txt").read_text().splitlines())
    assert (
        "1 items, 1 observations, 2 bulletins" in sudestada("restore", "all.zip", "--home", "new", cwd=tmp_path).stderr
    )
    explained = sudestada("explain", bulletin, "--rerun", "--home", "new", cwd=tmp_path)
    assert "RAW INPUTS\nup: a, received" in explained.stdout
    assert "2 bulletins are the same" in explained.stderr
