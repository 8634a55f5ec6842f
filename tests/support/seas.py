"""Made-up oceans and swells."""

import numpy as np

from sudestada_models.waves import Ardhuin2010, Domain

START = np.datetime64("2020-01-03T00:00")
HOUR = np.timedelta64(1, "h")
NO_SOURCES = Ardhuin2010(
    linear_input=0,
    dia_constant=0,
    coupling=0,
    swell_friction=0,
    viscous_damping=0,
    saturation_strength=0,
    cumulative_strength=0,
)


def ocean(lat, lon, depth=4000.0, open_edges=False, transparency=None):
    shape = (len(lat), len(lon))
    mask = (
        np.pad(np.ones(np.subtract(shape, 2), np.int8), 1, constant_values=2) if open_edges else np.ones(shape, np.int8)
    )
    return Domain(np.array(lat, float), np.array(lon, float), np.full(shape, depth), mask, transparency)


def put_swell(model, height, comes_from, row=4):
    """Energy in one spectral bin, with Hs a function of latitude and longitude."""
    state, grid = model.state(), model.spectral_grid
    variance = (height(state.lat.values, state.lon.values) / 4) ** 2
    state.efth[row, list(grid.direction).index(comes_from)] = variance / grid.moment_weights()[row]
    model.restore(state)


def energy(model):
    """Hs² times area."""
    hs = model.fields().hs[0]
    return float((hs**2 * np.cos(np.radians(hs.lat))).sum() * (hs.lat[1] - hs.lat[0]) * (hs.lon[1] - hs.lon[0]))
