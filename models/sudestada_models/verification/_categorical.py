"""Statistics of a yes-or-no event from its contingency table, under the names of MET's CTC, CTS and FHO lines."""

import numpy as np

from . import _intervals as intervals
from ._intervals import Interval, Numbers

_CHANCE = 0.5
"""The share of right answers that HSS_EC expects without skill."""


def contingency_statistics(
    hits: int, false_alarms: int, misses: int, correct_negatives: int, *, alpha: float = 0.05, replicates: int = 0
) -> dict[str, float]:
    """The columns of MET's CTC, CTS and FHO lines, by name; what is undefined is NaN.

    F_RATE, H_RATE and O_RATE are the FR, HR and OR of Charó et al. (2014): the shares of all pairs in which the event
    was forecast, both forecast and observed, and observed. Limits are named as in `continuous_statistics`. As in MET,
    those of a proportion take all pairs as its sample, which makes them too narrow for PODY, PODN, POFD, FAR and CSI.
    """
    counts = np.array([hits, false_alarms, misses, correct_negatives], float)
    n = counts.sum()
    if n == 0:
        raise ValueError("the contingency table is empty")
    with np.errstate(all="ignore"):
        found = estimates(*counts)
        found |= intervals.named(_limits(found, *counts, alpha=alpha))
        if replicates:
            tables = np.random.default_rng(0).multinomial(int(n), counts / n, replicates)
            found |= intervals.of_replicates(estimates(*tables.T.astype(float)), alpha)
    table = dict(zip(("FY_OY", "FY_ON", "FN_OY", "FN_ON"), counts, strict=True))
    return intervals.plain({"TOTAL": n, "EC_VALUE": _CHANCE} | table | found)


def estimates(a: Numbers, b: Numbers, c: Numbers, d: Numbers) -> dict[str, Numbers]:
    """From hits, false alarms, misses and correct negatives, as floats."""
    n = a + b + c + d
    base, forecast, hit, false = (a + c) / n, (a + b) / n, a / (a + c), b / (b + d)
    by_chance = (a + b) * (a + c) / n
    odds = np.where(b * c > 0, a * d / (b * c), np.nan)
    ln_hit, ln_false, ln_miss, ln_quiet = (_log(share) for share in (hit, false, 1 - hit, 1 - false))
    return {
        "F_RATE": forecast,
        "H_RATE": a / n,
        "O_RATE": base,
        "BASER": base,
        "FMEAN": forecast,
        "ACC": (a + d) / n,
        "FBIAS": (a + b) / (a + c),
        "PODY": hit,
        "PODN": 1 - false,
        "POFD": false,
        "FAR": b / (a + b),
        "CSI": a / (a + b + c),
        "GSS": (a - by_chance) / (a + b + c - by_chance),
        "HK": hit - false,
        "HSS": 2 * (a * d - b * c) / ((a + c) * (c + d) + (a + b) * (b + d)),
        "HSS_EC": ((a + d) / n - _CHANCE) / (1 - _CHANCE),
        "ODDS": odds,
        "LODDS": _log(odds),
        "ORSS": (a * d - b * c) / (a * d + b * c),
        "EDS": 2 * _log(base) / _log(a / n) - 1,
        "SEDS": _log(base * forecast) / _log(a / n) - 1,
        "EDI": (ln_false - ln_hit) / (ln_false + ln_hit),
        "SEDI": (ln_false - ln_hit + ln_miss - ln_quiet) / (ln_false + ln_hit + ln_miss + ln_quiet),
        "BAGSS": _bias_adjusted_gilbert(a, b, c, n),
    }


def _log(values: Numbers) -> Numbers:
    return np.log(np.where(values > 0, values, np.nan))


def _bias_adjusted_gilbert(a: Numbers, b: Numbers, c: Numbers, n: Numbers) -> Numbers:
    """The score that the hits would give if the event were forecast as often as it was observed."""
    from scipy.special import lambertw

    observed = a + c
    growth = _log(observed / c)
    adjusted = observed - b / growth * lambertw(observed / b * growth).real
    return (adjusted - observed**2 / n) / (2 * observed - adjusted - observed**2 / n)


def _limits(found: dict[str, Numbers], a: float, b: float, c: float, d: float, *, alpha: float) -> dict[str, Interval]:
    n, z = a + b + c + d, intervals.normal_quantile(alpha)
    base, h, f, odds = (found[name] for name in ("BASER", "PODY", "POFD", "ODDS"))
    of_log_odds = np.sqrt(1 / a + 1 / b + 1 / c + 1 / d)
    of_hit_rate = np.sqrt(h * (1 - h) / (a + c))
    # MET's limits of HK have the hit rate in both terms, where its guide has the false alarm rate in the second.
    wilson_widths = [np.subtract(*intervals.of_proportion(h, sample, alpha)) for sample in (a + c, b + d)]
    wrong, right = _log(f * (1 - h)), _log(h * (1 - f))
    slope_of_sedi = ((1 - h) * (1 - f) + h * f) / ((1 - h) * (1 - f)) * wrong + 2 * h / (1 - h) * right
    standard_errors = {
        "HK": np.hypot(*wilson_widths) / (2 * z),
        "LODDS": of_log_odds,
        "ORSS": of_log_odds * 2 * odds / (odds + 1) ** 2,
        "EDS": of_hit_rate * 2 * np.abs(_log(base)) / (h * _log(a / n) ** 2),
        "SEDS": of_hit_rate * np.abs(_log(base * found["FMEAN"])) / (h * _log(a / n) ** 2),
        "EDI": of_hit_rate * 2 * np.abs(_log(f) + h / (1 - h) * _log(h)) / (h * _log(f * h) ** 2),
        "SEDI": of_hit_rate * 2 * np.abs(slope_of_sedi) / (h * (wrong + right) ** 2),
    }
    limits = {name: (found[name] - z * error, found[name] + z * error) for name, error in standard_errors.items()}
    limits["ODDS"] = (np.exp(limits["LODDS"][0]), np.exp(limits["LODDS"][1]))
    proportions = ("BASER", "FMEAN", "ACC", "PODY", "PODN", "POFD", "FAR", "CSI")
    return limits | {name: intervals.of_proportion(found[name], n, alpha) for name in proportions}
