"""The compiled source terms, evaluated once on given spectra."""

import numpy as np

from sudestada_models.waves import Ardhuin2010, TimeSteps
from sudestada_models.waves._kernel.jit import kernel
from sudestada_models.waves._physics import block as places
from sudestada_models.waves._physics.integration import _load
from sudestada_models.waves._physics.packages import finish_substep
from sudestada_models.waves._physics.substep import begin, evaluate

from agreement import endless_coast  # isort: skip

STRENGTHS = {
    "s_ln": ["linear_input"],
    "s_nl": ["dia_constant"],
    "s_ds_saturation": ["saturation_strength"],
    "s_ds": ["saturation_strength", "cumulative_strength"],
    "s_bt": ["bottom_friction"],
    "s_db": ["breaker_strength"],
}


@kernel
def _converge_and_evaluate(cells, sources, buffer):
    block = places.block_in(buffer, sources.bins)
    _load(block, sources.bins, cells, 0, 1.0)
    begin(block, sources)
    for _ in range(40):
        evaluate(block, sources, sources.bins.nf)
        finish_substep(block, sources.bins, sources.package, block.point[places.TIME_LEFT] < 0.0)
    evaluate(block, sources, sources.bins.nf)


def tuned_total(physics, grid, efth, depth, wind_speed, wind_dir):
    """The sum of all terms by case, frequency and direction, and the values of each case's point."""
    count, size = len(depth), grid.n_frequencies * grid.n_directions
    solver = endless_coast(depth, [1] * count, np.inf, TimeSteps(1, 1, 1), physics, grid)
    solver.spectra[:, :, :count] = np.moveaxis(efth, 0, -1)
    solver.set_wind(np.asarray(wind_speed, float), np.radians(wind_dir))
    buffer = places.new_buffer(solver._sources.bins)
    _converge_and_evaluate(solver.cells, solver._sources, buffer)
    start = places.state_size.py_func(solver._sources.bins)
    point = buffer[size:, :count].astype(float)
    values = {"wind": point[places.WIND_SPEED], "ustar": point[places.USTAR], "z0": point[places.ROUGHNESS]}
    total = buffer[start : start + size, :count].T.reshape(efth.shape).astype(float)
    return total, values | {"cutoff": point[places.CUTOFF] / (2 * np.pi)}


def tuned_terms(*seas):
    """Each term of Ardhuin et al. apart, with the points' values."""
    off = {name: 0.0 for names in STRENGTHS.values() for name in names}
    air, terms = tuned_total(Ardhuin2010(**off), *seas)
    for term, names in STRENGTHS.items():
        # Magnified, so that a weak term is not lost in the rounding of the wind input.
        gain = {name: 1e4 * getattr(Ardhuin2010(), name) for name in names}
        terms[term] = (tuned_total(Ardhuin2010(**off | gain), *seas)[0] - air) / 1e4
    return terms | {"s_in": air}
