"""The WIS2 notification message: what it announces, and whether some bytes are that."""

import base64
import hashlib
import json
import zlib
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from ..formats._text import excerpt, printable_name

_METHODS = ("sha256", "sha384", "sha512", "sha3-256", "sha3-384", "sha3-512")
_RELATIONS = ("deletion", "update", "canonical")
_LARGEST_INLINE = 2**20


@dataclass(frozen=True)
class Notification:
    data_id: str
    published: str
    """In UTC, spelt so that later times sort later."""
    href: str
    is_deletion: bool
    integrity: tuple[str, str] | None
    inline: bytes | None

    @classmethod
    def read(cls, payload: bytes) -> "Notification":
        """Raises `ValueError` with the cause."""
        try:
            message = json.loads(payload)
            properties = message["properties"]
            links = {link.get("rel"): link["href"] for link in reversed(message["links"])}
            relation = next((relation for relation in _RELATIONS if relation in links), None)
            if relation is None:
                raise ValueError("it has no canonical, update or deletion link")
            published = datetime.fromisoformat(properties["pubtime"])
            published = published.astimezone(UTC).replace(tzinfo=None) if published.tzinfo else published
            if not (isinstance(properties["data_id"], str) and properties["data_id"]):
                raise ValueError("its data_id is empty or is not text")
            return cls(
                printable_name(properties["data_id"]),
                published.isoformat(timespec="microseconds"),
                str(links[relation]),
                relation == "deletion",
                _integrity(properties.get("integrity")),
                _inline(properties.get("content")),
            )
        except KeyError as error:
            raise ValueError(f"this is not a WIS2 notification: it has no {error}") from None
        except (ValueError, TypeError, AttributeError, OverflowError, RecursionError) as error:
            raise ValueError(f"this is not a WIS2 notification: {str(error)[:200]}") from None

    def describes(self, data: bytes) -> bool:
        """The standard's digest is in base64; one in hexadecimal proves as much."""
        if self.integrity is None:
            return True
        digest = hashlib.new(self.integrity[0].replace("-", "_"), data).digest()
        return self.integrity[1] == base64.b64encode(digest).decode() or self.integrity[1].lower() == digest.hex()


def _integrity(given: Any) -> tuple[str, str] | None:
    if not given:
        return None
    if (method := given["method"].lower()) not in _METHODS:
        raise ValueError(f"its integrity method {excerpt(method)} is not one of {', '.join(_METHODS)}")
    return method, given["value"].strip()


def _inline(content: Any) -> bytes | None:
    """None if it is absent or damaged, as the link has the same."""
    try:
        encoding, value = content["encoding"], content["value"]
        data: bytes = value.encode() if encoding == "utf-8" else base64.b64decode(value, validate=True)
        sizes = [len(data)]
        if encoding == "gzip":
            stream = zlib.decompressobj(wbits=31)
            data = stream.decompress(data, _LARGEST_INLINE)
            sizes = [*sizes, len(data)] if stream.eof else []
        return data if data and content.get("size", len(data)) in sizes else None
    except (KeyError, TypeError, ValueError, AttributeError, zlib.error):
        return None
