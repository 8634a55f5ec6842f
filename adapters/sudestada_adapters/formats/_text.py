"""Text in the encodings that people's programs save."""

import codecs
import hashlib
import re
from collections.abc import Iterator

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = re.compile("[\x00\x02\x04-\x08\x0e-\x19]")  # GTS framing uses 01 and 03
_SAMPLE = 2048
_PIECE = 2**18
MARKUP = re.compile(r"<(!doctype html|html|head|body|title|\?xml)", re.IGNORECASE)
_LONGEST_NAME = 400


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("sudestada-western", _as_western)


def is_legacy(data: bytes) -> bool:
    """Whether some of a text's bytes are not Unicode, so that their letters are an assumption."""
    try:
        for _ in _decoded(data, _unicode_encoding(data[:_SAMPLE]), "strict"):
            pass
    except UnicodeDecodeError:
        return True
    return False


def as_text(data: bytes, encoding: str | None = None) -> str:
    """Decode by the byte-order mark, else as UTF-16 or UTF-8. Bytes that do not fit are taken as Windows-1252."""
    encoding = _encoding_of(data, encoding)
    return _tidy(data.decode(encoding, "sudestada-western")).rstrip("\x1a") if encoding else ""


def start_of_text(data: bytes, encoding: str | None = None) -> str:
    """The first thousands of lines of `as_text(data)`."""
    encoding = _encoding_of(data, encoding)
    return _tidy(next(_decoded(data, encoding, "sudestada-western"), "")) if encoding else ""


def text_lines(data: bytes, encoding: str | None = None) -> Iterator[str]:
    """As `as_text(data).split("\\n")`, without the whole text in memory."""
    encoding, begun, held = _encoding_of(data, encoding), list[str](), ""
    for piece in _decoded(data, encoding, "sudestada-western") if encoding else ():
        text = held + piece
        text, held = (text[:-1], "\r") if text.endswith("\r") else (text, "")  # its "\n" may be in the next piece
        *ended, rest = _tidy(text).split("\n")
        if ended:
            ended[0], begun = "".join([*begun, ended[0]]), []
            yield from ended
        begun.append(rest)
    yield from ("".join(begun), "") if held else ("".join(begun).rstrip("\x1a"),)


def _decoded(data: bytes, encoding: str, errors: str) -> Iterator[str]:
    if len(data) <= _PIECE or encoding != _unicode_encoding(data[:_SAMPLE]):  # not every codec works in pieces
        return iter([data.decode(encoding, errors)])
    return codecs.iterdecode((data[at : at + _PIECE] for at in range(0, len(data), _PIECE)), encoding, errors)


def _encoding_of(data: bytes, stated: str | None) -> str | None:
    """None if it is not text."""
    encoding = stated if stated and is_legacy(data) else _unicode_encoding(data[:_SAMPLE])
    return None if _BINARY.search(data[:_SAMPLE].decode(encoding, "ignore")) else encoding


def _tidy(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ").replace("\ufeff", "")


def _unicode_encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) * 0.4 and min(even, odd) == 0:
        return "utf-16-be" if even else "utf-16-le"
    return "utf-8"


def excerpt(text: str, length: int = 60) -> str:
    """Outside text, made short and safe to quote in a message."""
    line = " ".join(text.split())
    return repr(line if len(line) <= length else line[:length] + "…")


def printable_name(name: str) -> str:
    """An outside name, fit to store and show. A long one keeps its end, and stays distinct."""
    name = "".join(letter if letter.isprintable() else "?" for letter in name)
    if len(name) > _LONGEST_NAME:
        return f"{hashlib.sha256(name.encode()).hexdigest()[:12]}…{name[13 - _LONGEST_NAME :]}"
    return name or "unnamed"


def words_of_page(page: str) -> str:
    """What the start of an HTML page says."""
    return re.sub(r"<(script|style).*?</\1>|<[^<>]*>", " ", page[:20000], flags=re.DOTALL | re.IGNORECASE)
