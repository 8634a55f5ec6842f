"""Grids of different resolution as one model, with two-way exchange (Tolman 2008).

After each step of a coarse grid, a finer one catches up, with its boundary spectra interpolated from the coarse grid in
space and time. The coarse cells that it covers then take its area mean, but for those that feed its boundary.
"""

from __future__ import annotations

from collections.abc import Mapping
from itertools import product
from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from .._interpolation import Bilinear
from ._analysis.sums import combine_cells
from ._domain import spacing
from ._forcing import Forcing, nearest_second
from ._kernel.memory import Floats, Integers
from ._model import WaveModel, step_ends
from ._transport.mesh import FIXED, INACTIVE, SEA

_LEAST_COVER = 0.9
"""The share of a grid's sea that must lie in the grid that it is nested in."""
_RIM_DEPTH = 2
"""Rings of sea that take the coarse grid's spectra too. The flux from a boundary point is of first order, and alone
would miss several per cent of a swell's energy."""


class _Mean(NamedTuple):
    """Weighted means of source cells."""

    cells: Integers
    weights: Floats
    targets: Integers


class Mosaic:
    """Models by name, from coarse to fine, all at one time and on one spectral grid. They may differ in physics.

    Each is nested in the finest earlier one that contains it, and must have boundary points along its open edges.
    """

    def __init__(self, models: Mapping[str, WaveModel]) -> None:
        self.models = dict(models)
        self._root, *nested = self.models.values()
        self._nests: list[_Nest] = []
        for at, model in enumerate(nested, 1):
            name = list(self.models)[at]
            if model.spectral_grid != self._root.spectral_grid or model.time != self._root.time:
                raise ValueError(f"the grid {name!r} has another spectral grid or start than the first")
            parent = next((other for other in reversed([self._root, *nested][:at]) if _contains(other, model)), None)
            if parent is None:
                raise ValueError(f"the grid {name!r} lies within no earlier grid that is as coarse or coarser")
            self._nests.append(_Nest(parent, model))
        for nest in self._nests:
            nest.cover(spared=[other.boundary for other in self._nests if other.parent is nest.parent])

    @property
    def time(self) -> np.datetime64:
        return self._root.time

    def advance(self, forcing: Forcing, until: np.datetime64) -> None:
        """Integrate all grids up to a time. Raises `ForcingError` or `UnstableRunError`, with the place and time."""
        ends = step_ends(self.time, nearest_second(until), self._root.steps.overall)
        for model in self.models.values():
            model._take(forcing, until)
        if not ends:
            for nest in reversed(self._nests):
                nest.feed_back(spectra=False)
        for end in ends:
            self._step(self._root, end)

    def finest_at(self, lat: float, lon: float) -> str | None:
        """The name of the finest grid that has sea next to a position."""
        return next(
            (name for name, model in reversed(self.models.items()) if model.domain.has_sea_near(lat, lon)), None
        )

    def spectra_at(self, lat: ArrayLike, lon: ArrayLike) -> xr.Dataset:
        """As `WaveModel.spectra_at`, from the finest grid that has waves at each site."""
        found = self._root.spectra_at(lat, lon)
        for nest in self._nests:
            finer = nest.child.spectra_at(lat, lon)
            found = finer.where(finer["depth"].notnull(), found)
        return found

    def _step(self, model: WaveModel, end: np.datetime64) -> None:
        nests, start = [nest for nest in self._nests if nest.parent is model], model.time
        before = [nest.boundary_spectra() for nest in nests]
        model._step(end)
        for nest, earlier in zip(nests, before, strict=True):
            later = nest.boundary_spectra()
            for child_end in step_ends(start, end, nest.child.steps.overall):
                elapsed = np.float32((nest.child.time - start) / (end - start))
                nest.set_boundary(earlier + elapsed * (later - earlier))
                self._step(nest.child, child_end)
            nest.set_boundary(later)
            nest.feed_back()


def _contains(parent: WaveModel, child: WaveModel) -> bool:
    inside = Bilinear(parent.domain.lat, parent.domain.lon, *child.domain.points)(
        np.where(parent.domain.mask, 1.0, np.nan)
    )
    return spacing(parent.domain.lat) >= spacing(child.domain.lat) - 1e-6 and np.isfinite(inside).mean() >= _LEAST_COVER


def _rim(model: WaveModel) -> NDArray[np.bool_]:
    """The boundary points, and the sea that lies within `_RIM_DEPTH` cells of them."""
    mask = model.domain.mask
    rim = mask == FIXED
    for _ in range(_RIM_DEPTH):
        rim = np.any([model._mesh.neighbour(rim, *offset) for offset in product((-1, 0, 1), repeat=2)], axis=0)
        rim &= mask != INACTIVE
    return np.asarray(rim)


