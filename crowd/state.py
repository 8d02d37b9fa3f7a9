"""The state of the crowd: one record a person, in one array. Row 0 is the participant."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from crowd.exact import direction

STEPS_PER_SECOND = 90
STEP = 1.0 / STEPS_PER_SECOND
PARTICIPANT = 0
NOBODY = -1

Record = Any  # one row of a record array; kernels read its fields as attributes
Point = tuple[float, float]

ACTIVITIES = ("walking", "standing", "approaching", "conversing")
WALKING, STANDING, APPROACHING, CONVERSING = range(4)

PERSON = np.dtype(
    [
        *((name, "f8") for name in ("x", "y", "vx", "vy")),
        *((name, "f8") for name in ("facing_x", "facing_y")),  # the body, a unit vector
        *((name, "f8") for name in ("gaze_x", "gaze_y")),  # the gaze that steers, a unit vector
        ("speed", "f8"),  # natural walking speed
        *((name, "f8") for name in ("route_vx", "route_vy")),  # what the route alone asks for
        *((name, "f8") for name in ("goal_vx", "goal_vy")),  # what the person intends
        *((name, "f8") for name in ("chosen_vx", "chosen_vy")),  # that, after avoidance
        *((name, "f8") for name in ("turn_to_x", "turn_to_y")),  # where to face; (0, 0) is along the walk
        *((name, "f8") for name in ("push_x", "push_y")),  # this step's correction from other bodies
        ("evidence", "f8"),  # seconds for which the participant has seemed to want this person
        ("id", "i4"),
        ("group", "i4"),  # index into the group names, or NOBODY
        *((name, "i4") for name in ("first_goal", "goal_count", "goal")),  # a slice of the goals, and the current one
        ("activity", "i1"),
        ("present", "?"),
        ("loops", "?"),
        ("touching", "?"),  # the participant
    ],
    align=True,
)


@dataclass(frozen=True)
class Person:
    """Someone as a scene describes them."""

    id: int
    start: Point
    heading: float
    speed: float
    goals: Sequence[Point] = ()
    loops: bool = False
    group: str | None = None


def group_names(people: Sequence[Person]) -> list[str]:
    return list(dict.fromkeys(person.group for person in people if person.group))


def initial_state(people: Sequence[Person]) -> tuple[np.ndarray, np.ndarray]:
    """The records, and everyone's goals end to end (g × 2)."""
    state = np.zeros(len(people) + 1, PERSON)
    state["group"] = NOBODY
    groups = {name: index for index, name in enumerate(group_names(people))}
    goals: list[Point] = []
    for row, person in zip(state[1:], people, strict=True):
        row["id"], row["present"], row["speed"] = person.id, True, person.speed
        row["x"], row["y"] = person.start
        row["facing_x"], row["facing_y"] = row["gaze_x"], row["gaze_y"] = direction(float(person.heading))
        row["first_goal"], row["goal_count"], row["loops"] = len(goals), len(person.goals), person.loops
        row["group"] = groups.get(person.group or "", NOBODY)
        row["activity"] = WALKING if person.goals else STANDING
        goals.extend(person.goals)
    return state, np.array(goals, float).reshape(-1, 2)
