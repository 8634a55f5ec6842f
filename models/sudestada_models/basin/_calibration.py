"""Fitting parameters to a river gauge within their physical bounds, and scoring flows."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._network import PARAMETERS, Network
from ._simulation import simulate

Doubles = NDArray[np.float64]
_POPULATION = 30


def _efficiency(simulated: Doubles, observed: Doubles) -> tuple[float, float, float, float]:
    """KGE = 1 - √((r - 1)² + (α - 1)² + (β - 1)²), with the correlation r and the ratios of deviations and means."""
    spread, bias = simulated.std() / observed.std(), simulated.mean() / observed.mean()
    r = np.mean((simulated - simulated.mean()) * (observed - observed.mean())) / (observed.var() * spread or np.inf)
    return 1 - float(np.linalg.norm([r - 1, spread - 1, bias - 1])), float(r), float(spread), float(bias)


def flow_scores(simulated: Doubles, observed: Doubles) -> dict[str, float]:
    """Over the days with an observation. `kge_root`, of the flows' square roots, gives low flows more weight."""
    simulated, observed = simulated[~np.isnan(observed)], observed[~np.isnan(observed)]
    if not len(observed) or not np.ptp(observed):
        raise ValueError("the observed discharge does not vary")
    scores = dict(zip(("kge", "r", "spread_ratio", "volume_ratio"), _efficiency(simulated, observed), strict=True))
    root = _efficiency(np.sqrt(simulated), np.sqrt(observed))[0]
    return (
        {"n": len(observed)}
        | scores
        | {"kge_root": root, "nse": 1 - np.mean((simulated - observed) ** 2) / observed.var()}
    )


def _search(flow: Callable[[Doubles], Doubles], bounds: Doubles, observed: Doubles, runs: int) -> Doubles:
    """Seeded differential evolution for the best mean of the two efficiencies."""
    from scipy.optimize import differential_evolution

    def loss(values: Doubles) -> float:
        scores = flow_scores(flow(values), observed)
        return -(scores["kge"] + scores["kge_root"])

    flow_scores(observed, observed)  # a refusal from within the search would lose its words
    start = np.random.default_rng(0).uniform(bounds[:, 0], bounds[:, 1], (_POPULATION, len(bounds)))
    rounds = max(runs // _POPULATION - 1, 1)
    options: dict[str, Any] = {"mutation": (0.4, 0.9), "recombination": 0.9, "tol": 1e-4, "seed": 0, "polish": False}
    return np.asarray(differential_evolution(loss, bounds.tolist(), init=start, maxiter=rounds, **options).x)


def _until_last(observed: Doubles) -> int:
    return int(np.flatnonzero(~np.isnan(observed)).max(initial=0)) + 1


def calibrate(network: Network, rain: Doubles, pet: Doubles, at: str, observed: Doubles, runs: int = 1200) -> Network:
    """The network with one set of values for the parameters that are still unset in the sub-basins above a gauge.

    `observed` is the discharge (m³/s) out of the sub-basin `at`, and NaN on the days that must not count. Only the
    sub-basins whose water can reach it are run. Fit gauges upstream first.
    """
    above = [network.subbasins[i] for i in network.draining_to(at)]
    free = [name for name, bound in PARAMETERS.items() if bound.fitted]
    if not (free := [name for name in free if any(name not in one.parameters for one in above)]):
        return network
    kept = {network.names[i]: network.subbasins[i] for i in network.draining_to(at, across_divides=True)}
    part = Network(
        [
            one if one.downstream in kept else replace(one, downstream=None, channel_slope=network.channel_slope(one))
            for one in kept.values()
        ],
        [divide for divide in network.divides if divide.between[0] in kept],
    )
    end, columns = _until_last(observed), [network.names.index(name) for name in part.names]
    forcing = [np.ascontiguousarray(values[:end, columns]) for values in (rain, pet)]
    bounds = np.array([(PARAMETERS[name].low, PARAMETERS[name].high) for name in free], float)

    def tried(whole: Network, logs: Doubles) -> Network:
        values = dict(zip(free, np.clip(np.exp(logs), *bounds.T).tolist(), strict=True))
        return whole.with_parameters({one.name: values for one in above})

    def flow(logs: Doubles) -> Doubles:
        return np.asarray(simulate(tried(part, logs), forcing[0], forcing[1])[0]["discharge"][:, part.names.index(at)])

    return tried(network, _search(flow, np.log(bounds), observed[:end], runs))


def gr4j_baseline(rain: Doubles, pet: Doubles, observed: Doubles, runs: int = 1200) -> Doubles:
    """GR4J's flow on all days, fitted in the same way to those that are observed. All are in mm a day."""
    from ._gr4j import gr4j

    def flow(x: Doubles, end: int | None = None) -> Doubles:
        return gr4j(rain[:end], pet[:end], np.exp(x[0]), np.sinh(x[1]), np.exp(x[2]), np.exp(x[3]))

    end, bounds = _until_last(observed), np.array([np.log([10, 3000]), [-3, 3], np.log([1, 1000]), np.log([0.5, 20])])
    return flow(_search(lambda x: flow(x, end), bounds, observed[:end], runs))
