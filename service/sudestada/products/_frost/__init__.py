"""The coming night's minimum temperature and chance of frost at each station."""

from .product import Frost

PRODUCT = Frost
