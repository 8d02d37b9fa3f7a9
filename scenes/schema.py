"""The scene file, table by table."""

from typing import Annotated, Any, Literal

from pydantic import Field, Strict

from scenes.documents import Table
from scenes.parameters import Plain
from scenes.place import Number, Place, Point

FORMAT_VERSION = 1
MOST_PEOPLE = 20_000


class ParticipantStart(Table):
    start: Point = (0.0, 0.0)
    heading: Number = Field(default=0.0, ge=-720, le=720)
    goal: Point | None = Field(default=None, description="Where a study's trial sends the participant.")


class ScenePerson(Table):
    id: Annotated[int, Strict()] | None = Field(default=None, ge=1, le=1_000_000)
    start: Point
    heading: Number | None = Field(default=None, ge=-720, le=720, description="By default, toward the goal.")
    goal: Point | None = None
    via: list[Point] = Field(default=[], description="Places to pass on the way to the goal.")
    loop: bool = Field(default=False, description="Walk via, goal and start again and again.")
    speed: Number = Field(default=1.3, ge=0, le=6)
    group: str | None = None


class SceneFile(Place):
    version: Literal[1] = 1
    parameters: dict[str, Plain] = {}
    participant: ParticipantStart = ParticipantStart()
    people: list[ScenePerson] = Field(default=[], max_length=MOST_PEOPLE)
    settings: dict[str, Any] = Field(default={}, description="The scene's own defaults for the model's settings.")
