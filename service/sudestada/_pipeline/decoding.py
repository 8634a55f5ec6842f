"""Decoding an item for the store."""

from datetime import datetime

from sudestada_adapters.formats import Decoded, DecodeOptions, decode

from .centre import Centre


def decode_item(centre: Centre, data: bytes, name: str, options: DecodeOptions, received_at: datetime) -> Decoded:
    return decode(data, name, options, received_at)
