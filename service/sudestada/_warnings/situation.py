"""What is in force now, and how far its silence can be trusted."""

from collections.abc import Sequence
from typing import Any

from .._clock import iso
from .._pipeline.centre import Centre
from .._store.warnings import Watch, read_watches, warnings_in_force
from ..products._hazards import WarningMessage
from .words import description, headline

_WORDS = {
    "en": {
        "warnings": "Warnings in force: {count}.",
        "clear": "No warnings in force.",
        "unknown": "Warnings cannot be ruled out.",
        "unwatched": "No forecast has been checked for warnings.",
        "overdue": "no forecast has been checked since that of {time:%Y-%m-%d %H:%M} UTC",
        "gaps": "The watch is incomplete: {causes}.",
    },
    "es": {
        "warnings": "Avisos vigentes: {count}.",
        "clear": "No hay avisos vigentes.",
        "unknown": "No se pueden descartar avisos.",
        "unwatched": "Todavía no se evaluó ningún pronóstico para emitir avisos.",
        "overdue": "no se evaluó ningún pronóstico desde el del {time:%Y-%m-%d %H:%M} UTC",
        "gaps": "La vigilancia es incompleta: {causes}.",
    },
}


def warning_situation(centre: Centre, language: str = "en") -> dict[str, Any]:
    """As JSON values. `state` is "clear" only if every watch is current and sound; `summary` says it in words."""
    now, words = centre.clock.now(), _WORDS[language]
    with centre.store.db.read() as connection:
        # Watches first: a job that is published in between then adds warnings, and never makes a false all-clear.
        watches = [watch for watch in read_watches(connection) if watch.product in centre.config.products]
        messages = warnings_in_force(connection, now)
    watched = [_watched(watch, now > watch.hazard.next_by, language) for watch in watches]
    causes = "; ".join(dict.fromkeys(each["gap"] for each in watched if each["gap"]))
    state = "warnings" if messages else "unknown" if causes else "clear" if watched else "unwatched"
    summary = [words[state].format(count=len(messages)), *([words["gaps"].format(causes=causes)] if causes else [])]
    return {
        "time": iso(now),
        "state": state,
        "summary": " ".join(summary),
        "synthetic": centre.store.synthetic,
        "warnings": [message_summary(message, [language]) for message in messages],
        "watched": watched,
    }


def _watched(watch: Watch, overdue: bool, language: str) -> dict[str, Any]:
    hazard = watch.hazard
    doubt = hazard.doubt.text(language) if hazard.doubt else None
    return {
        "product": watch.product,
        "hazard": hazard.name,
        "title": hazard.title.text(language),
        "place": hazard.place.name,
        "kind": hazard.place.kind,
        "time": iso(watch.time),
        "gap": _WORDS[language]["overdue"].format(time=watch.time) if overdue else doubt,
    }


def message_summary(message: WarningMessage, languages: Sequence[str]) -> dict[str, Any]:
    """As JSON values, for the API and for events."""
    return {
        **{name: getattr(message, name) for name in ("identifier", "status", "msg_type", "product", "hazard")},
        **{name: iso(getattr(message, name)) for name in ("time", "sent", "onset", "expires")},
        "severity": message.severity,
        "references": [identifier for _, identifier, _ in message.references],
        "place": message.place.name,
        "outline": [[lat, (lon + 180) % 360 - 180 if abs(lon) > 180 else lon] for lat, lon in message.place.outline],
        "headline": {language: headline(message, language) for language in languages},
        "description": {language: description(message, language) for language in languages},
    }
