"""A glfw window with an OpenGL context, and its keyboard."""

import sys
import warnings

from vrclient.errors import DisplayError
from vrclient.render.gl import GL_VERSIONS, INSTALL_ADVICE, USES_EGL, has_screen
from vrclient.tracking.controls import Controls

try:
    import glfw
except ImportError as error:
    raise DisplayError(f"glfw did not load ({error}). {INSTALL_ADVICE}") from None

warnings.simplefilter("ignore", glfw.GLFWError)  # failures are checked and reported below
_KEY_NAMES = {
    code: name[4:].lower() for name, code in vars(glfw).items() if name.startswith("KEY_") and name != "KEY_LAST"
}
_EDITING_KEYS = {glfw.KEY_ENTER: "\n", glfw.KEY_KP_ENTER: "\n", glfw.KEY_BACKSPACE: "\b"}


class Window:
    def __init__(self, title: str, width: int = 1280, height: int = 720, visible: bool = True) -> None:
        if not has_screen() or not glfw.init():
            raise DisplayError(
                "there is no screen to open a window on. Run this on a desktop, or use `replay --video`."
            )
        glfw.default_window_hints()
        glfw.window_hint(glfw.VISIBLE, visible)
        glfw.window_hint(glfw.SCALE_TO_MONITOR, True)
        glfw.window_hint(glfw.OPENGL_PROFILE, glfw.OPENGL_CORE_PROFILE)
        glfw.window_hint(glfw.OPENGL_FORWARD_COMPAT, sys.platform == "darwin")
        if USES_EGL:
            glfw.window_hint(glfw.CONTEXT_CREATION_API, glfw.EGL_CONTEXT_API)
        for major, minor in GL_VERSIONS:
            glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, major)
            glfw.window_hint(glfw.CONTEXT_VERSION_MINOR, minor)
            self.handle = glfw.create_window(width, height, title, None, None)
            if self.handle:
                break
        else:
            raise DisplayError(f"no window with OpenGL 3.3 could be opened. {INSTALL_ADVICE}")
        self._held: set[str] = set()
        self._pressed: list[str] = []
        self._typing = self.typed = ""  # `typed` came before the last `poll`
        glfw.set_key_callback(self.handle, self._on_key)
        self.abandoned = False  # another window has taken the keyboard from it
        glfw.set_window_focus_callback(self.handle, self._on_focus)
        glfw.set_char_callback(self.handle, self._on_character)
        self.make_current()

    def make_current(self) -> None:
        glfw.make_context_current(self.handle)

    def poll(self) -> tuple[Controls, list[str]]:
        """What the keys ask for, and which were pressed since the last call. A quick tap counts as held once."""
        glfw.poll_events()
        pressed, self._pressed = self._pressed, []
        self.typed, self._typing = self._typing, ""
        down = self._held.union(pressed)
        right, turn = ("d" in down) - ("a" in down), ("right" in down) - ("left" in down)
        forward = bool(down & {"w", "up"}) - bool(down & {"s", "down"})
        return Controls(right, forward, turn, "space" in down), pressed

    @property
    def closing(self) -> bool:
        return bool(glfw.window_should_close(self.handle))

    @property
    def size(self) -> tuple[int, int]:
        """In pixels; zero while minimised."""
        return (0, 0) if glfw.get_window_attrib(self.handle, glfw.ICONIFIED) else glfw.get_framebuffer_size(self.handle)

    def close(self) -> None:
        glfw.destroy_window(self.handle)

    def _on_key(self, _window: object, key: int, _scancode: int, action: int, _modifiers: int) -> None:
        name = _KEY_NAMES.get(key, "unknown")
        if action == glfw.PRESS or (action == glfw.REPEAT and key == glfw.KEY_BACKSPACE):
            self._typing += _EDITING_KEYS.get(key, "")
        if action == glfw.PRESS:
            self._held.add(name)
            self._pressed.append(name)
        elif action == glfw.RELEASE:
            self._held.discard(name)

    def _on_focus(self, _window: object, focused: int) -> None:
        self.abandoned = not focused

    def _on_character(self, _window: object, code: int) -> None:
        self._typing += chr(code)
