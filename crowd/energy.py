"""The metabolic cost of a walk (Bruneau, Olivier and Pettré 2015, eq. 1)."""

import numpy as np

_RESTING = 2.23  # J/(kg s)
_MOVING = 1.26  # J s/(kg m²)


def walking_energy(velocities: np.ndarray, interval: float, mass: float = 1.0) -> float:
    """Joules spent over n × 2 velocities that each last `interval` seconds; a kilogram's by default."""
    return float(mass * interval * (_RESTING * len(velocities) + _MOVING * np.square(velocities).sum()))