class _Nest:
    def __init__(self, parent: WaveModel, child: WaveModel) -> None:
        self.parent, self.child = parent, child
        child._nested = True
        self._rim = _rim(child)
        row, column = np.nonzero(self._rim)
        around = Bilinear(parent.domain.lat, parent.domain.lon, child.domain.lat[row], child.domain.lon[column])
        cells = parent._mesh.cell_of[around.rows, around.columns].T
        weights = around.weights.T * (cells >= 0)
        fed = (weights.sum(axis=1) > 0) | (child.domain.mask[row, column] == FIXED)
        self.boundary = _normalised(cells[fed], weights[fed], np.arange(fed.sum()))
        self._rim_cells = child._mesh.cell_of[row[fed], column[fed]]

    def cover(self, spared: list[_Mean]) -> None:
        """Choose the coarse cells that take the fine grid's mean: those mostly in its sea that feed no boundary."""
        from scipy import sparse

        from ._overlap import overlaps

        coarse, fine = self.parent.domain, self.child.domain
        rows = overlaps(coarse.lat, spacing(coarse.lat), fine.lat, periodic=False) * self.child._mesh.row_weight
        columns = overlaps(coarse.lon, spacing(coarse.lon), fine.lon, periodic=True)
        shares = sparse.csr_array(sparse.kron(rows, columns))
        on_boundary = shares @ self._rim.ravel().astype(float) > 0
        shares = sparse.csr_array(shares * (fine.mask != INACTIVE).ravel())
        shares.eliminate_zeros()
        covered = shares.sum(axis=1) / np.repeat(self.parent._mesh.row_weight, len(coarse.lon))
        targets = self.parent._mesh.cell_of.ravel()
        feeding = np.isin(targets, np.concatenate([mean.cells[mean.weights > 0] for mean in spared]))
        chosen = np.flatnonzero((coarse.mask == SEA).ravel() & (covered > 0.5) & ~on_boundary & ~feeding)

        self.parent._solver.mark_seam(((covered > 0) | feeding).reshape(coarse.mask.shape))
        self.child._solver.mark_seam(((on_boundary | feeding) @ shares > 0).reshape(fine.mask.shape))
        shares = shares[chosen]
        lengths = np.diff(shares.indptr)
        filled = np.arange(lengths.max(initial=1)) < lengths[:, None]
        cells, weights = np.zeros(filled.shape, np.int64), np.zeros(filled.shape)
        cells[filled], weights[filled] = self.child._mesh.cell_of.ravel()[shares.indices], shares.data
        self._feedback = _normalised(cells, weights, targets[chosen])
        self.parent._solver.leave_to_a_finer_grid(targets[chosen])

    def boundary_spectra(self) -> Floats:
        spectra = np.empty((*self.parent._solver.spectra.shape[:2], len(self.boundary.targets)), np.float32)
        self._apply(self.boundary, self.parent._solver.spectra, spectra)
        return spectra

    def set_boundary(self, spectra: Floats) -> None:
        solver, cells = self.child._solver, self._rim_cells
        copy = _Mean(np.arange(len(cells))[:, None], solver.open_water[cells][:, None].copy(), cells)
        self._apply(copy, spectra, solver.spectra)

    def feed_back(self, *, spectra: bool = True) -> None:
        """Cells that the coarse grid's own ice closes stay empty."""
        coarse, fine = self.parent._solver, self.child._solver
        mean = self._feedback._replace(weights=self._feedback.weights * coarse.open_water[self._feedback.targets, None])
        if spectra:
            self._apply(mean, fine.spectra, coarse.spectra)
        self._apply(mean, (fine.cells.ustar / fine.wind_factor)[None, None], coarse.cells.ustar[None, None])
        coarse.cells.ustar[mean.targets] *= coarse.wind_factor[mean.targets]

    def _apply(self, mean: _Mean, source: Floats, target: Floats) -> None:
        def one_frequency(row: int, _thread: int) -> None:
            combine_cells(source[row], mean.cells, mean.weights, target[row], mean.targets)

        self.parent._solver.team.share(len(source), one_frequency)


def _normalised(cells: Integers, weights: np.ndarray, targets: Integers) -> _Mean:
    shares = weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-12)
    return _Mean(
        np.ascontiguousarray(cells.clip(0), np.int64),
        np.ascontiguousarray(shares, np.float32),
        targets.astype(np.int64),
    )
