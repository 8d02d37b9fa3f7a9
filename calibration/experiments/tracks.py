"""Running a made-up crowd on a bare floor, and keeping where everyone went."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from crowd import Simulation
from crowd.agenda.agenda import Agenda
from crowd.agenda.plans import Person
from crowd.state import STEPS_PER_SECOND, Point
from crowd.walls import WALL

Settings = Mapping[str, Any]


@dataclass(frozen=True)
class Tracks:
    """What could be seen of everyone, in the order they were given."""

    shown: np.ndarray  # frames × people, `SHOWN` records
    interval: float  # seconds between frames

    @property
    def positions(self) -> np.ndarray:
        """frames × people × 2."""
        return np.stack([self.shown["x"], self.shown["y"]], axis=-1).astype(float)

    @property
    def velocities(self) -> np.ndarray:
        """(frames − 1) × people × 2, from the positions."""
        return np.diff(self.positions, axis=0) / self.interval


def rectangle(left: float, bottom: float, right: float, top: float) -> list[Point]:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def walls_of(floor: Sequence[Point], *obstacles: Sequence[Point]) -> np.ndarray:
    """WALL records from counter-clockwise outlines."""
    rings = [list(floor), *(list(obstacle)[::-1] for obstacle in obstacles)]
    return np.array([(*a, *b, True) for ring in rings for a, b in zip(ring, ring[1:] + ring[:1], strict=True)], WALL)


def walker(number: int, start: Sequence[float], velocity: Point, distance: float = 60.0, **more: Any) -> Person:
    """Someone already under way along an axis, to a goal `distance` metres on."""
    x, y, speed = float(start[0]), float(start[1]), abs(velocity[0]) + abs(velocity[1])
    heading = {(1, 0): 0, (0, 1): 90, (-1, 0): 180, (0, -1): 270}[
        round(velocity[0] / speed), round(velocity[1] / speed)
    ]
    goal = (x + distance * velocity[0] / speed, y + distance * velocity[1] / speed)
    return Person(number, (x, y), heading, speed, [goal], velocity=velocity, **more)


def record(simulation: Simulation, seconds: float, every: int = 9) -> Tracks:
    frames = [simulation.snapshot()[1:]]
    for step in range(1, round(seconds * STEPS_PER_SECOND) + 1):
        simulation.step()
        if step % every == 0:
            frames.append(simulation.snapshot()[1:])
    return Tracks(np.stack(frames), every / STEPS_PER_SECOND)


def run(
    people: Sequence[Person], walls: np.ndarray, settings: Settings, seed: int, seconds: float, every: int = 9
) -> Tracks:
    return record(Simulation(Agenda(people), walls, seed, settings), seconds, every)


def scattered(random: np.random.Generator, count: int, box: Sequence[float], apart: float = 0.6) -> np.ndarray:
    """Up to `count` points in (left, bottom, right, top), no two nearer than `apart`."""
    points = np.empty((count, 2))
    found = 0
    for point in random.uniform(box[:2], box[2:], (60 * count, 2)).round(3):
        if not found or np.square(points[:found] - point).sum(axis=1).min() >= apart * apart:
            points[found] = point
            found += 1
            if found == count:
                break
    return points[:found]
