"""The floor that people can walk on, and its walls."""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely

from crowd.walls import WALL
from scenes.place import Place
from scenes.place_values import Point

_BLOCKS_SIGHT = 1.4  # metres
_HIDES_A_PERSON = 2.2


def free_floor(scene: Place) -> shapely.Geometry:
    obstacles = [shapely.Polygon(obstacle.polygon) for obstacle in scene.solids()]
    return shapely.Polygon(scene.walkable).difference(shapely.union_all(obstacles))


def wall_segments(scene: Place) -> np.ndarray:
    """WALL records, taken from the file's own corners so that no library's rounding enters the model."""
    outlines = [(scene.walkable, True, scene.wall_height)]
    return segments_of(outlines + [(obstacle.polygon, False, obstacle.height) for obstacle in scene.solids()])


def screens(scene: Place) -> np.ndarray:
    """The walls that hide a whole person. Props never count, since most can be seen through."""
    outlines = [(scene.walkable, True, scene.wall_height)]
    outlines += [(obstacle.polygon, False, obstacle.height) for obstacle in scene.obstacles]
    return segments_of(outline for outline in outlines if outline[2] >= _HIDES_A_PERSON)


def segments_of(outlines: Iterable[tuple[Sequence[Point], bool, float]]) -> np.ndarray:
    """Each outline is its corners, whether the floor is inside it, and its height."""
    segments = []
    for corners, floor_inside, height in outlines:
        ring = counter_clockwise(corners)[:: 1 if floor_inside else -1]
        pairs = zip(ring, [*ring[1:], ring[0]], strict=True)
        segments += [(*a, *b, height >= _BLOCKS_SIGHT) for a, b in pairs if a != b]
    return np.array(segments, WALL)


def counter_clockwise(corners: Sequence[Point]) -> list[Point]:
    return list(corners if shapely.LinearRing(corners).is_ccw else corners[::-1])
