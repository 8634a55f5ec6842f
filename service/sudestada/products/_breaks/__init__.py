"""Breaks in stations' monthly series, each month."""

from .product import Breaks

PRODUCT = Breaks
