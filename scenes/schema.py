"""The scene file, table by table."""

from typing import Annotated, Any, Literal

from pydantic import Field, Strict

from scenes.documents import Table

FORMAT_VERSION = 1
MOST_PEOPLE = 20_000

Number = Annotated[float, Strict()]
Coordinate = Annotated[float, Strict(), Field(ge=-5000, le=5000)]
Point = tuple[Coordinate, Coordinate]
Polygon = Annotated[list[Point], Field(min_length=3, max_length=5000)]


class Obstacle(Table):
    polygon: Polygon
    height: Number = Field(2.5, gt=0, le=500, description="Metres. People see over anything below 1.4.")


class ParticipantStart(Table):
    start: Point = (0.0, 0.0)
    heading: Number = Field(0.0, ge=-720, le=720)


class ScenePerson(Table):
    id: Annotated[int, Strict()] | None = Field(None, ge=1, le=1_000_000)
    start: Point
    heading: Number | None = Field(None, ge=-720, le=720, description="By default, toward the goal or the participant.")
    goal: Point | None = None
    via: list[Point] = Field([], description="Places to pass on the way to the goal.")
    loop: bool = Field(False, description="Walk via, goal and start again and again.")
    speed: Number = Field(1.3, ge=0, le=6)
    group: str | None = None


class SceneFile(Table):
    version: Literal[1] = 1
    walkable: Polygon
    wall_height: Number = Field(3.0, ge=0, le=500, description="Metres, of the wall round the walkable area.")
    obstacles: list[Obstacle] = Field([], max_length=5000)
    participant: ParticipantStart = ParticipantStart()
    people: list[ScenePerson] = Field([], max_length=MOST_PEOPLE)
    settings: dict[str, Any] = Field({}, description="The scene's own defaults for the model's settings.")
