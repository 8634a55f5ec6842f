"""Sizes and energies of hail, from the dents on pads."""

from .product import Hail

PRODUCT = Hail
