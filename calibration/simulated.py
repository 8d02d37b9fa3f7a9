"""A simulated participant, who heads for someone, stays for a conversation and turns away."""

import math

import numpy as np

from crowd.state import APPROACHING, CONVERSING, STEP

_TURN_RATE = 70.0  # °/s
_ACCELERATION = 1.2  # m/s²
_STRIDE = 1.4  # metres
_SWAY, _BOB = 0.025, 0.015  # metres
_STOPS_AT = 1.6  # metres from the partner
_STAYS, _LEAVES_FOR = 6.0, 4.0  # seconds


class SimulatedWalker:
    def __init__(self, start: tuple[float, float], heading: float, speed: float = 1.2, eyes: float = 1.62) -> None:
        (self._x, self._y), self._heading = start, heading
        self._natural_speed, self._eye_height = speed, eyes
        self._speed = self._walked = self._talked = 0.0
        self._target: int | None = None

    def step(self, shown: np.ndarray) -> tuple[float, float, float, float]:
        """The head after one step among these people: x, y, height and heading."""
        bearing, speed = self._wish(shown)
        turn = (bearing - self._heading + 180) % 360 - 180
        self._heading += min(max(4 * turn, -_TURN_RATE), _TURN_RATE) * STEP
        speed *= max(math.cos(math.radians(turn)), 0.0)
        self._speed += min(max(speed - self._speed, -_ACCELERATION * STEP), _ACCELERATION * STEP)
        ahead_x, ahead_y = math.cos(math.radians(self._heading)), math.sin(math.radians(self._heading))
        self._x += ahead_x * self._speed * STEP
        self._y += ahead_y * self._speed * STEP
        self._walked += self._speed * STEP
        phase, vigour = math.tau * self._walked / _STRIDE, self._speed / self._natural_speed
        sway, bob = _SWAY * vigour * math.sin(phase), _BOB * vigour * math.cos(2 * phase)
        return self._x - ahead_y * sway, self._y + ahead_x * sway, self._eye_height + bob, self._heading

    def _wish(self, shown: np.ndarray) -> tuple[float, float]:
        others = shown[1:][shown["present"][1:]]
        if not len(others):
            return self._heading, 0.0
        dx, dy = others["x"] - self._x, others["y"] - self._y
        distances, bearings = np.hypot(dx, dy), np.degrees(np.arctan2(dy, dx))
        wanted = np.isin(others["activity"], (APPROACHING, CONVERSING))
        wanted = wanted if wanted.any() else others["id"] == self._target
        awkwardness = abs((bearings - self._heading + 180) % 360 - 180) / 5 + abs(distances - 12)
        index = int(wanted.argmax() if wanted.any() else awkwardness.argmin())
        self._target = int(others["id"][index])
        if others["activity"][index] == CONVERSING or self._talked > _STAYS:
            self._talked += STEP
        if self._talked > _STAYS + _LEAVES_FOR:
            self._talked, self._target = 0.0, None
        if self._talked > _STAYS:
            return float(bearings[index]) + 100, 0.5 * self._natural_speed
        return float(bearings[index]), min(max(float(distances[index]) - _STOPS_AT, 0.0), self._natural_speed)
