from importlib.resources import files
from pathlib import Path

import pytest

from sudestada._config import load_config
from sudestada._errors import UserError
from sudestada._pipeline.centre import check_products


@pytest.fixture
def load(tmp_path):
    def load_text(text):
        (tmp_path / "my.toml").write_text(text)
        return load_config(tmp_path / "my.toml")

    return load_text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('hom = "x"', "my.toml: unknown key 'hom'; the nearest valid one is 'home'"),
        ("[web]\nprot = 1", "web: unknown key 'prot'; the nearest valid one is 'port'"),
        ("[products.soil]\nfield_capacity = 1", "products.soil: unknown key 'field_capacity'; .* 'field_capacity_mm'"),
        (
            "[products.waves]\nsites = [{name = 'a', lat = 0, long = 0}]",
            "products.waves.sites.1: unknown key 'long'; .* 'lon'",
        ),
        ("[products.wave]", "unknown product 'wave'; the nearest valid one is 'waves'"),
        ("[feeds.a]\nsource = 'foldr'", "feeds.a.source: unknown source 'foldr'; .* 'folder'"),
        ("[feeds.a]\nsource = 'folder'\npth = 'x'", "feeds.a: unknown key 'pth'; .* 'path'"),
        ("[feeds.a]\nsource = 'folder'", "feeds.a.path: this key is required"),
        ("[products.soil]\nfield_capacity_mm = -5", "products.soil.field_capacity_mm: .*greater than 0"),
        ("[products.wave-scores]", r"needs \[products.waves\]"),
        ('database_url = "${NO_SUCH_SECRET}"', "database_url: the environment variable NO_SUCH_SECRET is not set"),
        ("\n\nhome = ", r"my.toml: .*"),
    ],
)
def test_a_mistake_is_named_with_its_place(load, text, message):
    with pytest.raises(UserError, match=message):
        load(text)


def test_secrets_come_from_the_environment_and_are_not_shown(load, monkeypatch):
    monkeypatch.setenv("PASSWORD", "hunter2")
    config = load('database_url = "postgresql://me:${PASSWORD}@127.0.0.1/db"')
    assert config.database_url.get_secret_value() == "postgresql://me:hunter2@127.0.0.1/db"
    assert "hunter2" not in repr(config)
    monkeypatch.setenv("SUDESTADA_DATABASE_URL", "sqlite:///other.db")
    assert load('database_url = "sqlite:///a.db"').database_url.get_secret_value() == "sqlite:///other.db"


def test_paths_start_from_the_file_and_the_server_stays_on_loopback(load, tmp_path):
    config = load('home = "state"')
    assert (config.home, config.web.host) == (tmp_path / "state", "127.0.0.1")


def test_without_a_file_only_the_products_for_each_sounding_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert list(load_config().products) == ["ducts", "indices", "sounding-control", "tropopause"]


def test_a_site_on_land_is_refused_at_start_up(load):
    with pytest.raises(UserError, match=r"products.waves.sites: 'Córdoba' is outside the grid, or has no sea"):
        check_products(load("[products.waves]\nsites = [{name = 'Córdoba', lat = -31.4, lon = -64.2}]"))
    with pytest.raises(UserError, match=r"products\.basin: it needs the basin"):
        check_products(load("[products.basin]"))


@pytest.mark.parametrize(
    "file", [files("sudestada._cli") / "sudestada.toml", *Path(__file__).parents[2].glob("deploy/*.toml")], ids=str
)
def test_the_configurations_that_ship_are_valid(file):
    config = load_config(file)
    check_products(config)
    assert "waves" in config.products
