"""A bulletin as a page to print. The user's template fills it; the notices above and below always stay."""

import logging
from functools import partial
from typing import Any

from markupsafe import Markup
from sqlalchemy import Row

from .._store.facts import decode_facts
from .._template_files import page_templates
from .bulletin_text import parts_of, plain, render_html
from .centre import Centre
from .templates import tried

_log = logging.getLogger("sudestada")
ABOUT = ("product", "subject", "language", "revision", "time", "issued_at")
PAGE_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; frame-ancestors 'self'"
"""No script runs, whatever a template holds."""
CONTENT = """\
<header><strong>{{ issuer }}</strong> <span>{{ bulletin.time | utc }}</span></header>
{% set title, _, rest = body.partition("\\n") %}
<h1>{{ title }}</h1>
{% for paragraph in rest.strip("\\n").split("\\n\\n") %}
<pre>{{ paragraph }}</pre>
{% endfor %}
"""
_FRAME = """\
<!doctype html>
<html lang="{{ language }}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{{ title }}</title>
<style>
@page { margin: 15mm }
body { max-width: 66rem; margin: 0 auto; padding: 1rem; font: 1rem/1.4 system-ui, sans-serif; color: #000;
  background: #fff; overflow-wrap: anywhere }
header { display: flex; justify-content: space-between; gap: 1em; padding-bottom: .3em; border-bottom: 2px solid }
h1 { font-size: 1.25em }
pre { font: .875em/1.35 ui-monospace, "DejaVu Sans Mono", monospace; overflow-x: auto }
.notice { padding: .4em .7em; border: 2px solid; font-weight: bold; white-space: pre-line }
footer { padding-top: .3em; border-top: 1px solid; font-size: .85em }
@media print {
  body { max-width: none; padding: 0; font-size: 10pt }
  pre { white-space: pre-wrap; break-inside: avoid; overflow: visible }
}
</style>
</head>
<body>
{% if above %}
<p class="notice">{{ above }}</p>
{% endif %}
<main>
{{ content }}
</main>
<footer>{{ below }}</footer>
</body>
</html>
"""


def bulletin_page(centre: Centre, row: Row[Any]) -> str:
    """`row` has the columns of `bulletins`, and its job's `product` and `time`."""
    above, body, below = parts_of(row.text, row.body)
    values = {"issuer": centre.config.bulletins.issuer} | decode_facts(row.facts or "{}")
    values |= {"body": body, "bulletin": {name: getattr(row, name) for name in ABOUT}}
    content = ""
    for template in page_templates(centre.config.templates, row.product, row.language):
        content, fault = tried(template, partial(render_html, values=values))
        if not fault:
            break
        _log.error("faulty template: %s", fault)
    frame = {
        "language": row.language,
        "title": plain(f"{row.product} {row.subject} {row.time:%Y-%m-%d %H:%M} UTC"),
        "content": Markup(content or render_html(CONTENT, values)),
    }
    return render_html(_FRAME, frame | {"above": above, "below": below}) + "\n"
