"""What each person wants: the velocity that takes them along their route."""

import numpy as np

from crowd.exact import capped, length
from crowd.kernel import kernel
from crowd.state import STANDING, WALKING

_ARRIVED = 0.1  # metres from the last goal
_PASSED = 1.0  # metres from a goal on the way
_SLOWING_TIME = 0.6  # seconds


@kernel
def intend(people: np.ndarray, goals: np.ndarray) -> None:
    for index in range(1, len(people)):
        me = people[index]
        me.route_vx = me.route_vy = me.turn_to_x = me.turn_to_y = 0.0
        me.activity = STANDING
        if me.goal < me.goal_count and me.speed > 0.0:
            dx, dy = goals[me.first_goal + me.goal, 0] - me.x, goals[me.first_goal + me.goal, 1] - me.y
            me.way_x, me.way_y = me.x + dx, me.y + dy
            last = me.goal == me.goal_count - 1 and not me.loops
            if length(dx, dy) < (_ARRIVED if last else _PASSED):
                me.leg_x, me.leg_y = me.x, me.y
                me.goal = (me.goal + 1) % me.goal_count if me.loops else me.goal + 1
            me.route_vx, me.route_vy = capped(dx / _SLOWING_TIME, dy / _SLOWING_TIME, me.speed)
            me.activity = WALKING
        me.goal_vx, me.goal_vy = me.route_vx, me.route_vy
