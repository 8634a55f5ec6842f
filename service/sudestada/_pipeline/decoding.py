"""Decoding an item for the store, where nothing that the item sets off can stop the daemon."""

import atexit
import hashlib
import pickle
from datetime import datetime

from sudestada_adapters.formats import Decoded, DecodeError, DecodeOptions, decode
from sudestada_adapters.formats._text import as_text

from .._clock import SystemClock
from .centre import Centre
from .decoder_process import DecoderProcess, Request

_LARGEST_IN_PROCESS = 2**18
_NATIVE_MARKS = (b"BUFR", b"GRIB", b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF", b"\x1f\x8b", b"PK\x03\x04")
_MOST_KEPT_AHEAD = 256 * 2**20

DECODER = DecoderProcess()
atexit.register(DECODER.close)


def decode_item(centre: Centre, data: bytes, name: str, options: DecodeOptions, received_at: datetime) -> Decoded:
    if centre.decoded_ahead and (kept := centre.decoded_ahead.pop(_key(data, name, options), None)):
        outcome: Decoded | str = pickle.loads(kept)
        if isinstance(outcome, str):
            raise DecodeError(outcome)
        return outcome
    received_at = min(received_at, SystemClock().now())  # a simulated clock may be far ahead of any real arrival
    if _is_short_text(data):
        return decode(data, name, options, received_at)
    limits = centre.config.limits
    return DECODER.decode(Request(data, name, options, received_at, limits.decode_seconds, limits.decode_memory_mb))


def decode_ahead(centre: Centre, data: bytes, name: str, options: DecodeOptions, arrival: datetime) -> Decoded | None:
    """Look into an item before it is received. The outcome is kept for `decode_item`, as far as there is room."""
    outcome: Decoded | str
    try:
        outcome = decode_item(centre, data, name, options, arrival)
    except DecodeError as error:
        outcome = str(error)
    kept = pickle.dumps(outcome, pickle.HIGHEST_PROTOCOL)
    if isinstance(outcome, str) or centre.decoded_ahead.size + len(kept) <= _MOST_KEPT_AHEAD:
        centre.decoded_ahead[_key(data, name, options)] = kept
        centre.decoded_ahead.size += len(kept)
    return None if isinstance(outcome, str) else outcome


def _is_short_text(data: bytes) -> bool:
    """Such an item meets no native decoder, and is read faster than it could be handed over."""
    return len(data) <= _LARGEST_IN_PROCESS and not any(mark in data for mark in _NATIVE_MARKS) and bool(as_text(data))


def _key(data: bytes, name: str, options: DecodeOptions) -> tuple[bytes, str, str]:
    return hashlib.sha256(data).digest(), name, options.model_dump_json()
