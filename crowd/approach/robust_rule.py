"""Who responds, for real heads: evidence must build up before a meeting starts, and a glance does not end one."""

import numpy as np

from crowd.approach.interception import interception
from crowd.approach.meeting import APPROACHED, ENGAGED, INTENDED, NO_STAGE, enter_stage
from crowd.exact import TINY, length, unit
from crowd.kernel import kernel
from crowd.state import NOBODY, PARTICIPANT, STEP, Record
from crowd.walls import Walls, in_sight

_WALKING = 0.35  # m/s
_FORGETTING = 2.0  # evidence fades this many times faster than it builds
_MARGIN = 0.75  # metres that the participant may back away without ending a stage
_PASSING_WIDE = 3.0  # times the miss distance


@kernel
def apply_robust_rule(people: np.ndarray, walls: Walls, meeting: Record, approach: Record, events: np.ndarray) -> None:
    if meeting.partner == NOBODY:
        _seek_partner(people, walls, meeting, approach, events)
    else:
        _keep_partner(people, walls, meeting, approach, events)


@kernel
def _seek_partner(people: np.ndarray, walls: Walls, meeting: Record, approach: Record, events: np.ndarray) -> None:
    user = people[PARTICIPANT]
    walking = length(user.vx, user.vy) > _WALKING
    best, best_score = NOBODY, np.inf
    for index in range(1, len(people)):
        person = people[index]
        dx, dy = person.x - user.x, person.y - user.y
        distance = length(dx, dy)
        wanted = person.present and _attends(user, dx, dy, approach.attention_angle_cos)
        if walking:
            wanted = wanted and distance < approach.reach and _miss(user, person) < approach.miss_distance
        else:
            wanted = wanted and distance < approach.public_distance
        if wanted and in_sight(walls, user.x, user.y, person.x, person.y):
            person.evidence += STEP
            score = abs(user.facing_x * dy - user.facing_y * dx) / max(distance, TINY) + 0.02 * distance
            if person.evidence >= approach.dwell and score < best_score:
                best, best_score = index, score
        else:
            person.evidence = max(person.evidence - _FORGETTING * STEP, 0.0)
    if best != NOBODY:
        distance = length(people[best].x - user.x, people[best].y - user.y)
        enter_stage(people, meeting, best, INTENDED if walking else _stage_at(distance, approach), events)
        for index in range(len(people)):
            people[index].evidence = 0.0


@kernel
def _keep_partner(people: np.ndarray, walls: Walls, meeting: Record, approach: Record, events: np.ndarray) -> None:
    user, partner = people[PARTICIPANT], people[meeting.partner]
    dx, dy = partner.x - user.x, partner.y - user.y
    distance = length(dx, dy)
    held = _attends(user, dx, dy, approach.hold_angle_cos) and in_sight(walls, user.x, user.y, partner.x, partner.y)
    held = held and _stage_at(distance - _MARGIN, approach) >= meeting.stage
    if meeting.stage < ENGAGED and length(user.vx, user.vy) > _WALKING:
        held = held and _miss(user, partner) < max(_PASSING_WIDE * approach.miss_distance, 0.3 * distance)
    meeting.lapse = 0.0 if held else meeting.lapse + STEP
    if meeting.lapse > approach.grace or not partner.present:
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
