"""The bodies of a job's bulletins, from the user's templates where those work."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from sqlalchemy import Row

from .._config import Config
from .._store.facts import decode_facts, encode_facts
from ..products import Output, Product
from .bulletin_text import render_body
from .templates import tried


@dataclass(frozen=True)
class Draft:
    body: str
    facts: str
    template: str | None = None
    """The user's, if it wrote the body."""
    fault: str | None = None
    """Of the user's, if it could not."""


Drafts = dict[tuple[str, str], Draft]
"""By subject and language."""


def drafts_of(config: Config, product: str, output: Output) -> Drafts:
    drafts, own = {}, config.products[product].templates
    for bulletin in output.bulletins if config.languages else ():
        values = {"issuer": config.bulletins.issuer, **bulletin.values}
        facts = encode_facts(values)
        for language in filter(own.__contains__, config.languages):
            users = config.templates.get(f"{product}.{language}.txt")
            body, fault = tried(users, partial(render_body, values=decode_facts(facts))) if users else ("", None)
            drafts[bulletin.subject, language] = (
                Draft(body, facts, users.source)
                if users and not fault
                else Draft(render_body(own[language], values), facts, fault=fault)
            )
    return drafts


def redrafted(
    product: Product[Any], output: Output, issued: Mapping[tuple[str, str], Row[Any]]
) -> dict[tuple[str, str], str]:
    """Bodies from the templates and the issuer that these stored bulletins had, whatever is configured now."""
    bodies = {}
    for bulletin in output.bulletins:
        for language in sorted({language for _, language in issued} & product.templates.keys()):
            row = issued.get((bulletin.subject, language))
            values = {"issuer": decode_facts((row and row.facts) or "{}").get("issuer"), **bulletin.values}
            bodies[bulletin.subject, language] = (
                render_body(row.template, decode_facts(encode_facts(values)))
                if row and row.template
                else render_body(product.templates[language], values)
            )
    return bodies
