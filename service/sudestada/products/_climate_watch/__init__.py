"""Stations against their references, and the slow changes of seasonal rain, each month."""

from .product import ClimateWatch

PRODUCT = ClimateWatch
