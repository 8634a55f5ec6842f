"""OASIS Common Alerting Protocol 1.2, and an Atom feed that lists such messages. Times are UTC, without a zone."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

CAP_MEDIA, ATOM_MEDIA = "application/cap+xml", "application/atom+xml"


def cap_xml(alert: Mapping[str, Any]) -> str:
    """From CAP's own names, in the schema's order. A list repeats its element, and an empty value leaves it out.

    `references` are triples of sender, identifier and time; a `polygon` is pairs of latitude and longitude, and a
    `circle` is one with a radius in km.
    """
    root = Element("alert", xmlns="urn:oasis:names:tc:emergency:cap:1.2")
    _fill(root, alert)
    return _document(root)


def _fill(parent: Element, content: Mapping[str, Any]) -> None:
    for name, values in content.items():
        for value in filter(None, values if isinstance(values, list) else [values]):
            if isinstance(value, Mapping):
                _fill(SubElement(parent, name), value)
            else:
                SubElement(parent, name).text = _text(name, value)


def _text(name: str, value: Any) -> str:
    if name == "references":
        return " ".join(f"{sender},{identifier},{_time(sent)}" for sender, identifier, sent in value)
    if name == "polygon":
        return " ".join(_position(*point) for point in (value if value[0] == value[-1] else [*value, value[0]]))
    if name == "circle":
        return f"{_position(*value[:2])} {value[2]:g}"
    return _time(value) if isinstance(value, datetime) else str(value)


def _time(time: datetime) -> str:
    """CAP forbids `Z`."""
    return f"{time:%Y-%m-%dT%H:%M:%S}-00:00"


def _position(lat: float, lon: float) -> str:
    return f"{lat:z.4f},{lon if abs(lon) <= 180 else (lon + 180) % 360 - 180:z.4f}"


def atom_xml(about: Mapping[str, str], updated: datetime, entries: Sequence[Mapping[str, Any]]) -> str:
    """`about` has `id`, `title`, `subtitle`, `author`, `language` and `address`.

    An entry has `id`, `title`, `summary`, `updated`, `categories` and the `address` of its CAP message.
    """
    feed = Element("feed", {"xmlns": "http://www.w3.org/2005/Atom", "xml:lang": about["language"]})
    _head(feed, {**about, "updated": updated}, "subtitle")
    SubElement(SubElement(feed, "author"), "name").text = about["author"]
    SubElement(feed, "link", rel="self", type=ATOM_MEDIA, href=about["address"])
    for entry in entries:
        _head(element := SubElement(feed, "entry"), entry, "summary")
        SubElement(element, "link", rel="alternate", type=CAP_MEDIA, href=entry["address"])
        for term in entry["categories"]:
            SubElement(element, "category", term=term)
    return _document(feed)


def _head(parent: Element, about: Mapping[str, Any], abstract: str) -> None:
    SubElement(parent, "id").text = about["id"]
    for name in ("title", abstract):
        SubElement(parent, name, type="text").text = about[name]
    SubElement(parent, "updated").text = f"{about['updated']:%Y-%m-%dT%H:%M:%S}Z"


def _document(root: Element) -> str:
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'
