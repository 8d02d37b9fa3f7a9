"""Floor, walls and sky."""

import numpy as np
import shapely

from scenes import Scene
from vrclient.render.buffers import Mesh, square
from vrclient.render.gl import GL
from vrclient.render.program import load_program

_WALL_THICKNESS = 0.3
_LAWN, _PAVING, _PLASTER = (0.13, 0.2, 0.08), (0.33, 0.31, 0.28), (0.6, 0.55, 0.47)


class PlaceLayer:
    def __init__(self, scene: Scene) -> None:
        floor = shapely.Polygon(scene.file.walkable)
        wall = floor.buffer(_WALL_THICKNESS, join_style="mitre").difference(floor)
        land = floor.envelope.buffer(1000, join_style="mitre").difference(floor)
        solids = [(floor, 0.0, _PAVING), (land, 0.0, _LAWN), (wall, scene.file.wall_height, _PLASTER)]
        solids += [(shapely.Polygon(block.polygon), block.height, _PLASTER) for block in scene.file.obstacles]
        shapes = [(_prism(outline, height), colour) for outline, height, colour in solids]
        corners = np.concatenate([triangles for triangles, _ in shapes])
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]).repeat(3, axis=0)
        colours = np.concatenate([np.tile(colour, (3 * len(triangles), 1)) for triangles, colour in shapes])
        self._mesh = Mesh([corners.reshape(-1, 3), normals, colours], np.arange(len(normals)))
        self._program, self._sky_program, self._sky = load_program("place"), load_program("sky"), square()

    def draw(self, eyes: int) -> None:
        GL.glUseProgram(self._program)
        self._mesh.draw(eyes)
        GL.glUseProgram(self._sky_program)
        self._sky.draw(eyes)

    def release(self) -> None:
        for mesh, program in ((self._mesh, self._program), (self._sky, self._sky_program)):
            mesh.release()
            GL.glDeleteProgram(program)


def _prism(outline: shapely.Polygon, height: float) -> np.ndarray:
    """Top and sides; triangles × 3 × 3."""
    triangles = []
    for piece in shapely.orient_polygons(shapely.constrained_delaunay_triangles(outline)).geoms:
        triangles.append([(x, height, -y) for x, y in piece.exterior.coords[:3]])
    for ring in shapely.get_rings(shapely.orient_polygons(outline)) if height else ():
        for (ax, ay), (bx, by) in zip(ring.coords[:-1], ring.coords[1:], strict=True):
            triangles.append([(ax, 0, -ay), (bx, 0, -by), (bx, height, -by)])
            triangles.append([(ax, 0, -ay), (bx, height, -by), (ax, height, -ay)])
    return np.array(triangles)
