"""From snapshots of the crowd to skinning matrices: walking legs, a head that gestures and eyes that converge."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from crowd.events import NOD, SHAKE, TOSS
from crowd.kernel import kernel
from crowd.state import Record
from vrclient.people.skeleton import BONE, BONES, PARENTS, TO_RIGHT
from vrclient.tracking.poses import Pose

_HEAD, _EYE, _PHONE = BONE["head"], BONE["left_eye"], BONE["phone"]
_UPPER_ARM, _LOWER_ARM = BONE["left_upper_arm"], BONE["left_lower_arm"]
_UPPER_LEG, _LOWER_LEG, _FOOT = BONE["left_upper_leg"], BONE["left_lower_leg"], BONE["left_foot"]
_MEMORY = np.dtype([("phase", "f8"), ("yaw", "f8"), ("pitch", "f8")])
_GESTURE_SECONDS = 1.2


class Animator:
    """Poses any body that has the skeleton's joints. Whoever casts the bodies fills in `joints`."""

    def __init__(self, rows: int, seed: int, settings: Mapping[str, Any]) -> None:
        self.joints = np.zeros((rows, len(BONES), 3), np.float32)  # each row's rest pose, at its true size
        self._matrices = np.zeros((rows, len(BONES), 3, 4), np.float32)
        self._memory = np.zeros(rows, _MEMORY)
        self._angles = np.zeros((len(BONES), 3))
        self._time = 0.0

    def pose(self, shown: np.ndarray, head: Pose, time: float) -> np.ndarray:
        """rows × bones × 3 × 4, from the rest pose into the scene. `head` is the participant's."""
        elapsed, self._time = min(max(time - self._time, 0.0), 1.0), time
        _pose_everyone(shown, self.joints, self._memory, head.position, elapsed, self._angles, self._matrices)
        return self._matrices


@kernel
def _pose_everyone(
    shown: np.ndarray,
    joints: np.ndarray,
    memory: np.ndarray,
    target: tuple[float, float, float],
    elapsed: float,
    angles: np.ndarray,
    matrices: np.ndarray,
) -> None:
    for row in range(1, len(shown)):
        person, rest = shown[row], joints[row]
        if not person.present:
            continue
        body_yaw = math.atan2(-person.facing_x, person.facing_y)
        for bone in range(len(angles)):
            angles[bone, 0], angles[bone, 1], angles[bone, 2] = body_yaw, 0.0, 0.0
        drop = _walk(person, rest, memory[row], elapsed, angles)
        _turn_head(person, rest, memory[row], target, elapsed, angles)
        for bone in range(len(angles)):
            x, y, z = person.x + 0.0, rest[0, 1] - drop, -person.y + 0.0
            if bone:
                x, y, z = _carried(matrices[row, PARENTS[bone]], rest[bone])
            if bone in (_EYE, _EYE + TO_RIGHT) and person.eye_contact:
                dx, dy, dz = target[0] - x, target[1] - y, target[2] - z
                angles[bone, 0], angles[bone, 1] = math.atan2(-dx, -dz), math.atan2(dy, math.hypot(dx, dz))
            _set_matrix(matrices[row, bone], angles[bone], rest[bone], x, y, z)


@kernel
def _walk(person: Record, rest: np.ndarray, memory: Record, elapsed: float, angles: np.ndarray) -> float:
    """Swing legs and arms. Returns how far the hips sink."""
    speed, leg = math.hypot(person.vx, person.vy), rest[_UPPER_LEG, 1] - rest[_FOOT, 1]
    stride = 1.2 * math.sqrt(speed) + 1e-6
    memory.phase += speed * elapsed / stride
    swing = math.asin(min(0.25 * stride / leg, 0.6))
    for side in range(2):
        phase, bone = 2 * math.pi * (memory.phase + 0.37 * person.id + 0.5 * side), side * TO_RIGHT
        thigh, knee = swing * math.sin(phase), 2.2 * swing * max(math.cos(phase + 0.4), 0.0) ** 2
        angles[_UPPER_LEG + bone, 1], angles[_LOWER_LEG + bone, 1] = thigh + 0.35 * knee, thigh - 0.65 * knee
        angles[_FOOT + bone, 1] = angles[_FOOT + bone + 1, 1] = 0.4 * thigh - 0.3 * knee
        angles[_UPPER_ARM + bone, 1] = -0.7 * thigh
        for part in range(3):
            angles[_LOWER_ARM + bone + part, 1] = 0.2 - 0.9 * thigh
    return leg * (1 - math.cos(thigh))


