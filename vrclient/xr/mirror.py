"""The window at the desk, which shows what the participant sees and never holds the headset up."""

import time

from vrclient.display.window import Window, glfw
from vrclient.render.canvas import Canvas

_PERIOD = 1 / 30
_BLOCKED, _RESTS_FOR = 0.008, 1.0  # seconds


class Mirror:
    def __init__(self, visible: bool) -> None:
        self.window = Window("Passerby: the participant's view", 800, 450, visible)
        self._visible, self._due = visible, 0.0
        glfw.swap_interval(0)

    def show(self, canvas: Canvas) -> None:
        if not self._visible or time.perf_counter() < self._due or not all(size := self.window.size):
            return
        canvas.show_in_window(*size, eyes=2)
        start = time.perf_counter()
        glfw.swap_buffers(self.window.handle)
        # Some desktops block a covered window whatever the swap interval; then it is left alone for a while.
        self._due = start + (_RESTS_FOR if time.perf_counter() - start > _BLOCKED else _PERIOD)
