"""Moving: limits on acceleration and turning, then bodies and walls as hard constraints."""

import math

import numpy as np

from crowd.events import CONTACT, NO_DETAIL, emit
from crowd.exact import TINY, capped, length, turned_toward, unit
from crowd.kernel import inline_kernel, kernel
from crowd.stages.neighbours import Neighbours
from crowd.state import PARTICIPANT, STEP, Record
from crowd.walls import Walls, offset_from_wall, walls_near

_FACES_THE_WALK = 0.15  # m/s; slower than this, the direction of travel is mostly noise
_LARGEST_PUSH = 0.03  # metres a step, so that nobody is pushed through a wall
_CONTACT_ENDS = 0.1  # metres of daylight


@kernel
def move(people: np.ndarray, near: Neighbours, walls: Walls, crowd: Record, events: np.ndarray) -> None:
    for index in range(1, len(people)):
        if people[index].present:
            _advance(people[index], crowd)
    for index in range(1, len(people)):
        if people[index].present:
            _feel_bodies(people, index, near, crowd)
            _note_contact(people[index], people[PARTICIPANT], crowd, events)
    for index in range(1, len(people)):
        me = people[index]
        if me.present:
            me.x += me.push_x
            me.y += me.push_y
            _keep_off_walls(me, walls, crowd)


@inline_kernel
def _advance(me: Record, crowd: Record) -> None:
    change_x, change_y = capped(me.chosen_vx - me.vx, me.chosen_vy - me.vy, crowd.max_acceleration * STEP)
    me.vx += change_x
    me.vy += change_y
    me.x += me.vx * STEP
    me.y += me.vy * STEP
    to_x, to_y = me.turn_to_x, me.turn_to_y
    if to_x == 0.0 and to_y == 0.0:
        if length(me.vx, me.vy) < _FACES_THE_WALK:
            return
        to_x, to_y = unit(me.vx, me.vy)
    turn = crowd.max_turn_rate * (math.pi / 180.0) * STEP
    me.facing_x, me.facing_y = turned_toward(me.facing_x, me.facing_y, to_x, to_y, turn)


@inline_kernel
def _feel_bodies(people: np.ndarray, index: int, near: Neighbours, crowd: Record) -> None:
    me = people[index]
    push_x = push_y = 0.0
    for slot in range(near.counts[index]):
        row = near.rows[index, slot]
        dx, dy = me.x - people[row].x, me.y - people[row].y
        distance = length(dx, dy)
        overlap = 2.0 * crowd.body_radius - distance
        if overlap > 0.0:
            away_x, away_y = unit(dx, dy) if distance > TINY else (1.0 if index > row else -1.0, 0.0)
            share = 1.0 if row == PARTICIPANT else 0.5
            push_x += share * overlap * away_x
            push_y += share * overlap * away_y
    me.push_x, me.push_y = capped(push_x, push_y, _LARGEST_PUSH)


@inline_kernel
def _note_contact(me: Record, participant: Record, crowd: Record, events: np.ndarray) -> None:
    gap = length(me.x - participant.x, me.y - participant.y) - 2.0 * crowd.body_radius
    touching = participant.present and gap < (_CONTACT_ENDS if me.touching else 0.0)
    if touching and not me.touching:
        emit(events, CONTACT, me.id, NO_DETAIL)
    me.touching = touching


@inline_kernel
def _keep_off_walls(me: Record, walls: Walls, crowd: Record) -> None:
    start, end = walls_near(walls, me.x, me.y)
    for entry in range(start, end):
        dx, dy = offset_from_wall(walls.segments[walls.listed[entry]], me.x, me.y)
        distance = length(dx, dy)
        if distance < crowd.body_radius:
            away_x, away_y = unit(dx, dy)
            inward = min(me.vx * away_x + me.vy * away_y, 0.0)
            me.x += (crowd.body_radius - distance) * away_x
            me.y += (crowd.body_radius - distance) * away_y
            me.vx -= inward * away_x
            me.vy -= inward * away_y
