"""Feet that roll from heel to toe, a pelvis that rides over them, and the legs between."""

import math
from typing import NamedTuple

import numpy as np

from crowd.kernel import fast_kernel
from crowd.state import Record
from vrclient.people.animation.curves import (
    DEGREE,
    clamp,
    crest,
    forward_of,
    mix,
    part,
    ramp,
    seen_from,
    size,
    small_sine,
    soft_min,
    spring,
    wander,
)
from vrclient.people.animation.footwork import STANCE, foot_phase, swing_share
from vrclient.people.animation.memory import ANKLE, HEAD, HIPS, SHANK, THIGH, TOES
from vrclient.people.animation.space import (
    above,
    aimed,
    attach,
    carried,
    dot,
    joint,
    length,
    oriented,
    pitched,
    place,
    plus,
    scaled,
    span,
    then,
    turned,
    yawed,
)
from vrclient.people.skeleton import TO_RIGHT
from vrclient.tracking.poses import Quaternion, Vector

# Angles and lengths are those of an ordinary walk; lengths are in leg lengths, and times in gait cycles.
_STRIKE_PITCH, _PUSH_OFF_PITCH, _MOST_VIGOUR = 21 * DEGREE, 55 * DEGREE, 1.2
_FLAT_FROM, _FLAT_UNTIL, _SOONER_WHEN_BRISK = 0.1, 0.38, 0.35
_HEEL = 0.5  # how far the heel is behind the ankle, of how far the ball is ahead
_TOE_LENGTH, _TOES_BEND = 0.08, 33 * DEGREE
_LIFT, _LIFT_ONSET, _LATE_LIFT, _LEAST_LIFT, _CLEARANCE = 0.06, 0.2, 0.008, 0.035, 0.014
_EAGERNESS = 0.9  # a foot gathers speed sooner than it loses it
_TRAILING_FROM, _TRAILING_TO = 0.2, 0.72  # a foot this far behind lifts its heel, whatever the phase
_SWING_SLACK, _SWING_BEND = 0.2, 0.015  # in mid-air: how far out of reach it may be, and the knee's give

_STANDING_SAG, _WALKING_SAG, _DEEPEST_DIP = 0.0005, 0.017, 0.16
_BOB, _BOB_LAG = 0.048, 0.042
_ROUNDING, _DIP_STIFFNESS, _FASTEST_DIP = 0.014, 18.0, 0.3  # leg lengths, 1/s and m/s
_SOFT_KNEE = 0.035  # a knee eases into straightness over this last stretch of its travel
_PELVIS_TURN, _PELVIS_TILT = 5.5 * DEGREE, 3.2 * DEGREE
_SWAY, _SLOW_SWAY = 0.024, 0.036
_WEIGHT_SHIFT, _WEIGHT_TILT, _SHIFTS_A_SECOND = 0.036, 3.0 * DEGREE, 0.07
_FLINCH_SAG, _FLINCH_BACK = 0.02, 0.03
_FOLLOWS_FEET, _FOLLOWS_SHOULDERS = 0.45, 0.45  # shares of their turn that the pelvis takes


class _Foot(NamedTuple):
    ankle: Vector
    rotation: Quaternion
    toes: Quaternion
    yaw: float
    swing: float


@fast_kernel
def pose_legs(joints: np.ndarray, memory: np.ndarray, feet: np.ndarray, styles: np.ndarray, posed: np.ndarray) -> None:
    for row in range(len(memory)):
        me, style, rest, matrices = memory[row], styles[row], joints[row], posed[row]
        if not me.posed:
            continue
        forward = forward_of(me.heading)
        both = _foot(me, feet[row, 0], style, rest, forward, 0), _foot(me, feet[row, 1], style, rest, forward, 1)
        _pose_pelvis(me, style, rest, forward, both, matrices)
        for side in range(2):
            _pose_leg(both[side], me.pelvis_yaw, rest, side * TO_RIGHT, matrices)


@part
def _roll_of_foot(phase: float, swing: float, vigour: float) -> float:
    """The foot's pitch: heel strike, flat, heel rise, and on through the swing without a kink."""
    flat_until = _FLAT_UNTIL - _SOONER_WHEN_BRISK * max(vigour - 0.9, 0.0)
    if swing > 0.0:
        flick = 2.0 * _PUSH_OFF_PITCH * (1.0 - STANCE) / (STANCE - flat_until)
        return mix(-_PUSH_OFF_PITCH, _STRIKE_PITCH, ramp(swing, 0.0, 1.0)) - flick * swing * (1.0 - swing) ** 3
    rise = max(phase - flat_until, 0.0) / (STANCE - flat_until)
    return _STRIKE_PITCH * ramp(phase, _FLAT_FROM, 0.0) - _PUSH_OFF_PITCH * rise * rise


