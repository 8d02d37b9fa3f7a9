"""First-person pictures with no window."""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np

from scenes import Scene
from vrclient.display.frame import single_eye
from vrclient.render.canvas import Canvas
from vrclient.render.offscreen import offscreen_context
from vrclient.render.renderer import Renderer
from vrclient.settings import client_settings
from vrclient.tracking.poses import Pose

_shared_context = functools.cache(offscreen_context)


class Camera:
    def __init__(self, scene: Scene, seed: int, settings: Mapping[str, Any], width: int, height: int) -> None:
        _shared_context().make_current()
        settings = client_settings(settings)
        self.renderer = Renderer(scene, seed, settings)
        self._canvas = Canvas(width, height, settings["display.multisampling"])

    def picture(self, shown: np.ndarray, head: Pose, time: float) -> np.ndarray:
        """height × width × 3 bytes of sRGB."""
        self.renderer.prepare(shown, head, [single_eye(head, self._canvas.width, self._canvas.height)], time)
        self._canvas.paint(self.renderer.draw)
        return self._canvas.pixels()

    def release(self) -> None:
        self.renderer.release()
        self._canvas.release()
