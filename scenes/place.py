"""The place in a scene file: its floor plan, and how it looks."""

from typing import Annotated

from pydantic import Field, Strict

from scenes.documents import Table

Number = Annotated[float, Strict()]
Coordinate = Annotated[float, Strict(), Field(ge=-5000, le=5000)]
Point = tuple[Coordinate, Coordinate]
Polygon = Annotated[list[Point], Field(min_length=3, max_length=5000)]


class Obstacle(Table):
    polygon: Polygon
    height: Number = Field(default=2.5, gt=0, le=500, description="Metres. People see over anything below 1.4.")


class Area(Table):
    """A named part of the floor, for people to come from, go to or wait in."""

    name: str
    polygon: Polygon
    look_at: Point | None = Field(default=None, description="What people who stop here face and look at.")


class Crossing(Table):
    """People step onto it only while its signal is green."""

    polygon: Polygon
    green: Number = Field(default=20.0, gt=0, description="Seconds.")
    red: Number = Field(default=20.0, ge=0, description="Seconds.")
    offset: Number = Field(default=0.0, description="Green while (t + offset) mod (green + red) is below green.")


class Place(Table):
    walkable: Polygon
    wall_height: Number = Field(default=3.0, ge=0, le=500, description="Metres, of the wall round the walkable area.")
    obstacles: list[Obstacle] = Field(default=[], max_length=5000)
    areas: list[Area] = []
    crossings: list[Crossing] = []

    def solids(self) -> list[Obstacle]:
        """Everything that people walk round."""
        return self.obstacles
