"""What a rectangular opening under a bridge can pass, and how deep a flood stands (sections 9 and 10)."""

import math

_GRAVITY = 9.81
_DISCHARGE_COEFFICIENT = 0.98 * 0.642


def channel_capacity(width: float, height: float, slope: float, manning_n: float) -> float:
    """Uniform flow that just fills it: Q = A C √(R i), with Chézy's C = R^(1/6) / n and the slope in m/m."""
    radius = width * height / (width + 2 * height)
    return float(width * height * radius ** (2 / 3) * math.sqrt(slope) / manning_n)


def orifice_capacity(width: float, height: float, head: float = 0.0) -> float:
    """With water `head` above the lintel and a free outfall: Q = μ b (H2 - H1) √(2 g (H1 + H2) / 2)."""
    return _DISCHARGE_COEFFICIENT * width * height * math.sqrt(_GRAVITY * (2 * head + height))


def flood_depth(flow: float, width: float, speed: float) -> float:
    """At the middle of a triangular valley that is flooded so wide, with no bridge; the speed is in m/s."""
    return 2 * flow / speed / width