@part
def _foot(me: Record, foot: Record, style: Record, rest: np.ndarray, forward: complex, side: int) -> _Foot:
    swing, supple = swing_share(me, side), 1.0 - side * style.limp
    share = ramp(swing, 0.0, 1.0) + _EAGERNESS * swing * swing * (1.0 - swing) ** 3
    spot, yaw = foot.planted + (foot.landing - foot.planted) * share, mix(foot.planted_yaw, foot.landing_yaw, share)
    body = seen_from(me.position - spot, forward)
    behind = size(complex(max(body.real, 0.0), 1.4 * max(abs(body.imag) - me.hip_width, 0.0))) / me.leg
    trailing = clamp((behind - _TRAILING_FROM) * (1.0 / (_TRAILING_TO - _TRAILING_FROM)), 0.0, 1.0)
    pitch = min(me.vigour, _MOST_VIGOUR) * supple * _roll_of_foot(foot_phase(me, side), swing, me.vigour)
    pitch -= max(_PUSH_OFF_PITCH * trailing * trailing - max(-pitch, 0.0), 0.0)
    lift = me.leg * _lift(swing, pitch, clamp(me.vigour, 0.0, 1.0), style.lift * supple)

    # The foot pivots on the heel, then on the ball, and once the toes can bend no more, on their tips.
    ankle, ball = joint(rest, ANKLE + side * TO_RIGHT), span(rest, ANKLE + side * TO_RIGHT, TOES + side * TO_RIGHT)
    pivot = ball if pitch < 0.0 else (0.0, -ankle[1], -_HEEL * ball[2])
    tiptoe, toe = -soft_min(pitch + _TOES_BEND, 0.0, 0.5 * _TOES_BEND), _TOE_LENGTH * me.leg
    flat = yawed(yaw + ball[0] / -ball[2])  # less whatever toe-out the rest pose has
    rotation = then(flat, pitched(pitch))
    on_tips = turned(flat, plus(pivot, (0.0, small_sine(tiptoe), -0.5 * tiptoe * tiptoe), toe))
    at = plus(plus(above(spot, ankle[1] + lift), on_tips, 1.0), turned(rotation, pivot), -1.0)
    return _Foot(at, rotation, then(flat, pitched(max(pitch, -tiptoe - 0.6 * lift / toe))), yaw, swing)


@part
def _lift(swing: float, pitch: float, effort: float, boldness: float) -> float:
    """It peaks early in a walk. A second hump carries the foot over the change of pivot from ball to heel."""
    if not swing:
        return 0.0
    hump = 4.0 * swing * (1.0 - swing)
    early = hump * (1.0 - swing) ** 2 * ramp(swing, 0.0, _LIFT_ONSET)
    over = max(1.0 - abs(pitch) / (0.05 + 0.5 * effort), 0.0) ** 2 * ramp(hump, 0.0, 0.7)
    level = mix(_LEAST_LIFT, _LATE_LIFT, effort) * hump * ramp(hump, -0.5, 0.7)
    return boldness * (effort * _LIFT * early + level) + _CLEARANCE * effort * over


@part
def _aloft(foot: _Foot) -> float:
    """1 in mid-swing, where the foot can give way to the leg."""
    return (4.0 * foot.swing * (1.0 - foot.swing)) ** 2


