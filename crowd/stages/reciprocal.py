"""Choosing a velocity by optimal reciprocal collision avoidance (van den Berg, Guy, Lin and Manocha 2011)."""

import math

import numpy as np

from crowd.exact import TINY, length, unit
from crowd.half_planes import nearest_allowed
from crowd.kernel import inline_kernel, kernel
from crowd.stages.neighbours import Neighbours
from crowd.state import PARTICIPANT, STEPS_PER_SECOND, Record
from crowd.walls import Walls, in_sight, offset_from_wall, walls_near

_HURRY = 1.25  # top speed, over natural speed
_PARTING_TIME = 0.5  # seconds in which people inside each other's space mean to leave it
_SIDESTEP = 0.25  # share of the wish turned to the right when someone is squarely in the way


@kernel
def choose_reciprocally(
    people: np.ndarray, near: Neighbours, walls: Walls, planes: np.ndarray, crowd: Record, step: int
) -> None:
    period = STEPS_PER_SECOND // crowd.decision_rate
    for index in range(1, len(people)):
        me = people[index]
        if not me.present or _stands(me):
            me.chosen_vx = me.chosen_vy = 0.0
        elif (step + index) % period == 0:
            hard = count = _wall_planes(me, walls, planes, crowd)
            blocked = False
            for slot in range(near.counts[index]):
                row = near.rows[index, slot]
                other = people[row]
                if in_sight(walls, me.x, me.y, other.x, other.y):
                    share = 1.0 if row == PARTICIPANT or _stands(other) else 0.5
                    _person_plane(me, other, share, planes[count], crowd)
                    blocked |= _squarely_blocks(planes[count], me)
                    count += 1
            side = _SIDESTEP if blocked else 0.0
            wish_x, wish_y = me.goal_vx + side * me.goal_vy, me.goal_vy - side * me.goal_vx
            me.chosen_vx, me.chosen_vy = nearest_allowed(planes, hard, count, wish_x, wish_y, _HURRY * me.speed)


@inline_kernel
def _stands(person: Record) -> bool:
    return person.goal_vx == 0.0 and person.goal_vy == 0.0


@inline_kernel
def _squarely_blocks(plane: np.ndarray, me: Record) -> bool:
    """Such a plane only slows the walker, so two who meet exactly head-on would stop nose to nose."""
    along = plane[0] * me.goal_vx + plane[1] * me.goal_vy
    return along < plane[2] and along < -0.97 * length(me.goal_vx, me.goal_vy)


@inline_kernel
def _wall_planes(me: Record, walls: Walls, planes: np.ndarray, crowd: Record) -> int:
    count = 0
    start, end = walls_near(walls, me.x, me.y)
    for entry in range(start, end):
        dx, dy = offset_from_wall(walls.segments[walls.listed[entry]], me.x, me.y)
        closing = max(length(dx, dy) - crowd.personal_radius, 0.0) / crowd.wall_horizon
        if closing < _HURRY * me.speed:
            planes[count, 0], planes[count, 1] = unit(dx, dy)
            planes[count, 2] = -closing
            count += 1
    return count


@inline_kernel
def _person_plane(me: Record, other: Record, share: float, plane: np.ndarray, crowd: Record) -> None:
    """The half-plane in which `me` takes `share` of the least change that leaves the velocity obstacle."""
    dx, dy, vx, vy = other.x - me.x, other.y - me.y, me.vx - other.vx, me.vy - other.vy
    squared, radius = dx * dx + dy * dy, 2.0 * crowd.personal_radius
    inside = squared <= radius * radius
    horizon = _PARTING_TIME if inside else crowd.horizon
    from_tip_x, from_tip_y = vx - dx / horizon, vy - dy / horizon
    from_tip, ahead = length(from_tip_x, from_tip_y), from_tip_x * dx + from_tip_y * dy
    if inside or ahead < -radius * from_tip:  # nearest to the obstacle's round tip
        nx, ny = (from_tip_x / from_tip, from_tip_y / from_tip) if from_tip > TINY else (-me.facing_x, -me.facing_y)
        change = radius / horizon - from_tip
    else:  # nearest to one of its two straight sides
        leg = math.sqrt(squared - radius * radius)
        side = 1.0 if dx * from_tip_y - dy * from_tip_x > 0.0 else -1.0
        nx, ny = (-dx * radius - side * dy * leg) / squared, (side * dx * leg - dy * radius) / squared
        change = -(nx * vx + ny * vy)
    plane[0], plane[1], plane[2] = nx, ny, nx * me.vx + ny * me.vy + share * change
