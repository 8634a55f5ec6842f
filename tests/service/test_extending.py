"""The example of docs/extending.md, installed as another package would be."""

import ast
import importlib
import shutil
import subprocess
import sys
from pathlib import Path

from sudestada._plots import png
from sudestada.products._seam import PRODUCTS
from sudestada_adapters.formats._decode import FORMATS

EXAMPLE = Path(__file__).parents[2] / "examples" / "tide-gauge"


def test_another_package_adds_a_format_and_a_product(bench, tmp_path, monkeypatch):
    source, target = shutil.copytree(EXAMPLE, tmp_path / "source"), tmp_path / "installed"
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check", "--no-cache-dir"]
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", *offline, "--target", target, source], check=True)
    assert "high-water" not in PRODUCTS.entries
    assert "tide-log" not in FORMATS.entries
    monkeypatch.syspath_prepend(target)
    for registry in (PRODUCTS, FORMATS):
        monkeypatch.delitem(vars(registry), "entries")

    bench.at("2024-03-22").open({"high-water": {"flood_level": 3.1}}, languages=["en", "es"])
    bench.work(log=(EXAMPLE / "made-up.log").read_text() + "oops\n")
    flood, calm = bench.inputs.results("high-water")
    assert flood.table()[["level", "floods"]].values.tolist() == [[3.18, True]]
    assert calm.table()[["level", "floods"]].values.tolist() == [[1.71, False]]
    assert "Made-up Harbour: 3.18 m at 2024-03-20 12:00 UTC, FLOODING" in bench.bulletins("high-water")[0].text
    assert [(item.format, item.rejected) for item in bench.rows("items")] == [("tide-log", 1)]
    (plot,) = bench.centre.config.products["high-water"].plots(flood, bench.inputs)
    assert png(plot, "es", synthetic=False).startswith(b"\x89PNG")


def test_the_example_uses_only_the_public_surface():
    nodes = [node for file in EXAMPLE.rglob("*.py") for node in ast.walk(ast.parse(file.read_text()))]
    imports = [node for node in nodes if isinstance(node, ast.ImportFrom) and node.module.startswith("sudestada")]
    assert imports
    for node in imports:
        assert "._" not in node.module
        assert {name.name for name in node.names} <= set(importlib.import_module(node.module).__all__)
