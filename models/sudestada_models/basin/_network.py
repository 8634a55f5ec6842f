"""Sub-basins, the channels and divides between them, and the bounds of their parameters."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Records = NDArray[Any]
REACHES, MOST_HEIGHTS = 3, 21


class Parameter(NamedTuple):
    default: float
    low: float
    high: float
    fitted: bool = False


PARAMETERS = {
    "field_capacity_mm": Parameter(150, 30, 600, True),
    "drainable_mm": Parameter(100, 10, 400, True),
    "saturation_shape": Parameter(4, 1, 12, True),
    "infiltration_mm_h": Parameter(5, 0.05, 100, True),
    "percolation_days": Parameter(20, 1, 300, True),
    "crop_factor": Parameter(1, 0.6, 1.4, True),
    "drain_spacing_m": Parameter(2000, 100, 20_000, True),
    "land_chezy": Parameter(1, 0.05, 30, True),
    "channel_chezy": Parameter(30, 5, 80, True),
    "suction_mm": Parameter(200, 10, 1000),
    "storm_hours": Parameter(6, 0.5, 24),
    "depression_mm": Parameter(5, 0, 500),
    "capillary_mm_day": Parameter(3, 0, 10),
    "aquifer_m_day": Parameter(5, 1e-4, 200),
    "aquifer_depth_m": Parameter(20, 0.1, 300),
    "specific_yield": Parameter(0.1, 0.01, 0.35),
    "channel_depth_m": Parameter(2, 0.1, 20),
    "slope": Parameter(0.001, 1e-6, 0.5),
}
_DERIVED = ("m3_per_mm", "elevation", "capacity", "land_rate", "channel_rate", "base_rate", "floor", "bed_mm", "top_mm")
_CELL = np.dtype(
    [(name, float) for name in (*PARAMETERS, *_DERIVED)]
    + [("down", int), ("steps", int), ("heights", float, MOST_HEIGHTS), ("volumes", float, MOST_HEIGHTS)]
)
_LINK = np.dtype([("a", int), ("b", int), *((name, float) for name in ("crest", "weir", "invert", "culvert", "darcy"))])
_WEIR, _ORIFICE = 1.7, 0.6 * math.sqrt(2 * 9.81)
"""In √m/s: a broad crest, and a submerged opening."""


@dataclass(frozen=True)
class SubBasin:
    name: str
    area_km2: float
    elevation_m: float = 0.0
    """Of its lowest ground."""
    heights_m: Sequence[float] = (0.0, 5.0)
    """Of the ground above that, at equal steps of area from none to all."""
    downstream: str | None = None
    channel_length_km: float | None = None
    channel_width_m: float | None = None
    channel_slope: float | None = None
    channel_capacity_m3s: float | None = None
    """What comes beyond it stays on the land. Zero closes the sub-basin."""
    parameters: Mapping[str, float] = field(default_factory=dict)

    def value(self, name: str) -> float:
        return self.parameters.get(name, PARAMETERS[name].default)

    @property
    def length_m(self) -> float:
        return 1000 * (self.channel_length_km or 1.5 * math.sqrt(self.area_km2))

    @property
    def bed_m(self) -> float:
        return self.elevation_m - self.value("channel_depth_m")


@dataclass(frozen=True)
class Divide:
    """A boundary, such as a road. Water crosses over it, through its culverts and in the aquifer under it."""

    between: tuple[str, str]
    crest_m: float
    length_m: float
    """Of the boundary."""
    spill_length_m: float | None = None
    """Of the part at the crest's level; all of it by default."""
    culvert_area_m2: float = 0.0
    culvert_invert_m: float | None = None
    """By default the lowest ground of the higher side."""


