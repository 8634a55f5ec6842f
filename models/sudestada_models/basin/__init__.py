"""Floods and droughts of a flat basin, as INCYTH (1980) proposes to model them, with GR4J as a baseline."""

from ._calibration import calibrate, flow_scores, gr4j_baseline
from ._network import PARAMETERS, Divide, Network, SubBasin
from ._simulation import simulate

__all__ = ["PARAMETERS", "Divide", "Network", "SubBasin", "calibrate", "flow_scores", "gr4j_baseline", "simulate"]
