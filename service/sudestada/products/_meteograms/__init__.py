"""Meteograms of each weather model's runs, for configured cities."""

from .product import Meteograms

PRODUCT = Meteograms
