"""The surface-layer bulletin and labels."""

from string import Template

from .._field_records import labels_of

LABELS = labels_of("""
    platform | Mast | Mástil
    time | Time | Hora | UTC
    fluxes | Stability and fluxes | Estabilidad y flujos
    status | State | Estado
    richardson | Richardson number | Número de Richardson
    obukhov_length | Obukhov length | Longitud de Obukhov | m
    friction_velocity | Friction velocity | Velocidad de fricción | m/s
    heat_flux | Heat flux, upward | Flujo de calor, hacia arriba | W/m²
    stress | Stress | Tensión | Pa
    t_star | Temperature scale | Escala de temperatura | K
    zeta | z/L | z/L
    height | At a height of | A una altura de | m
    balance_heat_flux | By the energy balance | Por balance de energía | W/m²
    roughness | Roughness lengths | Longitudes de rugosidad
    z0 | For momentum | Para el momento | m
    owen_thomson | For heat, Owen-Thomson | Para el calor, Owen-Thomson | m
    sheriff_gumley | For heat, Sheriff-Gumley | Para el calor, Sheriff-Gumley | m
    yaglom_kader | For heat, Yaglom-Kader | Para el calor, Yaglom-Kader | m
    brutsaert | For heat, Brutsaert | Para el calor, Brutsaert | m
    drag | Drag coefficient | Coeficiente de arrastre
    heat_transfer | Heat transfer coefficient | Coeficiente de transporte de calor
    calibration | Site calibration | Calibración del sitio
    parameter | Parameter | Parámetro
    value | Fitted | Ajustado
    standard_error | Standard error | Error estándar
    profiles | Profiles | Perfiles
    outcome | Outcome | Resultado
    used | Used | Usado
    parameter.z0 | z0 (m) | z0 (m)
    parameter.von_karman | von Kármán's k | k de von Kármán
    parameter.beta_m | Stable slope, wind | Pendiente estable, viento
    parameter.beta_h | Stable slope, heat | Pendiente estable, calor
    outcome.fitted | fitted | ajustado
    outcome.too_few | too few profiles | pocos perfiles
    outcome.uncertain | the profiles disagree | los perfiles no concuerdan
    status.neutral | neutral | neutral
    status.stable | stable | estable
    status.unstable | unstable | inestable
    status.very_stable | very stable, doubtful | muy estable, dudoso
    status.very_unstable | very unstable, doubtful | muy inestable, dudoso
    status.no_solution | no solution, past the critical Ri | sin solución, supera el Ri crítico
    status.no_shear | calm, or no wind shear | calma, o sin cortante
    status.few_heights | too few heights | faltan alturas
""")

_LAYOUT = Template("""\
$title {{ platform }}
{{ first | utc }} $to {{ last | utc }}

{% for status, count in counts.items() %}
{{ count | number(7) }}  {{ words["status." ~ status].$language }}
{% endfor %}
{% if "no_solution" in counts %}
$no_solution
{% endif %}

$latest{{ ", Ri $to_height %.1f m" | format(height) if height else "" }}
UTC                Ri     L (m)  u* (m/s)  H (W/m²)
{% for row in rows %}
{{ row.time.strftime("%m-%d %H:%M") }} {{ row.richardson | number(9, 3) }} \
{{ row.obukhov_length | number(9, 1) }} {{ row.friction_velocity | number(9, 2) }} \
{{ row.heat_flux | number(9) }}  {{ words["status." ~ row.status].$language }}
{% endfor %}
$upward
{% if assumed_pressure %}
$pressure
{% endif %}
{% if lengths %}

$roughness
{% for name, length in lengths.items() %}
  {{ words[name].$language | text(30) }} {{ "%.1e" | format(length) }}
{% endfor %}
{% endif %}

$calibration
{% for row in calibration %}
  {{ words["parameter." ~ row.parameter].$language | text(26) }} \
{{ "%.3g ± %.2g" | format(row.value, row.standard_error) if row.outcome == "fitted" \
else words["outcome." ~ row.outcome].$language }} ({{ row.profiles }})\
{{ "; $used %.3g" | format(row.used) if row.used > 0 else "" }}
{% endfor %}
""")
TEMPLATES = {
    "en": _LAYOUT.substitute(
        language="en",
        title="SURFACE LAYER, mast",
        to="to",
        to_height="at",
        no_solution="From Ri = {{ critical | number(0, 3) }} on, similarity has no solution, and no flux is given.",
        latest="Latest profiles",
        upward="H is positive upward. Fluxes at z/L above 1 or below -2 are doubtful.",
        pressure="The mast reports no pressure; {{ assumed_pressure | number }} hPa is assumed.",
        roughness="Median roughness lengths (m)",
        calibration="Site calibration (profiles in brackets; each value needs {{ least }})",
        used="used",
    ),
    "es": _LAYOUT.substitute(
        language="es",
        title="CAPA DE SUPERFICIE, mástil",
        to="a",
        to_height="a",
        no_solution="Desde Ri = {{ critical | number(0, 3) }} la semejanza no tiene solución, y no se dan flujos.",
        latest="Últimos perfiles",
        upward="H es positivo hacia arriba. Los flujos con z/L mayor que 1 o menor que -2 son dudosos.",
        pressure="El mástil no informa la presión; se suponen {{ assumed_pressure | number }} hPa.",
        roughness="Medianas de las longitudes de rugosidad (m)",
        calibration="Calibración del sitio (perfiles entre paréntesis; cada valor requiere {{ least }})",
        used="se usa:",
    ),
}
