"""Stability and fluxes from the profiles of masts."""

from .product import SurfaceLayer

PRODUCT = SurfaceLayer
