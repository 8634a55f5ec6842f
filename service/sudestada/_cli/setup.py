"""Writing and checking a configuration."""

from collections.abc import Callable
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from .._errors import UserError
from .options import ConfigFile, Home, say


def init(config: ConfigFile = None, home: Home = None) -> None:
    """Write a commented sudestada.toml, and make its inbox."""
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
    strict: Annotated[bool, typer.Option("--strict", help="Fail if a server is out of reach.")] = False,
    offline: Annotated[bool, typer.Option("--offline", help="Try no remote feed, relay or broker.")] = False,
) -> None:
    """Validate the configuration and its connections."""
    from .._clock import SystemClock
    from .._config import DEFAULT_FILE, load_config
    from .._pipeline.centre import Centre, check_products
    from .._pipeline.disk import lack_of_room
    from .._pipeline.relaying import check_relay
    from .._pipeline.templates import template_faults

    settings = load_config(config or DEFAULT_FILE, home)
    check_products(settings)
    with Centre.open(settings, SystemClock()) as centre:
        if faults := template_faults(centre):
            raise UserError("; ".join(faults))
        centre.store.files.probe(1)
        if lack := lack_of_room(centre):
            say(f"warning: {lack}")
        now = centre.clock.now()
        if not offline:
            centre.bus.depths()
    checks: dict[str, Callable[[], str | None]] = {}
    for name, feed in settings.feeds.items():
        if feed.source and not (offline and feed.source.remote):
            checks[f"feeds.{name}"] = partial(feed.source.check, now)
    for name, relay in () if offline else settings.relays.items():
        checks[f"relays.{name}"] = partial(check_relay, relay)
    if problems := _problems(checks, strict):
        raise UserError(f"{settings.origin}: {'; '.join(problems)}")
    feeds, products = (", ".join(names) or "none" for names in (settings.feeds, settings.products))
    caveat = " No remote feed, relay or broker was tried." if offline else ""
    say(f"{settings.origin} is in order. Feeds: {feeds}. Products: {products}.{caveat}")


def _problems(checks: dict[str, Callable[[], str | None]], strict: bool) -> list[str]:
    """A server that is out of reach only gets a warning, unless `strict`."""
    from concurrent.futures import ThreadPoolExecutor

    from sudestada_adapters.sources._seam import Unreachable

    problems = []
    with ThreadPoolExecutor(16) as pool:
        for place, problem in zip(checks, pool.map(lambda check: check(), checks.values()), strict=True):
            if isinstance(problem, Unreachable) and not strict:
                say(f"warning: {place} is out of reach: {problem}")
            elif problem:
                problems.append(f"{place}: {problem}")
    return problems
