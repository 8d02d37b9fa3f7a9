"""Settings of which bodies are shown."""

from crowd.parameter import Parameter

BODIES: tuple[Parameter, ...] = ()
