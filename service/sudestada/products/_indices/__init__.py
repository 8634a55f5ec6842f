"""Instability indices of each sounding, as it arrives."""

from .product import Indices

PRODUCT = Indices
