"""The terms of Tolman and Chalikov (1996) stated plainly. `sea.wind_speed` is the effective wind."""

import numpy as np
from scipy import optimize

from .plain_source_terms import KAPPA, G


def peak_frequency(input_peak, ustar):
    scaled = max(input_peak * ustar / G, 0.006)
    return (3.6e-4 + 0.92 * scaled - 6.3e-10 / scaled**3) * G / ustar


def drag(sea, peak, cap=np.inf):
    sigma = 2 * np.pi * peak
    celerity = sigma / optimize.brentq(lambda k: G * k * np.tanh(k * sea.depth) - sigma**2, 1e-8, 1e4)
    coefficient = 1.5e-3
    for _ in range(30):
        level = 0.57 * (np.sqrt(coefficient) * sea.wind_speed / celerity) ** 1.5
        r = np.log(10 * G / (0.2 * np.sqrt(level) * sea.wind_speed**2))
        coefficient = min(1e-3 * (0.021 + 10.4 / (r**1.23 + 1.85)), cap)
    return coefficient


def growth_rate(sea, coefficient):
    log_roughness = np.log(10) - KAPPA / np.sqrt(coefficient)
    profile = np.log(2 * np.pi / np.outer(sea.k, np.maximum(np.abs(sea.cos_wind), 0.0087))) - log_roughness
    c = (KAPPA / profile) ** 2
    x = sea.sigma[:, None] * np.sqrt(coefficient) * sea.wind_speed / KAPPA * profile * sea.cos_wind / G
    first, second = 1.075 + 75 * c, 1.2 + 300 * c
    a1, a2, a4, a9, a10 = 0.25 + 395 * c, 0.35 + 150 * c, 0.30 + 300 * c, 0.35 + 240 * c, -0.05 + 470 * c
    a5 = a4 * first
    a0 = 0.25 * a5**2 / a4
    a3 = (a0 - a2 - a1) / (a0 + a4 + a5)
    a7 = (a9 * (second - 1) ** 2 + a10) / (second - first)
    pieces = [-a1 * x**2 - a2, a3 * x * (a4 * x - a5) - a0 * (1 - a3), (a4 * x - a5) * x, a7 * (x - first)]
    beta = np.select([x < -1, x < first / 2, x < first, x < second], pieces, a9 * (x - 1) ** 2 + a10)
    return 1e-4 * beta * sea.sigma[:, None]


def input_peak_frequency(sea, rate):
    gain = np.maximum(rate * sea.efth, 0).sum(axis=1)
    third, fourth = (gain * sea.df @ sea.f**-n + gain[-1] * sea.f[-1] ** (1 - n) / (n + 1) for n in (3, 4))
    return third / fourth


def wind_input(sea, rate, peak):
    kept = np.interp(sea.f / peak, [0.6, 0.8], [0.1, 1])[:, None]
    return np.where(rate < 0, kept * rate, rate) * sea.efth


def dissipation(sea, ustar, input_peak):
    band = sea.efth.sum(axis=1) * sea.dtheta
    edges = np.append(sea.f / np.sqrt(sea.ratio), sea.f[-1] * np.sqrt(sea.ratio))
    above = np.clip((edges[1:] - 2 * input_peak) / np.diff(edges), 0, 1)
    tail = band[-1] * sea.f[-1] / 4 * min(sea.f[-1] / (2 * input_peak), 1) ** 4
    mixing_length = 4 * np.sqrt(above @ (band * sea.df) + tail)
    lowest = 0.009
    b2 = lowest**8 * (0.003 - 0.0003 - 0.47 * lowest)
    scaled = max(input_peak * ustar / G, lowest)
    low = -2 * ustar * mixing_length * sea.k**2 * (0.0003 + 0.47 * scaled + b2 * scaled**-8)
    level = band * sea.sigma**5 / (2 * np.pi * G**2 * 0.002)
    with np.errstate(over="ignore"):
        high = -4.8 * (ustar / G) ** 2 * sea.f**3 * np.minimum(level ** (1.7e-4 * (sea.f * ustar / G) ** -2), 1e30)
    low_share = np.interp(sea.f / input_peak, [1.75, 2.5], [1, 0])
    return (low_share * low + (1 - low_share) * high)[:, None] * sea.efth
