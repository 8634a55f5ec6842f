"""The airglow bulletin and labels."""

from string import Template

from .._field_records import labels_of

LABELS = labels_of("""
    platform | Photometer | Fotómetro
    nights | Nights | Noches
    night | Night of | Noche del
    status | Outcome | Resultado
    status.analysed | analysed | analizada
    status.too_short | too few clear hours | pocas horas despejadas
    hours | Clear stretch | Tramo despejado | h
    scans | Scans | Barridos
    periods | Periods found | Períodos hallados | h
    energy | Kinetic energy, 1 to 3.5 h | Energía cinética, de 1 a 3.5 h | m²/s²
    wave_energy | Kinetic energy, from scans | Energía cinética, de los barridos | m²/s²
    dzz | Vertical eddy diffusion | Difusión turbulenta vertical | m²/s
    dxx | Horizontal eddy diffusion | Difusión turbulenta horizontal | m²/s
    dzz_sound | Vertical, where the theory holds | Vertical, donde vale la teoría | m²/s
    bands | Bands of period | Bandas de período
    period_h | Period | Período | h
    amplitude | Brightness, ΔI/I | Brillo, ΔI/I
    mean_amplitude | Mean harmonic | Armónico medio
    tapered_amplitude | With a triangular window | Con ventana triangular
    oxygen | Oxygen, relative | Oxígeno, relativo
    density | Density, relative | Densidad, relativa
    ux | Horizontal wind | Viento horizontal | m/s
    uz | Vertical wind | Viento vertical | m/s
    leakage | Mostly leakage | Mayormente fuga espectral
    waves | Waves in the scans | Ondas en los barridos
    wavelength_km | Horizontal wavelength | Longitud de onda horizontal | km
    observed_period_h | Observed period | Período observado | h
    vertical_km | Vertical wavelength | Longitud de onda vertical | km
    damping | Molecular damping, ε | Amortiguamiento molecular, ε
    layer_response | Response of the layer | Respuesta de la capa
    doubts | Doubts | Reparos
    doubts.no_period | no period stands out | ningún período se destaca
    doubts.paired_by_amplitude | few scans, so the period is a guess | pocos barridos: el período es supuesto
    doubts.damped | ε ≥ 1, where the theory fails | ε ≥ 1, donde falla la teoría
    doubts.too_deep | too deep for the theory | demasiado profunda para la teoría
    doubts.cancelled | too thin to be seen through the layer | demasiado fina para verse a través de la capa
    doubts.nyquist | at the limit of the scan's resolution | en el límite de resolución del barrido
    months | Monthly means | Medias mensuales
    month | Month | Mes
    night_count | Nights | Noches
    scanned_nights | With scans | Con barridos
    line_h | a in T = a + b λx | a en T = a + b λx | h
    line_h_km | b in T = a + b λx | b en T = a + b λx | h/km
    monthly_bands | Bands, by month | Bandas, por mes
    monthly_waves | Waves, by month | Ondas, por mes
    occurrence | Occurrence of periods | Ocurrencia de los períodos
    wave_count | Waves | Ondas
    share | Share | Fracción | %
""")

_LAYOUT = Template("""\
$title
{{ platform }}, $night {{ night.night.strftime("%Y-%m-%d") }}: {{ night.hours | number(0, 1) }} $clear

$periods: {{ night.periods.replace(" ", ", ") ~ " h" if night.periods else "$none" }}.

$band_heading
{% for row in bands %}
{{ (row.period_h - 0.25) | number(3, 1) }}-{{ (row.period_h + 0.25) | number(3, 1) }} \
{{ (100 * row.amplitude) | number(9, 1) }} {{ (100 * row.density) | number(11, 1) }} {{ row.ux | number(8, 1) }} \
{{ row.uz | number(8, 2) }}{{ "  $leakage" if row.leakage else "" if row.ux >= 0 else "  $no_harmonic" }}
{% endfor %}
$energy: {{ night.energy | number }} m²/s².

{% if waves %}
$scans: {{ night.scans }}
  λx km     T h   ΔI/I %   λz km   Ux m/s       ε
{% for row in waves %}
{{ row.wavelength_km | number(7) }} {{ row.period_h | number(7, 1) }} {{ (100 * row.amplitude) | number(8, 1) }} \
{{ row.vertical_km | number(7, 1) }} {{ row.ux | number(8, 1) }} {{ row.damping | number(7, 2) }}
{% for doubt in row.doubts.split() %}
          {{ words["doubts." ~ doubt].$language }}
{% endfor %}
{% endfor %}
$diffusion: Dzz {{ night.dzz | number }} m²/s, Dxx {{ night.dxx | number }} m²/s.
$sound: {{ night.dzz_sound | number ~ " m²/s" if night.dzz_sound >= 0 else "$no_wave" }}.
{% else %}
$no_scans
{% endif %}

{% filter wrap(78) %}
$month {{ month.month.strftime("%Y-%m") }} ($nights: {{ month.night_count }}): $mean_energy \
{{ month.energy | number }} m²/s²{{ ", Dzz %.0f m²/s" | format(month.dzz) if month.dzz >= 0 else "" }}.
$caution
{% endfilter %}
""")
TEMPLATES = {
    "en": _LAYOUT.substitute(
        language="en",
        title="GRAVITY WAVES NEAR 97 KM, from the 557.7 nm airglow",
        night="night of",
        clear="clear hours",
        periods="Periods found",
        none="none",
        band_heading="Band h     ΔI/I %   Density %   Ux m/s   Uz m/s",
        leakage="mostly leakage",
        no_harmonic="not resolved by this night",
        energy="Kinetic energy",
        scans="Scans",
        diffusion="Eddy diffusion",
        sound="Dzz where the theory holds",
        no_wave="no wave qualifies",
        no_scans="No scan has all 11 points out to tan z = ±2.5, so there are no wavelengths.",
        month="Month",
        nights="nights",
        mean_energy="kinetic energy",
        caution="Option {{ option }} for the oxygen layer. The two options differ by 2.2 times in wind and 4.6 in "
        "diffusion: take these figures as indices of change.",
    ),
    "es": _LAYOUT.substitute(
        language="es",
        title="ONDAS DE GRAVEDAD CERCA DE 97 KM, según la emisión de 557.7 nm",
        night="noche del",
        clear="horas despejadas",
        periods="Períodos hallados",
        none="ninguno",
        band_heading="Banda h    ΔI/I %  Densidad %   Ux m/s   Uz m/s",
        leakage="mayormente fuga espectral",
        no_harmonic="esta noche no la resuelve",
        energy="Energía cinética",
        scans="Barridos",
        diffusion="Difusión turbulenta",
        sound="Dzz donde vale la teoría",
        no_wave="ninguna onda cumple",
        no_scans="Ningún barrido tiene los 11 puntos hasta tan z = ±2.5: no hay longitudes de onda.",
        month="Mes",
        nights="noches",
        mean_energy="energía cinética",
        caution="Opción {{ option }} para la capa de oxígeno. Las dos opciones difieren 2.2 veces en el viento y 4.6 "
        "en la difusión: estas cifras valen como índices de cambio.",
    ),
}
