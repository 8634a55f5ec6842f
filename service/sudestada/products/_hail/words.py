"""The hail bulletin and labels."""

from string import Template

from .._field_records import labels_of
from .._labels import PLACE_AND_TIME, WEATHER

LABELS = {**PLACE_AND_TIME, "rain": WEATHER["rain"]} | labels_of("""
    pads | Pads | Medidores
    platform | Post | Puesto
    day | Storm day | Día de tormenta
    hour | Local hour | Hora local
    dents | Dents read | Huellas leídas
    stones_m2 | Stones | Piedras | 1/m²
    mass_kg_m2 | Ice | Hielo | kg/m²
    energy_j_m2 | Impact energy | Energía de impacto | J/m²
    largest_mm | Largest stone | Piedra mayor | mm
    saturated | Saturated | Saturado
    seeded | Seeded | Con siembra
    extrapolated | Beyond the calibration | Fuera de la calibración
    storms | Storms | Tormentas
    onset | First hail | Primer granizo | UTC
    pads_read | Pads read | Medidores leídos
    pads_hit | Pads hit | Medidores con impactos
    pads_saturated | Pads saturated | Medidores saturados
    greatest_energy | Greatest energy | Energía máxima | J/m²
    mean_energy | Mean of the exponential law | Media de la ley exponencial | J/m²
    median_energy | Its median | Su mediana | J/m²
    gamma_shape | Shape of a gamma law | Forma de una ley gamma
    ks_distance | Kolmogorov-Smirnov distance | Distancia de Kolmogorov-Smirnov
    ks_limit | Its limit at 5 % | Su límite al 5 %
    chi_square_p | p of χ² | p de χ²
    spectrum | Size spectrum | Espectro de tamaños
    dent_mm | Dent | Huella | mm
    stone_mm | Stone | Piedra | mm
    count | Number | Cantidad
    fits | Laws of the sizes | Leyes de los tamaños
    of | Of | De
    of.dent | dents | huellas
    of.stone | stones | piedras
    law | Law | Ley
    law.gamma | gamma | gamma
    law.erlang | Erlang | Erlang
    law.log_normal | log-normal | log-normal
    law.rayleigh | Rayleigh | Rayleigh
    law.maxwell | Maxwell | Maxwell
    law.pearson_i | Pearson I | Pearson I
    law.pearson_vi | Pearson VI | Pearson VI
    n | Number | Cantidad
    shape | Shape | Forma
    second_shape | Second shape | Segunda forma
    origin | Origin | Origen | mm
    scale | Scale | Escala | mm
    rejected | Rejected | Rechazada
    calibration | Calibration | Calibración
    material | Material | Material
    intercept_mm | Intercept | Ordenada | mm
    slope | Slope | Pendiente
    r_squared | R² | R²
    drops | Drops | Caídas
    smallest_dent_mm | Smallest dent | Huella menor | mm
    largest_dent_mm | Largest dent | Huella mayor | mm
    onsets | Hour of the first hail | Hora del primer granizo
    storm_count | Storms | Tormentas
    hours_by_band | Hours of hail, from west to east | Horas de granizo, de oeste a este
    from_km | From the western edge | Desde el borde oeste | km
    reports | Reports | Denuncias
    largest_stones | Largest stone on each pad | Piedra mayor de cada medidor
    from_mm | From | Desde | mm
    pad_count | Pads | Medidores
    storm_maxima | Greatest energy of each storm | Energía máxima de cada tormenta
    from_j_m2 | From | Desde | J/m²
""")

