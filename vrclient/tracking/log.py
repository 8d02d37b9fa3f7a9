"""A tracking log in our axes, and its resampling to the simulation's steps."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from crowd.state import STEPS_PER_SECOND
from vrclient.tracking.placement import Placement
from vrclient.tracking.poses import Pose, between
from vrclient.tracking.step_input import StepInput

_SHORTEST_GAP = 0.5  # seconds without a sample before tracking counts as lost
_TELEPORT_SPEED, _TELEPORT_DISTANCE = 8.0, 0.15  # m/s, and metres


@dataclass
class Log:
    times: np.ndarray  # n, seconds from 0, rising; the first sample is valid
    positions: np.ndarray  # n × 3
    orientations: np.ndarray  # n × 4, unit
    valid: np.ndarray  # n; invalid samples hold no usable pose
    jump: np.ndarray  # n
    button: np.ndarray  # n
    notes: list[str] = field(default_factory=list)  # what was assumed or mended, for the user and the manifest

    def pose(self, index: int) -> Pose:
        return Pose(tuple(self.positions[index].tolist()), tuple(self.orientations[index].tolist()))

    @property
    def step_count(self) -> int:
        return int(self.times[-1] * STEPS_PER_SECOND + 1e-3) + 1


def step_inputs(log: Log, start: tuple[float, float], heading: float) -> Iterator[StepInput]:
    """The log at 90 Hz, with its first pose at `start`. Gaps and teleports are never bridged."""
    placement = Placement()
    placement.put(log.pose(0), start, heading)
    spans = np.diff(log.times)
    moved = np.linalg.norm(np.diff(log.positions, axis=0), axis=1)
    gap = np.append(spans > max(_SHORTEST_GAP, 3 * np.median(spans)), False)
    broken = np.append(log.jump[1:] | (moved > np.maximum(_TELEPORT_SPEED * spans, _TELEPORT_DISTANCE)), True)
    broken |= gap | ~log.valid | ~np.append(log.valid[1:], False)
    head, previous = log.pose(0), 0
    for step in range(log.step_count):
        time = step / STEPS_PER_SECOND
        index = int(log.times.searchsorted(time + 1e-6)) - 1
        valid = bool(log.valid[index]) and not (gap[index] and time - log.times[index] > _SHORTEST_GAP / 5)
        if valid:
            head = log.pose(index)
            if not broken[index]:
                head = between(head, log.pose(index + 1), float((time - log.times[index]) / spans[index]))
        jump = valid and bool(broken[previous:index].any())
        button = bool(log.button[min(previous + 1, index) : index + 1].any())
        yield StepInput.of(placement.to_scene(head), valid, jump, button)
        previous = index
