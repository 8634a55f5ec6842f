"""Any figure that was drawn for white paper, recoloured for a dark page, so that products need not know of themes.

Colour scales keep their colours, and so does all that is drawn on a map, whose contrast depends on them.
"""

import colorsys
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection, PathCollection
from matplotlib.colors import to_rgb, to_rgba
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Annotation, Text

_PAPER, _INK = np.array(to_rgb("#17212b")), np.array(to_rgb("#e3e9ef"))
"""As in the dashboard's style sheet."""
_GREY_BELOW_CHROMA, _TINT_ABOVE_LIGHTNESS = 0.08, 0.8


def darken(figure: Figure) -> None:
    maps = [axes for axes in figure.findobj(Axes) if any(map(_is_field, (*axes.images, *axes.collections)))]
    kept = {artist for axes in maps for artist in _drawn_on(axes)}
    for legend in figure.findobj(Legend):
        if legend.axes in maps or (legend.axes is None and maps):
            legend.set_frame_on(True)
            legend.get_frame().set(facecolor="white", alpha=0.9)
            kept.update(legend.findobj())
    for artist in set(figure.findobj()) - kept:
        _recolour(artist)


def _is_field(artist: Any) -> bool:
    is_area = isinstance(artist, AxesImage) or (not isinstance(artist, PathCollection) and artist.get_fill())
    return is_area and artist.get_array() is not None


def _drawn_on(axes: Axes) -> Iterator[Artist]:
    for artist in (axes.patch, *axes.lines, *axes.collections, *axes.patches, *axes.texts, *axes.artists):
        yield from artist.findobj()


def _recolour(artist: Any) -> None:
    if isinstance(artist, Text):
        artist.set_color(_dark(artist.get_color()))
        artist.set_path_effects([])  # a white halo
        for part in filter(None, (artist.get_bbox_patch(), isinstance(artist, Annotation) and artist.arrow_patch)):
            _recolour(part)
    elif isinstance(artist, Line2D):
        colours = {name: getattr(artist, f"get_{name}")() for name in ("color", "markerfacecolor", "markeredgecolor")}
        artist.set(**{name: _dark(c) for name, c in colours.items() if not (isinstance(c, str) and c == "none")})
    elif isinstance(artist, Patch):
        face, edge = artist.get_facecolor(), artist.get_edgecolor()
        artist.set(facecolor=_dark(face), edgecolor=_dark(edge))
    elif isinstance(artist, Collection) and artist.get_array() is None:
        faces, edges = ([_dark(c) for c in each] or "none" for each in (artist.get_facecolor(), artist.get_edgecolor()))
        artist.set(facecolor=faces, edgecolor=edges)


def _dark(colour: Any) -> Any:
    """Greys and pale tints turn over, dark colours become light, and each keeps its hue."""
    *rgb, alpha = to_rgba(colour)
    if alpha == 0:
        return "none"
    hue, lightness, saturation = colorsys.rgb_to_hls(*rgb)
    if max(rgb) - min(rgb) < _GREY_BELOW_CHROMA:
        return (*(_INK + lightness * (_PAPER - _INK)), alpha)
    if lightness > _TINT_ABOVE_LIGHTNESS:
        return (*colorsys.hls_to_rgb(hue, 1.15 - lightness, saturation / 2), alpha)
    return (*colorsys.hls_to_rgb(hue, max(lightness, min(0.95 - lightness, 0.72)), saturation), alpha)
