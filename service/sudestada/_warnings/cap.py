"""A message as CAP 1.2, and a list of them as Atom."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

from sudestada_adapters.writers._cap import atom_xml, cap_xml

from .._pipeline.bulletin_text import plain
from ..products._hazards import WarningMessage
from .words import description, headline

_SITE_RADIUS_KM = 10
_IMMEDIATE, _EXPECTED = timedelta(hours=1), timedelta(hours=12)
_LONGEST_HEADLINE = 160
_NOTES = {"Test": "SYNTHETIC: made-up data, for demonstration only.", "Exercise": "A replay of past data."}


def cap_document(message: WarningMessage, languages: Sequence[str], issuer: str) -> str:
    alert = {
        "identifier": message.identifier,
        "sender": message.sender,
        "sent": message.sent,
        "status": message.status,
        "msgType": message.msg_type,
        "source": "Sudestada automatic guidance",
        "scope": "Public",
        "note": _NOTES.get(message.status),
        "references": message.references,
        "info": [_info(message, language, issuer) for language in languages],
    }
    return cap_xml(alert)


def _info(message: WarningMessage, language: str, issuer: str) -> dict[str, Any]:
    cancel, lead, place = message.msg_type == "Cancel", message.onset - message.sent, message.place
    urgency = "Immediate" if lead <= _IMMEDIATE else "Expected" if lead <= _EXPECTED else "Future"
    shape = {"circle": (*place.outline[0], _SITE_RADIUS_KM)} if place.kind == "site" else {"polygon": place.outline}
    return {
        "language": language,
        "category": "Met",
        "event": plain(message.worst.event.text(language)),
        "responseType": "AllClear" if cancel else "Monitor" if urgency == "Future" else "Prepare",
        "urgency": "Past" if cancel else urgency,
        "severity": message.severity,
        "certainty": "Unlikely" if cancel else "Possible" if message.doubt else "Likely",
        "effective": message.sent,
        "onset": None if cancel else message.onset,
        "expires": message.expires,
        "senderName": plain(issuer),
        "headline": headline(message, language)[:_LONGEST_HEADLINE],
        "description": description(message, language),
        "instruction": None if cancel else plain(message.worst.instruction.text(language)),
        "parameter": [
            {"valueName": "automatic", "value": "true"},
            {"valueName": "hazard", "value": plain(message.hazard)},
            {"valueName": "forecastTime", "value": message.time},
        ],
        "area": {"areaDesc": plain(place.name)} | shape,
    }


def atom_feed(
    about: Mapping[str, str],
    updated: datetime,
    messages: Sequence[WarningMessage],
    address_of: Callable[[WarningMessage], str],
) -> str:
    """`about` has the feed's `id`, `title`, `subtitle`, `author`, `language` and `address`."""
    entries = [
        {
            "id": f"urn:sudestada:warning:{message.identifier}",
            "title": headline(message, about["language"]),
            "updated": message.sent,
            "summary": description(message, about["language"]),
            "address": address_of(message),
            "categories": [message.status, message.msg_type, message.severity],
        }
        for message in messages
    ]
    return atom_xml({name: plain(text) for name, text in about.items()}, updated, entries)
