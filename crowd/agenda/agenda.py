"""Everyone's plans for a trial."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crowd.exact import direction
from crowd.parameter import Value
from crowd.stages.intend import intend
from crowd.state import NOBODY, RELATION, STANDING, WALKING, Point
from crowd.walls import Walls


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


class Agenda:
    def __init__(self, people: Sequence[Person]) -> None:
        self.rows = len(people) + 1  # the most people present at once, with the participant
        self.group_names = list(dict.fromkeys(person.group for person in people if person.group))
        self.relations = np.zeros(0, RELATION)  # beyond those that groups, ranks and leaders imply
        self.setting_changes: dict[int, dict[str, Value]] = {}  # by step
        self._people = people
        self._goals = np.array([goal for person in people for goal in person.goals], float).reshape(-1, 2)

    def populate(self, people: np.ndarray, walls: Walls, seed: int) -> None:
        """Fill in the rows of those who are there at the start."""
        groups = {name: index for index, name in enumerate(self.group_names)}
        first_goal = 0
        for row, person in zip(people[1:], self._people, strict=True):
            row["id"], row["present"], row["speed"], row["regrouped"] = person.id, True, person.speed, True
            row["x"], row["y"] = row["leg_x"], row["leg_y"] = person.start
            row["facing_x"], row["facing_y"] = row["gaze_x"], row["gaze_y"] = direction(float(person.heading))
            row["first_goal"], row["goal_count"], row["loops"] = first_goal, len(person.goals), person.loops
            row["group"] = groups.get(person.group or "", NOBODY)
            row["activity"] = WALKING if person.goals else STANDING
            first_goal += len(person.goals)

    def step(self, people: np.ndarray, walls: Walls, seed: int, step: int) -> None:
        """Bring people in and out, and set the fields of `state.INTENTION`."""
        intend(people, self._goals)