class Network:
    """Its `subbasins` come upstream first, and so do the columns of all arrays. Bad geometry is a `ValueError`."""

    def __init__(self, subbasins: Sequence[SubBasin], divides: Sequence[Divide] = ()) -> None:
        by_name = {one.name: one for one in subbasins}
        for name, count in Counter(one.name for one in subbasins).items():
            if count > 1:
                raise ValueError(f"{count} sub-basins are named {name!r}")
        for one in subbasins:
            _check(one, by_name)
        self.subbasins, self.divides = sorted(subbasins, key=lambda one: (-one.bed_m, one.name)), list(divides)
        self.names = [one.name for one in self.subbasins]
        self.areas = np.array([one.area_km2 for one in self.subbasins])
        self.cells = np.zeros(len(self.names), _CELL)
        for cell, one in zip(self.cells, self.subbasins, strict=True):
            _describe(cell, one, self.channel_slope(one))
            cell["down"] = -1 if one.downstream is None else self.names.index(one.downstream)
        self.links = np.array([self._link(divide) for divide in divides], _LINK)

    def channel_slope(self, one: SubBasin) -> float:
        """Unless it is given, from the middle of its bed to the middle of the next one's. An outlet has the land's."""
        if one.channel_slope or one.downstream is None:
            return one.channel_slope or one.value("slope")
        below = self.subbasins[self.names.index(one.downstream)]
        return (one.bed_m - below.bed_m) / ((one.length_m + below.length_m) / 2)

    def with_parameters(self, values: Mapping[str, Mapping[str, float]]) -> "Network":
        """By sub-basin. What a sub-basin already sets stays."""
        changed = [replace(one, parameters={**values.get(one.name, {}), **one.parameters}) for one in self.subbasins]
        return Network(changed, self.divides)

    def draining_to(self, name: str, *, across_divides: bool = False) -> list[int]:
        """It and all that lie upstream."""
        pairs: list[tuple[Any, ...]] = [(one.name, one.downstream) for one in self.subbasins]
        pairs += [divide.between[::way] for divide in self.divides for way in (1, -1) if across_divides]
        found = {name}
        while more := {source for source, to in pairs if to in found} - found:
            found |= more
        return [at for at, one in enumerate(self.names) if one in found]

    def _link(self, divide: Divide) -> tuple[Any, ...]:
        place = f"the divide between {' and '.join(map(repr, divide.between))}"
        if len(set(divide.between) & set(self.names)) != 2:
            raise ValueError(f"{place} must name two different sub-basins that exist")
        ends = [self.names.index(name) for name in divide.between]
        a, b = (self.subbasins[at] for at in ends)
        ground = max(a.elevation_m, b.elevation_m)
        invert = ground if divide.culvert_invert_m is None else divide.culvert_invert_m
        if min(divide.crest_m, invert) < ground:
            raise ValueError(f"{place} has its crest or culvert below the lowest ground of one side, {ground:g} m")
        apart = 500 * (math.sqrt(a.area_km2) + math.sqrt(b.area_km2))
        conductivity = 2 / (1 / a.value("aquifer_m_day") + 1 / b.value("aquifer_m_day"))
        weir = _WEIR * (divide.length_m if divide.spill_length_m is None else divide.spill_length_m)
        darcy = conductivity * divide.length_m / apart
        return *ends, divide.crest_m, weir, invert, _ORIFICE * divide.culvert_area_m2, darcy


def _check(one: SubBasin, by_name: Mapping[str, SubBasin]) -> None:
    place, heights = f"sub-basin {one.name!r}", list(one.heights_m)
    if not one.area_km2 > 0:
        raise ValueError(f"{place}: area_km2 must be above zero")
    if not 2 <= len(heights) <= MOST_HEIGHTS or heights != sorted(set(heights)) or heights[0]:
        raise ValueError(f"{place}: heights_m must rise from 0, in 2 to {MOST_HEIGHTS} values")
    for name, value in one.parameters.items():
        if name not in PARAMETERS:
            raise ValueError(f"{place}: unknown parameter {name!r}; there are {', '.join(PARAMETERS)}")
        if not (low := PARAMETERS[name].low) <= value <= (high := PARAMETERS[name].high):
            raise ValueError(f"{place}: {name} is {value:g}, outside its physical bounds of {low:g} to {high:g}")
    if one.downstream is not None:
        if (below := by_name.get(one.downstream)) is None:
            raise ValueError(f"{place} drains to {one.downstream!r}, which is no sub-basin")
        if below.bed_m >= one.bed_m or below.elevation_m > one.elevation_m:
            raise ValueError(f"{place} would drain uphill: {below.name!r} needs a lower elevation_m and channel bed")


def _describe(cell: Any, one: SubBasin, slope: float) -> None:
    """A rate k empties a store of V mm at k V^1.5 mm/s, by Chézy's law. The aquifer's rate is per day."""
    values, heights = {name: one.value(name) for name in PARAMETERS}, np.array(one.heights_m, float)
    steps, m3_per_mm, spacing = len(heights) - 1, 1000 * one.area_km2, values["drain_spacing_m"]
    cell["heights"][: steps + 1] = heights
    cell["volumes"][1 : steps + 1] = 1000 * np.cumsum(np.diff(heights) * (np.arange(steps) + 0.5) / steps)
    width = one.channel_width_m or max(2, math.sqrt(one.area_km2))
    depth_per_mm, mm_per_m = m3_per_mm / (width * one.length_m / REACHES), 1000 * values["specific_yield"]
    floor, mean_ground = one.bed_m - values["aquifer_depth_m"], one.elevation_m + np.trapezoid(heights) / steps
    transmissivity = values["aquifer_m_day"] * values["aquifer_depth_m"]
    values |= {
        "m3_per_mm": m3_per_mm,
        "elevation": one.elevation_m,
        "steps": steps,
        "capacity": math.inf if one.channel_capacity_m3s is None else one.channel_capacity_m3s,
        "land_rate": values["land_chezy"] * math.sqrt(values["slope"] / 1000) / (spacing / 2),
        "channel_rate": values["channel_chezy"] * math.sqrt(slope) * width * depth_per_mm**1.5 / m3_per_mm,
        "base_rate": math.pi**2 * transmissivity / (values["specific_yield"] * spacing**2),
        "floor": floor,
        "bed_mm": mm_per_m * values["aquifer_depth_m"],
        "top_mm": mm_per_m * (mean_ground - floor),
    }
    for name, value in values.items():
        cell[name] = value
