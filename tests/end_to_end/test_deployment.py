"""The demo, and the files in deploy/. One run of the demo serves all, scraped by Prometheus if that is installed."""

import json
import math
import os
import re
import shutil
import signal
import subprocess
import time
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from types import SimpleNamespace

import httpx
import pytest
import typer
import yaml

from sudestada._cli.app import app
from sudestada._config import load_config
from sudestada._pipeline.watch import Watch
from sudestada.products._object_scores import product as object_scores
from sudestada.products._point_scores import product as point_scores
from support import made_up
from support.alert_cases import CASES
from support.command import COMMAND, eventually, sudestada, table
from support.own_servers import free_port
from support.walk import walk_store

ROOT = Path(__file__).resolve().parents[2]
DEPLOY = ROOT / "deploy"
RULES_FILE = DEPLOY / "prometheus/sudestada-rules.yml"
RULES = {rule["alert"]: rule for group in yaml.safe_load(RULES_FILE.read_text())["groups"] for rule in group["rules"]}
DASHBOARD = json.loads((DEPLOY / "grafana/dashboards/sudestada.json").read_text())
QUERIES = [target["expr"] for panel in DASHBOARD["panels"] for target in panel.get("targets", [])]
SELECTOR = re.compile(r"\b((?:sudestada|process)_\w+|up|ALERTS)\b(\{[^}]*\})?")
LATE_PLATFORM = "87999"

NOT_IN_A_HEALTHY_DEMO = {
    "ALERTS": "none fires",
    "sudestada_alerts": "none is in force",
    "sudestada_wave_score_error_growth": "it needs ten days of scores",
    "sudestada_point_score_rmse": "it is of the period under way, and the demo scores only yesterday",
    "sudestada_object_score_median_interest": "the demo does not run this product",
}


def program(name):
    return shutil.which(name) or pytest.skip(f"the program {name} is not installed")


