"""The ways in which a crowd can go wrong, measured from positions at every step."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import cKDTree

from calibration.experiments.tracks import Tracks, scattered, walls_of
from crowd import Simulation
from crowd.agenda.agenda import Agenda
from crowd.agenda.plans import Person
from crowd.state import STEPS_PER_SECOND

STUCK_TIME, STUCK_DISTANCE = 10, 0.5  # seconds, and metres
_BODY_RADIUS = 0.18
_STEP_OF_A_WALK = 0.001  # metres: 9 cm/s
_NOTICEABLE = 0.01  # m/s of change in a step


@dataclass(frozen=True)
class Faults:
    stuck: int  # people who meant to walk for 10 s and stayed within 0.5 m
    overlap: float  # metres, the deepest between two bodies
    wall_depth: float  # metres, the deepest of a body in a wall
    standing_drift: float  # metres, the most that someone moved in 10 s of standing
    reversals: int  # steps that went back on the step before
    shivers: int  # times that a velocity changed noticeably back and forth four steps running


def faults_of(tracks: Tracks, walls: np.ndarray) -> Faults:
    """`tracks` must hold every step."""
    shown, positions = tracks.shown, tracks.positions
    same = shown["present"][1:] & shown["present"][:-1] & (shown["id"][1:] == shown["id"][:-1])
    steps = np.diff(positions, axis=0) * same[..., None]
    means_to_walk = (shown["target_x"] != shown["x"]) | (shown["target_y"] != shown["y"])
    walking = np.linalg.norm(steps, axis=-1) > _STEP_OF_A_WALK
    changes = np.diff(steps, axis=0) * STEPS_PER_SECOND
    flips = _opposed(changes, np.linalg.norm(changes, axis=-1) > _NOTICEABLE)
    at_rest = ~means_to_walk[1:] & same
    at_rest[STEPS_PER_SECOND:] &= at_rest[:-STEPS_PER_SECOND].copy()  # a second to come to a stop
    at_rest[:STEPS_PER_SECOND] = False
    return Faults(
        stuck=int((_ranges(positions, means_to_walk[1:] & same) < STUCK_DISTANCE).any(axis=0).sum()),
        overlap=_deepest_overlap(positions[::3], shown["present"][::3]),
        wall_depth=_deepest_in_walls(positions[::3][shown["present"][::3]], walls),
        standing_drift=float(np.nan_to_num(_ranges(positions, at_rest)).max(initial=0.0)),
        reversals=int(_opposed(steps, walking).sum()),
        shivers=int((flips[2:] & flips[1:-1] & flips[:-2]).sum()),
    )


def two_way_door(seed: int, settings: dict[str, object] | None = None) -> tuple[Simulation, np.ndarray]:
    """Ten people on each side of a 1.2 m door, who all want to be on the other."""
    random = np.random.default_rng(seed)
    upper = [(8.0, 4.0), (0.15, 4.0), (0.15, 0.6), (-0.15, 0.6), (-0.15, 4.0), (-8.0, 4.0)]
    walls = walls_of([*upper, *((-x, -y) for x, y in upper)])
    people: list[Person] = []
    for side in (-1, 1):
        starts, goals = scattered(random, 10, (1.0, -3.0, 4.0, 3.0)), scattered(random, 10, (4.5, -3.0, 7.0, 3.0), 0.9)
        for start, goal in zip((side * starts).tolist(), (-side * goals).tolist(), strict=True):
            speed = round(random.uniform(1.1, 1.5), 2)
            people.append(Person(len(people) + 1, tuple(start), 90 + 90 * side, speed, [tuple(goal)]))
    return Simulation(Agenda(people), walls, seed, settings), walls


def _opposed(vectors: np.ndarray, counted: np.ndarray) -> np.ndarray:
    return ((vectors[1:] * vectors[:-1]).sum(axis=-1) < 0.0) & counted[1:] & counted[:-1]


def _ranges(positions: np.ndarray, throughout: np.ndarray) -> np.ndarray:
    """windows × people: the farthest from the window's first position, or NaN unless `throughout` holds."""
    span = STUCK_TIME * STEPS_PER_SECOND
    ranges = []
    for start in range(0, len(throughout) - span + 1, STEPS_PER_SECOND):
        farthest = np.linalg.norm(positions[start : start + span + 1 : 9] - positions[start], axis=-1).max(axis=0)
        ranges.append(np.where(throughout[start : start + span].all(axis=0), farthest, np.nan))
    return np.reshape(ranges, (-1, positions.shape[1]))


def _deepest_overlap(positions: np.ndarray, present: np.ndarray) -> float:
    frames = np.nonzero(present)[0]
    points = np.column_stack([positions[present], frames])  # frames lie a metre apart
    pairs = cKDTree(points, balanced_tree=False).query_pairs(2.0 * _BODY_RADIUS, output_type="ndarray")
    return float(
        (2.0 * _BODY_RADIUS - np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1)).max(initial=0)
    )


def _deepest_in_walls(points: np.ndarray, walls: np.ndarray) -> float:
    ends = np.stack([walls[name] for name in ("ax", "ay", "bx", "by")], axis=1).reshape(-1, 2, 2)
    lines = shapely.multilinestrings(ends)
    near = lines.buffer(_BODY_RADIUS)
    shapely.prepare(near)
    touching = points[shapely.contains_xy(near, points)]
    return float((_BODY_RADIUS - shapely.distance(shapely.points(touching), lines)).max(initial=0.0))
