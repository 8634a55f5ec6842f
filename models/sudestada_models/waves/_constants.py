"""Physical constants, in SI units. They are those of WAVEWATCH III, so that results can be compared."""

import math

GRAVITY = 9.806
VON_KARMAN = 0.4
AIR_OVER_WATER_DENSITY = 1.225 / 1000
AIR_VISCOSITY = 1.4e-5
EARTH_RADIUS = 4e7 / (2 * math.pi)
WIND_HEIGHT = 10.0
MINIMUM_DEPTH = 2.5
TAIL_POWER = 5
"""Beyond the cut-off, and beyond the last bin, E(f) falls as f to minus this power."""
