"""What a scene's way of saying where comes to on the plan."""

from fnmatch import fnmatchcase
from typing import NamedTuple

from crowd.exact import direction
from scenes.place import Place
from scenes.place_values import Point
from scenes.walk_values import Region, composed

_CIRCLE_CORNERS = 24


class Shape(NamedTuple):
    outline: tuple[Point, ...]
    hole: tuple[Point, ...] = ()
    look_at: Point | None = None


def shapes_of(region: Region, place: Place) -> list[Shape]:
    """Several where areas share a name; none for a point or an unknown name."""
    if region.area is not None:
        named = [area for area in place.areas if composed(area.name) == region.area]
        named = named or [area for area in place.areas if fnmatchcase(composed(area.name), region.area)]
        return [Shape(tuple(area.polygon), look_at=area.look_at) for area in named]
    if region.polygon:
        return [Shape(tuple(region.polygon))]
    if region.at and region.radius:
        inner, outer = region.radius.bounds
        return [Shape(circle(region.at, outer), circle(region.at, inner) if 0 < inner < outer else ())]
    return []


def circle(centre: Point, radius: float) -> tuple[Point, ...]:
    spokes = (direction(360.0 * index / _CIRCLE_CORNERS) for index in range(_CIRCLE_CORNERS))
    return tuple((centre[0] + radius * cosine, centre[1] + radius * sine) for cosine, sine in spokes)
