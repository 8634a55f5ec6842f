"""Fluxes of momentum and heat from a mast's profiles, after Mazzeo (1982) and Mazzeo et al. (1982)."""

from ._calibration import calibrate_site
from ._fluxes import balance_heat_flux, profile_fluxes
from ._roughness import heat_roughness
from ._similarity import Similarity

__all__ = ["Similarity", "balance_heat_flux", "calibrate_site", "heat_roughness", "profile_fluxes"]
