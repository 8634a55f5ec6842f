"""A column of text in little memory: piece by piece, each distinct cell once. Work is done once for each, too."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

ROWS_IN_A_PIECE = 4096
_BETWEEN_CELLS = "\r"
"""Decoded text never has one."""


class Piece(NamedTuple):
    cells: str
    """The distinct ones in order of appearance, as one text, since a short `str` takes ten times its letters."""
    codes: NDArray[np.uint16]

    @classmethod
    def of(cls, cells: Sequence[str]) -> Piece:
        place = {cell: at for at, cell in enumerate(dict.fromkeys(cells))}
        return cls(_BETWEEN_CELLS.join(place), np.fromiter(map(place.__getitem__, cells), np.uint16, len(cells)))

    def distinct(self) -> list[str]:
        return self.cells.split(_BETWEEN_CELLS)

    def rows(self) -> list[str]:
        return list(map(self.distinct().__getitem__, self.codes.tolist()))


class TextColumn:
    def __init__(self, pieces: Iterable[Piece]) -> None:
        self._pieces = list(pieces)

    @classmethod
    def of(cls, cells: Sequence[str]) -> TextColumn:
        return cls(Piece.of(cells[at : at + ROWS_IN_A_PIECE]) for at in range(0, len(cells), ROWS_IN_A_PIECE))

    def __len__(self) -> int:
        return sum(len(piece.codes) for piece in self._pieces)

    def distinct(self) -> Iterator[str]:
        """In order of appearance. A cell may come more than once."""
        for piece in self._pieces:
            yield from piece.distinct()

    def mapped(self, change: Callable[[str], str]) -> TextColumn:
        return TextColumn(Piece(_BETWEEN_CELLS.join(map(change, p.distinct())), p.codes) for p in self._pieces)

    def combined(self, other: TextColumn, combine: Callable[[str, str], str]) -> TextColumn:
        """Row by row, with another column of the same table."""
        pairs = zip(self._pieces, other._pieces, strict=True)
        return TextColumn(Piece.of(list(map(combine, ours.rows(), theirs.rows()))) for ours, theirs in pairs)

    def array(self, read: Callable[[str], Any], dtype: DTypeLike) -> NDArray[Any]:
        return self.array_by_piece(lambda cells: np.array(list(map(read, cells)), dtype), dtype)

    def array_by_piece(self, read: Callable[[list[str]], NDArray[Any]], dtype: DTypeLike) -> NDArray[Any]:
        values, at = np.empty(len(self), dtype), 0
        for piece in self._pieces:
            values[at : at + len(piece.codes)] = read(piece.distinct())[piece.codes]
            at += len(piece.codes)
        return values

    def texts(self) -> NDArray[np.object_]:
        """Equal cells are one object."""
        shared: dict[str, str] = {}
        return self.array(lambda cell: shared.setdefault(cell, cell), object)

    def share(self, test: Callable[[str], object]) -> float:
        """Of the rows; NaN if there are none."""
        return float(self.array(lambda cell: bool(test(cell)), bool).mean()) if self._pieces else np.nan

    def chosen(self, rows: NDArray[np.bool_]) -> Iterator[tuple[int, str]]:
        """The numbers and cells of some rows."""
        at = 0
        for piece in self._pieces:
            if len(found := np.flatnonzero(rows[at : at + len(piece.codes)])):
                cells = piece.distinct()
                yield from ((at + row, cells[piece.codes[row]]) for row in found.tolist())
            at += len(piece.codes)
