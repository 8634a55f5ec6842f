"""A warning's words around those of its product."""

from .._pipeline.bulletin_text import plain, utc
from ..products._hazards import Threat, WarningMessage

_WORDS = {
    "en": {
        "Test": "TEST, SYNTHETIC DATA. ",
        "Exercise": "EXERCISE, REPLAY OF PAST DATA. ",
        "Cancel": "Cancelled: ",
        "cancelled": "This warning is cancelled: two forecasts in a row no longer reach its threshold.",
        "spell": "From {onset} to {ends}: {description}",
        "open spell": "From {onset} to at least {ends}, where the forecast ends: {description}",
        "doubt": "Less certain than usual: {doubt}.",
        "automatic": "Automatic guidance from the forecast of {time}, not reviewed by a forecaster.",
    },
    "es": {
        "Test": "PRUEBA, DATOS SINTÉTICOS (SYNTHETIC). ",
        "Exercise": "EJERCICIO, REPETICIÓN DE DATOS PASADOS. ",
        "Cancel": "Cancelado: ",
        "cancelled": "Se cancela este aviso: dos pronósticos seguidos ya no alcanzan su umbral.",
        "spell": "Del {onset} al {ends}: {description}",
        "open spell": "Del {onset} hasta al menos el {ends}, donde termina el pronóstico: {description}",
        "doubt": "Mayor incertidumbre que la habitual: {doubt}.",
        "automatic": "Guía automática basada en el pronóstico del {time}, sin revisión de un pronosticador.",
    },
}


def headline(message: WarningMessage, language: str) -> str:
    marks = "".join(_WORDS[language].get(key, "") for key in (message.status, message.msg_type))
    return plain(f"{marks}{message.worst.event.text(language)}: {message.place.title}")


def spell(threat: Threat, language: str) -> str:
    times = {"onset": utc(threat.onset), "ends": utc(threat.ends)}
    line = _WORDS[language]["open spell" if threat.open_ended else "spell"]
    return plain(line.format(description=threat.description.text(language), **times))


def description(message: WarningMessage, language: str) -> str:
    """A sentence a line."""
    words = _WORDS[language]
    lines = [words["cancelled"]] if message.msg_type == "Cancel" else [spell(t, language) for t in message.threats]
    if message.doubt:
        lines.append(words["doubt"].format(doubt=plain(message.doubt.text(language))))
    return "\n".join([*lines, words["automatic"].format(time=utc(message.time))])
