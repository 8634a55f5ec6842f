"""Writing and checking a configuration."""

from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from .._errors import UserError
from .options import ConfigFile, Home, say


def init(config: ConfigFile = None, home: Home = None) -> None:
    """Write a commented sudestada.toml, and the folder that it watches."""
    import json

    file = config or Path("sudestada.toml")
    if file.exists():
        raise UserError(f"{file}: it exists already, and was left as it is")
    text = (files("sudestada._cli") / "sudestada.toml").read_text(encoding="utf-8")
    if home:
        text = text.replace('home = "sudestada-home"', f"home = {json.dumps(str(home.resolve()), ensure_ascii=False)}")
    (file.parent / "inbox").mkdir(parents=True, exist_ok=True)
    file.write_text(text, encoding="utf-8")
    say(f"Wrote {file}. Next: `sudestada check`, then `sudestada run`, and put files into {file.parent / 'inbox'}.")


def check(
    config: ConfigFile = None,
    home: Home = None,
    strict: Annotated[bool, typer.Option("--strict", help="Fail if a feed's server is out of reach.")] = False,
    offline: Annotated[bool, typer.Option("--offline", help="Do not try the feeds' servers.")] = False,
) -> None:
    """Validate the configuration and its connections."""
    from concurrent.futures import ThreadPoolExecutor

    from sudestada_adapters.sources._seam import Unreachable

    from .._clock import SystemClock
    from .._config import DEFAULT_FILE, load_config
    from .._pipeline.centre import Centre, check_products

    settings = load_config(config or DEFAULT_FILE, home)
    check_products(settings)
    with Centre.open(settings, SystemClock()) as centre:
        centre.store.files.write(".check", b"")
        centre.store.files.remove(".check")
        now = centre.clock.now()
    sources = {name: feed.source for name, feed in settings.feeds.items() if feed.source}
    tried = {name: source for name, source in sources.items() if not (offline and source.remote)}
    with ThreadPoolExecutor(16) as pool:
        found = dict(zip(tried, pool.map(lambda source: source.check(now), tried.values()), strict=True))
    away = [name for name, problem in found.items() if isinstance(problem, Unreachable) and not strict]
    for name in away:
        say(f"warning: feeds.{name} is out of reach: {found[name]}")
    if problems := [f"feeds.{name}: {problem}" for name, problem in found.items() if problem and name not in away]:
        raise UserError(f"{settings.origin}: {'; '.join(problems)}")
    feeds, products = (", ".join(names) or "none" for names in (settings.feeds, settings.products))
    untried = [name for name in sources if name not in tried]
    caveats = [
        f" {what}: {', '.join(names)}." for what, names in (("Out of reach", away), ("Not tried", untried)) if names
    ]
    say(f"{settings.origin} is in order. Feeds: {feeds}. Products: {products}.{''.join(caveats)}")
