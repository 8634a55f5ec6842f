"""The tropopauses of each sounding, as it arrives."""

from .product import Tropopause

PRODUCT = Tropopause
