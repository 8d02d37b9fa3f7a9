"""The floor that people can walk on, and its walls."""

import numpy as np
import shapely

from crowd.walls import WALL
from scenes.schema import SceneFile

_BLOCKS_SIGHT = 1.4  # metres


def free_floor(scene: SceneFile) -> shapely.Geometry:
    obstacles = [shapely.Polygon(obstacle.polygon) for obstacle in scene.solids()]
    return shapely.Polygon(scene.walkable).difference(shapely.union_all(obstacles))


def wall_segments(scene: SceneFile) -> np.ndarray:
    """WALL records, taken from the file's own corners so that no library's rounding enters the model."""
    outlines = [(scene.walkable, True, scene.wall_height)]
    outlines += [(obstacle.polygon, False, obstacle.height) for obstacle in scene.solids()]
    segments = []
    for corners, floor_inside, height in outlines:
        ring = corners if shapely.LinearRing(corners).is_ccw == floor_inside else corners[::-1]
        pairs = zip(ring, [*ring[1:], ring[0]], strict=True)
        segments += [(*a, *b, height >= _BLOCKS_SIGHT) for a, b in pairs if a != b]
    return np.array(segments, WALL)
