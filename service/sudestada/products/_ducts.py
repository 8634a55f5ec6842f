"""Radar ducts in each sounding, as it arrives."""

from itertools import groupby
from typing import ClassVar

import pandas as pd

from sudestada_models.sounding import InsufficientSoundingError, refractivity_profile, trapping_layers

from ._seam import Bulletin, Inputs, Job, Output, Workspace
from ._soundings import SoundingProduct, SoundingSettings

_ENGLISH = """\
RADAR DUCTS
Sounding {{ platform }}, {{ time | utc }}

{% if not examined %}
Cannot tell: too few levels have pressure, height, temperature and dew point.
{% elif not layers %}
No trapping layer.
{% else %}
  Base    Top   M deficit   Largest trapped angle
     m      m     M units   degrees
{% for layer in layers %}
{{ layer.base_m | number(6) }} {{ layer.top_m | number(6) }} {{ layer.m_deficit | number(11, 1) }}   \
{{ layer.max_angle_deg | number(4, 2) }}
{% endfor %}
{% endif %}
{% if examined %}

Heights are above ground. Examined: {{ examined }} m.{{ " Elsewhere below 4000 m: cannot tell." if partial }}
{% endif %}
"""
_SPANISH = """\
CONDUCTOS DE RADAR
Sondeo {{ platform }}, {{ time | utc }}

{% if not examined %}
No se puede determinar: muy pocos niveles tienen presión, altura, temperatura y punto de rocío.
{% elif not layers %}
Sin capas de atrapamiento.
{% else %}
  Base   Tope   Déficit de M   Ángulo máximo atrapado
     m      m     unidades M   grados
{% for layer in layers %}
{{ layer.base_m | number(6) }} {{ layer.top_m | number(6) }} {{ layer.m_deficit | number(14, 1) }}   \
{{ layer.max_angle_deg | number(4, 2) }}
{% endfor %}
{% endif %}
{% if examined %}

Alturas sobre el suelo. Examinado: {{ examined }} m.{{ " En el resto bajo 4000 m no se puede determinar." if partial }}
{% endif %}
"""
_WHOLE = "0-4000"


class DuctSettings(SoundingSettings):
    pass


class Ducts(SoundingProduct[DuctSettings]):
    name = "ducts"
    settings_type = DuctSettings
    templates: ClassVar = {"en": _ENGLISH, "es": _SPANISH}

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        levels = self.levels(job, inputs)
        try:
            profile, notes = refractivity_profile(levels), []
        except InsufficientSoundingError as error:
            profile, notes = pd.DataFrame({"height_m": [], "m": []}), [f"cannot tell: {error}"]
        layers = trapping_layers(profile).round({"m_deficit": 2, "max_angle_deg": 3})
        layers.insert(0, "time", pd.Timestamp(job.time))
        layers.insert(0, "platform", job.subject)
        examined = _spans(profile)
        if examined not in ("", _WHOLE):
            notes.append(f"the sounding allows an answer only for {examined} m")
        values = {"platform": job.subject, "time": job.time, "layers": layers.to_dict("records"), "examined": examined}
        return Output(
            {"layers": layers}, [Bulletin(job.subject, values | {"partial": examined != _WHOLE})], notes=notes
        )


def _spans(profile: pd.DataFrame) -> str:
    """The heights at which M is known, such as "0-1200, 3400-4000"."""
    stretches = groupby(zip(profile["height_m"], profile["m"].notna(), strict=True), key=lambda step: step[1])
    known = ([height for height, _ in steps] for is_known, steps in stretches if is_known)
    return ", ".join(f"{heights[0]:.0f}-{heights[-1]:.0f}" for heights in known if len(heights) > 1)


PRODUCT = Ducts
