"""Sudestada, a forecast centre in one package."""
