"""The words for the tables of the daily and the monthly wave scores."""

from .._labels import FORECAST, KINDS, PLACE_AND_TIME, SCORES, VARIABLES, WAVE_FATES, words_of
from .._seam import Label

_SHARED = (PLACE_AND_TIME | FORECAST | SCORES | KINDS) | {
    "platform": Label("Platform", "Plataforma"),
    "scatter_index": Label("Scatter index", "Índice de dispersión"),
    "assimilated": Label("Assimilated", "Asimiladas"),
}
DAILY = (_SHARED | words_of("reason", WAVE_FATES)) | {
    "scores": Label("Running scores of Hs", "Resultados móviles de Hs"),
    "sums": Label("The day's sums by lead", "Sumas del día por plazo"),
    "observations": Label("The day's observations", "Observaciones del día"),
    "platforms": Label("The day's sums by platform", "Sumas del día por plataforma"),
    "warnings": Label("Warnings", "Avisos"),
    "kind": Label("Against", "Contra"),
    "bias": Label("Bias", "Sesgo", "m"),
    "rmse": Label("RMSE", "RECM", "m"),
    "sum_observed": Label("Sum observed", "Suma observada", "m"),
    "sum_error": Label("Sum of errors", "Suma de errores", "m"),
    "sum_squared_error": Label("Sum of squared errors", "Suma de errores al cuadrado", "m²"),
    "reason": Label("Fate", "Destino"),
    "observations.n": Label("Heights", "Alturas"),
    "name": Label("Warning", "Aviso"),
    "name.falling_skill": Label("Falling skill", "Pérdida de calidad"),
    "name.drifting_sensor": Label("Drifting sensor", "Sensor con deriva"),
    "subject": Label("About", "Sobre"),
    "value": Label("Ratio, or relative change", "Cociente, o cambio relativo"),
}
MONTHLY = (_SHARED | {name: Label(label.text("en"), label.text("es")) for name, label in VARIABLES.items()}) | {
    "buoys": Label("Each buoy", "Cada boya"),
    "all_buoys": Label("All buoys", "Todas las boyas"),
    "altimeters": Label("Altimeters", "Altímetros"),
    "month": Label("Month", "Mes"),
    "maps.png": Label("Error maps against altimeters", "Mapas de error contra altímetros"),
}
