"""A basin's days, compiled. Stores are in mm over their sub-basin, and every flow leaves one store for another.

It is one file because Numba's cache notices changes only in the file of the function that Python calls.
"""

import math
from typing import Any

from ..waves._kernel.jit import kernel, routine

_STEPS = 6
_STEP_S = 86400 / _STEPS
_POROSITY, _UNSTRESSED, _STORM_MM, _CAPILLARY_REACH_M = 0.35, 0.6, 1.0, 1.0


@routine
def level_of(cell: Any, volume: float) -> float:
    """Of the ponds, in m. Above the table of heights the whole area is under water, which goes on rising."""
    for k in range(cell.steps):
        if volume < cell.volumes[k + 1]:
            share, widening = k / cell.steps, 1 / (cell.steps * (cell.heights[k + 1] - cell.heights[k]))
            rise = (math.sqrt(share * share + widening * (volume - cell.volumes[k]) / 500) - share) / widening
            return float(cell.elevation + cell.heights[k] + rise)
    return float(cell.elevation + cell.heights[cell.steps] + (volume - cell.volumes[cell.steps]) / 1000)


@routine
def below(cell: Any, level: float) -> tuple[float, float]:
    """The share of the area that lies under a level, and the mm that fill it."""
    height = max(level - cell.elevation, 0.0)
    for k in range(cell.steps):
        if height < cell.heights[k + 1]:
            rise = height - cell.heights[k]
            share = (k + rise / (cell.heights[k + 1] - cell.heights[k])) / cell.steps
            return share, cell.volumes[k] + 500 * rise * (share + k / cell.steps)
    return 1.0, cell.volumes[cell.steps] + 1000 * (height - cell.heights[cell.steps])


@routine
def green_ampt(rain: float, hours: float, conductivity: float, suction: float, before: float) -> float:
    """The mm of a steady rain that soak in, at up to dF/dt = K (1 + S/F), when F is `before` at its start.

    K is in mm/h, and S, the suction times the moisture deficit, in mm. All soaks in until the surface ponds.
    """
    rate = rain / hours
    if rate <= conductivity:
        return rain
    ponding = max(before, conductivity * suction / (rate - conductivity))
    if ponding >= before + rain:
        return rain
    gravity, total = conductivity * (hours - (ponding - before) / rate), before + rain
    for _ in range(8):  # Newton's method, from above
        excess = total - ponding - suction * math.log((total + suction) / (ponding + suction)) - gravity
        total -= excess * (total + suction) / total
    return min(total - before, rain)


@routine
def _released(volume: float, rate: float) -> float:
    """In one step, by the exact solution of dV/dt = -k V^1.5."""
    slowing = 1 + 0.5 * _STEP_S * rate * math.sqrt(volume)
    return volume - volume / (slowing * slowing)


@routine
def _column(cell: Any, now: Any, rain: float, pet: float, day: Any) -> None:
    """A day's vertical flows. What runs off is left in `day.runoff`, for the steps to bring to the surface."""
    saturation, wet = cell.field_capacity_mm + cell.drainable_mm, below(cell, now.level)[0]
    suction = cell.suction_mm * _POROSITY * max(1 - max(now.soil - now.front, 0.0) / saturation, 1e-3)
    entering = green_ampt(rain, cell.storm_hours, cell.infiltration_mm_h, suction, now.front)
    unsaturated = 1 - min((now.soil + entering / 2) / saturation, 1.0) ** cell.saturation_shape
    room = max(saturation - now.soil, 0.0)
    soaked = min((1 - wet) * unsaturated * entering, room)
    seeped = min(min(wet * unsaturated * 24 * cell.infiltration_mm_h, room - soaked), now.surface)
    now.front = now.front + soaked if rain >= _STORM_MM else 0.0
    now.soil += soaked + seeped
    now.surface -= seeped
    day.runoff = rain - soaked

    from_ponds = min(wet * pet, now.surface)
    ease = min(now.soil / (_UNSTRESSED * cell.field_capacity_mm), 1.0)
    from_soil = min((1 - wet) * cell.crop_factor * pet * ease, now.soil)
    now.surface -= from_ponds
    now.soil -= from_soil
    day.evaporation = from_ponds + from_soil

    spare, space = now.soil - cell.field_capacity_mm, max(cell.top_mm - now.aquifer, 0.0)
    if spare > 0:
        down = min(spare / cell.percolation_days, space)
    else:
        reach = math.exp(-space / (1000 * cell.specific_yield * _CAPILLARY_REACH_M))
        down = -min(-spare / cell.field_capacity_mm * cell.capillary_mm_day * reach, now.aquifer)
    now.soil -= down
    now.aquifer += down
    seepage = max(now.aquifer - cell.top_mm, 0.0)  # a water table above the ground
    now.aquifer -= seepage
    day.runoff += seepage


