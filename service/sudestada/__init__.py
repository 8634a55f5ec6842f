"""Sudestada, a forecast centre in one package. To add a product, see `sudestada.products`."""

__version__ = "0.1.0"
__all__ = ["__version__"]
