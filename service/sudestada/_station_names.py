"""When two spellings are one station's id or name."""

import re
import unicodedata
from typing import NamedTuple

_WIGOS_OF_WMO = re.compile(r"0-2000[012]-0-([0-9]{5})")
FOUR_LETTERS = re.compile(r"[A-Z]{4}")
_RANKED_IDS = (re.compile(r"[0-9]{5}"), re.compile(r"\d+-\d+-\d+-\w+"), FOUR_LETTERS)
_ABBREVIATIONS = {
    "obs": "observatorio",
    "pcia": "presidencia",
    "esc": "escuela",
    "gral": "general",
    "cnel": "coronel",
    "sta": "santa",
    "aeropuerto": "aero",
    "aeroporto": "aero",
    "aerodromo": "aero",
    "airport": "aero",
}
_SMALL_WORDS = {"de", "del", "do", "da"}
_SITES = {"aero", "observatorio", "basenaval"}
"""Words that tell a town's stations apart, and that are often left off where it has only one."""


def id_key(text: str) -> str:
    """WIGOS ids in the ranges 20000 to 20002 end in the WMO number."""
    text = text.strip().upper()
    return found[1] if (found := _WIGOS_OF_WMO.fullmatch(text)) else text


def id_rank(text: str) -> int:
    """0 for a WMO number, then WIGOS id, ICAO code and anything else."""
    return next((rank for rank, form in enumerate(_RANKED_IDS) if form.fullmatch(text)), len(_RANKED_IDS))


def may_be_call_sign(text: str) -> bool:
    """Many ships have four letters, as airports do."""
    return bool(FOUR_LETTERS.fullmatch(text))


class Name(NamedTuple):
    """Without case, accents, spaces and punctuation."""

    town: str
    site: frozenset[str]
    remark: str
    """What stands in brackets, such as a province."""

    def may_be(self, other: "Name") -> bool:
        """Whether the two differ only in what one of them leaves off."""
        pairs = ((self.site, other.site), (self.remark, other.remark))
        return self.town == other.town and all(a == b or not a or not b for a, b in pairs)


def name_key(text: str) -> Name:
    letters = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    letters = re.sub(r"\bb\. ?a\.?$", "basenaval", re.sub(r"\bu\.? ?n\.?$", "universidad nacional", letters.strip()))
    main, _, remark = letters.partition("(")
    words = [_ABBREVIATIONS.get(word, word) for word in re.findall(r"[^\W_]+", main) if word not in _SMALL_WORDS]
    town = "".join(word for word in words if word not in _SITES)
    return Name(town, frozenset(_SITES.intersection(words)), re.sub(r"[\W_]", "", remark))
