"""Interaction velocity prediction, IVP (eq. 5–11)."""

import math

from crowd.exact import TINY
from crowd.kernel import kernel


@kernel
def interception(dx: float, dy: float, vx: float, vy: float, top_speed: float) -> tuple[float, float, float]:
    """The earliest time at which someone at offset d with velocity v can be reached, and the velocity that does it.

    The time is infinite for someone who cannot be caught, and zero for someone already here.
    """
    a = vx * vx + vy * vy - top_speed * top_speed
    b = 2.0 * (dx * vx + dy * vy)
    c = dx * dx + dy * dy
    if c < TINY * TINY:
        return 0.0, 0.0, 0.0
    discriminant = b * b - 4.0 * a * c
    if discriminant < 0.0:  # faster, and passing wide
        return math.inf, 0.0, 0.0
    # 2c / (√D − b) is the positive root for a < 0, the linear solution for a = 0 and the smaller root for a > 0.
    denominator = math.sqrt(discriminant) - b
    if denominator <= 0.0:  # at least as fast, and leaving
        return math.inf, 0.0, 0.0
    time = 2.0 * c / denominator
    return time, vx + dx / time, vy + dy / time
