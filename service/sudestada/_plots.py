"""A product's plot as a picture, light or dark."""

import io
import threading

from .products import Plot

_DRAWING = threading.Lock()
"""Matplotlib's fonts and formula parser are shared between threads."""
_MADE_UP = {"en": "SYNTHETIC: made-up data", "es": "SINTÉTICO: datos inventados"}


def png(plot: Plot, language: str, *, synthetic: bool, dark: bool = False, dpi: int = 110) -> bytes:
    from ._dark_plots import darken

    picture = io.BytesIO()
    with _DRAWING:
        figure = plot.draw(language)
        if synthetic:
            figure.text(0.995, 0.005, _MADE_UP[language], ha="right", va="bottom", color="#b00020", weight="bold")
        if dark:
            darken(figure)
        figure.savefig(picture, format="png", dpi=dpi)
    return picture.getvalue()