_LAYOUT = Template("""\
$title

$storms{{ " ($of_days)" | format(storms | length, days) if days > storms | length else "" }}
$storm_heading
{% for row in storms %}
{{ row.day.strftime("%Y-%m-%d") }} {{ row.pads_read | number(7) }} {{ row.pads_hit | number(10) }} \
{{ row.largest_mm | number(11) }} {{ row.greatest_energy | number(14, 1) }}{{ "  $seeded" if row.seeded else "" }}\
{{ "  $saturated: %d" | format(row.pads_saturated) if row.pads_saturated else "" }}
{% endfor %}
{% set storm = storms[-1] %}

{% if pads %}
$hardest {{ storm.day.strftime("%Y-%m-%d") }}
$pad_heading
{% for row in pads %}
{{ row.platform | text(18) }} {{ row.stones_m2 | number(10) }} {{ row.largest_mm | number(11) }} \
{{ row.energy_j_m2 | number(14, 1) }}{{ "  $at_least" if row.saturated else "" }}\
{{ "  $beyond" if row.extrapolated else "" }}
{% endfor %}
{% else %}
$no_hail {{ storm.day.strftime("%Y-%m-%d") }}.
{% endif %}

{% filter wrap(78) %}
{% if storm.mean_energy > 0 %}
$energy_law {{ "$rejected" if storm.ks_distance > storm.ks_limit else "$accepted" }}.
{% elif pads %}
$few_pads
{% endif %}
{% for fit in fits %}
$size_law {{ words["law." ~ fit.law].$language }} ({{ fit.n }} $stones); \
{{ "$rejected" if fit.rejected else "$accepted" }}.
{% else %}
{{ "$few_stones" | format(least.stones, least.sizes) if pads else "" }}
{% endfor %}
{% for line in calibration %}
$calibration{{ " " ~ line.material if line.material else "" }}: $stone = {{ line.intercept_mm | number(0, 2) }} mm + \
{{ line.slope | number(0, 3) }} × $dent \
({{ "%d $drops, R² %.3f" | format(line.drops, line.r_squared) if line.drops else "$configured" }}).
{% endfor %}
$errors
{% if mixed %}
$mixed
{% endif %}
{% endfilter %}
""")
TEMPLATES = {
    "en": _LAYOUT.substitute(
        language="en",
        title="HAIL PADS",
        storms="Storm days",
        of_days="the last %d of %d",
        storm_heading="Day           Pads        Hit  Largest mm  Greatest J/m²",
        seeded="seeded",
        saturated="saturated",
        hardest="Pads hit hardest on",
        pad_heading="Post                Stones/m²  Largest mm    Energy J/m²",
        at_least="or more: saturated",
        beyond="beyond the calibration",
        no_hail="No pad was hit on",
        energy_law="Exponential law of that day's energies: mean {{ storm.mean_energy | number }} J/m²;",
        rejected="the test rejects it at 5 %",
        accepted="the test does not reject it at 5 %",
        few_pads="A law of the energies needs {{ least.pads }} pads that were hit and not saturated.",
        size_law="Best law of the sizes:",
        stones="stones",
        few_stones="A law of the sizes needs %d stones of %d sizes.",
        calibration="Calibration",
        stone="stone",
        dent="dent",
        drops="drops",
        configured="from the settings",
        errors="Energies are good to about 30 %, and worse for stones over 40 mm, which are not round. "
        "Pads miss stones under about 5 mm.",
        mixed="Some pads have dents from several files, which were added up.",
    ),
    "es": _LAYOUT.substitute(
        language="es",
        title="MEDIDORES DE IMPACTO DE GRANIZO",
        storms="Días de tormenta",
        of_days="los últimos %d de %d",
        storm_heading="Día         Leídos  Golpeados    Mayor mm    Máxima J/m²",
        seeded="con siembra",
        saturated="saturados",
        hardest="Medidores más golpeados el",
        pad_heading="Puesto             Piedras/m²    Mayor mm   Energía J/m²",
        at_least="o más: saturado",
        beyond="fuera de la calibración",
        no_hail="Ningún medidor registró impactos el",
        energy_law="Ley exponencial de las energías de ese día: media de {{ storm.mean_energy | number }} J/m²;",
        rejected="la prueba la rechaza al 5 %",
        accepted="la prueba no la rechaza al 5 %",
        few_pads="Una ley de las energías requiere {{ least.pads }} medidores golpeados y no saturados.",
        size_law="Mejor ley de los tamaños:",
        stones="piedras",
        few_stones="Una ley de los tamaños requiere %d piedras de %d tamaños.",
        calibration="Calibración",
        stone="piedra",
        dent="huella",
        drops="caídas",
        configured="de la configuración",
        errors="El error de las energías ronda el 30 %, y es mayor con piedras de más de 40 mm, que no son esféricas. "
        "No se detectan piedras de menos de unos 5 mm.",
        mixed="Algunos medidores tienen huellas de varios archivos, que se sumaron.",
    ),
}