@kernel
def _turn_head(
    person: Record,
    rest: np.ndarray,
    memory: Record,
    target: tuple[float, float, float],
    elapsed: float,
    angles: np.ndarray,
) -> None:
    cross = person.facing_x * person.gaze_y - person.facing_y * person.gaze_x
    yaw, pitch = math.atan2(cross, person.facing_x * person.gaze_x + person.facing_y * person.gaze_y), 0.0
    if person.eye_contact:
        pitch = math.atan2(target[1] - rest[_EYE, 1], math.hypot(target[0] - person.x, target[2] + person.y))
    ease = 1 - math.exp(-8 * elapsed)
    memory.yaw += ease * (min(max(yaw, -1.2), 1.2) - memory.yaw)
    memory.pitch += ease * (0.7 * pitch - memory.pitch)
    share = min(person.gesture_age / _GESTURE_SECONDS, 1.0)
    beat, wave = math.sin(2 * math.pi * share) ** 2, math.sin(4 * math.pi * share) * math.sin(math.pi * share)
    for bone in range(len(angles)):
        if bone == _HEAD or PARENTS[bone] == _HEAD:
            angles[bone, 0] += memory.yaw + 0.35 * wave * (person.gesture == SHAKE)
            angles[bone, 1] = memory.pitch - 0.28 * beat * (person.gesture == NOD)
            angles[bone, 2] = 0.3 * math.sin(math.pi * share) ** 2 * (person.gesture == TOSS)


@kernel
def _carried(matrix: np.ndarray, point: np.ndarray) -> tuple[float, float, float]:
    x, y, z = float(point[0]), float(point[1]), float(point[2])
    return (
        matrix[0, 0] * x + matrix[0, 1] * y + matrix[0, 2] * z + matrix[0, 3] + 0.0,
        matrix[1, 0] * x + matrix[1, 1] * y + matrix[1, 2] * z + matrix[1, 3] + 0.0,
        matrix[2, 0] * x + matrix[2, 1] * y + matrix[2, 2] * z + matrix[2, 3] + 0.0,
    )


@kernel
def _set_matrix(matrix: np.ndarray, angles: np.ndarray, joint: np.ndarray, x: float, y: float, z: float) -> None:
    """Yaw, pitch and roll about the joint, which lands at (x, y, z)."""
    cy, sy, cp, sp = math.cos(angles[0]), math.sin(angles[0]), math.cos(angles[1]), math.sin(angles[1])
    cr, sr = math.cos(angles[2]), math.sin(angles[2])
    matrix[0, 0], matrix[0, 1], matrix[0, 2] = cy * cr + sy * sp * sr, sy * sp * cr - cy * sr, sy * cp
    matrix[1, 0], matrix[1, 1], matrix[1, 2] = cp * sr, cp * cr, -sp
    matrix[2, 0], matrix[2, 1], matrix[2, 2] = cy * sp * sr - sy * cr, sy * sr + cy * sp * cr, cy * cp
    matrix[0, 3] = matrix[1, 3] = matrix[2, 3] = 0.0
    moved_x, moved_y, moved_z = _carried(matrix, joint)
    matrix[0, 3], matrix[1, 3], matrix[2, 3] = x - moved_x, y - moved_y, z - moved_z
