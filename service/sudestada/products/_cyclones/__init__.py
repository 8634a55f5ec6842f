"""Cyclone watch."""

from .product import Cyclones

PRODUCT = Cyclones
