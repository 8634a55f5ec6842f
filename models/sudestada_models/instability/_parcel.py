"""A lifted parcel and its buoyancy. Pressures are in hPa and temperatures in °C."""

from dataclasses import dataclass

import numpy as np

from .._ascent import GAS_CONSTANT, KAPPA, Ascent, at_pressure, mixing_ratio, potential_temperature, virtual_temperature
from ..sounding._air import ZERO_CELSIUS, Doubles

WIDEST_GAP = 0.55
"""In ln p, about 4 km: over more, the air between two levels is unknown."""
_MIXED_DEPTH, _UNSTABLE_DEPTH = 500.0, 300.0
"""Metres, and hectopascals."""
_STEP, _HIGHEST, _LOWEST_CONCLUSIVE_TOP = 5.0, 50.0, 300.0


def _condensation_kelvin(pressure: Doubles, temperature: Doubles, mixing: Doubles) -> Doubles:
    """Bolton's formula for the temperature at the lifting condensation level."""
    vapour = pressure * mixing / (0.622 + mixing)
    return 2840 / (3.5 * np.log(temperature + ZERO_CELSIUS) - np.log(vapour) - 4.805) + 55


def _log_theta_e(pressure: Doubles, kelvin: Doubles, mixing: Doubles, condensation: Doubles) -> Doubles:
    """Bolton's θe = T (1000/p)^(0.2854 (1 - 0.28 r)) exp((3376/T_L - 2.54) r (1 + 0.81 r)), with r in kg/kg."""
    dry = np.log(kelvin) + 0.2854 * (1 - 0.28 * mixing) * np.log(1000 / pressure)
    return dry + (3376 / condensation - 2.54) * mixing * (1 + 0.81 * mixing)


@dataclass(frozen=True)
class Parcel:
    """Where it starts, with its mixing ratio in kg/kg."""

    pressure: float
    temperature: float
    mixing: float

    @classmethod
    def at_level(cls, pressure: float, temperature: float, dewpoint: float) -> "Parcel":
        return cls(pressure, temperature, float(mixing_ratio(np.array(pressure), np.array(dewpoint))))

    @property
    def condensation(self) -> tuple[float, float]:
        """The pressure and the temperature at which it saturates."""
        start = self.temperature + ZERO_CELSIUS
        kelvin = min(float(_condensation_kelvin(*np.array([self.pressure, self.temperature, self.mixing]))), start)
        return self.pressure * (kelvin / start) ** (1 / KAPPA), kelvin - ZERO_CELSIUS

    def lifted(self, pressure: Doubles) -> Doubles:
        """Its temperature: on the dry adiabat up to its condensation level, then on the pseudo-adiabat over water."""
        base, base_temperature = self.condensation
        dry = (self.temperature + ZERO_CELSIUS) * (pressure / self.pressure) ** KAPPA - ZERO_CELSIUS
        return np.where(pressure < base, pseudo_adiabat(np.minimum(pressure, base), base, base_temperature), dry)


def pseudo_adiabat(pressure: Doubles, start_pressure: float, start_temperature: float) -> Doubles:
    """The temperature of saturated air that keeps its θe, by Newton's method."""

    def saturated(p: Doubles, kelvin: Doubles) -> Doubles:
        return _log_theta_e(p, kelvin, mixing_ratio(p, kelvin - ZERO_CELSIUS), kelvin)

    start = start_temperature + ZERO_CELSIUS
    target = saturated(np.array(start_pressure), np.array(start))
    # Both bounds are too warm, and from that side the convex function converges without overshoot.
    kelvin = np.minimum(np.exp(target) * (pressure / 1000) ** 0.2854, start)
    for _ in range(20):
        value = saturated(pressure, kelvin)
        step = (value - target) * 0.01 / (saturated(pressure, kelvin + 0.01) - value)
        kelvin = kelvin - step
        if not (np.abs(step) > 0.05).any():
            break
    return np.asarray(kelvin - ZERO_CELSIUS)


def mixed_parcel(ascent: Ascent) -> Parcel | None:
    """At the ground, with the mean potential temperature and mixing ratio of the lowest 500 m, if they are known."""
    if not reaches_ground(ascent) or ascent.rise[-1] < _MIXED_DEPTH:
        return None
    p = np.geomspace(ascent.pressure[0], np.exp(np.interp(_MIXED_DEPTH, ascent.rise, np.log(ascent.pressure))), 101)
    p = (p[1:] + p[:-1]) / 2
    temperature, dewpoint = (
        at_pressure(p, ascent.pressure, each, 0.25) for each in (ascent.temperature, ascent.dewpoint)
    )
    if np.isnan(dewpoint).any():
        return None
    kelvin = potential_temperature(p, temperature).mean() * (ascent.pressure[0] / 1000) ** KAPPA
    return Parcel(ascent.pressure[0], kelvin - ZERO_CELSIUS, mixing_ratio(p, dewpoint).mean())


