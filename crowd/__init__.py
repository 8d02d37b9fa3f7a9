"""People on a plane: they perceive, decide, move, look and approach the participant."""

from crowd.errors import InputError
from crowd.participant import Participant
from crowd.simulation import Simulation

__all__ = ["InputError", "Participant", "Simulation"]
