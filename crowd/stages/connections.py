"""Velocity connections (Ren et al. 2017, §3.4): the velocities that keep me in my place beside a companion."""

import numpy as np

from crowd.exact import TINY, capped, length
from crowd.kernel import inline_kernel
from crowd.stages.accompany import LARGEST_ROW, RING_SPACING, place_behind, row_front
from crowd.stages.encounter import clamp
from crowd.state import ABREAST, FREE, GUIDE, NOBODY, QUEUE, Record

SOONEST = 1.0  # seconds, τ_min
_LATEST = 3.0  # seconds, τ
_SLACK = 0.08  # of the spacing, each way
_FILE_SLACK = 1.5  # of the spacing, by which a row may stagger in a crush
_BEHIND_GUIDE = 0.9  # metres
_PARTING_COS = -0.3


@inline_kernel
def binds(me: Record, other: Record) -> bool:
    """Someone with a goal is not held by a companion who has stopped or turned back."""
    going_along = not other.stands and me.aim_x * other.aim_x + me.aim_y * other.aim_y > _PARTING_COS
    return other.known_id != 0 and (me.follows or going_along)


@inline_kernel
def into_connection(
    people: np.ndarray, me: Record, row: int, order: int, vx: float, vy: float, crowd: Record, seed: int
) -> tuple[float, float]:
    """The shortest change that takes a velocity into the connection with `row`, my `order`-th nearest companion."""
    other = people[row]
    x, y, vx, vy = me.x - other.x, me.y - other.y, vx - other.vx, vy - other.vy
    spacing = me.spacing if 0.0 < me.spacing <= RING_SPACING else crowd.companion_spacing
    formation = _formation_with(me, other, row) if crowd.formations else FREE
    if formation == FREE:
        reach = max(crowd.connection_reach, me.spacing) if me.spacing > 0.0 else crowd.connection_reach
        if crowd.pursuit and (me.follows or me.formation == QUEUE):  # their place is given by the guide alone
            reach = max(reach, place_behind(me, crowd), (order + 1.5) * spacing)
        return into_disc(x, y, vx, vy, reach)
    ahead_x, ahead_y = other.facing_x, other.facing_y
    if formation == ABREAST and (me.aim_x != 0.0 or me.aim_y != 0.0):
        ahead_x, ahead_y = row_front(me, me.aim_x + other.aim_x, me.aim_y + other.aim_y, crowd, seed)
    on_the_left = ahead_x * y - ahead_y * x >= 0.0
    back, front, right, left = _box(me, formation, order, spacing, crowd)
    if not on_the_left and formation == ABREAST:
        right, left = -left, -right
    x, y = x + SOONEST * vx, y + SOONEST * vy
    along, across = x * ahead_x + y * ahead_y, ahead_x * y - ahead_y * x
    along, across = (clamp(along, back, front) - along) / SOONEST, (clamp(across, right, left) - across) / SOONEST
    return along * ahead_x - across * ahead_y, along * ahead_y + across * ahead_x


@inline_kernel
def into_disc(x: float, y: float, vx: float, vy: float, reach: float) -> tuple[float, float]:
    """From (x, y) relative to the other: eq. 5 inside the disc, and eq. 4, with the best time, outside it."""
    time = SOONEST
    if length(x, y) > reach:
        closing = -(x * vx + y * vy)
        time = clamp((x * x + y * y - reach * reach) / max(closing, TINY), SOONEST, _LATEST)
    x, y = x + time * vx, y + time * vy
    inside_x, inside_y = capped(x, y, reach)
    return (inside_x - x) / time, (inside_y - y) / time


@inline_kernel
def _formation_with(me: Record, other: Record, row: int) -> int:
    """Queue and guide formations bind to one person. Small groups that are given none walk abreast."""
    if me.formation == QUEUE or me.formation == GUIDE:
        return me.formation if row == me.guide else FREE
    if me.formation == ABREAST:
        return ABREAST if other.formation != QUEUE or row == me.guide else FREE
    friends = other.party == me.party and me.party_size <= LARGEST_ROW and other.formation == FREE
    return ABREAST if friends and me.guide == NOBODY and other.guide == NOBODY else FREE


@inline_kernel
def _box(me: Record, formation: int, order: int, spacing: float, crowd: Record) -> tuple[float, float, float, float]:
    """Figure 4: the rectangle's back, front, right and left, from the other and along their walk."""
    slack = _SLACK * spacing
    if formation == QUEUE:
        return -spacing - 2.0 * slack, -spacing + 2.0 * slack, -slack, slack
    if formation == GUIDE:
        size = place_behind(me, crowd)
        return -_BEHIND_GUIDE - size, -_BEHIND_GUIDE, -0.6 * size, 0.6 * size
    squeeze = me.crowding * me.crowding
    stagger = slack + _FILE_SLACK * spacing * squeeze
    return -stagger, stagger, (spacing - slack) * (1.0 - squeeze), (order + 1) * (spacing + slack)
