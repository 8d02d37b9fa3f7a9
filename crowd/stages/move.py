"""Moving: limits on acceleration and turning, then bodies and walls as hard constraints."""

import math

import numpy as np

from crowd.chance import uniform
from crowd.events import CONTACT, NO_DETAIL, emit
from crowd.exact import TINY, capped, length, turned_toward, unit
from crowd.kernel import inline_kernel, kernel
from crowd.stages.activities import BUMP_REACTION
from crowd.stages.encounter import clamp, outranks
from crowd.stages.neighbours import Neighbours
from crowd.stages.purposes import BUMP_TALK
from crowd.state import PARTICIPANT, STEP, TALKING, Record
from crowd.walls import Walls, offset_from_wall, walls_near

_RESPONSE_TIME = 0.1  # seconds in which a small change of velocity is mostly made
_AT_REST = 0.02  # m/s
_FACES_THE_WALK = 0.15  # m/s; slower than this, the direction of travel is mostly noise
_SIDESTEPS_BELOW = 0.8  # m/s; slower than this, the body turns less and less from where it wants to go
_SHOULDER_RATE = 2.5  # sine a second
_LARGEST_PUSH = 0.03  # metres at a time, so that nobody is pushed through a wall
_CONTACT_ENDS = 0.1  # metres of daylight
_ALMOST_TOUCHING = 0.03  # metres of daylight
_PASSES, _SETTLED, _CRUSHED = 12, 0.002, 0.025  # at most; and metres of overlap
_STUMBLING = 0.5  # m/s; the most that being pushed leaves someone with
_GIVES_LITTLE = 0.1  # the share of an overlap that falls to whoever has right of way
_BUMP_SPEED = 0.35  # m/s
_BUMP_TALK_SHARE = 0.05  # Itatani and Pelechano §3.4


@kernel
def move(people: np.ndarray, near: Neighbours, walls: Walls, crowd: Record, seed: int, events: np.ndarray) -> None:
    for index in range(1, len(people)):
        me = people[index]
        if me.known_id:
            _advance(me, crowd)
            _keep_off_walls(me, walls, crowd)
    pressed = 0
    for index in range(1, len(people)):
        if people[index].known_id:
            _feel_bodies(people, index, near, crowd, seed, events)
            if people[index].pressed:
                near.cells[pressed] = index  # the grid has done with this array
                pressed += 1
    for _ in range(_PASSES):
        deepest = 0.0
        for place in range(pressed):
            deepest = max(deepest, _part_bodies(people, near.cells[place], near, walls, crowd))
        if deepest < _SETTLED:
            break
    for place in range(pressed):
        me = people[near.cells[place]]
        _keep_off_walls(me, walls, crowd)
        limit = max(length(me.vx, me.vy), _STUMBLING)
        me.vx, me.vy = capped((me.x - me.last_x) / STEP, (me.y - me.last_y) / STEP, limit)


@inline_kernel
def _advance(me: Record, crowd: Record) -> None:
    share = STEP / _RESPONSE_TIME
    change_x, change_y = share * (me.chosen_vx - me.vx), share * (me.chosen_vy - me.vy)
    change_x, change_y = capped(change_x, change_y, crowd.max_acceleration * STEP)
    me.vx += change_x
    me.vy += change_y
    speed = length(me.vx, me.vy)
    if speed < _AT_REST and length(me.chosen_vx, me.chosen_vy) < _AT_REST:
        me.vx = me.vy = 0.0
    me.last_x, me.last_y = me.x, me.y
    me.x += me.vx * STEP
    me.y += me.vy * STEP
    me.shoulder += clamp(me.slide - me.shoulder, -_SHOULDER_RATE * STEP, _SHOULDER_RATE * STEP)
    to_x, to_y = me.turn_to_x, me.turn_to_y
    if to_x == 0.0 and to_y == 0.0:
        if me.stands or (speed < _FACES_THE_WALK and me.aim_x == 0.0 and me.aim_y == 0.0):
            return
        resolve = max(_SIDESTEPS_BELOW - me.vx * me.aim_x - me.vy * me.aim_y, 0.0)
        to_x, to_y = unit(me.vx + resolve * me.aim_x, me.vy + resolve * me.aim_y)
    turn = crowd.max_turn_rate * (math.pi / 180.0) * STEP
    me.facing_x, me.facing_y = turned_toward(me.facing_x, me.facing_y, to_x, to_y, turn)


