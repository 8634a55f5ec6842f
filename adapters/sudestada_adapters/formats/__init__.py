"""Decoders. Each recognises its bytes by content, and settles units and direction conventions."""

from ._decode import decode
from ._seam import Decoded, DecodeError, DecodeOptions, Format, Item, Rejected

__all__ = ["DecodeError", "DecodeOptions", "Decoded", "Format", "Item", "Rejected", "decode"]
