"""Gravity waves near 97 km, from photometers of the oxygen green line."""

from .product import Airglow

PRODUCT = Airglow
