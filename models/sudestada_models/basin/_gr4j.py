"""GR4J, the four-parameter daily model that serves as a baseline."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..waves._kernel.jit import kernel

Doubles = NDArray[np.float64]


def gr4j(rain: Doubles, pet: Doubles, x1: float, x2: float, x3: float, x4: float) -> Doubles:
    """Flow in mm a day. x1 and x3 are the stores' capacities (mm), x2 the exchange (mm/day) and x4 the lag (days)."""
    effective, flow = np.empty((2, len(rain)))
    _produce(np.array(rain, float), np.array(pet, float), float(x1), effective)
    time = np.arange(math.ceil(2 * x4) + 1) / x4
    curves = np.minimum(time, 1) ** 2.5, np.where(time < 1, time**2.5 / 2, 1 - np.maximum(2 - time, 0) ** 2.5 / 2)
    slow, quick = (np.convolve(effective, np.diff(curve))[: len(rain)] for curve in curves)
    _release(0.9 * slow, 0.1 * quick, float(x2), float(x3), flow)
    return np.asarray(flow)


@kernel
def _produce(rain: Any, pet: Any, capacity: float, effective: Any) -> None:
    full = 0.6
    for t in range(len(rain)):
        net = rain[t] - pet[t]
        pull = math.tanh(abs(net) / capacity)
        if net > 0:
            gain = (1 - full * full) * pull / (1 + full * pull)
        else:
            gain = -full * (2 - full) * pull / (1 + (1 - full) * pull)
        full += gain
        leak = full * (1 - 1 / math.sqrt(math.sqrt(1 + (4 / 9 * full) ** 4)))
        full -= leak
        effective[t] = capacity * leak + (net - capacity * gain if net > 0 else 0.0)


@kernel
def _release(slow: Any, quick: Any, exchange: float, capacity: float, flow: Any) -> None:
    store = 0.7 * capacity
    for t in range(len(slow)):
        gained = exchange * (store / capacity) ** 3 * math.sqrt(store / capacity)
        store = max(store + slow[t] + gained, 0.0)
        released = store * (1 - 1 / math.sqrt(math.sqrt(1 + (store / capacity) ** 4)))
        store -= released
        flow[t] = released + max(quick[t] + gained, 0.0)
