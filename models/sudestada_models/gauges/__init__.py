"""A rain-gauge network, after INCYTH (1980). Tables are in mm: a column for each gauge, a row for each period."""

from ._double_mass import FEWEST_YEARS, DoubleMass, double_mass
from ._filling import fill_gaps, withheld_scores
from ._neighbours import neighbours
from ._network import Network
from ._outliers import find_outliers
from ._spells import spell_summary, spells
from ._thiessen import Thiessen, outline_around

__all__ = [
    "FEWEST_YEARS",
    "DoubleMass",
    "Network",
    "Thiessen",
    "double_mass",
    "fill_gaps",
    "find_outliers",
    "neighbours",
    "outline_around",
    "spell_summary",
    "spells",
    "withheld_scores",
]
