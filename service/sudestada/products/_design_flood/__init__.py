"""The probable maximum rain of each gauge, and the flood that it would bring to a basin and its bridge."""

from .product import DesignFlood

PRODUCT = DesignFlood