@inline_kernel
def _feel_bodies(
    people: np.ndarray, index: int, near: Neighbours, crowd: Record, seed: int, events: np.ndarray
) -> None:
    """Note who is up against someone, who has been bumped, and who touches the participant."""
    me, user = people[index], people[PARTICIPANT]
    gap = length(me.x - user.x, me.y - user.y) - 2.0 * crowd.body_radius if user.known_id else math.inf
    touching = gap < (_CONTACT_ENDS if me.touching else 0.0)
    if touching and not me.touching:
        emit(events, CONTACT, me.id, NO_DETAIL)
        _bump(me, user, PARTICIPANT, crowd, seed)
    me.touching, me.pressed = touching, gap < _ALMOST_TOUCHING
    for slot in range(near.close[index]):
        row = near.rows[index, slot]
        gap = length(people[row].x - me.x, people[row].y - me.y) - 2.0 * crowd.body_radius
        if gap < _ALMOST_TOUCHING and people[row].known_id:
            me.pressed = True
            if gap < 0.0 and people[row].party != me.party:
                _bump(me, people[row], row, crowd, seed)


@kernel
def _bump(me: Record, other: Record, row: int, crowd: Record, seed: int) -> None:
    """Itatani and Pelechano §3.3 and §3.4: look at them, put the phone away, and now and then say something."""
    toward_x, toward_y = unit(other.x - me.x, other.y - me.y)
    closing = (me.vx - other.vx) * toward_x + (me.vy - other.vy) * toward_y
    if crowd.bump_reactions and me.yields and me.bump_age == 0.0 and closing > _BUMP_SPEED:
        me.bump_age, me.bumped_by = STEP, row
        me.pastime, me.pastime_left = 0, BUMP_REACTION
        if me.party_size == 1 and uniform(seed, me.id, BUMP_TALK, other.id) < _BUMP_TALK_SHARE:
            me.pastime, me.speaker, me.pastime_left = TALKING, me.party, 0.0


@inline_kernel
def _part_bodies(people: np.ndarray, index: int, near: Neighbours, walls: Walls, crowd: Record) -> float:
    """Undo one person's overlaps. Returns the deepest."""
    me, deepest = people[index], 0.0
    for slot in range(near.close[index] + 1):
        row = near.rows[index, slot] if slot < near.close[index] else PARTICIPANT
        other = people[row]
        dx, dy = me.x - other.x, me.y - other.y
        distance = length(dx, dy)
        overlap = 2.0 * crowd.body_radius - distance
        if overlap > 0.0 and other.known_id:
            deepest = max(deepest, overlap)
            away_x, away_y = (dx / distance, dy / distance) if distance > TINY else (1.0, 0.0)
            mine = 1.0 if row == PARTICIPANT else 0.5 if overlap > _CRUSHED else _share_of_push(me, other, crowd)
            push = min(overlap, _LARGEST_PUSH)
            me.x, me.y = me.x + mine * push * away_x, me.y + mine * push * away_y
            other.x, other.y = other.x - (1.0 - mine) * push * away_x, other.y - (1.0 - mine) * push * away_y
    if deepest > 0.0 or me.x != me.last_x or me.y != me.last_y:
        _keep_off_walls(me, walls, crowd)
    return deepest


@inline_kernel
def _share_of_push(me: Record, other: Record, crowd: Record) -> float:
    """Scripted walkers and people standing hold their ground, the latter until someone has right of way."""
    if me.yields != other.yields:
        return 1.0 if me.yields else 0.0
    if outranks(me, other, crowd):
        return _GIVES_LITTLE
    if outranks(other, me, crowd):
        return 1.0 - _GIVES_LITTLE
    if me.stands != other.stands:
        shoved = (me.vx != 0.0 or me.vy != 0.0) if me.stands else (other.vx != 0.0 or other.vy != 0.0)
        return 0.5 if shoved else 0.0 if me.stands else 1.0
    return 0.5


@kernel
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