def run(name, *arguments):
    done = subprocess.run([program(name), *arguments], capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@contextmanager
def started(command, folder, name, **options):
    with (folder / f"{name}.out").open("w") as out, (folder / f"{name}.err").open("w") as err:
        process = subprocess.Popen(command, cwd=folder, stdout=out, stderr=err, **options)
        try:
            yield process
        finally:
            process.kill()
            process.wait()


class Prometheus:
    """With the shipped configuration, but quicker. It scrapes the demo twice over, as if two daemons shared a store."""

    def __init__(self, folder, demo_port, stack):
        shutil.copy(RULES_FILE, folder)
        settings = (DEPLOY / "prometheus/prometheus.yml").read_text()
        (folder / "prometheus.yml").write_text(re.sub(r"(_interval|_timeout): \d+s", r"\1: 2s", settings))
        (shipped,) = yaml.safe_load((DEPLOY / "prometheus/sudestada-targets.yml").read_text())
        twice = [{"targets": [f"127.0.0.1:{demo_port}"], "labels": shipped["labels"] | {"instance": i}} for i in "ab"]
        (folder / "sudestada-targets.yml").write_text(json.dumps(twice))
        address, self.start, self.end = f"127.0.0.1:{free_port()}", time.time(), None
        command = ["prometheus", "--config.file=prometheus.yml", "--storage.tsdb.path=series"]
        stack.enter_context(started([*command, f"--web.listen-address={address}"], folder, "prometheus"))
        self._client = stack.enter_context(httpx.Client(base_url=f"http://{address}/api/v1/", trust_env=False))
        eventually(lambda: "ready to receive" in (folder / "prometheus.err").read_text())

    def get(self, route, **parameters):
        reply = self._client.get(route, params=parameters, timeout=60)
        assert reply.status_code == 200, (parameters, reply.text)
        return reply.json()["data"]

    def await_scrapes(self):
        """Until both targets have been read anew."""
        newer = f"timestamp(sudestada_info) > {time.time()}"
        eventually(lambda: len(self.get("query", query=newer)["result"]) == 2)

    def series(self, query):
        """The last number of each line that a panel would draw over the demo's life."""
        span = {"start": self.end - math.ceil(self.end - self.start), "end": self.end, "step": 1}
        lines = self.get("query_range", query=query.replace("$centre", "main"), **span)["result"]
        numbers = {json.dumps(s["metric"]): [float(v) for _, v in s["values"] if v != "NaN"] for s in lines}
        return {labels: values[-1] for labels, values in numbers.items() if values}


def deliver_a_flawed_sounding(home, port):
    """Rates need a change between two scrapes, and the demo's own data raise no flag."""

    def ducts_jobs():
        metrics = httpx.get(f"http://127.0.0.1:{port}/metrics", trust_env=False, timeout=60).text
        return float(re.search(r'jobs\{product="ducts",state="done"\} (\S+)', metrics)[1])

    def too_hot(levels):
        return levels.assign(temperature=levels.temperature.mask(levels.index == levels.index[-3], 75.0))

    before = ducts_jobs()
    (home / "late").write_bytes(made_up.sounding(f"{datetime.now(UTC):%Y-%m-%d}", too_hot))
    (home / "late").rename(home / "inbox/late.html")
    eventually(lambda: ducts_jobs() > before)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("demo"), free_port()
    environment = os.environ | {"SUDESTADA_DATABASE_URL": f"sqlite:///{folder}/real.db", "SUDESTADA_BROKER_URL": ""}
    command = [*COMMAND, "demo", "--home", "demo", "--port", str(port)]
    with ExitStack() as stack:
        prometheus = Prometheus(folder, port, stack) if shutil.which("prometheus") else None
        process = stack.enter_context(started(command, folder, "demo", env=environment))
        said = (folder / "demo.err").read_text
        eventually(lambda: process.poll() is not None or "Serving" in said(), seconds=800)
        assert process.poll() is None, said()
        address = eventually(lambda: re.search(r"Open the dashboard: (\S+)", said()))[1]
        now = httpx.get(f"{address}?lang=en", trust_env=False, timeout=60).text
        if prometheus:
            prometheus.await_scrapes()
            deliver_a_flawed_sounding(folder / "demo", port)
            prometheus.await_scrapes()
            sudestada("backup", "demo.zip", "--home", "demo", cwd=folder)
            prometheus.await_scrapes()  # also the second sample that a rate needs of a counter that is new
            prometheus.end = time.time()
        process.send_signal(signal.SIGTERM)
        assert process.wait(75) == 0, said()
        assert "Traceback" not in said()
        yield SimpleNamespace(folder=folder, shown=(folder / "demo.out").read_text(), now=now, prometheus=prometheus)


@pytest.fixture
def prometheus(demo):
    return demo.prometheus or pytest.skip("the program prometheus is not installed")


def test_the_demo_publishes_everything_and_marks_it_synthetic(demo):
    folder, shown = demo.folder, demo.shown
    assert not (folder / "real.db").exists()
    products = set(load_config(folder / "demo/sudestada.toml").products) - {"soil-to-date"}  # it may wait for its day
    assert shown.count("*** SYNTHETIC") >= len(products) > 10
    bulletins = table("export", "bulletins", "--home", "demo", cwd=folder)
    assert set(bulletins["product"]) >= products
    assert bulletins.synthetic.all()
    assert bulletins.text.str.contains("SYNTHETIC").all()
    assert re.search(r"Altimeters +3 +[48]00", shown)
    observations = table("export", "observations", "--home", "demo", cwd=folder)
    assert set(observations.kind[observations.platform != LATE_PLATFORM]) == {
        "altimeter",
        "buoy",
        "sounding",
        "station",
    }
    assert observations.synthetic.all()
    assert json.loads(sudestada("status", "--json", "--home", "demo", cwd=folder).stdout)["quarantine"] == []


def test_the_running_demo_is_in_good_order_at_the_address_that_it_prints(demo):
    badges = set(re.findall(r'class="badge \w+">([^<]+)', demo.now))
    assert {"done", "fine"} <= badges
    assert not badges & {"late", "missed", "failed", "failing", "silent"}
    assert "No daemon is running" not in demo.now


def test_a_browser_walks_every_page_of_the_demo(demo):
    texts = walk_store(demo.folder / "demo/sudestada.toml", use_map=True, drawn=["/soundings"])
    assert [path for path, text in texts.items() if "SYNTHETIC: made-up data" not in text] == []
    assert re.search(r"Warnings in force: [1-9].*TEST, SYNTHETIC DATA.*Mar del Plata\s+\d\.\d m now", texts["/"], re.S)
    assert "RADAR DUCTS" in texts["/soundings"]
    assert "DEMO1 Synthetic north" in texts["/soil"]


def metrics_of(query):
    return {name for name, _ in SELECTOR.findall(query)}


def test_each_dashboard_query_gives_numbers_on_the_demo(prometheus):
    empty = {name for query in QUERIES if not prometheus.series(query) for name in metrics_of(query)}
    assert empty <= NOT_IN_A_HEALTHY_DEMO.keys()
    (centres,) = (each["query"] for each in DASHBOARD["templating"]["list"] if each["name"] == "centre")
    selector, label = re.fullmatch(r"label_values\((.+), (\w+)\)", centres).groups()
    assert prometheus.get(f"label/{label}/values", **{"match[]": selector}) == ["main"]


def test_a_second_daemon_doubles_nothing_on_the_dashboard(prometheus):
    """The two are scraped at different moments, so the measure is what the larger alone gives."""
    for query in QUERIES:
        if not re.search(r"by \(instance\)|ALERTS", query):
            both = prometheus.series(query)
            alone = [prometheus.series(query.replace('"$centre"', f'"main", instance="{i}"')) for i in "ab"]
            assert both.keys() == alone[0].keys() | alone[1].keys(), query
            if "histogram_quantile" not in query:
                assert all(both[line] <= max(each.get(line, 0) for each in alone) for line in both), query


def test_the_dashboard_marks_the_demo_as_synthetic(prometheus):
    banner = DASHBOARD["panels"][0]
    (value,) = prometheus.series(banner["targets"][0]["expr"]).values()
    assert "SYNTHETIC" in banner["fieldConfig"]["defaults"]["mappings"][0]["options"][f"{value:g}"]["text"]
    scores = [t for panel in DASHBOARD["panels"] for t in panel.get("targets", []) if "_score_" in t["expr"]]
    assert all("{{data}}" in target["legendFormat"] for target in scores)
    assert {json.loads(line)["data"] for t in scores for line in prometheus.series(t["expr"])} == {"SYNTHETIC"}


def test_each_rule_reads_what_the_demo_exports_and_none_fires_on_it(prometheus):
    loaded = [rule for group in prometheus.get("rules")["groups"] for rule in group["rules"]]
    assert {rule["name"]: rule["health"] for rule in loaded} == dict.fromkeys(RULES, "ok")
    selectors = {found for rule in RULES.values() for found in SELECTOR.findall(rule["expr"])}
    assert {name for name, labels in selectors if not prometheus.series(name + labels)} == {"sudestada_alerts"}
    true = [
        name
        for name, rule in RULES.items()
        if prometheus.get("query", query=rule["expr"], time=prometheus.end)["result"]
    ]
    assert set(true) <= {"SudestadaDiskFilling"}  # that one is about this machine


def test_what_the_demo_lacks_is_named_as_the_code_names_it(bench):
    source = "".join(path.read_text() for path in (ROOT / "service").rglob("*.py"))
    assert re.search(r'Gauge\(\s*"wave_score_error_growth",.*\{"kind": ', source)
    for product, labels in ((point_scores, point_scores._LABELS), (object_scores, object_scores._CASE[1:])):
        (query,) = (q for q in QUERIES if metrics_of(q) & {f"sudestada_{name}" for name, _ in product._GAUGES.values()})
        assert f"by ({', '.join(labels)}, synthetic)" in query
    names = {
        name for found in re.findall(r'\bname(?:=|!~)"(.+?)"', RULES_FILE.read_text()) for name in found.split("|")
    }
    assert len(names) == 6
    assert all(re.search(rf'(Alert\(|\[\()"{name}", ', source) for name in names)
    bench.open(limits={"least_free_mb": 2**40})
    Watch(bench.centre).step()
    assert bench.metric("alerts", origin="centre", name="low_disk") == 1


def test_the_prometheus_configuration_and_rules_are_valid():
    assert "SUCCESS" in run("promtool", "check", "config", DEPLOY / "prometheus/prometheus.yml")
    assert f"SUCCESS: {len(RULES)} rules" in run("promtool", "check", "rules", "--lint-fatal", RULES_FILE)


def test_each_rule_fires_once_on_its_fault_and_is_quiet_before(tmp_path):
    assert {f"Sudestada{case.alert}" for case in CASES} == RULES.keys()
    tests = [case.unit_test(RULES) for case in CASES]
    file = tmp_path / "tests.yml"
    file.write_text(json.dumps({"rule_files": [str(RULES_FILE)], "evaluation_interval": "5m", "tests": tests}))
    assert "SUCCESS" in run("promtool", "test", "rules", file)


def test_each_alert_has_its_runbook_entry_and_the_commands_there_exist():
    runbook = (ROOT / "docs/runbook.md").read_text()
    entries = dict(re.findall(r"^### (\w+)\n\n(.+?)(?=^#|\Z)", runbook, re.MULTILINE | re.DOTALL))
    assert list(entries) == list(RULES)
    for name, rule in RULES.items():
        assert rule["annotations"]["runbook"] == f"docs/runbook.md#{name.lower()}"
        assert all(part in entries[name] for part in ("**Look", "**Do")), name
    commands = typer.main.get_command(app).commands
    for name, rest in re.findall(r"`sudestada (\w+)([^`]*)`", runbook):
        assert set(re.findall(r"--[\w-]+", rest)) <= {flag for each in commands[name].params for flag in each.opts}


def test_the_units_are_valid_and_confined(tmp_path):
    for unit in (DEPLOY / "systemd").iterdir():  # systemd wants the program to exist
        (tmp_path / unit.name).write_text(unit.read_text().replace("/opt/sudestada/bin/sudestada", "/bin/true"))
    services = [tmp_path / f"sudestada{name}.service" for name in ("", "-worker@", "-backup")]
    assert "sudestada" not in run("systemd-analyze", "verify", "--man=no", *services, *tmp_path.glob("*.timer"))
    for service in services:
        run("systemd-analyze", "security", "--offline=true", "--threshold=20", service)


def test_the_compose_file_has_no_password_and_no_open_port():
    folder = DEPLOY / "compose"
    services = yaml.safe_load((folder / "compose.yaml").read_text())["services"]
    assert set(services) == {"daemon", "worker", "rabbitmq", "postgres", "prometheus", "grafana"}
    for service in services.values():
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", []))
        for name, value in service.get("environment", {}).items():
            assert re.search(r"\$\{\w+_PASSWORD:\?", value) or not re.search("PASS|SUDESTADA_.*_URL", name)
        mounted = [volume.partition(":")[0] for volume in service["volumes"] if volume.startswith(".")]
        assert all((folder / path).exists() for path in mounted if path != "./inbox")
    config = load_config(folder / "config/sudestada.toml")
    assert f"home:{config.home}" in services["worker"]["volumes"]
    assert yaml.safe_load((folder / "sudestada-targets.yml").read_text())[0]["targets"] == [f"daemon:{config.web.port}"]
