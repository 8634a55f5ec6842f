"""Each source term stated plainly, for one spectrum E(f, θ), to check the tuned kernels against.

Directions are in radians here; only their differences matter. Every function returns dE/dt.
"""

from dataclasses import dataclass

import numpy as np
from scipy import integrate, optimize, special

G, KAPPA, NU_AIR, AIR_OVER_WATER = 9.806, 0.4, 1.4e-5, 1.225 / 1000


@dataclass
class Sea:
    efth: np.ndarray
    f: np.ndarray
    theta: np.ndarray
    depth: float
    wind_speed: float
    wind_dir: float

    def __post_init__(self):
        self.ratio = self.f[1] / self.f[0]
        self.sigma = 2 * np.pi * self.f
        self.dtheta = 2 * np.pi / len(self.theta)
        self.df = self.f * (self.ratio - 1 / self.ratio) / 2
        self.df[0] = self.f[0] * (self.ratio - 1) / 2
        self.df[-1] = self.f[-1] * (1 - 1 / self.ratio) / 2
        self.k = np.array(
            [optimize.brentq(lambda k, s=s: G * k * np.tanh(k * self.depth) - s * s, 1e-6, 1e3) for s in self.sigma]
        )
        kd = np.minimum(self.k * self.depth, 50)
        self.c = self.sigma / self.k
        self.cg = self.c * (0.5 + kd / np.sinh(2 * kd))
        self.cos_wind = np.cos(self.theta - self.wind_dir)

    def moment(self, weight, tail_power):
        """∫ weight E df, where the weight goes as f^tail_power in the f^-5 tail."""
        e = self.efth.sum(axis=1) * self.dtheta * weight
        return e @ self.df + e[-1] * self.f[-1] / (4 - tail_power)

    @property
    def m0(self):
        return self.moment(1, 0)


def friction_velocity(wind_speed, wave_stress):
    def roughness(ustar):
        return 0.0095 * ustar**2 / G / np.sqrt(1 - min(wave_stress / ustar**2, 0.999))

    ustar = optimize.brentq(
        lambda u: u / KAPPA * np.log(10 / roughness(u)) - wind_speed, max(np.sqrt(wave_stress), 1e-3), wind_speed / 6
    )
    return ustar, roughness(ustar)


def miles(k_z0, age, cosine=1.0):
    z = np.minimum(np.log(k_z0) + KAPPA / (np.maximum(cosine, 0.01) * age), 0)
    return 1.43 / KAPPA**2 * np.exp(z) * z**4


def grant_madsen(excursion_over_roughness):
    factor = 0.05
    for _ in range(60):
        root = 2 * np.sqrt(1 / (21.2 * KAPPA * excursion_over_roughness * np.sqrt(factor)))
        factor = (factor + 0.08 / (special.ker(root) ** 2 + special.kei(root) ** 2)) / 2
    return factor


def swell_damping_rate(sea, ustar, z0):
    band = sea.efth.sum(axis=1) * sea.dtheta * sea.df
    velocity, excursion = 2 * np.sqrt(band @ sea.sigma**2), 2 * np.sqrt(band.sum())
    reynolds = 4 * velocity * excursion / NU_AIR
    turbulent_share = 0.5 + 0.5 * np.tanh((reynolds * excursion / 2 - 1.5e5) / 3.6e5)
    roughness = max(0.04 * z0, 0.1 * NU_AIR / ustar)
    factor = 0.66 * (grant_madsen(max(excursion / roughness, 3)) + (0.022 - 0.018 * sea.cos_wind) * ustar / velocity)
    viscous = 1.2 * 2 * sea.k * np.sqrt(2 * NU_AIR * sea.sigma)
    turbulent = 16 * np.outer(sea.sigma**2, factor) * velocity / G
    return -AIR_OVER_WATER * ((1 - turbulent_share) * viscous[:, None] + turbulent_share * turbulent)


def wind_input(sea, ustar, z0):
    """The term with its swell damping, and the stress that the waves support."""
    heading = np.exp(1j * sea.theta)
    total, supported = ustar**2 * np.exp(1j * sea.wind_dir), 0j
    rate = swell_damping_rate(sea, ustar, z0)
    for i in range(len(sea.f)):
        sheltered = total - 0.3 * supported
        cosine = np.cos(sea.theta - np.angle(sheltered))
        age = np.sqrt(abs(sheltered)) / sea.c[i] + 0.006
        growth = AIR_OVER_WATER * miles(sea.k[i] * z0, age, cosine) * age**2 * cosine**2 * sea.sigma[i]
        rate[i] += growth * (cosine > 0.01)
        flux = G / AIR_OVER_WATER / sea.c[i] * sea.df[i] * sea.dtheta
        supported += flux * (np.maximum(rate[i], 0) * sea.efth[i]) @ heading
    sheltered = total - 0.3 * supported
    cosine = np.maximum(np.cos(sea.theta - np.angle(sheltered)), 0)
    level = sea.sigma[-1] ** 5 / (2 * np.pi * G**2) * sea.efth[-1] @ cosine**3 * sea.dtheta

    def tail(log_sigma, stress):
        left = np.maximum(abs(sheltered) - stress, 1e-12)
        sigma = np.exp(log_sigma)
        return level * left * miles(sigma**2 / G * z0, np.sqrt(left) * sigma / G + 0.006)

    span = np.log(max(sea.sigma[-1], 0.05 * G / np.sqrt(abs(sheltered)))), np.log(np.sqrt(G / z0))
    in_tail = integrate.solve_ivp(tail, span, [0.0], rtol=1e-7, atol=1e-12, max_step=0.1).y[0, -1]
    return rate * sea.efth, abs(supported + in_tail * sheltered / abs(sheltered))