@routine
def _darcy(link: Any, a: Any, b: Any, at_a: Any, at_b: Any) -> None:
    """A day's flow K W H Δz/D from the higher water table, and never more than levels the two."""
    thick_a, thick_b = at_a.aquifer / (1000 * a.specific_yield), at_b.aquifer / (1000 * b.specific_yield)
    fall = a.floor + thick_a - b.floor - thick_b
    levelling = 1000 / (1 / (a.specific_yield * a.m3_per_mm) + 1 / (b.specific_yield * b.m3_per_mm))
    moved = fall * min(link.darcy * (thick_a + thick_b) / 2, levelling)
    moved = max(min(moved, at_a.aquifer * a.m3_per_mm), -at_b.aquifer * b.m3_per_mm)
    at_a.aquifer = max(at_a.aquifer - moved / a.m3_per_mm, 0.0)
    at_b.aquifer = max(at_b.aquifer + moved / b.m3_per_mm, 0.0)


@routine
def _spill(link: Any, high: Any, low: Any, giver: Any, taker: Any) -> float:
    """The m³ of a step over the crest, α H^1.5, and through the culverts, α H^0.5.

    H is the height above the sill or the other side's water. Neither side passes the level halfway between them.
    """
    over, through = giver.level - max(link.crest, taker.level), giver.level - max(link.invert, taker.level)
    over, through, middle = max(over, 0.0), max(through, 0.0), (giver.level + taker.level) / 2
    moved = 0.0
    for sill, flow in ((link.crest, link.weir * over * math.sqrt(over)), (link.invert, link.culvert * through**0.5)):
        if flow > 0:
            spare = (giver.surface - below(high, max(sill, middle))[1]) * high.m3_per_mm
            moved = max(moved, min(moved + flow * _STEP_S, spare))
    if moved > 0:
        meeting = max(middle, min(link.crest, link.invert))
        moved = max(min(moved, (below(low, meeting)[1] - taker.surface) * low.m3_per_mm), 0.0)
        giver.surface = max(giver.surface - moved / high.m3_per_mm, 0.0)
        taker.surface += moved / low.m3_per_mm
        giver.level, taker.level = level_of(high, giver.surface), level_of(low, taker.surface)
    return moved


@routine
def _route(cell: Any, now: Any, day: Any, dammed: bool) -> float:
    """The m³ that leave the channel in a step of the kinematic wave, over the land and then down the reaches."""
    room = 0.0 if dammed else cell.capacity * _STEP_S / cell.m3_per_mm
    passing, arriving = min(now.arriving, room), day.runoff / _STEPS / 2
    now.surface += arriving + (now.arriving - passing)
    now.arriving = 0.0
    overland = min(_released(max(now.surface - cell.depression_mm, 0.0), cell.land_rate), room - passing)
    drained = max(now.aquifer - cell.bed_mm, 0.0) * cell.base_rate / (_STEPS + cell.base_rate)
    base = min(drained, room - passing - overland)
    now.surface += arriving - overland
    now.aquifer -= base
    now.level = level_of(cell, now.surface)
    day.base_flow += base
    if dammed:
        return 0.0
    for k in range(len(now.reaches)):  # half of the inflow comes before the release, and half after
        half = (passing + (overland + base) / len(now.reaches)) / 2
        passing = _released(now.reaches[k] + half, cell.channel_rate)
        now.reaches[k] = now.reaches[k] + half - passing + half
    return float(passing * cell.m3_per_mm)


@kernel
def run_days(cells: Any, links: Any, state: Any, rain: Any, pet: Any, flood_depth: float, days: Any) -> None:
    """Advances `state`, and fills `days`, which starts as zeros."""
    for i in range(len(cells)):
        state[i].level = level_of(cells[i], state[i].surface)
    for t in range(len(days)):
        for i in range(len(cells)):
            _column(cells[i], state[i], rain[t, i], pet[t, i], days[t, i])
        for k in range(len(links)):
            a, b = links[k].a, links[k].b
            _darcy(links[k], cells[a], cells[b], state[a], state[b])
        for _ in range(_STEPS):
            for i in range(len(cells)):
                down = cells[i].down
                left = _route(cells[i], state[i], days[t, i], down >= 0 and state[down].level > state[i].level)
                days[t, i].discharge += left / 86400
                if down >= 0:
                    state[down].arriving += left / cells[down].m3_per_mm
            for k in range(len(links)):
                a, b = links[k].a, links[k].b
                if state[a].level < state[b].level:
                    a, b = b, a
                if state[a].level > min(links[k].crest, links[k].invert):
                    moved = _spill(links[k], cells[a], cells[b], state[a], state[b]) / 86400
                    days[t, a].spill += moved
                    days[t, b].spill -= moved
        for i in range(len(cells)):
            day, now = days[t, i], state[i]
            day.surface, day.soil, day.aquifer, day.level = now.surface, now.soil, now.aquifer, now.level
            day.flooded = below(cells[i], now.level - flood_depth)[0]
