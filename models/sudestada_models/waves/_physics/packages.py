"""The seam between the time stepping and a physics package. A kernel is compiled for each package that is used."""

from types import ModuleType
from typing import Any

from numba.extending import overload

from .._kernel.jit import OPTIONS
from .._kernel.lanes import Mask
from .._parameters import Ardhuin2010, Physics, TolmanChalikov
from .._spectral_grid import SpectralGrid
from .ardhuin import package as ardhuin
from .block import Bins, Block
from .tolman_chalikov import package as tolman_chalikov

Package = ardhuin.Ardhuin | tolman_chalikov.TolmanChalikovTerms
_MODULES: dict[type, ModuleType] = {ardhuin.Ardhuin: ardhuin, tolman_chalikov.TolmanChalikovTerms: tolman_chalikov}
_MERGED = OPTIONS | {"forceinline": True}


def package_constants(grid: SpectralGrid, physics: Physics) -> Package:
    if isinstance(physics, TolmanChalikov):
        return tolman_chalikov.tolman_chalikov_constants(physics)
    assert isinstance(physics, Ardhuin2010)
    return ardhuin.ardhuin_constants(grid, physics)


def start_step(block: Block, bins: Bins, package: Package) -> None:
    """Set u* and the cut-off for freshly loaded spectra."""
    raise NotImplementedError


def set_rates(block: Block, bins: Bins, package: Package, rows: int) -> None:
    """Set the diagonal of the lowest `rows` rows to the rates of input and dissipation."""
    raise NotImplementedError


def finish_substep(block: Block, bins: Bins, package: Package, active: Mask) -> None:
    """Update u* and the cut-off, and attach the tail in the active lanes."""
    raise NotImplementedError


@overload(start_step, jit_options=_MERGED, strict=False)  # type: ignore[untyped-decorator]
def _start_step(block: Any, bins: Any, package: Any) -> Any:
    chosen = _MODULES[package.instance_class].start_step
    return lambda block, bins, package: chosen(block, bins, package)


@overload(set_rates, jit_options=_MERGED, strict=False)  # type: ignore[untyped-decorator]
def _set_rates(block: Any, bins: Any, package: Any, rows: Any) -> Any:
    chosen = _MODULES[package.instance_class].set_rates
    return lambda block, bins, package, rows: chosen(block, bins, package, rows)


@overload(finish_substep, jit_options=_MERGED, strict=False)  # type: ignore[untyped-decorator]
def _finish_substep(block: Any, bins: Any, package: Any, active: Any) -> Any:
    chosen = _MODULES[package.instance_class].finish_substep
    return lambda block, bins, package, active: chosen(block, bins, package, active)
