"""Scene files and the bundled scenes: floor plan, props, and who walks where."""

from scenes.scene import Scene, load

__all__ = ["Scene", "load"]
