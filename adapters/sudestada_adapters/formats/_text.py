"""Text in the encodings that people's programs save."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = re.compile("[\x00\x02\x04-\x08\x0e-\x19]")  # GTS framing uses 01 and 03
_SAMPLE = 2048


def as_text(data: bytes) -> str:
    """Decode by the byte-order mark, else as UTF-16 or UTF-8 where that fits, else as Windows-1252."""
    encoding = _unicode_encoding(data[:_SAMPLE])
    if _BINARY.search(data[:_SAMPLE].decode(encoding, "ignore")):
        return ""
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        legacy = encoding == "utf-8" and error.reason != "unexpected end of data"
        text = data.decode("cp1252" if legacy else encoding, "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ").replace("\ufeff", "").rstrip("\x1a")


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
