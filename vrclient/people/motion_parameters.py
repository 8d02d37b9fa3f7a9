"""Settings of how people are animated."""

from crowd.parameter import Parameter

MOTION: tuple[Parameter, ...] = ()