def linear_input(sea, ustar, cutoff_hz):
    filter_hz = max(G / (28 * ustar) / (2 * np.pi), 0.5 * min(cutoff_hz, sea.f[-1]))
    passed = np.exp(-((sea.f / filter_hz) ** -4))
    action = 80 * AIR_OVER_WATER**2 / G**2 * np.outer(passed / sea.k, np.maximum(ustar * sea.cos_wind, 0) ** 4)
    return action * (2 * np.pi * sea.sigma / sea.cg)[:, None]


def saturation(sea):
    apart = np.angle(np.exp(1j * (sea.theta[:, None] - sea.theta)))
    window = np.cos(apart) ** 2 * (np.abs(apart) <= np.radians(80))
    return (sea.efth * (sea.k**3 * sea.cg / (2 * np.pi))[:, None]) @ window * sea.dtheta


def saturation_breaking(sea):
    b = saturation(sea)
    excess = 0.3 * np.maximum(b.max(axis=1, keepdims=True) - 9e-4, 0) ** 2 + 0.7 * np.maximum(b - 9e-4, 0) ** 2
    return -2.2e-5 / 9e-4**2 * sea.sigma[:, None] * excess * sea.efth


def cumulative_breaking(sea, lag):
    probability = 28.4 * np.maximum(np.sqrt(saturation(sea)) - np.sqrt(9e-4), 0) ** 2
    dk = 2 * np.pi * sea.df / (G / (2 * sea.sigma))
    crests = probability / (2 * np.pi**2) * dk[:, None] * sea.dtheta
    celerity = np.outer(G / sea.sigma, np.exp(1j * sea.theta))
    rate = np.zeros_like(sea.efth)
    for i in range(lag, len(sea.f)):
        overtaking = np.abs(celerity[i][:, None, None] - celerity[: i - lag + 1])
        rate[i] = (overtaking * crests[: i - lag + 1]).sum(axis=(1, 2))
    return -0.40344 * rate * sea.efth


def mean_wavenumber(sea):
    return (sea.moment(np.sqrt(sea.k), 1) / sea.m0) ** 2


def four_wave(sea, constant=2.5e7):
    nf, nd = sea.efth.shape
    below, above = 5, 12
    f = sea.f[0] * sea.ratio ** np.arange(-below, nf + above)
    e = np.vstack([np.zeros((below, nd)), sea.efth, np.outer((f[-above:] / sea.f[-1]) ** -5, sea.efth[-1])])
    kd = max(0.75 * mean_wavenumber(sea) * sea.depth, 0.5)
    scale = constant / G**4 * (1 + 5.5 / kd * (1 - 0.833 * kd) * np.exp(-1.25 * kd))
    lower_angle = np.arccos((0.75**4 + 4 - 1.25**4) / (4 * 0.75**2))
    upper_angle = np.arcsin(np.sin(lower_angle) * 0.75**2 / 1.25**2)

    def corners(i, factor, angle):
        row = np.searchsorted(f, f[i] * factor) - 1
        up = (f[i] * factor - f[row]) / (f[row + 1] - f[row])
        turn, part = divmod(angle / sea.dtheta, 1)
        return [
            (row + a, int(turn) + b, wa * wb)
            for a, wa in enumerate([1 - up, up])
            for b, wb in enumerate([1 - part, part])
        ]

    change = np.zeros_like(e)
    for i in range(below, below + nf + 4):
        for side in (1, -1):
            upper, lower = corners(i, 1.25, side * upper_angle), corners(i, 0.75, -side * lower_angle)
            plus, minus = (sum(w * np.roll(e[row], -turn) for row, turn, w in partner) for partner in (upper, lower))
            bracket = e[i] ** 2 * (plus / 1.25**4 + minus / 0.75**4) - 2 * e[i] * plus * minus / (1 - 0.25**2) ** 4
            exchange = scale * f[i] ** 11 * bracket
            change[i] -= 2 * exchange
            for row, turn, weight in upper + lower:
                change[row] += weight * np.roll(exchange, turn)
    return change[below : below + nf]


def bottom_friction(sea):
    return (-2 * 0.067 * (sea.cg / sea.c - 0.5) / (G * sea.depth))[:, None] * sea.efth


def surf_breaking(sea):
    highest = 0.73 * sea.depth
    ratio = 8 * sea.m0 / highest**2
    if ratio < 0.04:
        return 0 * sea.efth
    breaking = 1.0 if ratio >= 1 else optimize.brentq(lambda q: (1 - q) / -np.log(q) - ratio, 1e-30, 1 - 1e-12)
    return -0.25 * breaking * sea.m0 / sea.moment(1 / sea.f, -1) * highest**2 / sea.m0 * sea.efth
