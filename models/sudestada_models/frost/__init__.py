"""The night's minimum temperature by staged regression, after Malaka and Simonelli (1982). Temperatures are in °C."""

from ._nights import NIGHT, night_cases
from ._regression import FEWEST_NIGHTS, forecast_nights
from ._scores import forecast_scores

__all__ = ["FEWEST_NIGHTS", "NIGHT", "forecast_nights", "forecast_scores", "night_cases"]
