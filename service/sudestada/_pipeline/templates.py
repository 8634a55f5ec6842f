"""The user's own bulletin templates. They are tried first; where one fails, the product's own stands in."""

import logging
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from jinja2 import TemplateSyntaxError, meta, nodes
from sqlalchemy import select
from sqlalchemy.exc import DBAPIError

from sudestada_adapters._settings import unknown

from .._errors import one_line
from .._store.facts import decode_facts
from .._store.schema import bulletins, jobs
from .._template_files import ANY_PRODUCT, UserTemplate
from .bulletin_text import environment, render_body, render_html
from .centre import Centre

_log = logging.getLogger("sudestada")
_OF_A_PAGE = ("body", "bulletin")


def tried(template: UserTemplate, render: Callable[[str], str]) -> tuple[str, str | None]:
    """What it gives, or nothing and its fault."""
    if template.unreadable:
        return "", f"{template.path}: {template.unreadable}"
    try:
        text = render(template.source)
    except Exception as error:
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == "<template>"]
        line = error.lineno if isinstance(error, TemplateSyntaxError) else frames[-1].lineno if frames else None
        cause = " ".join(str(getattr(error, "message", None) or one_line(error)).split())
        return "", f"{template.path}{f', line {line}' if line else ''}: {cause}"
    return (text, None) if text.strip() else ("", f"{template.path}: it gives no text")


def template_faults(centre: Centre) -> list[str]:
    """Each is read, and tried on the values of the latest bulletin that it would have written."""
    return [fault for template in centre.config.templates.values() if (fault := _fault(centre, template))]


def report_template_faults(centre: Centre) -> None:
    for fault in template_faults(centre):
        _log.error("faulty template: %s", fault)


def _fault(centre: Centre, template: UserTemplate) -> str | None:
    product, html = centre.config.products.get(template.product), template.path.suffix == ".html"
    sources = product.templates if product else {}
    facts = _latest_facts(centre, template) if product else None
    known = {"issuer", *(facts or ()), *(_OF_A_PAGE if html else ())}
    for source in sources.values():
        known |= meta.find_undeclared_variables(environment().parse(source))

    def read_and_render(source: str) -> str:
        # Of a product that is off, only the syntax can be judged.
        _read(source, known if product or template.product == ANY_PRODUCT else None)
        if facts is None:
            return source
        about = {"product": template.product, "subject": "-", "language": "en", "revision": 1}
        about |= dict.fromkeys(("time", "issued_at"), centre.clock.now())
        return render_html(source, facts | {"body": "-", "bulletin": about}) if html else render_body(source, facts)

    return tried(template, read_and_render)[1]


def _read(source: str, known: set[str] | None) -> None:
    """Raises `TemplateSyntaxError`, also for what Jinja would only find once that branch is taken."""
    jinja = environment()
    tree = jinja.parse(source)
    for other in tree.find_all((nodes.Include, nodes.Extends, nodes.Import, nodes.FromImport)):
        raise TemplateSyntaxError("a template cannot use another file", other.lineno)
    for used in tree.find_all(nodes.Filter):
        if used.name not in jinja.filters:
            raise TemplateSyntaxError(unknown("filter", used.name, jinja.filters), used.lineno)
    if known is not None:
        names = list(tree.find_all(nodes.Name))
        strange = meta.find_undeclared_variables(tree) - known - {name.name for name in names if name.ctx == "store"}
        for name in (name for name in names if name.name in strange):
            raise TemplateSyntaxError(unknown("value", name.name, known), name.lineno)


def _latest_facts(centre: Centre, template: UserTemplate) -> dict[str, Any] | None:
    """None too if they are of an earlier release, and no longer fit the product's own templates."""
    query = select(bulletins.c.facts).join(jobs).where(jobs.c.product == template.product)
    sources: Mapping[str, str] = centre.config.products[template.product].templates
    with suppress(DBAPIError), centre.store.db.read() as connection:
        stored = connection.scalar(query.order_by(jobs.c.time.desc(), bulletins.c.id.desc()).limit(1))
        with suppress(Exception):
            facts = decode_facts(stored)
            return facts if all(render_body(source, facts) for source in sources.values()) else None
    return None
