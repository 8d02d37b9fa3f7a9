"""Who responds, for real heads: evidence must build up before a meeting starts, and a glance does not end one."""

import numpy as np

from crowd.approach.evidence import WALKING_SPEED, forget, gather_evidence
from crowd.approach.interception import interception
from crowd.approach.meeting import APPROACHED, ENGAGED, INTENDED, NO_STAGE, enter_stage
from crowd.approach.verdict import headed_for, looked_at
from crowd.exact import length, unit
from crowd.kernel import kernel
from crowd.state import NOBODY, PARTICIPANT, STEP, Record
from crowd.walls import Walls, in_sight

_MARGIN = 0.75  # metres that the participant may back away without ending a stage
_PASSING_WIDE, _PASSING_ANGLE = 2.0, 0.3  # times the miss distance, and radians


@kernel
def apply_robust_rule(
    people: np.ndarray, aims: np.ndarray, walls: Walls, meeting: Record, approach: Record, events: np.ndarray
) -> None:
    if meeting.partner != NOBODY:
        _keep_partner(people, walls, meeting, approach, events)
        return
    user = people[PARTICIPANT]
    gather_evidence(people, aims, meeting, approach)
    if length(user.vx, user.vy) > WALKING_SPEED:
        partner, stage = headed_for(people, aims, walls, meeting, approach), INTENDED
    else:
        partner = looked_at(people, aims, walls, approach)
        stage = _stage_at(length(people[partner].x - user.x, people[partner].y - user.y), approach)
    if partner != NOBODY:
        enter_stage(people, meeting, partner, stage, events)
        forget(aims)
        meeting.course_age = 0.0  # whoever is headed for when this meeting ends has just been chosen


@kernel
def _keep_partner(people: np.ndarray, walls: Walls, meeting: Record, approach: Record, events: np.ndarray) -> None:
    user, partner = people[PARTICIPANT], people[meeting.partner]
    dx, dy = partner.x - user.x, partner.y - user.y
    distance = length(dx, dy)
    held = _attends(user, dx, dy, approach.hold_angle_cos) and in_sight(walls, user.x, user.y, partner.x, partner.y)
    held = held and _stage_at(distance - _MARGIN, approach) >= meeting.stage
    if meeting.stage < ENGAGED and length(user.vx, user.vy) > WALKING_SPEED:
        held = held and _miss(user, partner) < max(_PASSING_WIDE * approach.miss_distance, _PASSING_ANGLE * distance)
    meeting.lapse = 0.0 if held else meeting.lapse + STEP
    if meeting.lapse > approach.grace:
        enter_stage(people, meeting, NOBODY, NO_STAGE, events)
    elif held and _stage_at(distance, approach) > meeting.stage:
        enter_stage(people, meeting, meeting.partner, meeting.stage + 1, events)


@kernel
def _stage_at(distance: float, approach: Record) -> int:
    if distance < approach.social_distance:
        return ENGAGED
    return APPROACHED if distance < approach.public_distance else INTENDED


@kernel
def _attends(user: Record, dx: float, dy: float, cone_cos: float) -> bool:
    return user.facing_x * dx + user.facing_y * dy > cone_cos * length(dx, dy)


@kernel
def _miss(user: Record, person: Record) -> float:
    """How wide the participant's course passes: of the person, or of where IVP would meet them, whichever is less."""
    dx, dy = person.x - user.x, person.y - user.y
    course_x, course_y = unit(user.vx, user.vy)
    miss = abs(course_x * dy - course_y * dx) if course_x * dx + course_y * dy > 0.0 else np.inf
    time, ivp_x, ivp_y = interception(dx, dy, person.route_vx, person.route_vy, length(user.vx, user.vy))
    if time < np.inf and course_x * ivp_x + course_y * ivp_y > 0.0:
        miss = min(miss, time * abs(course_x * ivp_y - course_y * ivp_x))
    return miss
