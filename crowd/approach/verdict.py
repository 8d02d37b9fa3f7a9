"""Whether the evidence singles someone out.

The best-aimed-at person responds if the aim is better than chance would give here. Chance gives more in a flow of
people who walk the participant's way, among many, for one of a party, and for someone who drifted into the path.
The weights were fitted to real walkers and simulated approaches; docs/intent.md has the method.
"""

import numpy as np

from crowd.approach.evidence import ALONG_COS, INTERCEPTION, PURSUIT
from crowd.exact import TINY, length
from crowd.kernel import inline_kernel, kernel
from crowd.state import NOBODY, PARTICIPANT, Record
from crowd.walls import Walls, in_sight

_USUAL_ERROR = 0.068  # radians; misfits are in squares of this
_PRESENT_ERROR_WEIGHT = 0.4  # beside the mean error's 1
_FAR, _LONG = 10.0, 10.0  # metres and seconds, the scales of the terms below
_SLOWEST_CLOSING = 0.1  # m/s
_MOVING = 0.5  # m/s
_CONTENDS_EARLY = 0.5  # seconds short of the dwell from which a better candidate blocks a worse

# Ranking: what counts against a candidate beside the misfit.
_FOR_DISTANCE, _FOR_TIME, _FOR_MOVING, _FOR_INTERCEPTION, _FOR_DRIFTING_IN = 2.2, 1.05, 0.48, 0.68, 0.52
# The misfit allowed, near and its fall by _FAR, for someone standing, oncoming, crossing and leaving.
_NEAR_ALLOWANCE, _ALLOWANCE_FALL = (8.8, 5.4, 10.0, 0.7), (2.8, 15.1, 10.8, 1.1)
_LEAST_ALLOWANCE, _ALLOWANCE_FOR_TIME = 0.4, 2.1
# What is left of it.
_DRIFTED_IN, _IN_A_FLOW, _IN_A_PARTY, _FOR_EACH_RIVAL = 0.08, 0.05, 0.05, 0.57
_FLOW_FROM, _FLOW_SPAN = 0.28, 0.15  # share of the other walkers who go along the participant's line
_PARTY_DISTANCE, _PARTY_SPEED = 1.3, 0.5  # metres, and m/s of difference
# Walking right up to someone counts anywhere.
_SURE_SECONDS, _SURE_DISTANCE, _SURE_TIME, _SURE_MEAN_ERROR, _SURE_MISS = 3.5, 2.5, 3.0, 0.06, 0.15
_LOOK_FOR_DISTANCE = 0.02  # radians a metre


@kernel
def looked_at(people: np.ndarray, aims: np.ndarray, walls: Walls, approach: Record) -> int:
    """The row of the person whom a standing participant has looked at for long enough, or NOBODY."""
    user = people[PARTICIPANT]
    best, best_rank = NOBODY, np.inf
    for index in range(1, len(people)):
        aim, person = aims[index, PURSUIT], people[index]
        if aim.looked_at > max(approach.look_dwell - _CONTENDS_EARLY, 0.0):
            rank = abs(aim.error) + _LOOK_FOR_DISTANCE * length(person.x - user.x, person.y - user.y)
            if rank < best_rank and in_sight(walls, user.x, user.y, person.x, person.y):
                best, best_rank = index, rank
    return best if best != NOBODY and aims[best, PURSUIT].looked_at >= approach.look_dwell else NOBODY


@kernel
def headed_for(people: np.ndarray, aims: np.ndarray, walls: Walls, meeting: Record, approach: Record) -> int:
    """The row of the person whom a walking participant means to meet, or NOBODY."""
    user = people[PARTICIPANT]
    best, best_way, best_rank = NOBODY, PURSUIT, np.inf
    for index in range(1, len(people)):
        for way in (PURSUIT, INTERCEPTION):
            aim, person = aims[index, way], people[index]
            if aim.seconds > max(approach.dwell - _CONTENDS_EARLY, 0.0):
                rank = _rank(user, person, aim, way, approach)
                if rank < best_rank and in_sight(walls, user.x, user.y, person.x, person.y):
                    best, best_way, best_rank = index, way, rank
    return best if best != NOBODY and _convincing(people, best, aims[best, best_way], meeting, approach) else NOBODY


