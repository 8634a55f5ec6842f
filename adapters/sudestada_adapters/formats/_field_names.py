"""Headings in the tables of masts, hail pads and photometers. Some would mean other things in a station's table."""

import re
from collections.abc import Mapping
from functools import lru_cache

from ._column_names import VARIABLES, Column, as_unit, plain, understand
from ._table_rows import Vocabulary
from ._units import Conversion, conversion

_NAMES = {
    "platform": "mast tower mastil torre pad hailpad post puesto placa chapa medidor granizometro photometer fotometro",
    "height": "z altura level nivel sensor_height altura_sensor",
    "wind_speed": "u v ws speed vel velocidad",
    "temperature": "t ta airt airtc",
    "friction_velocity": "ustar u_star velocidad_friccion",
    "net_radiation": "rn rnet radiacion_neta",
    "soil_heat_flux": "ground_heat_flux flujo_suelo flujo_calor_suelo",
    "bowen": "bowen_ratio relacion_bowen razon_bowen",
    "dent_mm": "dent dents dent_diameter dent_size diameter huella huellas diametro diametro_huella diametro_medido",
    "ball_mm": "ball ball_diameter sphere esfera bola bolilla diametro_esfera diametro_real real_diameter",
    "count": "n number hits impacts cantidad numero impactos frecuencia",
    "area_m2": "area pad_area superficie",
    "share_read": "share fraction sampled fraccion fraccion_leida",
    "material": "foil papel lamina",
    "saturated": "saturado saturada",
    "seeded": "sembrado sembrada siembra",
    "intensity": "intensidad brightness brillo radiance radiancia airglow emission emision i5577 oi5577 oi_557_7",
    "background": "fondo",
    "zenith_angle": "zenith zenith_distance angle angulo cenit angulo_cenital distancia_cenital",
    "tan_z": "tanz tg_z tgz",
    "moon": "luna",
    "timed": "",
}
_MEANINGS = {alias: ours for ours, aliases in _NAMES.items() for alias in (ours, *aliases.split())}
_SIZE = {"mm": 1.0, "cm": 10.0, "in": 25.4, "inch": 25.4, "inches": 25.4, "pulgadas": 25.4}
_FLUX = dict.fromkeys(("", "w/m2", "w/m²", "wm2", "wm-2", "w/m^2"), 1.0)
_LIGHT = dict.fromkeys(("", "r", "rayleigh", "rayleighs", "counts", "cuentas"), 1.0) | {"kr": 1000.0}
_SCALES = {
    "dent_mm": _SIZE,  # no unit is implied: centimetres taken for millimetres would be 10,000 times the energy
    "ball_mm": _SIZE,
    "area_m2": {"": 1.0, "m2": 1.0, "m²": 1.0, "cm2": 1e-4, "cm²": 1e-4},
    "share_read": {"": 1.0, "%": 0.01},
    "material": dict.fromkeys(("", "um", "µm", "μm"), 1.0),
    "net_radiation": _FLUX,
    "soil_heat_flux": _FLUX,
    "intensity": _LIGHT,
    "background": _LIGHT,
}
_UNITS_OF = {"friction_velocity": "wind_speed", "zenith_angle": "lat"}
_MEASURED = {*VARIABLES, *_NAMES} - {"platform", "material", "saturated", "seeded", "moon"}
_SMALL_WORDS = ("de", "del", "la", "of", "at", "a", "avg", "mean", "media", "medio")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
HEIGHT = re.compile(r"(?<![\d.,])(0_\d+|\d+(?:[.,p]\d+)?)[ _]?(c?m)(?![a-z/])", re.IGNORECASE)


def _conversion(meaning: str, unit: str) -> Conversion | None:
    if meaning in _SCALES:
        return (scale, 0) if (scale := _SCALES[meaning].get(unit.lower())) else None
    return conversion(_UNITS_OF.get(meaning, meaning.partition("@")[0]), unit)


@lru_cache(maxsize=1024)
def _own_meaning(heading: str) -> tuple[str, str] | None:
    """Our name and the stated unit. A wind or a temperature at a height is such as "wind_speed@2"."""
    if height := HEIGHT.search(heading):
        rest = re.sub(r"\(\s*\)|\[\s*\]", "", heading.replace(height[0], " "))
        usual = [(name, columns[0].unit) for name, columns in understand([rest], {}).items()]
        name, unit = _own_meaning(rest) or (*usual, ("", ""))[0]
        metres = float(re.sub("[,pP_]", ".", height[1])) / (100 if height[2].lower() == "cm" else 1)
        return (f"{name}@{metres:g}", unit) if name in ("wind_speed", "temperature") else None
    brackets = _BRACKETS.findall(heading)
    words = plain(_BRACKETS.sub("", heading).replace("*", " star")).split("_")
    words = [word for word in words if word not in _SMALL_WORDS]
    for cut in range(max(len(words) - 2, 1), len(words) + 1):
        meaning, suffix = _MEANINGS.get("_".join(words[:cut])), "".join(words[cut:])
        if meaning and (not suffix or _conversion(meaning, suffix)):
            return meaning, as_unit(brackets[-1]) if brackets and meaning != "platform" else suffix
    return None


def _understand(headings: list[str], mapping: Mapping[str, str]) -> dict[str, list[Column]]:
    """These tables' own names, and then those of any table for the other columns."""
    overrides = {plain(theirs): ours for theirs, ours in mapping.items()}
    found: dict[str, list[Column]] = {}
    others = list(headings)
    for position, heading in enumerate(headings):
        if own := _own_meaning(overrides.get(plain(heading), heading)):
            unit = own[1] or (as_unit(stated[-1]) if (stated := _BRACKETS.findall(heading)) else "")
            unit = unit if own[1] or _conversion(own[0], unit) else ""
            found.setdefault(own[0], []).append(Column(position, heading.strip(), unit, _conversion(own[0], unit)))
            others[position] = ""
    return understand(others, {theirs: ours for theirs, ours in mapping.items() if not _own_meaning(ours)}) | found


FIELD_WORDS = Vocabulary(_understand, _conversion, lambda meaning: meaning.partition("@")[0] in _MEASURED)
