"""The words for the duct tables."""

from .._labels import PLACE_AND_TIME
from .._seam import Label

KINDS = {
    "surface": Label("surface", "de superficie"),
    "surface_based": Label("surface-based", "con base en superficie"),
    "elevated": Label("elevated", "elevado"),
    "unknown": Label("base unknown", "de base desconocida"),
}
GRADES = {
    "significant": Label("significant", "significativo"),
    "marginal": Label("marginal", "marginal"),
    "noise": Label("within error", "dentro del error"),
}
FATES = {
    "trapped": Label("trapped", "atrapado"),
    "partly": Label("partly trapped", "atrapado en parte"),
    "leaks": Label("duct too thin", "conducto muy delgado"),
    "free": Label("not trapped", "no atrapado"),
    "cannot_tell": Label("cannot tell", "no se puede determinar"),
}
REFRACTION = {
    "trapping": Label("trapping", "atrapamiento"),
    "super": Label("super-refractive", "superrefracción"),
    "normal": Label("normal", "normal"),
    "sub": Label("sub-refractive", "subrefracción"),
}
_ANSWERS = {
    "duct": Label("significant duct", "conducto significativo"),
    "weak_layers": Label("only weak layers", "solo capas débiles"),
    "no_duct": Label("no duct", "sin conducto"),
    "cannot_tell": FATES["cannot_tell"],
}
WORDS = {"kind": KINDS, "grade": GRADES, "fate": FATES, "refraction": REFRACTION, "answer": _ANSWERS}
LABELS = {
    "time": PLACE_AND_TIME["time"],
    "platform": Label("Station", "Estación"),
    "layers": Label("Trapping layers and their ducts", "Capas de atrapamiento y sus conductos"),
    "base_m": Label("Layer base", "Base de la capa", "m"),
    "top_m": Label("Top", "Tope", "m"),
    "m_deficit": Label("M deficit", "Déficit de M", "M"),
    "max_angle_deg": Label("Largest trapped angle", "Ángulo máximo atrapado", "°"),
    "kind": Label("Duct", "Conducto"),
    "duct_base_m": Label("Duct base", "Base del conducto", "m"),
    "duct_thickness_m": Label("Duct thickness", "Espesor del conducto", "m"),
    "lowest_frequency_mhz": Label("Lowest trapped frequency", "Frecuencia mínima atrapada", "MHz"),
    "m_deficit_error": Label("Error of the deficit", "Error del déficit", "M"),
    "grade": Label("Grade", "Grado"),
    "open_top": Label("May go on above", "Puede seguir más arriba"),
    "summary": Label("Summary", "Resumen"),
    "answer": Label("Answer", "Resultado"),
    "examined_m": Label("Heights examined", "Alturas examinadas", "m"),
    "values_altered": Label("Values corrected or removed", "Valores corregidos o eliminados"),
    "refraction.": Label("Layers by refraction", "Capas según la refracción"),
    "refraction": Label("Refraction", "Refracción"),
    "m_gradient": Label("Gradient of M", "Gradiente de M", "M/km"),
    "beams": Label("Radar beams", "Haces de radar"),
    "radar": Label("Radar", "Radar"),
    "elevation_deg": Label("Elevation", "Elevación", "°"),
    "fate": Label("Beam", "Haz"),
    "critical_angle_deg": Label("Trapped below", "Atrapado por debajo de", "°"),
    "ground_km": Label("Meets the ground at", "Toca el suelo a", "km"),
    "height_error_m": Label("Height less the standard", "Altura menos la estándar", "m"),
    "beam_heights": Label("Beam heights", "Alturas del haz"),
    "range_km": Label("Range", "Distancia", "km"),
    "beam_height_m": Label("Beam height", "Altura del haz", "m"),
    "standard_height_m": Label("Standard height", "Altura estándar", "m"),
    "curvature_m": Label("Earth's curvature", "Curvatura de la Tierra", "m"),
    "half_width_m": Label("Half the beam's width", "Semiancho del haz", "m"),
    "profile": Label("Profile", "Perfil"),
    "height_m": Label("Height above ground", "Altura sobre el suelo", "m"),
    "n": Label("Refractivity N", "Refractividad N"),
    "m": Label("Modified refractivity M", "Refractividad modificada M"),
    "n_error": Label("Error of N", "Error de N"),
    "pressure": Label("Pressure", "Presión", "hPa"),
    "temperature": Label("Temperature", "Temperatura", "°C"),
    "dewpoint": Label("Dew point", "Punto de rocío", "°C"),
} | {f"{column}.{word}": label for column, words in WORDS.items() for word, label in words.items()}