@inline_kernel
def _misfit(aim: Record) -> float:
    squared = aim.mean_error * aim.mean_error + _PRESENT_ERROR_WEIGHT * aim.error * aim.error
    return squared / (_USUAL_ERROR * _USUAL_ERROR)


@inline_kernel
def _distance_and_time(user: Record, person: Record) -> tuple[float, float]:
    dx, dy = person.x - user.x, person.y - user.y
    distance = max(length(dx, dy), TINY)
    closing = ((user.vx - person.vx) * dx + (user.vy - person.vy) * dy) / distance
    return distance, distance / closing if closing > _SLOWEST_CLOSING else np.inf


@inline_kernel
def _squared(value: float) -> float:
    return value * value


@kernel
def _rank(user: Record, person: Record, aim: Record, way: int, approach: Record) -> float:
    distance, time = _distance_and_time(user, person)
    if distance > approach.reach:
        return np.inf
    moving = min(length(person.vx, person.vy) / _MOVING, 1.0)
    rank = _misfit(aim) + _FOR_DISTANCE * _squared(distance / _FAR) + _FOR_TIME * _squared(time / _LONG)
    return rank + moving * (_FOR_MOVING + _FOR_INTERCEPTION * way) + (0.0 if aim.chosen else _FOR_DRIFTING_IN)


@kernel
def _convincing(people: np.ndarray, index: int, aim: Record, meeting: Record, approach: Record) -> bool:
    user, person = people[PARTICIPANT], people[index]
    distance, time = _distance_and_time(user, person)
    if aim.seconds < approach.dwell:
        return False
    close = aim.seconds > _SURE_SECONDS and distance < _SURE_DISTANCE and time < _SURE_TIME
    if close and abs(aim.mean_error) < _SURE_MEAN_ERROR and abs(aim.error) * distance < _SURE_MISS:
        return True
    speed = max(length(person.vx, person.vy), TINY)
    outward = (person.vx * (person.x - user.x) + person.vy * (person.y - user.y)) / (distance * speed)
    moving = min(speed / _MOVING, 1.0)
    along = moving * outward * outward
    shares = (1.0 - moving, along * (outward < 0.0), moving - along, along * (outward >= 0.0))
    # A course toward someone who crosses is harder to hold, so it may be a metre wider.
    if max(abs(aim.error) * distance, abs(aim.mean_miss)) > approach.miss_distance + shares[2]:
        return False
    allowance = 0.0
    for kind in range(len(shares)):
        allowance += shares[kind] * (_NEAR_ALLOWANCE[kind] - _ALLOWANCE_FALL[kind] * _squared(distance / _FAR))
    allowance = max(allowance, _LEAST_ALLOWANCE) - _ALLOWANCE_FOR_TIME * _squared(time / _LONG)
    allowance *= (1.0 if aim.chosen else _DRIFTED_IN) / (1.0 + _FOR_EACH_RIVAL * max(meeting.people_ahead - 1.0, 0.0))
    return _misfit(aim) < approach.sensitivity * allowance * _left_by_surroundings(people, index, approach)


@kernel
def _left_by_surroundings(people: np.ndarray, index: int, approach: Record) -> float:
    user, person = people[PARTICIPANT], people[index]
    walkers, along, in_a_party = 0, 0, False
    for row in range(1, len(people)):
        other = people[row]
        if row == index or not other.present or length(other.x - user.x, other.y - user.y) > approach.reach:
            continue
        if length(other.vx, other.vy) > _MOVING:
            walkers += 1
            speeds = length(other.vx, other.vy) * length(user.vx, user.vy)
            along += abs(other.vx * user.vx + other.vy * user.vy) > ALONG_COS * speeds
        beside = length(other.x - person.x, other.y - person.y) < _PARTY_DISTANCE
        in_a_party |= beside and length(other.vx - person.vx, other.vy - person.vy) < _PARTY_SPEED
    flow = min(max((along / (walkers + 1) - _FLOW_FROM) / _FLOW_SPAN, 0.0), 1.0)
    return (1.0 - flow * (1.0 - _IN_A_FLOW)) * (_IN_A_PARTY if in_a_party else 1.0)
