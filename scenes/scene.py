"""Loading a scene, and turning it into a simulation."""

import itertools
import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from crowd.agenda.agenda import Agenda, Person
from crowd.errors import InputError, did_you_mean
from crowd.parameter import Value, flattened
from crowd.simulation import Simulation
from scenes.checks import problems
from scenes.documents import Document
from scenes.floor_plan import wall_segments
from scenes.parameters import with_parameters
from scenes.schema import FORMAT_VERSION, SceneFile

_BUNDLED = Path(__file__).parent / "bundled"


class Scene:
    """A checked scene. Get one from `load`."""

    def __init__(self, name: str, document: Document) -> None:
        self.name = name
        self.file = document.parsed(SceneFile, FORMAT_VERSION)
        if found := problems(self.file):
            raise document.error(found)

    @property
    def parameters(self) -> dict[str, Value]:
        """The value in force of each of the scene's parameters."""
        return dict(self.file.parameters)

    def simulation(self, seed: int = 0, settings: Mapping[str, Any] | None = None) -> Simulation:
        """A new simulation at time 0. `settings` override the scene's own."""
        chosen = flattened(self.file.settings) | flattened(settings or {})
        return Simulation(Agenda(self._people()), wall_segments(self.file), seed, chosen)

    def resolved(self) -> dict[str, Any]:
        """The scene with every default filled in, as a trial's manifest keeps it."""
        return self.file.model_dump(mode="json")

    def _people(self) -> list[Person]:
        taken = {person.id for person in self.file.people}
        free_ids = (number for number in itertools.count(1) if number not in taken)
        people = []
        for person in self.file.people:
            goals = [*person.via, *([person.goal] if person.goal else []), *([person.start] if person.loop else [])]
            x, y = goals[0] if goals else self.file.participant.start
            # Whole degrees hide the differences between one platform's atan2 and another's.
            toward = round(math.degrees(math.atan2(y - person.start[1], x - person.start[0])))
            heading = toward if person.heading is None else person.heading
            number = person.id or next(free_ids)
            people.append(Person(number, person.start, heading, person.speed, goals, person.loop, person.group))
        return people


def bundled_names() -> list[str]:
    return sorted(path.stem for path in _BUNDLED.glob("*.toml"))


def load(scene: str | os.PathLike[str], parameters: Mapping[str, Any] | None = None) -> Scene:
    """A scene from its file, or a bundled one by name. `parameters` override the defaults in the file."""
    path = _BUNDLED / f"{scene}.toml" if scene in bundled_names() else Path(scene)
    if not os.path.lexists(path):
        raise InputError(
            f"{scene}: there is no such scene file or bundled scene. {did_you_mean(str(scene), bundled_names())}"
        )
    return Scene(path.stem, _with_its_place(with_parameters(Document.read(path), parameters or {})))


def _with_its_place(document: Document) -> Document:
    """`place = "mall"` brings in a bundled floor plan with its looks. The scene's own tables are added to it."""
    content = dict(document.content)
    if (name := content.pop("place", None)) is None:
        return document
    places = {path.stem: path for path in (_BUNDLED / "places").glob("*.toml")}
    if not isinstance(name, str) or name not in places:
        raise document.error([(("place",), f"there is no such place. {did_you_mean(str(name), places)}")])
    for key, value in Document.read(places[name]).content.items():
        if key not in content:
            content[key] = value
        elif key != "walkable" and isinstance(value, list) and isinstance(content[key], list):
            content[key] = content[key] + value
    return Document(document.name, content, document.text)
