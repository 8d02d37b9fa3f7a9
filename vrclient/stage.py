"""The participant in a scene on a live display: where they stand in it, and what they see."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from scenes import Scene
from scenes.floor_plan import free_floor
from vrclient.display.frame import Display, Frame
from vrclient.render.renderer import Renderer
from vrclient.tracking.locomotion import Locomotion
from vrclient.tracking.placement import Placement
from vrclient.tracking.poses import Pose


class Stage:
    def __init__(self, display: Display, scene: Scene, seed: int, settings: Mapping[str, Any]) -> None:
        self.display = display
        self.renderer = Renderer(scene, seed, settings)
        self.placement = Placement()
        self.head: Pose | None = None  # in the scene; the last one known
        self._start = scene.file.participant
        self._eye_height = None if display.knows_floor else settings["participant.eye_height"]
        self._locomotion = Locomotion(settings, free_floor(scene.file), display.worn)
        self._recentring = False

    def follow(self, frame: Frame, seconds: float) -> bool:
        """Move the head by this frame's tracking and `seconds` of stick. True if the room was moved under it."""
        self._recentring |= frame.recentred
        if frame.head is None or (self.head is None and not frame.focused):
            return False
        if self.head is None:
            self.placement.put(frame.head, self._start.start, self._start.heading, self._eye_height)
        elif self._recentring:  # the participant has not moved, so neither may the scene
            self.placement.put(frame.head, self.head.plan_position, self.head.heading, self.head.position[1])
        self._locomotion.drive(self.placement, frame.head, frame.controls, seconds)
        self.head = self.placement.to_scene(frame.head)
        recentred, self._recentring = self._recentring, False
        return recentred

    def show(self, frame: Frame, shown: np.ndarray, time: float) -> None:
        """Draw the crowd as it is at this time of the trial."""
        if self.head is None or not frame.eyes:
            self.display.show(None)
            return
        eyes = [eye._replace(pose=self.placement.to_scene(eye.pose)) for eye in frame.eyes]
        self.renderer.prepare(shown, self.head, eyes, time)
        self.display.show(self.renderer.draw)