@part
def _pose_pelvis(
    me: Record, style: Record, rest: np.ndarray, forward: complex, both: tuple[_Foot, _Foot], matrices: np.ndarray
) -> None:
    effort = abs(me.vigour)
    on_left = (1.0 - me.astir) * style.restless * (2.0 * ramp(wander(_SHIFTS_A_SECOND * me.clock), -0.3, 0.3) - 1.0)
    sway = me.astir * mix(_SLOW_SWAY, _SWAY, min(effort, 1.0)) * crest(me.phase - 0.29) + _WEIGHT_SHIFT * on_left
    back = length(span(rest, HIPS, HEAD)) * me.bow * (1.0 - me.bow * me.bow / 6.0) + _FLINCH_BACK * me.leg * me.flinch
    me.pelvis_yaw = mix(me.heading, 0.5 * (both[0].yaw + both[1].yaw), _FOLLOWS_FEET) + _FOLLOWS_SHOULDERS * me.shoulder
    me.pelvis_roll = -_PELVIS_TILT * style.hip_swing * effort * crest(me.phase - 0.18) - _WEIGHT_TILT * on_left
    swing = -_PELVIS_TURN * style.hip_swing * me.vigour * crest(me.phase - 0.05)
    rotation = oriented(me.pelvis_yaw + swing, -0.6 * me.bow - 0.3 * style.stoop, me.pelvis_roll)

    middle = scaled(plus(joint(rest, THIGH), joint(rest, THIGH + TO_RIGHT), 1.0), 0.5)
    bob = effort * min(effort, 1.0) * (_WALKING_SAG + _BOB * (0.5 + 0.5 * crest(2.0 * (me.phase - _BOB_LAG))))
    sag = _STANDING_SAG + style.sag + bob + _FLINCH_SAG * me.flinch
    height = min(middle[1], joint(rest, ANKLE)[1] + me.leg) - sag * me.leg - me.crouch
    at, needed = above(me.position + forward * complex(-back, sway * me.leg), height), 0.0
    for side in range(2):  # sink as far as it takes for both legs to reach
        hip = plus(at, turned(rotation, plus(joint(rest, THIGH + side * TO_RIGHT), middle, -1.0)), 1.0)
        x, y, z = plus(both[side].ankle, hip, -1.0)
        reach = math.sqrt(max(me.leg * me.leg - x * x - z * z, 0.0))
        spare = y + reach + _SWING_SLACK * me.leg * _aloft(both[side])
        needed = -soft_min(-needed, spare, me.leg * _ROUNDING * (0.2 + min(size(me.pace), 0.8)))
    _dip(me, soft_min(needed, _DEEPEST_DIP * me.leg, 0.5 * _DEEPEST_DIP * me.leg))
    place(matrices, HIPS, rotation, middle, (at[0], height - me.dip, at[2]))


@part
def _dip(me: Record, needed: float) -> None:
    """Down at once, or a foot would be dragged; up on a spring, or the hips would pop as that foot lifts."""
    before = me.dip
    me.dip, me.dip_speed = spring(me.dip, me.dip_speed, needed, _DIP_STIFFNESS, me.seconds)
    if me.dip < needed:
        me.dip, me.dip_speed = needed, min((needed - before) / (me.seconds + 1e-9), _FASTEST_DIP)


@part
def _pose_leg(foot: _Foot, pelvis_yaw: float, rest: np.ndarray, side: int, matrices: np.ndarray) -> None:
    """Two bones from hip to ankle, with the knee over the foot. `side` is added to the left bones' indices."""
    thigh, shank = span(rest, THIGH + side, SHANK + side), span(rest, SHANK + side, ANKLE + side)
    upper, lower = length(thigh), length(shank)
    line = plus(foot.ankle, carried(matrices, HIPS, joint(rest, THIGH + side)), -1.0)
    distance = length(line) + 1e-9
    along, leg, aloft = scaled(line, 1.0 / distance), upper + lower, _aloft(foot)
    distance = max(soft_min(distance, leg, 4.0 * _SWING_BEND * leg * aloft + 1e-6), 0.15 * leg)  # no snap in mid-air

    kneeward = yawed(mix(pelvis_yaw, foot.yaw, 0.55))
    right = turned(kneeward, (1.0, 0.0, 0.0))
    front = (-right[2] * along[1], right[2] * along[0] - right[0] * along[2], right[0] * along[1])
    down = (distance * distance + upper * upper - lower * lower) / (2.0 * distance)
    square = upper * upper - down * down
    out = math.sqrt(0.5 * (square + math.sqrt(square * square + (_SOFT_KNEE * leg) ** 4)) / (dot(front, front) + 1e-12))
    knee = plus(scaled(along, down), front, out)

    rotation = aimed(kneeward, thigh, knee)
    attach(matrices, rest, THIGH + side, HIPS, rotation)
    rotation = aimed(rotation, shank, plus(scaled(along, distance), knee, -1.0))
    attach(matrices, rest, SHANK + side, THIGH + side, rotation)
    attach(matrices, rest, ANKLE + side, SHANK + side, foot.rotation)
    attach(matrices, rest, TOES + side, ANKLE + side, foot.toes)
