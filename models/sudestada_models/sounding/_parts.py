"""One profile from the parts in which a sounding is sent."""

from typing import Any

import numpy as np

Level = dict[str, Any]

_PRECEDENCE = ("TTAA", "TTCC", "TTBB", "TTDD")
_SCALE_HEIGHT = 7400.0
"""Metres. It serves only to put levels in order."""


def latest_parts(levels: list[Level]) -> list[Level]:
    """Of each `part`, its highest correction ("TTAA CCB" over "TTAA CCA" over "TTAA"), in order of precedence."""
    labels = sorted({level["part"] for level in levels})
    kept = {label[:4]: label for label in labels}.values()

    def precedence(level: Level) -> tuple[int, str]:
        part = level["part"][:4]
        return _PRECEDENCE.index(part) if part in _PRECEDENCE else len(_PRECEDENCE), part

    return sorted((level for level in levels if level["part"] in kept), key=precedence)


def merged_levels(levels: list[Level]) -> list[Level]:
    """The levels of one sounding, each once, from the ground up. Missing values are absent from a level.

    Where parts disagree, standard levels go before significant ones and TEMP before PILOT.
    """
    merged: dict[tuple[str, float], Level] = {}
    for level in latest_parts(levels):
        _add(merged.setdefault(_place(level, merged), {}), level)
    return _from_the_ground_up(list(merged.values()))


def _place(level: Level, merged: dict[tuple[str, float], Level]) -> tuple[str, float]:
    if "pressure" in level:
        return "pressure", level["pressure"]
    if "height" in level:
        return "height", level["height"]
    return next((place for place, other in merged.items() if other.get("level_type") == "surface"), ("ground", 0))


def _add(target: Level, level: Level) -> None:
    """Fill the target's gaps. A flag follows its value."""
    new = level.keys() - target.keys() - {"part", "flags"}
    flags = [flag for flag in level.get("flags", "").split() if flag.partition(":")[0] in new]
    target.update({name: value for name, value in level.items() if name in new})
    if flags:
        target["flags"] = " ".join([*target.get("flags", "").split(), *flags])


def _from_the_ground_up(levels: list[Level]) -> list[Level]:
    def rough_height(level: Level) -> float:
        return float(_SCALE_HEIGHT * np.log(1013 / max(level["pressure"], 0.01)))

    known = sorted((level["height"], rough_height(level)) for level in levels if level.keys() >= {"pressure", "height"})
    heights, rough = np.array(known or [(0, 0)], float).T

    def order(level: Level) -> float:
        if "pressure" in level:
            return rough_height(level)
        if "height" not in level:
            return -np.inf
        return float(level["height"] + np.interp(level["height"], heights, rough - heights))

    return sorted(levels, key=order)
