"""Events as other programs get them: CloudEvents 1.0 in structured JSON, under a routing key."""

import json
import re

from .._clock import iso
from .seam import Event

CONTENT_TYPE = "application/cloudevents+json"
_SCHEMA = "urn:sudestada:schema:event:1"
_QUALIFIERS = {
    "observations": ("kind", "feed"),
    "job": ("product",),
    "bulletin": ("product", "language"),
    "scores": ("product",),
    "warning": ("product", "hazard"),
    "alert": ("origin", "name"),
}


def routing_key(event: Event) -> str:
    """The type, and then what a consumer may want to choose by. A dot within a name would split it."""
    names = _QUALIFIERS.get(event.type.partition(".")[0], ("feed",))
    return ".".join([event.type, *(str(event.data[name]).replace(".", "_") for name in names if name in event.data)])


def matches(pattern: str, key: str) -> bool:
    """As a topic exchange does: `*` stands for one word, and `#` for any number."""
    words = {"*": r"\.[^.]*", "#": r"(\.[^.]*)*"}
    return bool(re.fullmatch("".join(words.get(w) or re.escape("." + w) for w in pattern.split(".")), "." + key))


def cloud_event(event: Event, store_id: str, *, synthetic: bool) -> str:
    return json.dumps(
        {
            "specversion": "1.0",
            "id": event.id,
            "source": f"urn:sudestada:store:{store_id}",
            "type": f"sudestada.{event.type}",
            "time": iso(event.time),
            "datacontenttype": "application/json",
            "dataschema": _SCHEMA,
            "synthetic": synthetic,
            "data": event.data,
        }
    )