def most_unstable_parcel(ascent: Ascent) -> Parcel:
    """Of the levels in the lowest 300 hPa, the one with the highest θe. One of them must have a dew point."""
    low = ascent.pressure >= ascent.pressure[0] - _UNSTABLE_DEPTH
    p, t = ascent.pressure[low], ascent.temperature[low]
    mixing = mixing_ratio(p, ascent.dewpoint[low])
    best = np.nanargmax(_log_theta_e(p, t + ZERO_CELSIUS, mixing, _condensation_kelvin(p, t, mixing)))
    return Parcel(p[best], t[best], mixing[best])


def reaches_ground(ascent: Ascent) -> bool:
    """Whether the temperatures start within 15 hPa of the ground. No station has less than 500 hPa."""
    return len(ascent.pressure) > 1 and bool(ascent.pressure[0] >= max(ascent.ground - 15, 500))


@dataclass(frozen=True)
class Buoyancy:
    """A parcel beside its surroundings, at each level and every 5 hPa, as far as the sounding goes without a gap."""

    pressure: Doubles
    parcel: Doubles
    surroundings: Doubles
    condensation: float

    @classmethod
    def of(cls, parcel: Parcel, ascent: Ascent) -> tuple["Buoyancy", "Buoyancy"]:
        """By temperature, and by virtual temperature, for which air without a dew point is dry."""
        base = parcel.condensation[0]
        p = np.unique(np.concatenate([ascent.pressure, np.arange(_HIGHEST, parcel.pressure, _STEP), [base]]))[::-1]
        p = p[(p <= parcel.pressure) & (p >= _HIGHEST)]
        air = at_pressure(p, ascent.pressure, ascent.temperature, WIDEST_GAP)
        known = np.logical_and.accumulate(np.isfinite(air))
        p, air = p[known], air[known]
        lifted = parcel.lifted(p)
        own = np.where(p < base, mixing_ratio(p, lifted), parcel.mixing)
        around = np.nan_to_num(mixing_ratio(p, at_pressure(p, ascent.pressure, ascent.dewpoint)))
        virtual = (virtual_temperature(*each) - ZERO_CELSIUS for each in ((lifted, own), (air, around)))
        return cls(p, lifted, air, base), cls(p, next(virtual), next(virtual), base)

    def energy(self) -> dict[str, float]:
        """`cape` and `cin` (J/kg), `lfc` and `equilibrium_level` (hPa).

        CAPE is R ∫ ΔT d ln p over all buoyant layers above the condensation level. Free convection starts at the
        one with most energy, so that fog under a lid hides no inhibition, and CIN is the same integral over the layers
        that hold the parcel back below it. Without a buoyant layer CAPE is 0 and the rest NaN. CAPE is NaN if the
        sounding ends below 300 hPa, and only a minimum if it ends higher with the parcel still buoyant.
        """
        p, excess = self.pressure, self.parcel - self.surroundings
        crossed = np.flatnonzero(excess[:-1] * excess[1:] < 0)
        zeros = p[crossed] + np.diff(p)[crossed] * excess[crossed] / -np.diff(excess)[crossed]
        p, excess = np.insert(p, crossed + 1, zeros), np.insert(excess, crossed + 1, 0)
        work = GAS_CONSTANT * (excess[:-1] + excess[1:]) / 2 * -np.diff(np.log(p))
        free = np.flatnonzero((work > 0) & (p[:-1] <= self.condensation))
        values = dict.fromkeys(("cape", "cin", "lfc", "equilibrium_level"), np.nan)
        if len(free):
            layer = np.cumsum(np.diff(free, prepend=-2) > 1)
            base = free[layer == np.bincount(layer, work[free]).argmax()][0]
            values |= {"cin": np.minimum(work[:base], 0).sum(), "lfc": p[base]}
        if p[-1] <= _LOWEST_CONCLUSIVE_TOP:
            values["cape"] = work[free].sum()
            if len(free) and excess[-1] <= 0:
                values["equilibrium_level"] = p[free[-1] + 1]
        return values
