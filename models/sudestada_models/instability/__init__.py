"""Instability indices and the low-level jet of a sounding."""

from ._indices import Indices, indices, sweat

__all__ = ["Indices", "indices", "sweat"]
