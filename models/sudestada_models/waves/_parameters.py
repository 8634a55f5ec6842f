"""The model's settings: physics and time steps."""

from __future__ import annotations

from dataclasses import dataclass, fields


@dataclass(frozen=True, kw_only=True)
class Physics:
    """What all physics packages share. Capitals give each parameter's name in the WAVEWATCH III manual."""

    linear_input: float = 80.0
    """CLIN."""
    dia_constant: float = 2.5e7
    """NLPROP."""
    bottom_friction: float = 0.067
    """-GAMMA, m²/s³."""
    breaker_index: float = 0.73
    """BJGAM: the highest wave over the depth."""
    breaker_strength: float = 1.0
    """BJALFA."""
    miche_limit: float = 1.6
    """FMICHE."""
    averaging_along: float = 1.5
    """WDTHCG: garden-sprinkler averaging along the path of the waves."""
    averaging_across: float = 1.5
    """WDTHTH: and across it."""
    ice_begins: float = 0.25
    """CICE0: the concentration from which ice obstructs waves."""
    ice_closes: float = 0.75
    """CICEN: and from which a cell is closed."""

    def __post_init__(self) -> None:
        if not 0 <= self.ice_begins <= self.ice_closes <= 1:
            raise ValueError("ice_begins must not be above ice_closes, and both must be from 0 to 1")
        for field in fields(self):
            value = getattr(self, field.name)
            may_be_negative = field.name in ("swell_friction_following", "stability_offset", "long_wave_offset")
            if not (abs(value) < float("inf") and (value >= 0 or may_be_negative)):
                raise ValueError(f"{field.name} must be a number{'' if may_be_negative else ', zero or more'}")


@dataclass(frozen=True, kw_only=True)
class Ardhuin2010(Physics):
    """Input, swell damping and dissipation of Ardhuin et al. (2010), known as ST4, with the T471 parameters."""

    coupling: float = 1.43
    """BETAMAX: the wind-wave coupling, the one to tune to a source of winds."""
    charnock: float = 0.0095
    """ALPHA0."""
    wave_age_shift: float = 0.006
    """ZALP."""
    sheltering: float = 0.3
    """TAUWSHELTER."""
    wave_stress_cap: float = 2.2361
    """The most wave-supported stress that adds to the roughness, m²/s²."""
    swell_friction: float = 0.66
    """SWELLF."""
    swell_friction_following: float = -0.018
    """SWELLF2."""
    swell_friction_wind: float = 0.022
    """SWELLF3."""
    critical_reynolds: float = 1.5e5
    """SWELLF4."""
    viscous_damping: float = 1.2
    """SWELLF5."""
    reynolds_transition: float = 3.6e5
    """SWELLF7."""
    swell_roughness_ratio: float = 0.04
    """Z0RAT."""
    saturation_strength: float = 2.2e-5
    """-SDSC2."""
    saturation_threshold: float = 9e-4
    """SDSBR."""
    saturation_isotropy: float = 0.3
    """SDSC6."""
    saturation_half_width: float = 80.0
    """SDSDTH, degrees."""
    cumulative_strength: float = 0.40344
    """-SDSCUM."""
    cumulative_gap: float = 0.5
    """SDSBRF1: a breaker wipes out waves from round(this / (frequency ratio - 1)) bins above its own."""
    cutoff_over_mean: float = 2.5
    """FXFM3."""
    cutoff_over_developed: float = 4.0
    """FXPM3."""


@dataclass(frozen=True, kw_only=True)
class TolmanChalikov(Physics):
    """Input and dissipation of Tolman and Chalikov (1996), known as ST2, with its stability correction and drag cap."""

    dia_constant: float = 1e7
    """NLPROP."""
    drag_cap: float = 2.5e-3
    """CDMAX: the largest drag coefficient."""
    swell_decay: float = 0.1
    """SWELLF: the share of a negative input that acts on swell."""
    wind_factor_squared: float = 1.38
    """STABSH."""
    stability_effect: float = 0.1
    """CPOS, and -CNEG."""
    stability_sharpness: float = 150.0
    """-FNEG."""
    stability_offset: float = -0.01
    """STABOF."""
    short_wave_strength: float = 4.8
    """SDSA0."""
    short_wave_exponent: float = 1.7e-4
    """SDSA1."""
    short_wave_exponent_power: float = 2.0
    """SDSA2."""
    long_wave_offset: float = 3e-4
    """SDSB0."""
    long_wave_slope: float = 0.47
    """SDSB1."""
    least_long_wave_dissipation: float = 3e-3
    """PHIMIN: it limits the growth of old seas."""


@dataclass(frozen=True)
class TimeSteps:
    """The longest steps, in seconds. Propagation is cut into shorter ones wherever stability needs it."""

    overall: float
    propagation: float
    """For the lowest frequency; higher ones take longer steps in proportion."""
    refraction: float
    shortest_source: float = 30.0

    def __post_init__(self) -> None:
        for field in fields(self):
            if not 0 < getattr(self, field.name) < float("inf"):
                raise ValueError(f"the {field.name} time step must be a positive number of seconds")
