"""The next three months, from today's storage and the weather of each earlier year.

Arrays are of stations by consecutive months, in mm. Nothing after the month of issue is used.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._balance import Doubles, balance_month
from ._climate import FEWEST_YEARS

LEADS = 3


def outlook(rain: Doubles, pet: Doubles, storage: Doubles, capacity: Doubles, issue: int) -> dict[str, NDArray[Any]]:
    """Arrays of stations by lead, from the end of the month at index `issue`; NaN with fewer than ten whole `years`.

    `storage_p10`, `storage_p50` and `storage_p90` are quantiles over those years, and `normal` is the median storage
    that they really had. `chance_dry` and `chance_wet` (%) are of a storage in the lowest and the highest third
    of those. `chance_excess` (%) and the mean `deficit` are for that month alone.
    """
    members, past = _ensembles(rain, pet, storage, capacity, issue)
    years = np.isfinite(past).sum(axis=-1)
    able = np.isfinite(members["storage"]).sum(axis=-1) >= FEWEST_YEARS
    ahead, excess, deficit = (members[name][able] for name in ("storage", "excess", "deficit"))
    found = dict(zip(("storage_p10", "storage_p50", "storage_p90"), _quantiles(ahead, (0.1, 0.5, 0.9)), strict=True))
    found["normal"] = _quantiles(past[able], (0.5,))[0]
    cases = {
        "dry": _in_lowest_third(ahead, past[able]),
        "wet": _in_lowest_third(-ahead, -past[able]),
        "excess": excess > 0,
    }
    found |= {f"chance_{name}": 100 * case.sum(axis=-1) / years[able] for name, case in cases.items()}
    found["deficit"] = np.nansum(deficit, axis=-1) / years[able]
    results = {name: np.full(able.shape, np.nan) for name in found}
    for name, values in found.items():
        results[name][able] = values
    return results | {"years": years}


def hindcast(
    rain: Doubles, pet: Doubles, storage: Doubles, capacity: Doubles, issues: Iterable[int]
) -> tuple[Doubles, Doubles]:
    """The CRPS (mm) of the outlook's storage and of climatology, as issues by stations by lead; NaN if there is none.

    Climatology is the storage that the outlook's own years had in the same calendar month.
    """
    later, scores = np.pad(storage, ((0, 0), (0, LEADS)), constant_values=np.nan), []
    for issue in issues:
        members, past = _ensembles(rain, pet, storage, capacity, issue)
        able = np.isfinite(members["storage"]).sum(axis=-1) >= FEWEST_YEARS
        truth = np.where(able, later[:, issue + 1 : issue + 1 + LEADS], np.nan)
        scores.append([_crps(members["storage"], truth), _crps(past, truth)])
    both = np.reshape(scores, (-1, 2, len(storage), LEADS))
    return both[:, 0], both[:, 1]


def _ensembles(
    rain: Doubles, pet: Doubles, storage: Doubles, capacity: Doubles, issue: int
) -> tuple[dict[str, Doubles], Doubles]:
    """The balance under each earlier year's weather, and the storage that that year had: stations by lead by year."""
    months = np.arange(issue - 11, -1, -12) + np.arange(LEADS)[:, None]
    whole = np.isfinite((rain[:, months] + pet[:, months] + storage[:, months]).sum(axis=1))
    held, steps = np.where(whole, storage[:, [issue]], np.nan), []
    for month in months:
        steps.append(balance_month(held, rain[:, month], pet[:, month], capacity[:, None]))
        held = steps[-1]["storage"]
    members = {name: np.stack([step[name] for step in steps], axis=1) for name in ("storage", "excess", "deficit")}
    return members, np.where(whole[:, None], storage[:, months], np.nan)


def _in_lowest_third(members: Doubles, past: Doubles) -> Doubles:
    """From 0 to 1 for each member. A soil that is full in most years is in the highest third only by its share."""
    less, equal = (compare(past[:, None], members[..., None]).sum(axis=-1) for compare in (np.less, np.equal))
    third = (np.isfinite(past).sum(axis=-1, keepdims=True) + 1) / 3
    return np.where(np.isnan(members), 0, np.clip((third - less) / (equal + 1), 0, 1))


def _quantiles(members: Doubles, levels: tuple[float, ...]) -> Doubles:
    return np.nanquantile(members, levels, axis=-1) if members.size else np.empty((len(levels), 0))


def _crps(members: Doubles, truth: Doubles) -> Doubles:
    """E|X - y| - E|X - X'|/2 over the members that are not NaN (last axis)."""
    ordered = np.sort(members, axis=-1)
    count = np.where(np.isnan(truth), np.nan, np.isfinite(ordered).sum(axis=-1))
    weights = 2 * np.arange(1, ordered.shape[-1] + 1) - count[..., None] - 1
    error, spread = np.nansum(abs(ordered - truth[..., None]), axis=-1), np.nansum(weights * ordered, axis=-1)
    return np.asarray(error / count - spread / count**2)
