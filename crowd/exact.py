"""Plane geometry from + − × ÷ and square roots alone, which every processor rounds alike."""

import math

from crowd.kernel import inline_kernel, kernel

TINY = 1e-9


@inline_kernel
def length(x: float, y: float) -> float:
    return math.sqrt(x * x + y * y)


@inline_kernel
def unit(x: float, y: float) -> tuple[float, float]:
    """The direction of a vector, or (0, 0) if it has none."""
    size = length(x, y)
    return (x / size, y / size) if size > TINY else (0.0, 0.0)


@inline_kernel
def capped(x: float, y: float, limit: float) -> tuple[float, float]:
    size = length(x, y)
    return (x * limit / size, y * limit / size) if size > limit else (x, y)


@kernel
def direction(degrees: float) -> tuple[float, float]:
    """Cosine and sine, by Taylor series within 45° of the nearest axis."""
    quarters = math.floor(degrees / 90.0 + 0.5)
    angle = (degrees - 90.0 * quarters) * (math.pi / 180.0)
    cosine = sine = 1.0
    for order in range(16, 0, -2):
        cosine = 1.0 - cosine * angle * angle / (order * (order - 1))
        sine = 1.0 - sine * angle * angle / (order * (order + 1))
    sine *= angle
    for _ in range(quarters % 4):
        cosine, sine = 0.0 - sine, cosine
    return cosine, sine


@inline_kernel
def turned_toward(x: float, y: float, to_x: float, to_y: float, radians: float) -> tuple[float, float]:
    """Turn one unit vector toward another by at most a small angle."""
    cosine = 1.0 - 0.5 * radians * radians
    if x * to_x + y * to_y >= cosine:
        return to_x, to_y
    sine = radians if x * to_y - y * to_x > 0.0 else -radians
    return unit(x * cosine - y * sine, x * sine + y * cosine)
