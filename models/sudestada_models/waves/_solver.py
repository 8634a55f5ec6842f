"""The spectra of one grid, and the overall time step that advances them on any number of threads."""

import itertools
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from ._kernel.lanes import WIDTH
from ._kernel.memory import Floats, aligned, aligned_zeros
from ._parameters import Ardhuin2010, TimeSteps
from ._physics.block import new_buffer
from ._physics.integration import Cells, Workspace, integrate_sources
from ._physics.substep import source_constants
from ._spectral_grid import Doubles, SpectralGrid, dispersion
from ._transport.mesh import SEA, Mesh
from ._transport.propagation import Planes, new_planes, propagate_frequency, transport_constants

_CALMEST_WIND = 0.05
"""m/s. The wind profile is undefined in a perfect calm."""
_TILES_PER_TASK = 48


class _ThreadMemory(NamedTuple):
    planes: Planes
    blocks: Workspace


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Solver:
    """Holds E(f, θ) in m²/(Hz rad), by frequency, direction and cell."""

    def __init__(self, mesh: Mesh, grid: SpectralGrid, physics: Ardhuin2010, steps: TimeSteps, threads: int) -> None:
        self.mesh, self.grid = mesh, grid
        depth = mesh.to_cells(mesh.depth, elsewhere=1000.0)
        wavenumber, group_speed = dispersion(grid.frequency, depth.astype(float))
        self.cells = Cells(
            spectra=aligned_zeros(grid.n_frequencies, grid.n_directions, mesh.cell_count),
            wavenumber=aligned(wavenumber),
            group_speed=aligned(group_speed),
            depth=depth,
            forced=mesh.to_cells(mesh.mask == SEA),
            wind_speed=aligned(np.full(mesh.cell_count, _CALMEST_WIND)),
            wind_cos=aligned(np.ones(mesh.cell_count)),
            wind_sin=aligned_zeros(mesh.cell_count),
            ustar=aligned_zeros(mesh.cell_count),
            variance=aligned_zeros(mesh.cell_count),
        )
        self.substeps = 0
        self._sources = source_constants(grid, physics, steps)
        self._transport = transport_constants(mesh, grid, physics, steps, self.cells.group_speed)
        self._memory = [self._thread_memory() for _ in range(threads)]
        self._helpers = ThreadPoolExecutor(max(threads - 1, 1), thread_name_prefix="waves")

    @property
    def spectra(self) -> Floats:
        return self.cells.spectra

    def set_wind(self, speed: Doubles, direction: Doubles) -> None:
        """The wind at each active point: m/s, and radians clockwise from north that it comes from."""
        cells = self.mesh.wet_cells
        self.cells.wind_speed[cells] = np.maximum(speed, _CALMEST_WIND)
        self.cells.wind_cos[cells] = np.cos(direction)
        self.cells.wind_sin[cells] = np.sin(direction)

    def propagate(self, duration: float, parity: int) -> None:
        cells = self.cells

        def one_frequency(frequency: int, memory: _ThreadMemory) -> int:
            arrays = cells.spectra[frequency], cells.wavenumber[frequency], cells.group_speed[frequency]
            propagate_frequency(*arrays, self._transport, memory.planes, frequency, float(duration), parity)
            return 0

        self._share(self.grid.n_frequencies, one_frequency)

    def apply_sources(self, duration: float) -> None:
        tiles = self.mesh.tile_count

        def some_tiles(task: int, memory: _ThreadMemory) -> int:
            first, end = task * _TILES_PER_TASK, min((task + 1) * _TILES_PER_TASK, tiles)
            return integrate_sources(self.cells, self._sources, memory.blocks, first, end, float(duration))

        self.substeps += self._share(-(-tiles // _TILES_PER_TASK), some_tiles)

    def _share(self, tasks: int, work: Callable[[int, _ThreadMemory], int]) -> int:
        """Run numbered tasks on all threads, each taking the next one when it is free, and add up their results."""
        numbers = itertools.count()

        def take_tasks(memory: _ThreadMemory) -> int:
            return sum(work(task, memory) for task in itertools.takewhile(lambda number: number < tasks, numbers))

        others = [self._helpers.submit(take_tasks, memory) for memory in self._memory[1:]]
        return take_tasks(self._memory[0]) + sum(other.result() for other in others)

    def _thread_memory(self) -> _ThreadMemory:
        bins = self._sources.bins
        blocks = Workspace(new_buffer(bins), new_buffer(bins), np.zeros(WIDTH, np.int64))
        return _ThreadMemory(new_planes(self.mesh, self.grid), blocks)
