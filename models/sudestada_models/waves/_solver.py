"""The spectra of one grid, and the parts of an overall time step that advance them."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ._analysis.sums import sum_directions
from ._analysis.watershed import QUANTITIES, Sea, find_trains, new_watershed
from ._kernel.lanes import WIDTH
from ._kernel.memory import Floats, Integers, aligned, aligned_zeros
from ._parameters import Physics, TimeSteps, TolmanChalikov
from ._physics.block import new_buffer
from ._physics.integration import Cells, Workspace, integrate_sources
from ._physics.substep import source_constants
from ._physics.tolman_chalikov.drag import effective_wind_factor
from ._spectral_grid import Doubles, SpectralGrid, dispersion
from ._threads import Team
from ._transport.currents import Shear, refract_by_current, shear_of, with_current
from ._transport.mesh import Mesh
from ._transport.openings import openings_of
from ._transport.propagation import new_planes, propagate_frequency, still_medium, transport_constants

_CALMEST_WIND = 0.05
"""m/s. The wind profile is undefined in a perfect calm."""


class Solver:
    """Holds E(f, θ) in m²/(Hz rad), by frequency, direction and cell. Forcing comes by active point."""

    def __init__(self, mesh: Mesh, grid: SpectralGrid, physics: Physics, steps: TimeSteps, threads: int) -> None:
        self.mesh, self.grid, self.team = mesh, grid, Team(threads)
        self._physics, self._steps = physics, steps
        self._medium = still_medium(mesh, physics)
        self._shear: Shear | None = None
        self._ice: Doubles | None = None
        self._seam = np.zeros(mesh.mask.shape, bool)
        depth = mesh.to_cells(mesh.depth, elsewhere=1000.0)
        wavenumber, group_speed = dispersion(grid.frequency[:, None], depth.astype(float))
        self.cells = Cells(
            spectra=aligned_zeros(grid.n_frequencies, grid.n_directions, mesh.cell_count),
            wavenumber=aligned(wavenumber),
            group_speed=aligned(group_speed),
            depth=depth,
            forced=aligned(self._medium.openings.sea),
            wind_speed=aligned(np.full(mesh.cell_count, _CALMEST_WIND)),
            wind_cos=aligned(np.ones(mesh.cell_count)),
            wind_sin=aligned_zeros(mesh.cell_count),
            ustar=aligned_zeros(mesh.cell_count),
            variance=aligned_zeros(mesh.cell_count),
        )
        self.wind_factor = np.ones(mesh.cell_count, np.float32)
        """The wind that the source terms feel, over the one that was given."""
        self.substeps = 0
        self._computed = np.ones(mesh.cell_count, np.float32)
        self._sources = source_constants(grid, physics, steps)
        self._transport = transport_constants(mesh, grid, physics, steps, self.cells.group_speed)
        bins = self._sources.bins
        self._planes = [new_planes(mesh, grid) for _ in range(threads)]
        self._blocks = [
            Workspace(new_buffer(bins), new_buffer(bins), np.zeros(WIDTH, np.int64)) for _ in range(threads)
        ]

    @property
    def spectra(self) -> Floats:
        return self.cells.spectra

    @property
    def open_water(self) -> Floats:
        """1 in the cells that have waves; 0 on land and in closed ice."""
        return self._medium.openings.wet

    def leave_to_a_finer_grid(self, cells: Integers) -> None:
        """Spare the source terms in cells that are overwritten after each step."""
        self._computed[cells] = 0
        self.cells.forced[cells] = 0

    def mark_seam(self, points: NDArray[np.bool_]) -> None:
        """Leave the averaging out at grid points where two grids meet.

        It spreads waves faster on a coarse grid than on a fine one, so what one grid gave the other would not take.
        """
        self._seam |= points
        self._medium = self._medium._replace(openings=openings_of(self.mesh, self._physics, self._ice, self._seam))

    def set_wind(self, speed: Doubles, direction: Doubles, air_less_sea: Doubles | float = 0.0) -> None:
        """m/s; radians clockwise from north that it comes from; and the air-sea temperature difference in K."""
        cells, angle = self.mesh.wet_cells, direction.astype(np.float32)
        if isinstance(self._physics, TolmanChalikov):
            self.wind_factor[cells] = effective_wind_factor(self._physics, speed, air_less_sea)
            speed = speed * self.wind_factor[cells]
        self.cells.wind_speed[cells] = np.maximum(speed, _CALMEST_WIND)
        self.cells.wind_cos[cells], self.cells.wind_sin[cells] = np.cos(angle), np.sin(angle)

    def set_ice(self, concentration: Doubles | None) -> None:
        """Waves in cells that the ice closes are gone."""
        self._ice = None if concentration is None else self.mesh.from_points(concentration)
        before, openings = self.open_water, openings_of(self.mesh, self._physics, self._ice, self._seam)
        self._medium = self._medium._replace(openings=openings)
        self.cells.forced[:] = openings.sea * self._computed
        self.spectra[:, :, np.flatnonzero(before > openings.wet)] = 0

    def set_current(self, current: tuple[Doubles, Doubles] | None) -> None:
        """Towards east and north, in m/s."""
        if current is None:
            self._medium, self._shear = self._medium._replace(fastest_current=0.0), None
            return
        east, north = map(self.mesh.from_points, current)
        self._medium = with_current(self._medium, self.mesh, east, north)
        self._shear = shear_of(self.mesh, self.grid, east, north)

    def propagate(self, duration: float, parity: int, meanwhile: Callable[[], None] = lambda: None) -> None:
        """`meanwhile` is other work, which one thread does while the rest begin."""
        cells = self.cells

        def one_frequency(frequency: int, thread: int) -> None:
            arrays = cells.spectra[frequency], cells.wavenumber[frequency], cells.group_speed[frequency]
            propagate_frequency(
                *arrays, self._transport, self._medium, self._planes[thread], frequency, float(duration), parity
            )

        self.team.share(
            1 + self.grid.n_frequencies, lambda task, thread: one_frequency(task - 1, thread) if task else meanwhile()
        )
        if (shear := self._shear) is not None:
            count = math.ceil(duration / self._steps.refraction - 1e-3)
            arrays = cells.spectra, cells.wavenumber, cells.group_speed

            def some_tiles(first: int, end: int, thread: int) -> None:
                for _ in range(count):
                    refract_by_current(*arrays, shear, self._planes[thread].circle, first, end, duration / count)

            self.team.share_tiles(self.mesh.tile_count, some_tiles)

    def apply_sources(self, duration: float) -> None:
        def some_tiles(first: int, end: int, thread: int) -> int:
            return integrate_sources(self.cells, self._sources, self._blocks[thread], first, end, float(duration))

        self.substeps += self.team.share_tiles(self.mesh.tile_count, some_tiles)

    def directional_sums(self) -> Floats:
        """Σ E, Σ E cos θ and Σ E sin θ, each by frequency and cell."""
        sums, bins = aligned_zeros(3, self.grid.n_frequencies, self.mesh.cell_count), self._sources.bins
        self.team.share(bins.nf, lambda row, _: sum_directions(self.spectra[row], bins.cos, bins.sin, *sums[:, row]))
        return sums

    def train_sums(self, swells: int) -> tuple[Floats, Floats]:
        """The quantities of `watershed` by train and cell, and each cell's number of trains."""
        cells = self.cells
        sea = Sea(
            cells.spectra,
            cells.wavenumber,
            cells.wind_speed / self.wind_factor,
            cells.wind_cos,
            cells.wind_sin,
            self.open_water,
        )
        trains, counts = (
            aligned_zeros(QUANTITIES, 1 + swells, self.mesh.cell_count),
            aligned_zeros(self.mesh.cell_count),
        )
        work = [new_watershed(self.grid) for _ in range(self.team.size)]
        self.team.share_tiles(
            self.mesh.tile_count, lambda first, end, thread: find_trains(sea, work[thread], trains, counts, first, end)
        )
        return trains, counts
