"""Velocity obstacles as half-planes (van den Berg, Guy, Lin and Manocha 2011), for people and for walls."""

import math

import numpy as np

from crowd.exact import TINY, length, unit
from crowd.kernel import inline_kernel
from crowd.stages.encounter import impatience
from crowd.state import Record
from crowd.walls import Walls, offset_from_wall, walls_near

_PARTING_TIME = 0.5  # seconds in which people inside each other's space mean to leave it
_LOST_IN_A_CRUSH = 0.85  # of the wall horizon, so that people slip round a door's jamb
_WALL_SPACE = 0.25  # metres; the most that anyone asks of a wall


@inline_kernel
def wall_planes(me: Record, walls: Walls, planes: np.ndarray, crowd: Record) -> int:
    """Each allows standing still."""
    count = 0
    horizon = crowd.wall_horizon * (1.0 - _LOST_IN_A_CRUSH * max(me.crowding, impatience(me, crowd)))
    start, end = walls_near(walls, me.x, me.y)
    for entry in range(start, end):
        dx, dy = offset_from_wall(walls.segments[walls.listed[entry]], me.x, me.y)
        closing = max(length(dx, dy) - min(me.space, _WALL_SPACE), 0.0) / horizon
        if closing < crowd.top_speed * me.speed:
            planes[count, 0], planes[count, 1] = unit(dx, dy)
            planes[count, 2] = -closing
            count += 1
    return count


@inline_kernel
def out_of_obstacle(
    dx: float, dy: float, vx: float, vy: float, radius: float, horizon: float
) -> tuple[float, float, float]:
    """The outward normal at the velocity obstacle's nearest edge, and how far inside it the relative velocity is."""
    squared = dx * dx + dy * dy
    inside = squared <= radius * radius
    rate = 1.0 / (_PARTING_TIME if inside else horizon)
    from_tip_x, from_tip_y = vx - dx * rate, vy - dy * rate
    from_tip, ahead = length(from_tip_x, from_tip_y), from_tip_x * dx + from_tip_y * dy
    if inside or ahead < -radius * from_tip:  # nearest to the obstacle's round tip
        if from_tip < TINY:
            return 1.0, 0.0, radius * rate
        return from_tip_x / from_tip, from_tip_y / from_tip, radius * rate - from_tip
    leg = math.sqrt(squared - radius * radius)  # nearest to one of its two straight sides
    side = 1.0 if dx * from_tip_y - dy * from_tip_x > 0.0 else -1.0
    nx, ny = (-dx * radius - side * dy * leg) / squared, (side * dx * leg - dy * radius) / squared
    return nx, ny, -(nx * vx + ny * vy)
