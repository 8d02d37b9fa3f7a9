"""The velocity nearest a wish that satisfies a list of half-planes, within a top speed.

A row of `planes` is (nx, ny, offset) and allows the velocities v with n · v ≥ offset; n is a unit vector.
"""

import math

import numpy as np

from crowd.exact import TINY, capped, length
from crowd.kernel import inline_kernel, kernel

_RELAXATIONS = 6


@kernel
def nearest_allowed(
    planes: np.ndarray, hard: int, count: int, wish_x: float, wish_y: float, top_speed: float
) -> tuple[float, float]:
    """The first `hard` planes allow standing still and always hold. The rest give way evenly if they conflict."""
    found, x, y = _solve(planes, hard, count, 0.0, wish_x, wish_y, top_speed)
    if found:
        return x, y
    x = y = too_little = enough = 0.0
    for row in range(hard, count):
        enough = max(enough, planes[row, 2])
    for _ in range(_RELAXATIONS):
        slack = 0.5 * (too_little + enough)
        found, try_x, try_y = _solve(planes, hard, count, slack, wish_x, wish_y, top_speed)
        if found:
            enough, x, y = slack, try_x, try_y
        else:
            too_little = slack
    return x, y


@inline_kernel
def _solve(
    planes: np.ndarray, hard: int, count: int, slack: float, wish_x: float, wish_y: float, top_speed: float
) -> tuple[bool, float, float]:
    """Add the planes one by one; when the best so far breaks one, the new best lies on its edge."""
    x, y = capped(wish_x, wish_y, top_speed)
    for row in range(count):
        nx, ny, offset = planes[row, 0], planes[row, 1], planes[row, 2] - (slack if row >= hard else 0.0)
        if nx * x + ny * y >= offset:
            continue
        if offset > top_speed:
            return False, x, y
        high = math.sqrt(max(top_speed * top_speed - offset * offset, 0.0))
        low = -high
        for earlier in range(row):
            slope = planes[earlier, 1] * nx - planes[earlier, 0] * ny
            need = planes[earlier, 2] - (slack if earlier >= hard else 0.0)
            need -= offset * (planes[earlier, 0] * nx + planes[earlier, 1] * ny)
            if slope > TINY:
                low = max(low, need / slope)
            elif slope < -TINY:
                high = min(high, need / slope)
            elif need > TINY:  # parallel, and facing away
                return False, x, y
        if low > high:
            return False, x, y
        along = min(max(wish_y * nx - wish_x * ny, low), high)
        x, y = offset * nx - along * ny, offset * ny + along * nx
    return length(x, y) <= top_speed + 1e-6, x, y
