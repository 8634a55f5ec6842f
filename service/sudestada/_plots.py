"""A product's plot as a picture, light or dark."""

import io
import threading

from .products import Plot

_DRAWING = threading.Lock()
"""Matplotlib's fonts and formula parser are shared between threads."""
_MADE_UP = {"en": "SYNTHETIC: made-up data", "es": "SINTÉTICO: datos inventados"}
_STRIP_INCHES = 0.22


def png(plot: Plot, language: str, *, synthetic: bool, dark: bool = False, dpi: int = 110) -> bytes:
    from matplotlib.transforms import Bbox

    from ._dark_plots import darken

    picture = io.BytesIO()
    with _DRAWING:
        figure, frame = plot.draw(language), None
        if synthetic:  # in a strip of its own, where it covers nothing
            figure.text(0.995, -0.005, _MADE_UP[language], ha="right", va="top", color="#b00020", weight="bold")
            frame = Bbox.from_extents(0, -_STRIP_INCHES, *figure.get_size_inches())
        if dark:
            darken(figure)
        figure.savefig(picture, format="png", dpi=dpi, bbox_inches=frame)
    return picture.getvalue()
