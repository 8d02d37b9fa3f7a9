"""Panels that a participant reads and answers. Only `layer` needs OpenGL."""
