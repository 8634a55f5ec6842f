"""The words for the tables of the point scores."""

from .._labels import FORECAST, LEVEL, SCORES, VARIABLES, words_of
from .._seam import Label

SOURCES = words_of(
    "source", "station | stations | estaciones \n sounding | soundings | sondeos \n buoy | buoys | boyas"
)
_REASONS = """
    paired | paired | con par
    flagged | flagged | marcados
    no_period | over hours that are not known | de horas que no se conocen
    other_level | at other levels | en otros niveles
    no_position | without a position | sin posición
    no_forecast | at times without a forecast | en horas sin pronóstico
    no_field | of what no forecast has | de algo sin pronóstico
    off_grid | outside the grid | fuera de la grilla
    forecast_missing | where the forecast has no value | donde el pronóstico no tiene valor
    duplicate | further in time than another report | más lejos en el tiempo que otro reporte
"""
_NAMES = {
    "categorical": ("Events", "Eventos"),
    "vector": ("Wind as a vector", "Viento como vector"),
    "errors": ("Distribution of errors", "Distribución de los errores"),
    "comparison": ("Model against model", "Modelo contra modelo"),
    "observations": ("Observed values", "Valores observados"),
    "window_observations": ("Observed values of this time", "Valores observados de esta hora"),
    "sums": ("Sums", "Sumas"),
    "counts": ("Counts of events", "Recuentos de eventos"),
    "wind_sums": ("Sums of the wind", "Sumas del viento"),
    "mask": ("Area", "Área"),
    "mask.FULL": ("all", "toda"),
    "source": ("Against", "Contra"),
    "method": ("Interpolation", "Interpolación"),
    "units": ("Unit", "Unidad"),
    "observed_as": ("Observed as", "Observada como"),
    "reason": ("Fate", "Destino"),
    "observations.n": ("Values", "Valores"),
    "start": ("From", "Desde"),
    "end": ("To", "Hasta"),
    "mae": ("MAE", "EAM"),
    "error_sd": ("Deviation of the error", "Desvío del error"),
    "correlation": ("Correlation", "Correlación"),
    "forecast_mean": ("Forecast mean", "Media pronosticada"),
    "observed_mean": ("Observed mean", "Media observada"),
    "threshold": ("Event", "Evento"),
    "hits": ("Hits", "Aciertos"),
    "false_alarms": ("False alarms", "Falsas alarmas"),
    "misses": ("Misses", "Sorpresas"),
    "correct_negatives": ("Correct negatives", "Negativos correctos"),
    "fr": ("Share forecast", "Fracción pronosticada"),
    "hr": ("Share of hits", "Fracción de aciertos"),
    "or": ("Share observed", "Fracción observada"),
    "accuracy": ("Accuracy", "Exactitud"),
    "frequency_bias": ("Frequency bias", "Sesgo de frecuencia"),
    **{name: (name.upper(), name.upper()) for name in ("pod", "pofd", "far", "csi", "gss", "hk", "hss", "sedi")},
    "n_dir": ("Pairs without a calm", "Pares sin calma"),
    **{f"e{share}": (f"Error, percentile {share}", f"Error, percentil {share}") for share in (10, 25, 50, 75, 90)},
    "ks_d": ("Kolmogorov-Smirnov D", "D de Kolmogorov-Smirnov"),
    "ks_p": ("Kolmogorov-Smirnov p", "p de Kolmogorov-Smirnov"),
    "normal_p": ("D'Agostino-Pearson p", "p de D'Agostino-Pearson"),
    "other": ("Other model", "Otro modelo"),
    "other_mae": ("Other's MAE", "EAM del otro"),
    "other_rmse": ("Other's RMSE", "RECM del otro"),
    "mae_difference": ("Difference of MAE", "Diferencia de EAM"),
    "p": ("p", "p"),
    "better": ("Significantly better", "Significativamente mejor"),
}
_OF_WIND = {
    "vector_rmse": Label("Vector RMSE", "RECM vectorial", "m/s"),
    "speed_bias": Label("Bias of speed", "Sesgo de la velocidad", "m/s"),
    "u_bias": Label("Eastward bias", "Sesgo hacia el este", "m/s"),
    "v_bias": Label("Northward bias", "Sesgo hacia el norte", "m/s"),
    "dir_bias": Label("Bias of direction, clockwise", "Sesgo horario de la dirección", "°"),
    "dir_mae": Label("MAE of direction", "EAM de la dirección", "°"),
    "dir_rmse": Label("RMSE of direction", "RECM de la dirección", "°"),
}
# F is the forecast and O the observation; Δ is the error of direction.
_TERMS = {"f": "F", "o": "O", "ff": "F²", "oo": "O²", "fo": "F·O", "ae": "|F−O|", "ee": "(F−O)²", "e4": "(F−O)⁴"}
_TERMS |= {"uf": "u(F)", "vf": "v(F)", "uo": "u(O)", "vo": "v(O)", "sf": "|F|", "so": "|O|"}
_TERMS |= {"turn": "Δ", "turn_size": "|Δ|", "turn_square": "Δ²"}

LABELS = FORECAST | SCORES | VARIABLES | SOURCES | _OF_WIND | words_of("reason", _REASONS) | {"level": LEVEL}
LABELS |= {name: Label(*words) for name, words in _NAMES.items()}
LABELS |= {name: Label(f"Σ {term}", f"Σ {term}") for name, term in _TERMS.items()}
LABELS |= {
    f"{name.removeprefix('mae_')}_{end}": Label(f"{LABELS[name].en}, {en} limit", f"{LABELS[name].es}, límite {es}")
    for name in ("bias", "rmse", "mae", "pod", "far", "csi", "mae_difference")
    for end, en, es in (("low", "lower", "inferior"), ("high", "upper", "superior"))
}
