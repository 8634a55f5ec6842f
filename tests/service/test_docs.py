"""The manual's links, configurations and commands are those of this version."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest
import typer

from sudestada._cli.app import app
from sudestada._config import build_config
from sudestada.products._seam import PRODUCTS
from sudestada_adapters.formats import DecodeOptions

ROOT = Path(__file__).parents[2]
PAGES = {page: page.read_text() for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))}
COMMAND = re.compile(r"^ *(?:\.venv/bin/)?sudestada (.*)", re.MULTILINE)
SITES = [{"name": "Mar del Plata", "lat": -38.3, "lon": -57.0}]
BESIDE = {"products": {"waves": {"sites": SITES}}, "feeds": {"gfs": {}, "wis2": {}}}
"""What an example may take for granted."""


def anchors(text):
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in re.findall(r"^#+ (.*)", text, re.M)}


def links(page):
    for target in re.findall(r"\]\((?!https:)([^)]+)\)", PAGES[page]):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def test_every_link_leads_somewhere_and_every_page_is_reached():
    found = [(page.name, file, anchor) for page in PAGES for file, anchor in links(page)]
    assert [
        link for link in found if not link[1].exists() or (link[2] and link[2] not in anchors(PAGES[link[1]]))
    ] == []
    assert PAGES.keys() - {file for _, file, _ in found} == {ROOT / "README.md"}


def test_every_product_is_listed():
    ours = {name for name, product in PRODUCTS.entries.items() if product.__module__.startswith("sudestada.")}
    assert ours <= set(re.findall(r"`([a-z-]+)`", PAGES[ROOT / "docs/products.md"]))


@pytest.mark.parametrize("page", [page for page in PAGES if "```toml" in PAGES[page]], ids=lambda page: page.name)
def test_its_configurations_are_valid(page, monkeypatch, tmp_path):
    for name in re.findall(r"\$\{(\w+)\}", PAGES[page]):
        monkeypatch.setenv(name, f"made-up-value-of-{name}")
    documents = [tomllib.loads(block) for block in re.findall(r"```toml\n(.*?)```", PAGES[page], re.DOTALL)]
    (tmp_path / "templates").mkdir()
    for document in (each for each in documents if "project" not in each):
        document |= {name: tables | document.get(name, {}) for name, tables in BESIDE.items()}
        assert build_config(document, base=tmp_path).products.keys() >= document["products"].keys()


def test_commands_have_the_options_and_settings_that_are_shown():
    lines = [line for text in PAGES.values() for line in COMMAND.findall(text.replace("\\\n", " "))]
    assert len(lines) > 40
    for line in lines:
        words, command = shlex.split(line, comments=True), typer.main.get_command(app)
        while hasattr(command, "commands"):
            command = command.commands[words.pop(0)]
        options = {name for parameter in command.params for name in parameter.opts}
        assert set(re.findall(r"(?<![\w-])--[a-z-]+", " ".join(words))) <= options, line
        if command.name == "product" and words[0] != "high-water":  # the example package's
            product = PRODUCTS[words[0]]
            keys = {*product.settings_type.model_fields, *product.needs, *DecodeOptions.model_fields}
            assert set(re.findall(r"--set (\w+)", " ".join(words))) <= keys, line
