"""Everyone in one instanced, skinned draw call, over their contact shadows."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from vrclient.display.frame import Eye
from vrclient.people.animation import Animator
from vrclient.people.figure import MATERIALS, built_in_figure, colours_of, size_of
from vrclient.people.skeleton import BONES
from vrclient.render.buffers import Mesh, TextureBuffer, square
from vrclient.render.gl import GL
from vrclient.render.program import load_program
from vrclient.tracking.poses import Pose


class CrowdLayer:
    def __init__(self, seed: int, settings: Mapping[str, Any]) -> None:
        self.description = {"source": "built-in"}
        self._seed, self._settings = seed, settings
        self._figure = figure = built_in_figure()
        attributes = [figure.vertices, figure.normals, figure.bones, figure.weights, figure.materials[:, None]]
        self._mesh, self._square = Mesh(attributes, figure.triangles), square()
        self._matrices, self._colours, self._places = TextureBuffer(), TextureBuffer(), TextureBuffer()
        self._program = load_program("person", BONES=len(BONES), MATERIALS=len(MATERIALS))
        GL.glUniform1i(GL.glGetUniformLocation(self._program, "colours"), 1)
        self._shadow_program = load_program("contact_shadow")
        self._animator: Animator | None = None
        self._ids = np.zeros(0, np.int32)
        self._count = 0
        self.highlighted: int | None = None  # a person's id

    def prepare(self, shown: np.ndarray, head: Pose, eyes: Sequence[Eye], time: float) -> None:
        self._animator = self._animator or Animator(len(shown), self._seed, self._settings)
        rows = np.flatnonzero(shown["present"][1:]) + 1
        if not np.array_equal(self._ids, shown["id"][rows]):
            self._ids = shown["id"][rows]
            self._animator.joints[rows] = size_of(self._seed, self._ids)[:, None, None] * self._figure.joints
            self._colours.upload(colours_of(self._seed, self._ids))
        matrices = self._animator.pose(shown, head, time)[rows]
        matrices[..., :3] *= size_of(self._seed, self._ids)[:, None, None, None]
        self._matrices.upload(matrices)
        self._places.upload(np.column_stack([shown[field][rows] for field in ("x", "y", "facing_x", "facing_y")]))
        self._count = len(rows)

    def draw(self, eyes: int) -> None:
        GL.glUseProgram(self._shadow_program)
        self._places.bind(0)
        GL.glEnable(GL.GL_BLEND)
        GL.glBlendFuncSeparate(GL.GL_SRC_ALPHA, GL.GL_ONE_MINUS_SRC_ALPHA, GL.GL_ZERO, GL.GL_ONE)
        GL.glDepthMask(False)
        self._square.draw(self._count * eyes)
        GL.glDepthMask(True)
        GL.glDisable(GL.GL_BLEND)
        GL.glUseProgram(self._program)
        self._matrices.bind(0)
        self._colours.bind(1)
        self._mesh.draw(self._count * eyes)

    def release(self) -> None:
        for part in (self._mesh, self._square, self._matrices, self._colours, self._places):
            part.release()
        for program in (self._program, self._shadow_program):
            GL.glDeleteProgram(program)
