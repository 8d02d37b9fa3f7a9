"""The crowd, stepped 90 times a second."""

import hashlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from crowd.agenda.agenda import Agenda
from crowd.approach.evidence import no_aims
from crowd.approach.meeting import no_meeting
from crowd.approach.parameters import APPROACH
from crowd.approach.respond import respond
from crowd.errors import InputError
from crowd.events import Event, drain, event_buffer
from crowd.exact import unit
from crowd.kernel import kernel
from crowd.parameter import packed
from crowd.parameters import CROWD
from crowd.participant import Participant
from crowd.settings import resolve
from crowd.snapshot import SHOWN, take_snapshot
from crowd.stages.look import look
from crowd.stages.move import move
from crowd.stages.neighbours import MOST_NEIGHBOURS, empty_neighbours, find_neighbours
from crowd.stages.reciprocal import choose_reciprocally
from crowd.state import PARTICIPANT, STANDING, STEPS_PER_SECOND, WALKING, empty_rows
from crowd.walls import index_walls

MODEL_VERSION = 1  # rises whenever anyone's path changes


class Simulation:
    """A pure function of scene, settings, seed and the participant's input. Get one from `Scene.simulation`."""

    def __init__(
        self, agenda: Agenda, walls: np.ndarray, seed: int = 0, settings: Mapping[str, Any] | None = None
    ) -> None:
        if not isinstance(seed, int | np.integer) or not 0 <= seed < 2**63:
            raise InputError(f"the seed cannot be {seed!r}. Make it a whole number from 0 to {2**63 - 1}.")
        self.seed = int(seed)
        self.settings = resolve(settings or {})
        self.group_names = agenda.group_names
        self.steps = 0
        self.events: list[Event] = []  # of the latest step
        self._crowd, self._approach = packed(CROWD, self.settings), packed(APPROACH, self.settings)
        self._agenda, self._people = agenda, empty_rows(agenda.rows)
        self._walls = index_walls(walls)
        agenda.populate(self._people, self._walls, self.seed)
        self._near = empty_neighbours(len(self._people), self._walls)
        self._planes = np.zeros((MOST_NEIGHBOURS + len(walls), 3))
        self._meeting, self._aims = no_meeting(), no_aims(len(self._people))
        self._events = event_buffer(len(self._people))

    def step(self, participant: Participant | None = None) -> None:
        """Advance 1/90 s. Everyone decides from the same snapshot, then everyone moves."""
        people, near, walls, crowd = self._people, self._near, self._walls, self._crowd
        self._place(participant)
        self._agenda.step(people, walls, self.seed, self.steps)
        find_neighbours(people, near, walls, crowd)
        respond(people, self._aims, walls, self._meeting, self._approach, self.seed, self._events)
        choose_reciprocally(people, near, walls, self._planes, crowd, self.steps)
        move(people, near, walls, crowd, self._events)
        look(people, self._meeting)
        self.steps += 1
        self.events = drain(self._events, self.time)

    @property
    def time(self) -> float:
        return self.steps / STEPS_PER_SECOND

    @property
    def ids(self) -> np.ndarray:
        """Everyone now in the scene, without the participant; n."""
        return self._of_those_present("id")[:, 0]

    @property
    def positions(self) -> np.ndarray:
        """n × 2, in metres."""
        return self._of_those_present("x", "y")

    @property
    def velocities(self) -> np.ndarray:
        """n × 2, in metres a second."""
        return self._of_those_present("vx", "vy")

    def snapshot(self) -> np.ndarray:
        """What can be seen now, as new `SHOWN` records."""
        shown = np.zeros(len(self._people), SHOWN)
        take_snapshot(self._people, self._meeting, self._approach, shown)
        return shown

    def digest(self) -> str:
        """A fingerprint of everyone's position and velocity, to the last bit."""
        return hashlib.sha256(self._of_those_present("x", "y", "vx", "vy").astype("<f8").tobytes()).hexdigest()[:16]

    def _of_those_present(self, *fields: str) -> np.ndarray:
        others = self._people[1:]
        return np.column_stack([others[field][others["present"]] for field in fields])

    def _place(self, participant: Participant | None) -> None:
        if participant is None:
            self._people["present"][PARTICIPANT] = False
        else:
            values = (*participant.position, *participant.velocity, *participant.facing)
            _place_participant(self._people, *map(float, values))


@kernel
def _place_participant(
    people: np.ndarray, x: float, y: float, vx: float, vy: float, facing_x: float, facing_y: float
) -> None:
    me = people[PARTICIPANT]
    me.present, me.x, me.y, me.vx, me.vy = True, x, y, vx, vy
    me.facing_x, me.facing_y = unit(facing_x, facing_y)
    me.gaze_x, me.gaze_y = me.facing_x, me.facing_y
    me.activity = WALKING if vx * vx + vy * vy > 0.04 else STANDING
