"""Which set of bodies this computer can show. Imports no OpenGL."""

from collections.abc import Callable, Mapping
from typing import Any

from crowd.errors import InputError


def resolve_bodies(settings: Mapping[str, Any], say: Callable[[str], None]) -> str:
    """`realistic` or `built-in`, by `bodies.set` and what has been built."""
    if settings.get("bodies.set", "auto") == "realistic":
        raise InputError("bodies.set is 'realistic', but those bodies are not built. Run `passerby bodies`.")
    return "built-in"


def ensure_bodies(say: Callable[[str], None]) -> bool:
    """Whether the realistic bodies can be shown."""
    return False
