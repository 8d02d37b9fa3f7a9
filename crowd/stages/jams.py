"""Undoing jams, which none of the papers does: opposed streams keep to their own side, and a stream shares its wait."""

import numpy as np

from crowd.exact import length
from crowd.kernel import inline_kernel, kernel
from crowd.stages.course_search import turned
from crowd.stages.encounter import clamp, is_partner, outranks
from crowd.stages.neighbours import Neighbours
from crowd.state import PARTICIPANT, Record

_SAME_WAY_COS, _OPPOSED_COS = 0.3, -0.2
_ONE_STREAM = 1.2  # metres between people who share a wait
_HEARSAY = 0.05  # seconds lost each time that a wait is passed on, so that it dies away
_REACH = 2.5  # metres within which oncoming people are made room for
_LANE = 0.45  # metres to my free side at which they have room
_TURN_WHEN_BLOCKED, _TURN_WHEN_DENSE = 2.5, 1.0  # tangents of the widest turn to one's own side
_NOTICED_AFTER = 0.4  # seconds blocked
_TRYING_A_SIDE, _SIDESTEP = 2.5, 8.0  # seconds, and the tangent of the turn
_BACKING_OUT = 0.9  # of the speed, while the way to the side is closed too
_CORNERED = 0.8  # metres
_SHUFFLING = 0.7  # m/s
_DENSE_FROM = 0.7  # crowding


@kernel
def ease_jams(people: np.ndarray, near: Neighbours, settings: np.ndarray) -> None:
    crowd = settings[0]
    if not crowd.right_of_way:
        return
    own_side = -1.0 if crowd.right_share >= 0.5 else 1.0
    for index in range(1, len(people)):
        me = people[index]
        dense = (me.crowding - _DENSE_FROM) / (1.0 - _DENSE_FROM)
        need = max(_TURN_WHEN_BLOCKED * min(me.blocked / _NOTICED_AFTER, 1.0), _TURN_WHEN_DENSE * dense)
        if not me.deciding or need <= 0.0 or is_partner(me):
            continue
        held_up = me.blocked > _NOTICED_AFTER and me.vx * me.aim_x + me.vy * me.aim_y < _SHUFFLING
        in_the_way, cornered = 0.0, _is_up_against(me, people[PARTICIPANT])
        for slot in range(near.counts[index]):
            other = people[near.rows[index, slot]]
            dx, dy = other.x - me.x, other.y - me.y
            distance, agreement = length(dx, dy), me.aim_x * other.aim_x + me.aim_y * other.aim_y
            if other.stands:
                cornered |= _is_up_against(me, other) and not outranks(me, other, crowd)
            elif agreement > _SAME_WAY_COS and distance < _ONE_STREAM and held_up:
                me.blocked = max(me.blocked, other.blocked - _HEARSAY)
            elif agreement < _OPPOSED_COS and distance < _REACH:
                way_x, way_y = me.aim_x - other.aim_x, me.aim_y - other.aim_y
                along, across = dx * way_x + dy * way_y, (way_x * dy - way_y * dx) / length(way_x, way_y)
                overlap = clamp(1.0 + own_side * across / _LANE, 0.0, 1.0) * clamp(2.0 - own_side * across, 0.0, 1.0)
                in_the_way += overlap * clamp(along, 0.0, 1.0) * (1.0 - distance / _REACH)
        turn, backing = own_side * need * min(in_the_way, 1.0), 0.0
        if me.blocked > crowd.patience and cornered:  # by someone who will not move: try each side in turn
            me.side = 1 if int((me.blocked - crowd.patience) / _TRYING_A_SIDE) % 2 == 0 else -1
            turn, me.turn, me.pace, me.replan_in = me.side * _SIDESTEP, 0.0, 1.0, _NOTICED_AFTER  # and no manoeuvre
            backing = _BACKING_OUT * max(1.0 - abs(me.aim_x * me.vy - me.aim_y * me.vx) / _SHUFFLING, 0.0)
        vx, vy = turned(me.wish_vx, me.wish_vy, turn, 1.0)
        me.wish_vx, me.wish_vy = vx - backing * me.wish_vx, vy - backing * me.wish_vy


@inline_kernel
def _is_up_against(me: Record, other: Record) -> bool:
    dx, dy = other.x - me.x, other.y - me.y
    along, across = dx * me.aim_x + dy * me.aim_y, me.aim_x * dy - me.aim_y * dx
    return other.known_id != 0 and 0.0 < along < _CORNERED and abs(across) < me.space + other.space
