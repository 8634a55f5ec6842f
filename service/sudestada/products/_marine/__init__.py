"""The bulletin for marine areas."""

from .product import Marine

PRODUCT = Marine
